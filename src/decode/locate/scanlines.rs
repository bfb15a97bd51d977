//! A cheap look at a region, which spares most of those that are not symbols any more work.

use super::Region;
use crate::decode::math::similarity;
use crate::decode::pixels::Pyramid;
use crate::decode::pixels::edges;
use crate::decode::pixels::line;

/// Lines across bars, four modules apart, resemble each other at least this much.
const MIN_LIKENESS: f32 = 0.7;
/// A peak or trough counts if it is this share of the contrast deep.
const MIN_SWING: f32 = 0.15;

/// The most edges on any of a few lines across a region that a line beside it confirms.
pub(in crate::decode) fn count_edges(pyramid: &Pyramid<'_>, region: &Region) -> usize {
    let band = &region.band;
    let step = 1.5 * line::step_for(band.width, region.scale);
    let count = (band.width / step) as usize;
    let cut = |along: f32| line::cut(pyramid, band.point(0.0, along), band.across * step, count).0;
    let apart = (0.02 * band.width).min(0.15 * band.height);
    let shared_edges = |share: f32| {
        let (upper, lower) = (cut(share * band.height - apart), cut(share * band.height + apart));
        let (a, b) = (line::detail(&upper), line::detail(&lower));
        // The band's angle can be some degrees out.
        let alike = |shift: usize| similarity(&a[2..], &b[shift..]) > MIN_LIKENESS;
        if ![2, 1, 3, 0, 4].into_iter().any(alike) {
            return 0;
        }
        let swing = MIN_SWING * edges::contrast(&upper, 0..count);
        edges::turns(&upper, &edges::extremes(&upper), |_| swing).len().saturating_sub(1)
    };
    [0.0, -0.3, 0.3].into_iter().map(shared_edges).max().unwrap_or(0)
}
