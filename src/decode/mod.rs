//! Pixels to barcodes, in stages, cheapest first: locate, sample, sharp, restore, witnesses.
//! `docs/method.md` explains each stage.

mod findings;
mod flaw;
mod geometry;
mod locate;
mod math;
mod observations;
mod pixels;
#[cfg(feature = "files")]
mod preview;
mod restore;
mod rows;
mod rule;
mod sample;
mod search;
mod sharp;
pub(crate) mod symbology;
#[cfg(test)]
mod testing;
mod witness;

pub use findings::{Barcode, Basis as Evidence, Doubt, Findings, Reason, Status};
pub use geometry::Corners;
pub use pixels::Luma;
#[cfg(feature = "printed")]
pub(crate) use pixels::Pyramid;
#[cfg(feature = "files")]
pub(crate) use preview::may_hold_symbol;

pub(crate) use geometry::Band;
pub(crate) use pixels::Chroma;
pub(crate) use search::{Budget, Symbols};
pub(crate) use witness::LineReader;
#[cfg(feature = "printed")]
pub(crate) use witness::{Character, TextBox};
#[cfg(feature = "results")]
pub(crate) use {
    geometry::{Point, Quad},
    math::{LeastSquares, dot, mean, quantile},
    pixels::line::cut as cut_line,
    rule::{Objection, Outcome},
    search::Symbol,
};

/// Runs only the first stage.
#[cfg(feature = "internals")]
pub(crate) fn count_regions(image: Luma<'_>) -> usize {
    locate::regions(&pixels::Pyramid::new(image)).len()
}

/// How to look at an image.
pub(crate) struct Look<'a> {
    pub chroma: &'a Chroma,
    pub budget: Budget,
    /// Without a reader of printed lines, the bars are the only witness.
    pub reader: Option<LineReader>,
    /// Whether a striped place is to be searched.
    pub is_wanted: &'a dyn Fn(&Band) -> bool,
}

/// Finds and reads every EAN-13, and adds them to the `symbols` of earlier looks at the same page.
/// Gives the striped places that it wanted, with their scores from 0 to 1, the best first.
pub(crate) fn scan(image: Luma<'_>, look: &Look<'_>, symbols: &mut Symbols) -> Vec<(Band, f32)> {
    let search = |image: Luma<'_>, symbols: &mut Symbols| -> Vec<(Band, f32)> {
        let pyramid = pixels::Pyramid::new(image);
        let mut regions = locate::regions(&pyramid);
        regions.retain(|region| (look.is_wanted)(&region.band));
        search::Search::new(&pyramid, look.chroma, look.reader, look.budget, symbols).run(&regions);
        regions.iter().map(|region| (region.band, region.score)).collect()
    };
    if pixels::dither::is_dithered(image) {
        search(Luma { pixels: &pixels::dither::smooth(image), ..image }, symbols);
        // Smoothing can cost a small, clean symbol elsewhere on the page.
        return search(image, symbols);
    }
    let places = search(image, symbols);
    let best = places.first().filter(|_| symbols.is_empty()).map(|(band, _)| band.quad());
    let combed_axis = |quad: geometry::Quad| pixels::interlace::combed_axis(image, &quad.corners());
    let combed = symbols.open().copied().chain(best).find_map(combed_axis);
    if let Some(axis) = combed {
        search(Luma { pixels: &pixels::interlace::one_field(image, axis), ..image }, symbols);
    }
    places
}
