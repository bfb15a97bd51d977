//! The digits in a line whose place a symbol has told, each with its chances.

use super::network::{self, ALPHABET, FRAME_STEP, FRAME_WIDTH, Frame};
use super::strip::{self, CAPITAL, STRETCH};
use crate::decode::{Character, Pyramid, TextBox};
use crate::number::expand_m;
use std::array::from_fn;

/// A frame with a smaller chance of any digit has none.
const MIN_CHANCE: f32 = 0.15;

pub(crate) fn read_digits(pyramid: &Pyramid<'_>, line: &TextBox) -> Vec<Character> {
    let columns = ((line.capitals * CAPITAL * STRETCH) as usize).clamp(FRAME_WIDTH, 1000);
    let strip = strip::cut(pyramid, columns, line.is_light, |column, up| {
        line.point(column / columns as f32, up)
    });
    characters(&network::run(strip), columns as f32)
}

fn characters(frames: &[Frame], columns: f32) -> Vec<Character> {
    let digits = |at: usize| -> [f32; 10] { from_fn(|digit| frames[at].signs[1 + digit]) };
    let total = |at: usize| digits(at).iter().sum::<f32>();
    let likeliest = |at: usize| {
        (0..ALPHABET.len()).max_by(|&a, &b| frames[at].signs[a].total_cmp(&frames[at].signs[b]))
    };
    let is_same = |a: &usize, b: &usize| {
        let shared: f32 = digits(*a).iter().zip(digits(*b)).map(|(a, b)| a * b).sum();
        b - a == 1 && shared > 0.1 * total(*a) * total(*b)
    };
    let with_digit: Vec<usize> = (0..frames.len()).filter(|&at| total(at) > MIN_CHANCE).collect();
    let character = |run: &[usize]| {
        let mass: f32 = run.iter().map(|&at| total(at)).sum();
        let middle = run.iter().map(|&at| at as f32 * total(at)).sum::<f32>() / mass;
        let chance =
            |digit: usize| run.iter().map(|&at| digits(at)[digit]).sum::<f32>() / mass.max(1.0);
        Character {
            place: (middle * FRAME_STEP as f32 + (FRAME_WIDTH / 2) as f32) / columns,
            digits: from_fn(chance),
        }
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
