//! Stage 1 alone, on a clean drawing at half its size: is the page worth drawing in full?

use super::locate::{self, Region, glance};
use super::math::mean;
use super::pixels::{Luma, Pyramid, line};
use std::ops::Range;

/// Half a symbol shows this many edges even at a pixel a module.
const MIN_EDGES: usize = 18;
/// A region as low as a line of lyrics, in pixels, must show more edges than most words have.
const LOW: f32 = 17.0;
const MIN_LOW_EDGES: usize = 24;
/// Bars, dark or light, cover about half of a symbol. The lines of staves cover a tenth.
const INK: Range<f32> = 0.22..0.85;

pub(crate) fn may_hold_symbol(sketch: Luma<'_>) -> bool {
    let pyramid = Pyramid::new(sketch);
    locate::regions_from(&pyramid, 0).iter().any(|region| {
        let least = if region.band.height < LOW { MIN_LOW_EDGES } else { MIN_EDGES };
        [0.0, -0.3, 0.3].into_iter().any(|along| INK.contains(&ink(&pyramid, region, along)))
            && glance::count_edges(&pyramid, region) >= least
    })
}

/// How dark a line across a region is on the whole, between its lightest and darkest pixel.
fn ink(pyramid: &Pyramid<'_>, Region { band, .. }: &Region, along: f32) -> f32 {
    let middle = band.point(0.0, along * band.height);
    let (greys, _) = line::cut(pyramid, middle, band.across, band.width as usize);
    let (darkest, lightest) =
        greys.iter().fold((255.0, 0.0), |(low, high), grey| (grey.min(low), grey.max(high)));
    (lightest - mean(&greys)) / (lightest - darkest).max(1.0)
}
