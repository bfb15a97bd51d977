//! What printing and a lens do to a bar's edge.

use super::trace::{BORDER, Curve, POINTS, RATE};
use crate::decode::math::normal;

/// The grid points on each side of an edge that it affects.
pub(super) const REACH: usize = 20;

/// A value for each point near a bar's leading edge, and near its trailing edge.
pub(super) type EdgePair = [[f32; 2 * REACH]; 2];

/// The shape of a blurred edge.
#[derive(Clone, Copy)]
pub(super) struct Optics {
    /// The blur's standard deviation, in modules.
    pub blur: f32,
    /// How far ink has spread beyond each edge, in modules.
    pub spread: f32,
    /// Lopsidedness of the blur, as from a shaken camera.
    pub skew: f32,
    /// Positive where the blur is a disc or a streak more than a bell.
    pub flatness: f32,
    /// The share of light in a wider halo; negative where the camera sharpens.
    pub halo: f32,
}

/// An edge's difference from a perfect step, and how that changes with each of the optics.
pub(super) struct EdgeShapes {
    pub shape: EdgePair,
    pub by_blur: EdgePair,
    pub by_spread: EdgePair,
    pub by_skew: EdgePair,
    pub by_flatness: EdgePair,
    pub by_halo: EdgePair,
}

impl Optics {
    #[inline(always)]
    pub fn edges(&self) -> EdgeShapes {
        let zero = [[0.0; 2 * REACH]; 2];
        let [mut shape, mut by_blur, mut by_spread, mut by_skew, mut by_flatness, mut by_halo] =
            [zero; 6];
        let wide = (1.5 * self.blur + 0.5).min(2.0);
        for i in 0..2 * REACH {
            let offset = (i as f32 - REACH as f32 + 0.5) / RATE as f32 + self.spread;
            let z = offset / self.blur;
            let ((density, share), (wide_density, wide_share)) = (normal(z), normal(offset / wide));
            let (second, third) = ((z * z - 1.0) * density, z * (z * z - 3.0) * density);
            let fourth = (z * z * (z * z - 6.0) + 3.0) * density;
            // A trailing edge is a leading one in a mirror, but for the skew.
            for (side, at, sign) in [(0, i, 1.0), (1, 2 * REACH - 1 - i, -1.0)] {
                let skew = sign * self.skew;
                let core = ((1.0 - self.halo) * density - skew * third - self.flatness * fourth)
                    / self.blur;
                shape[side][at] = share - f32::from(i >= REACH)
                    + skew * second
                    + self.flatness * third
                    + self.halo * (wide_share - share);
                by_spread[side][at] = core + self.halo * wide_density / wide;
                by_blur[side][at] =
                    -z * core - 1.5 * self.halo * offset * wide_density / (wide * wide);
                by_skew[side][at] = sign * second;
                by_flatness[side][at] = third;
                by_halo[side][at] = wide_share - share;
            }
        }
        EdgeShapes { shape, by_blur, by_spread, by_skew, by_flatness, by_halo }
    }
}

/// Adds `edges` at both sides of each bar to `curve`, on which module zero is at `origin`.
#[inline(always)]
pub(super) fn add_edges(curve: &mut [f32], origin: usize, bars: &[[usize; 2]], edges: &EdgePair) {
    for bar in bars {
        for (module, edge) in bar.iter().zip(edges) {
            let near = &mut curve[origin + module * RATE - REACH..][..2 * REACH];
            near.iter_mut().zip(edge).for_each(|(value, edge)| *value += edge);
        }
    }
}

/// Adds the blurred bars themselves.
#[inline(always)]
pub(super) fn add_bars(curve: &mut [f32], origin: usize, bars: &[[usize; 2]], shape: &EdgePair) {
    for [start, end] in bars {
        curve[origin + start * RATE..origin + end * RATE].iter_mut().for_each(|ink| *ink += 1.0);
    }
    add_edges(curve, origin, bars, shape);
}

/// Returns the result of [`add_edges`] on an empty grid.
#[inline(always)]
pub(super) fn along_bars(bars: &[[usize; 2]], edges: &EdgePair) -> Curve {
    let mut curve = [0.0; POINTS];
    add_edges(&mut curve, BORDER, bars, edges);
    curve
}
