//! Follows a symbol's bars up and down from the strip in which it was found.

use super::Strip;
use crate::decode::geometry::{Point, Quad};
use crate::decode::math::similarity;
use crate::decode::pixels::Pyramid;
use crate::decode::pixels::line;
use crate::decode::symbology::MODULES;

const SAMPLES: usize = 2 * MODULES;
/// Lines over bars resemble the last one this much; digits and paper do not.
const MIN_LIKENESS: f32 = 0.55;
/// Another ISMN's bars have a third in common with these, so there only one half's likeness drops.
const MAX_DROP: f32 = 0.2;
/// In modules.
const STRIDE: f32 = 2.0;
const MAX_STRIDES: usize = 200;

/// The outline of the symbol whose first and last guards lie at a strip's samples `ends`.
pub(in crate::decode) fn trace(pyramid: &Pyramid<'_>, strip: &Strip, ends: [f32; 2]) -> Quad {
    follow(pyramid, |along| ends.map(|end| strip.point(end, along)), 0.3 * strip.band.height)
}

/// The outline of the symbol that one line crosses from `ends[0]` to `ends[1]`.
pub(in crate::decode) fn along(pyramid: &Pyramid<'_>, ends: [Point; 2], bars: Point) -> Quad {
    follow(pyramid, |along| ends.map(|end| end + bars * along), 0.0)
}

/// `ends` gives the guards so many pixels along the bars, which are known to reach `known` each way.
fn follow(pyramid: &Pyramid<'_>, ends: impl Fn(f32) -> [Point; 2], known: f32) -> Quad {
    let cut = |along: f32| {
        let [start, end] = ends(along);
        let step = (end - start) * (1.0 / SAMPLES as f32);
        line::detail(&line::cut(pyramid, (start + end) * 0.5, step, SAMPLES).0)
    };
    let [start, end] = ends(0.0);
    let stride = STRIDE * (end - start).cross((ends(1.0)[0] - start).unit()) / MODULES as f32;
    let reach = |stride: f32| {
        let (mut along, middle) = (stride.signum() * known, cut(0.0));
        // The strip may have reached into a sticker's bars.
        if likeness(&middle, &cut(along)) < likeness(&middle, &cut(stride)) - 2.0 * MAX_DROP {
            along = 0.0;
        }
        let (mut recent, mut usual) = (cut(along), 0.0);
        for _ in 0..MAX_STRIDES {
            let next = cut(along + stride);
            let halves = likeness(&recent, &next);
            if similarity(&recent, &next) < MIN_LIKENESS || halves < usual - MAX_DROP {
                break;
            }
            usual = halves.max(0.8 * usual + 0.2 * halves);
            recent.iter_mut().zip(next).for_each(|(old, new)| *old = 0.7 * *old + 0.3 * new);
            along += stride;
        }
        // A line a pixel beyond the bars still shows them faintly.
        ends(along + 0.25 * stride)
    };
    let (top, bottom) = (reach(-stride), reach(stride));
    Quad([top[0], top[1], bottom[1], bottom[0]])
}

/// That of the halves which are less alike.
fn likeness(a: &[f32], b: &[f32]) -> f32 {
    let half = a.len() / 2;
    similarity(&a[..half], &b[..half]).min(similarity(&a[half..], &b[half..]))
}
