//! Numbers that are printed as text: pixels or a line of text in, verified numbers out.
//! `docs/method.md` explains the stages: blobs, lines, strip, network, reading.

mod blobs;
mod found;
mod lines;
mod network;
mod paper;
mod reading;
mod spelling;
mod strip;

pub(crate) use found::distinct;
pub use found::{Printed, PrintedSource};

use crate::Luma;
use crate::decode::Pyramid;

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
    let pyramid = Pyramid::new(image);
    let too_large = |level: &usize| pyramid.level(*level).pixels.len() > MAX_FULL_SIZE_PIXELS;
    let first = (0..pyramid.depth() - 1).take_while(too_large).count();
    let mut lines: Vec<lines::Line> = (first..pyramid.depth())
        .flat_map(|level| lines::find(&blobs::find(pyramid.level(level)), level, level == first))
        .collect();
    lines.sort_by(|a, b| b.evenness().total_cmp(&a.evenness()));
    let (mut found, mut budget) = (Vec::new(), BUDGET);
    for line in &lines {
        budget -= line.length();
        if budget < 0.0 {
            break;
        }
        found.extend(reading::read(&pyramid, line));
    }
    distinct(found)
}

/// The numbers in a PDF's own lines of text.
#[cfg(feature = "files")]
pub(crate) fn in_text(lines: &[String]) -> Vec<Printed> {
    let in_line = |line: &String| {
        let text = line.split_whitespace().collect::<Vec<_>>().join(" ");
        let numbers = crate::number::shapes::verified(line).into_iter();
        numbers.map(move |ean| Printed { ean, text: text.clone(), source: PrintedSource::Text })
    };
    distinct(lines.iter().flat_map(in_line).collect())
}
