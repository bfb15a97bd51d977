//! Barcodes in pixels, with every witness that this build has.

use crate::decode::{self, Budget, LineReader};
use crate::{Findings, Luma};

#[cfg(feature = "printed")]
const READER: Option<LineReader> = Some(crate::printed::read_digits);
#[cfg(not(feature = "printed"))]
const READER: Option<LineReader> = None;

/// Finds and reads every EAN-13 barcode in an image, at any angle. With the feature `printed`, the
/// digits under and above damaged bars help to read them.
///
/// Finding nothing is not an error: the findings are then empty.
///
/// ```
/// let pixels = vec![255; 640 * 480];
/// let image = ismn::Luma::new(&pixels, 640, 480).expect("one byte a pixel");
/// assert_eq!(ismn::scan_image(image).status(), ismn::Status::None);
/// ```
pub fn scan_image(image: Luma<'_>) -> Findings {
    decode::scan(image, Budget::default(), READER)
}

/// A second look, in another colour, at an image whose symbol did not read. If the colour helps
/// at all, it does so at once.
#[cfg(feature = "files")]
pub(crate) fn scan_briefly(image: Luma<'_>) -> Findings {
    decode::scan(image, Budget::BRIEF, READER)
}
