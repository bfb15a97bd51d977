//! Stage 1 alone, on a clean drawing at half its size: is the page worth drawing in full?

use super::locate::{self, Region, scanlines};
use super::math::mean;
use super::pixels::{Luma, Pyramid, line};

/// The smallest and lowest bars blur in a preview, so there is a second look at cells that are
/// hardly striped.
const FAINT_COHERENCE: f32 = 0.2;
/// As low as a line of lyrics, in pixels.
const LOW: f32 = 17.0;

pub(crate) fn may_hold_symbol(preview: Luma<'_>) -> bool {
    let pyramid = Pyramid::new(preview);
    let [clear, faint] = locate::clear_and_faint(&pyramid, FAINT_COHERENCE);
    let is_likely = |region: &Region, is_clear: bool| {
        let inks = [0.0, -0.3, 0.3].map(|along| ink(&pyramid, region, along));
        edges_needed(inks.into_iter().fold(0.0, f32::max), is_clear, region.band.height < LOW)
            .is_some_and(|needed| scanlines::count_edges(&pyramid, region) >= needed)
    };
    clear.iter().any(|region| is_likely(region, true))
        || faint.iter().any(|region| is_likely(region, false))
}

/// Bars, dark or light, cover about half of a symbol; words a third, and staves a tenth.
fn edges_needed(ink: f32, is_clear: bool, is_low: bool) -> Option<usize> {
    // Half a symbol shows 20 edges even at a pixel a module, and few words have 24.
    let of_half = if is_low { 24 } else { 20 };
    match ink {
        0.38.. => Some(of_half),
        0.28.. if is_clear => Some(of_half),
        // Bars that are drawn far too thin keep most of their edges.
        0.15.. => Some(44),
        _ => None,
    }
}

/// How dark a line across a region is on the whole, between its lightest and darkest pixel.
fn ink(pyramid: &Pyramid<'_>, Region { band, .. }: &Region, along: f32) -> f32 {
    let middle = band.point(0.0, along * band.height);
    let (greys, _) = line::cut(pyramid, middle, band.across, band.width as usize);
    let (darkest, lightest) =
        greys.iter().fold((255.0, 0.0), |(low, high), grey| (grey.min(low), grey.max(high)));
    (lightest - mean(&greys)) / (lightest - darkest).max(1.0)
}
