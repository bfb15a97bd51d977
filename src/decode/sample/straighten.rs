//! Aligns the lines of a strip: under perspective or on a curved page, bars are not parallel.

use crate::decode::math::{LeastSquares, dot};
use multiversion::multiversion;
use std::ops::Range;

/// This many samples, about eight modules, are compared at a time.
const BLOCK: usize = 32;
/// About this many pairs of lines are compared.
const PAIRS: usize = 8;
/// This many samples are shifted at a time.
const RUN: usize = 16;

/// How far bars lean and bend, as a polynomial in the place across and along them.
#[derive(Clone, Copy)]
pub(in crate::decode) struct Slant {
    middle: f32,
    half_width: f32,
    /// Three terms for the lean and two for the bend; see [`terms`].
    factors: [f32; 5],
}

/// `x` and `y` are measured from the middle, in half widths.
#[inline(always)]
fn terms(x: f32, y: f32) -> [f32; 5] {
    [y, y * x, y * x * x, y * y, y * y * x]
}

impl Slant {
    /// How far the bar at `sample` moves sideways for each step along it.
    pub fn at(&self, sample: f32) -> f32 {
        let (x, [a, b, c, ..]) = (self.across(sample), self.factors);
        a + x * (b + x * c)
    }

    #[inline(always)]
    fn across(&self, sample: f32) -> f32 {
        ((sample - self.middle) / self.half_width).clamp(-1.5, 1.5)
    }

    #[inline(always)]
    fn undo(&self, line: &[f32], y: f32, samples: Range<usize>) -> Vec<f32> {
        let [a, b, c, d, e] = self.factors.map(|factor| factor * y * self.half_width);
        let (constant, linear) = (a + d * y, b + e * y);
        let shift = |sample: usize| {
            let x = self.across(sample as f32);
            constant + x * (linear + x * c)
        };
        let mut shifted = vec![0.0; samples.len().next_multiple_of(RUN)];
        let mut next = shift(samples.start);
        // Within a short run the shift hardly changes, so each value is a mix of three neighbours.
        for (run, start) in
            shifted.as_chunks_mut::<RUN>().0.iter_mut().zip(samples.clone().step_by(RUN))
        {
            let first = std::mem::replace(&mut next, shift(start + RUN));
            let whole = (0.5 * (first + next) + 0.5).floor();
            let from = start.saturating_add_signed(whole as isize - 1).min(line.len() - RUN - 2);
            let near = &line[from..from + RUN + 2];
            let (before, here, after) = (&near[..RUN], &near[1..=RUN], &near[2..]);
            for i in 0..RUN {
                let rest = first - whole + (next - first) * (i as f32 / RUN as f32);
                run[i] = here[i]
                    + 0.5
                        * (rest * (after[i] - before[i])
                            + rest.abs() * (after[i] + before[i] - 2.0 * here[i]));
            }
        }
        shifted.truncate(samples.len());
        shifted
    }
}

/// Shifts `lines`, which lie `spacing` samples apart, until their `core` samples agree.
#[multiversion(targets("x86_64+avx2"))]
pub(in crate::decode) fn straighten(
    lines: &[Vec<f32>],
    core: Range<usize>,
    spacing: f32,
) -> (Vec<Vec<f32>>, Slant) {
    let half_width = 0.5 * core.len() as f32;
    let mut slant = Slant { middle: core.start as f32 + half_width, half_width, factors: [0.0; 5] };
    let height = |i: usize| (i as f32 - 0.5 * (lines.len() - 1) as f32) * spacing / half_width;
    // Near lines show a large lean without ambiguity; far ones show a small one exactly.
    for gap in [1, lines.len().div_ceil(8), lines.len().div_ceil(3)] {
        let uppers = (0..lines.len() - gap).step_by(lines.len().div_ceil(PAIRS));
        let (mut slopes, mut bends) =
            (vec![Vec::new(); lines.len()], vec![Vec::new(); lines.len()]);
        for i in uppers.clone().flat_map(|upper| [upper, upper + gap]) {
            if slopes[i].is_empty() {
                slopes[i] = differences(&slant.undo(&lines[i], height(i), core.clone()), 2);
                bends[i] = differences(&slopes[i], 1);
            }
        }
        let mut problem = LeastSquares::new([1e-4, 1e-3, 3e-3, 1e-3, 1e-3]);
        for upper in uppers {
            let lower = upper + gap;
            for start in (0..core.len().saturating_sub(BLOCK - 1)).step_by(BLOCK) {
                let (a, b) = (&slopes[upper][start..][..BLOCK], &slopes[lower][start..][..BLOCK]);
                let (da, db) = (&bends[upper][start..][..BLOCK], &bends[lower][start..][..BLOCK]);
                let Some((shift, trust)) = offset(a, b, da, db) else { continue };
                let x = slant.across((core.start + start + BLOCK / 2) as f32);
                let (from, to) = (terms(x, height(upper)), terms(x, height(lower)));
                problem.observe(
                    std::array::from_fn(|k| to[k] - from[k]),
                    shift / half_width,
                    trust,
                );
            }
        }
        for (factor, change) in slant.factors.iter_mut().zip(problem.solve().unwrap_or_default()) {
            *factor += change;
        }
    }
    let mut straight = Vec::with_capacity(lines.len());
    for (i, line) in lines.iter().enumerate() {
        straight.push(slant.undo(line, height(i), 0..line.len()));
    }
    (straight, slant)
}

/// The slope at each sample, from its neighbours `reach` away.
#[inline(always)]
fn differences(values: &[f32], reach: usize) -> Vec<f32> {
    let mut slopes = vec![0.0; values.len()];
    let scale = 0.5 / reach as f32;
    for ((slope, before), after) in slopes[reach..].iter_mut().zip(values).zip(&values[2 * reach..])
    {
        *slope = (after - before) * scale;
    }
    slopes
}

/// How many samples `b` lies to the right of `a`, given their slopes, and how sure that is.
#[inline(always)]
fn offset(a: &[f32], b: &[f32], da: &[f32], db: &[f32]) -> Option<(f32, f32)> {
    let likeness = 2.0 * dot(a, b) / (dot(a, a) + dot(b, b) + 1.0);
    let (shared, own) = (dot(da, db), 0.5 * (dot(da, da) + dot(db, db)));
    if likeness < 0.2 || shared <= 0.0 {
        return None;
    }
    // Noise inflates `own` and a shift deflates `shared`, so the truth lies between them.
    let shift = (dot(a, db) - dot(b, da)) / (shared + own);
    Some((shift.clamp(-3.0, 3.0), likeness.powi(3)))
}
