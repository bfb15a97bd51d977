//! Barcodes in pixels, with every witness that this build has.

use crate::decode::{self, Budget, Chroma, LineReader, Look, Symbols};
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
    decode::scan(image, &Look { chroma, budget, reader: READER, is_wanted: &|_| true }, symbols);
}

/// A quick look at the wanted places of a camera's frame. Gives what each look at a symbol came to,
/// and the places that are striped clearly enough to be one.
#[cfg(feature = "cli")]
pub(crate) fn glance(
    image: Luma<'_>,
    chroma: &Chroma,
    is_wanted: &dyn Fn(&decode::Band) -> bool,
) -> (Vec<decode::Symbol>, Vec<decode::Band>) {
    const MIN_SCORE: f32 = 0.2;
    let (look, mut symbols) =
        (Look { chroma, budget: Budget::FRAME, reader: READER, is_wanted }, Symbols::default());
    let places = decode::scan(image, &look, &mut symbols);
    let clear = places.into_iter().filter(|(_, score)| *score > MIN_SCORE);
    (symbols.looks().collect(), clear.map(|(band, _)| band).collect())
}
