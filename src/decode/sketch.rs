//! Stage 1 alone, on a clean drawing at half its size: is the page worth drawing in full?

use super::locate::{self, Region, glance};
use super::pixels::{Luma, Pyramid};
use super::{Status, search};

/// Half a symbol shows this many edges even at a pixel a module. A patch of music seldom
/// shows more than 16.
const MIN_EDGES: usize = 18;
/// A symbol this many pixels wide reads from the sketch itself.
const READABLE_WIDTH: f32 = 400.0;

pub(crate) fn may_hold_symbol(sketch: Luma<'_>) -> bool {
    let pyramid = Pyramid::new(sketch);
    let (large, small): (Vec<Region>, Vec<Region>) = locate::regions_from(&pyramid, 0)
        .into_iter()
        .filter(|region| glance::count_edges(&pyramid, region) >= MIN_EDGES)
        .partition(|region| region.band.width >= READABLE_WIDTH);
    !small.is_empty() || search::read_regions(&pyramid, &large).status() != Status::None
}
