//! Pixels to barcodes, in stages, cheapest first: locate, sample, sharp, restore, witnesses.
//! `docs/method.md` explains each stage.

mod evidence;
mod findings;
mod geometry;
mod locate;
mod math;
mod pixels;
#[cfg(feature = "files")]
mod preview;
mod restore;
pub(crate) mod routes;
mod rows;
mod rule;
mod sample;
mod search;
mod sharp;
pub(crate) mod symbology;
#[cfg(test)]
mod testing;
mod witness;

pub use findings::{Barcode, Basis as Evidence, Findings, Status};
pub use geometry::Corners;
pub use pixels::Luma;
#[cfg(feature = "printed")]
pub(crate) use pixels::Pyramid;
#[cfg(feature = "files")]
pub(crate) use preview::may_hold_symbol;

pub(crate) use pixels::Chroma;
pub(crate) use search::{Budget, Symbols};
pub(crate) use witness::LineReader;
#[cfg(feature = "printed")]
pub(crate) use witness::{Character, TextBox};

/// Runs only the first stage.
#[cfg(feature = "internals")]
pub(crate) fn count_regions(image: Luma<'_>) -> usize {
    locate::regions(&pixels::Pyramid::new(image)).len()
}

/// Finds and reads every EAN-13, and adds them to the `symbols` of earlier looks at the same page.
/// Without a `reader` of printed lines, the bars are the only witness.
pub(crate) fn scan(
    image: Luma<'_>,
    chroma: &Chroma,
    budget: Budget,
    reader: Option<LineReader>,
    symbols: &mut Symbols,
) {
    let look = |image: Luma<'_>, symbols: &mut Symbols| {
        let pyramid = pixels::Pyramid::new(image);
        let regions = locate::regions(&pyramid);
        search::Search::new(&pyramid, chroma, reader, budget, symbols).run(&regions);
        regions
    };
    if pixels::dither::is_dithered(image) {
        look(Luma { pixels: &pixels::dither::smooth(image), ..image }, symbols);
        // Smoothing can cost a small, clean symbol elsewhere on the page.
        look(image, symbols);
        return;
    }
    let regions = look(image, symbols);
    let best = regions.first().filter(|_| symbols.0.is_empty()).map(|region| region.band.quad());
    let mut open = symbols.open().copied().chain(best);
    let combed = open.find_map(|quad| pixels::interlace::combed_axis(image, &quad.corners()));
    drop(open);
    if let Some(axis) = combed {
        look(Luma { pixels: &pixels::interlace::one_field(image, axis), ..image }, symbols);
    }
}
