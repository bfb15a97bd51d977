//! Barcodes in pixels, with every witness that this build has.

use crate::decode::{self, Budget, Chroma, LineReader, Symbols};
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
    let mut symbols = Symbols::default();
    look(image, &Chroma::default(), Budget::default(), &mut symbols);
    symbols.findings()
}

/// One of several looks at a page, which add to the same symbols.
pub(crate) fn look(image: Luma<'_>, chroma: &Chroma, budget: Budget, symbols: &mut Symbols) {
    decode::scan(image, chroma, budget, READER, symbols);
}
