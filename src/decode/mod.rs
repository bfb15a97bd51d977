//! Pixels to barcodes, in stages, cheapest first: locate, sample, read, restore.
//! `docs/method.md` explains each stage.

mod findings;
mod geometry;
mod locate;
mod math;
#[cfg(feature = "internals")]
pub(crate) mod measures;
mod pixels;
mod restore;
mod sample;
mod search;
mod sharp;
#[cfg(feature = "files")]
mod sketch;
pub(crate) mod symbology;

pub use findings::{Barcode, Findings, Status};
pub use geometry::Corners;
pub use pixels::Luma;
#[cfg(feature = "printed")]
pub(crate) use pixels::Pyramid;
#[cfg(feature = "files")]
pub(crate) use sketch::may_hold_symbol;

use search::Budget;

/// Finds and reads every EAN-13 barcode in an image, at any angle.
///
/// Finding nothing is not an error: the findings are then empty.
///
/// ```
/// let pixels = vec![255; 640 * 480];
/// let image = ismn::Luma::new(&pixels, 640, 480).expect("one byte a pixel");
/// assert_eq!(ismn::scan_image(image).status(), ismn::Status::None);
/// ```
pub fn scan_image(image: Luma<'_>) -> Findings {
    scan_within(image, Budget::default())
}

/// A second look, in another colour, at an image whose symbol did not read. If the colour helps
/// at all, it does so at once.
#[cfg(feature = "files")]
pub(crate) fn scan_briefly(image: Luma<'_>) -> Findings {
    scan_within(image, Budget::BRIEF)
}

fn scan_within(image: Luma<'_>, budget: Budget) -> Findings {
    let scan = |image| {
        let pyramid = pixels::Pyramid::new(image);
        search::read_regions(&pyramid, &locate::regions(&pyramid), budget)
    };
    if !pixels::dither::is_dithered(image) {
        return scan(image);
    }
    let smooth = pixels::dither::smooth(image);
    // Smoothing can cost a small, clean symbol elsewhere on the page.
    let mut findings = scan(Luma { pixels: &smooth, ..image });
    findings.merge(scan(image));
    findings
}
