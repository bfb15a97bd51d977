//! Follows a symbol's bars up and down from the strip in which it was found.

use super::Strip;
use crate::decode::geometry::Quad;
use crate::decode::math::similarity;
use crate::decode::pixels::Pyramid;
use crate::decode::pixels::line;
use crate::decode::symbology::MODULES;

const SAMPLES: usize = 2 * MODULES;
/// Lines over bars resemble the last one this much; digits and paper do not.
const MIN_LIKENESS: f32 = 0.55;
/// In modules. No symbol is taller than it is wide.
const STRIDE: f32 = 2.0;
const MAX_STRIDES: usize = 45;

/// The outline of the symbol whose first and last guards lie at the samples `ends`.
pub(in crate::decode) fn trace(pyramid: &Pyramid<'_>, strip: &Strip, ends: [f32; 2]) -> Quad {
    let cut = |along: f32| {
        let (start, end) = (strip.point(ends[0], along), strip.point(ends[1], along));
        let step = (end - start) * (1.0 / SAMPLES as f32);
        line::detail(&line::cut(pyramid, (start + end) * 0.5, step, SAMPLES).0)
    };
    let stride = STRIDE * (ends[1] - ends[0]) * strip.step / MODULES as f32;
    let reach = |stride: f32| {
        let mut along = stride.signum() * 0.3 * strip.band.height;
        let mut recent = cut(along);
        for _ in 0..MAX_STRIDES {
            let next = cut(along + stride);
            if similarity(&recent, &next) < MIN_LIKENESS {
                break;
            }
            recent.iter_mut().zip(next).for_each(|(old, new)| *old = 0.7 * *old + 0.3 * new);
            along += stride;
        }
        along + 0.5 * stride
    };
    let (top, bottom) = (reach(-stride), reach(stride));
    let [start, end] = ends;
    Quad(
        [(start, top), (end, top), (end, bottom), (start, bottom)]
            .map(|(at, up)| strip.point(at, up)),
    )
}
