//! Pixels to barcodes, in stages, cheapest first: locate, sample, sharp, restore, witnesses.
//! `docs/method.md` explains each stage.

mod findings;
mod geometry;
mod locate;
mod math;
mod pixels;
#[cfg(feature = "files")]
mod preview;
mod restore;
pub(crate) mod routes;
mod sample;
mod search;
mod sharp;
pub(crate) mod symbology;
#[cfg(test)]
mod testing;
mod witness;

pub use findings::{Barcode, Evidence, Findings, Status};
pub use geometry::Corners;
pub use pixels::Luma;
#[cfg(feature = "printed")]
pub(crate) use pixels::Pyramid;
#[cfg(feature = "files")]
pub(crate) use preview::may_hold_symbol;

pub(crate) use search::Budget;
pub(crate) use witness::LineReader;
#[cfg(feature = "printed")]
pub(crate) use witness::{Character, TextBox};

/// Runs only the first stage.
#[cfg(feature = "internals")]
pub(crate) fn count_regions(image: Luma<'_>) -> usize {
    locate::regions(&pixels::Pyramid::new(image)).len()
}

/// Finds and reads every EAN-13. Without a `reader` of printed lines, the bars are the only witness.
pub(crate) fn scan(image: Luma<'_>, budget: Budget, reader: Option<LineReader>) -> Findings {
    let scan = |image: Luma<'_>| {
        let pyramid = pixels::Pyramid::new(image);
        search::read_regions(&pyramid, &locate::regions(&pyramid), budget, reader)
    };
    if pixels::dither::is_dithered(image) {
        let smooth = pixels::dither::smooth(image);
        // Smoothing can cost a small, clean symbol elsewhere on the page.
        let mut findings = scan(Luma { pixels: &smooth, ..image });
        findings.merge(scan(image));
        return findings;
    }
    let mut findings = scan(image);
    let is_suspect = |corners: &Corners| pixels::interlace::combed_axis(image, corners);
    if let Some(axis) = findings.unreadable.iter().find_map(is_suspect) {
        findings.merge(scan(Luma { pixels: &pixels::interlace::one_field(image, axis), ..image }));
    }
    findings
}
