//! The digits in a line whose place a symbol has told, each with its chances.

use super::network::{self, ALPHABET, FRAME_STEP, FRAME_WIDTH, Frame};
use super::strip::{self, CAPITAL, STRETCH};
use crate::decode::{Character, Pyramid, TextBox};
use crate::number::expand_m;
use std::array::from_fn;

/// A frame with a smaller chance of any digit has none.
const MIN_CHANCE: f32 = 0.15;
/// A digit counts only if this much of it is in the picture, in capitals across and up from its
/// middle. An 8 that the edge cuts looks like a 3.
const SHOWN: [f32; 2] = [0.3, 0.35];

pub(crate) fn read_digits(pyramid: &Pyramid<'_>, line: &TextBox) -> Vec<Character> {
    let columns = ((line.capitals * CAPITAL * STRETCH) as usize).clamp(FRAME_WIDTH, 1000);
    let strip = strip::cut(pyramid, columns, line.is_light, |column, up| {
        line.point(column / columns as f32, up)
    });
    let image = pyramid.level(0);
    let is_shown = |column: f32| {
        [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].iter().all(|[across, up]| {
            let along = column / columns as f32 + across * SHOWN[0] / line.capitals;
            let [x, y] = line.point(along, 0.5 + up * SHOWN[1]);
            (0.0..image.width as f32).contains(&x) && (0.0..image.height as f32).contains(&y)
        })
    };
    characters(&network::run(strip), columns as f32, is_shown)
}

fn characters(frames: &[Frame], columns: f32, is_shown: impl Fn(f32) -> bool) -> Vec<Character> {
    let column = |frame: f32| frame * FRAME_STEP as f32 + (FRAME_WIDTH / 2) as f32;
    let digits = |at: usize| -> [f32; 10] { from_fn(|digit| frames[at].signs[1 + digit]) };
    let total = |at: usize| digits(at).iter().sum::<f32>();
    let likeliest = |at: usize| {
        (0..ALPHABET.len()).max_by(|&a, &b| frames[at].signs[a].total_cmp(&frames[at].signs[b]))
    };
    let is_same = |a: &usize, b: &usize| {
        let shared: f32 = digits(*a).iter().zip(digits(*b)).map(|(a, b)| a * b).sum();
        b - a == 1 && shared > 0.1 * total(*a) * total(*b)
    };
    let with_digit: Vec<usize> = (0..frames.len())
        .filter(|&at| total(at) > MIN_CHANCE && is_shown(column(at as f32)))
        .collect();
    let character = |run: &[usize]| {
        let mass: f32 = run.iter().map(|&at| total(at)).sum();
        let middle = run.iter().map(|&at| at as f32 * total(at)).sum::<f32>() / mass;
        let chance =
            |digit: usize| run.iter().map(|&at| digits(at)[digit]).sum::<f32>() / mass.max(1.0);
        Character { place: column(middle) / columns, digits: from_fn(chance) }
    };
    let mut all: Vec<Character> = with_digit.chunk_by(is_same).map(character).collect();
    // The M of an old ISMN, and not that of its label.
    let before = (0..with_digit.first().copied().unwrap_or(0))
        .rev()
        .filter_map(|at| Some(ALPHABET[likeliest(at)?]));
    if all.len() == 9 && before.into_iter().find(|sign| !b"_- ".contains(sign)) == Some(b'M') {
        let sure = |digit: u8| Character {
            place: 0.0,
            digits: from_fn(|other| f32::from(other == usize::from(digit - b'0'))),
        };
        all.splice(..0, expand_m("M").bytes().map(sure));
    }
    all
}

#[cfg(all(test, feature = "files"))]
mod tests {
    use super::*;
    use crate::decode::Luma;

    #[test]
    fn a_digit_that_the_picture_s_edge_cuts_is_no_witness() {
        let page = image::open("testdata/misread/6303688198835-pleat.png").unwrap();
        let count_from = |left: u32| {
            let cut = page.crop_imm(left, 0, page.width() - left, page.height()).into_luma8();
            let image = Luma::new(&cut, cut.width() as usize, cut.height() as usize).unwrap();
            let line = TextBox::level(-30.0 - left as f32..340.0 - left as f32, 177.0, 18.0);
            read_digits(&Pyramid::new(image), &line).len()
        };
        // The first digit stands from column 13 to column 24.
        assert_eq!([count_from(0), count_from(14)], [14, 13]);
    }
}
