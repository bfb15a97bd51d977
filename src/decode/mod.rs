//! Pixels to barcodes, in stages, cheapest first: locate, sample, read, restore.
//! `docs/method.md` explains each stage.

mod addon;
mod edges;
mod findings;
mod geometry;
mod glance;
mod ledger;
mod line;
mod locate;
mod luma;
mod math;
#[cfg(feature = "internals")]
pub(crate) mod measures;
mod outline;
mod plain;
mod pyramid;
mod read;
mod restore;
mod sample;
mod search;
mod spans;
mod straighten;
pub(crate) mod symbology;
mod tensor;

pub use findings::{Barcode, Corners, Findings, Status};
pub use luma::Luma;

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
    let pyramid = pyramid::Pyramid::new(image);
    search::read_regions(&pyramid, &locate::regions(&pyramid))
}
