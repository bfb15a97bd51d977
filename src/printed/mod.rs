//! Numbers that are printed as text: pixels or a line of text in, verified numbers out.
//! `docs/method.md` explains the stages: blobs, lines, strip, network, reading.

mod blobs;
mod digits;
mod found;
mod light;
mod lines;
mod network;
mod paper;
mod reading;
mod row;
mod spelling;
mod strip;
#[cfg(feature = "files")]
mod text;
mod view;

pub(crate) use digits::read_digits;
pub(crate) use found::Mention;
use found::distinct;
pub use found::{Printed, PrintedSource};

use crate::decode::Pyramid;
use crate::{Corners, Luma};
use lines::Line;

/// Larger images have 300 dpi or more, where the smallest print still shows at half size.
const MAX_FULL_SIZE_PIXELS: usize = 7_000_000;
/// The line length to read on one page, in heights of a capital: about 12,000 characters.
const BUDGET: f32 = 9000.0;

/// Reads the ISMNs and thirteen-digit ISBNs that are printed in an image, in any of the four
/// directions. A number with a doubtful digit or a wrong check digit is left out.
///
/// A page may list the numbers of other titles, so these are for a person to confirm.
///
/// ```
/// let pixels = vec![255; 640 * 480];
/// let image = ismn::Luma::new(&pixels, 640, 480).expect("one byte a pixel");
/// assert!(ismn::read_printed(image).is_empty());
/// ```
pub fn read_printed(image: Luma<'_>) -> Vec<Printed> {
    in_image(image).iter().filter_map(Mention::printed).collect()
}

/// The numbers and misprints in an image.
pub(crate) fn in_image(image: Luma<'_>) -> Vec<Mention> {
    distinct(in_pixels(image, |_| true, &mut Vec::new()))
}

/// The numbers and misprints on a page: those in its own `letters`, if it is a PDF's, and those
/// that only its pixels show. Also the places of what looks like an ISMN, but is too doubtful to
/// read.
#[cfg(feature = "files")]
pub(crate) fn on_page(
    image: Luma<'_>,
    letters: &[crate::input::Letter],
) -> (Vec<Mention>, Vec<Corners>) {
    use found::Frame;
    let text::Text { mut mentions, settled } = text::read(letters);
    // A font's meanings for its glyphs are believed once they have made a valid number.
    let is_believed = mentions.iter().any(|mention| mention.ean.is_some());
    let settled: Vec<Frame> = settled.into_iter().filter(|_| is_believed).map(Frame::of).collect();
    let is_wanted = |line: &Line| {
        let is_open = |glyph: &&lines::Glyph| {
            let (x, y) = glyph.centre();
            let middle = line.in_image(x, y).map(|value| value as i32);
            !settled.iter().any(|frame| frame.holds(middle))
        };
        line.glyphs.iter().filter(is_open).map(lines::Glyph::width).sum::<f32>() > 2.0 * line.height
    };
    let mut places = Vec::new();
    let mut seen = in_pixels(image, is_wanted, &mut places);
    let holds = |a: Corners, b: Corners| {
        Frame::of(a).holds([0, 1].map(|axis| (b[0][axis] + b[2][axis]) / 2))
    };
    let meet = |a: &Mention, b: &Mention| holds(a.corners, b.corners);
    // In one place the text has the say, unless it is wrong and the pixels are right.
    mentions.retain(|own| {
        own.ean.is_some() || !seen.iter().any(|other| other.ean.is_some() && meet(own, other))
    });
    seen.retain(|other| !mentions.iter().any(|own| meet(own, other)));
    let (all, mut doubtful) = ([mentions, seen].concat(), Vec::new());
    for place in places {
        let mut known = all.iter().map(|mention| &mention.corners).chain(&doubtful);
        if !known.any(|&other| holds(other, place) || holds(place, other)) {
            doubtful.push(place);
        }
    }
    (distinct(all), doubtful)
}

fn in_pixels(
    image: Luma<'_>,
    is_wanted: impl Fn(&Line) -> bool,
    places: &mut Vec<Corners>,
) -> Vec<Mention> {
    let pyramid = Pyramid::new(image);
    let too_large = |level: &usize| pyramid.level(*level).pixels.len() > MAX_FULL_SIZE_PIXELS;
    let first = (0..pyramid.depth() - 1).take_while(too_large).count();
    let mut all = Vec::new();
    for level in first..pyramid.depth() {
        let image = pyramid.level(level);
        all.extend(lines::find(&blobs::find(image), level, level == first));
        let mut light = lines::find(&light::blobs(image), level, level == first);
        light.iter_mut().for_each(|line| line.is_light = true);
        all.extend(light);
    }
    let mut long: Vec<&Line> =
        all.iter().filter(|line| line.is_long() && is_wanted(line)).collect();
    long.sort_by(|a, b| b.evenness().total_cmp(&a.evenness()));
    let (mut found, mut budget) = (Vec::new(), BUDGET);
    for line in long {
        budget -= line.length();
        if budget < 0.0 {
            break;
        }
        found.extend(reading::read(&pyramid, line, &all, places));
    }
    found
}
