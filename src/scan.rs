//! Barcodes in pixels, with every witness that this build has.

#[cfg(any(feature = "files", feature = "web"))]
use crate::colour::Channel;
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

/// What to do after a look at a page's luma.
#[cfg(any(feature = "files", feature = "web"))]
pub(crate) enum NextLook {
    Done,
    /// Nothing has shown, but this channel may show what luma hides.
    Whole(Channel),
    /// A symbol is weak. If red or blue helps at all, it does so at once, within a brief budget.
    RedAndBlue,
}

#[cfg(any(feature = "files", feature = "web"))]
impl NextLook {
    pub fn after(
        symbols: &Symbols,
        is_coloured: bool,
        revealing_channel: impl FnOnce() -> Option<Channel>,
    ) -> Self {
        let is_weak = || symbols.open().next().is_some() && symbols.findings().ismns().is_empty();
        if symbols.is_empty() {
            revealing_channel().map_or(Self::Done, Self::Whole)
        } else if is_coloured && is_weak() {
            Self::RedAndBlue
        } else {
            Self::Done
        }
    }

    /// The channels to look at until no symbol is left open, and the budget for each.
    pub fn channels(&self) -> (Vec<Channel>, Budget) {
        match self {
            Self::Done => (Vec::new(), Budget::BRIEF),
            Self::Whole(channel) => (vec![*channel], Budget::default()),
            Self::RedAndBlue => (vec![Channel::Red, Channel::Blue], Budget::BRIEF),
        }
    }
}

/// A quick look at the wanted places of a camera's frame. Gives what each look at a symbol came to,
/// and the places that are striped clearly enough to be one.
#[cfg(feature = "results")]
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
