//! What a blurred glyph adds to the squared error of a guess, at each shift and stretch.

use super::trace::{BORDER, Curve, POINTS, RATE};
use crate::decode::math::normal;
use crate::decode::symbology::{GLYPHS, Glyph, shape};
use std::ops::Range;

/// The shifts of a glyph from its even place that are tried, in grid points: eight modules each
/// way.
pub(super) const SHIFTS: usize = 64;
/// The most that a digit may stretch, in grid points.
pub(super) const MAX_STRETCH: usize = 6;
/// Costs are integers, `PARTS` to a unit, since a SIMD vector holds twice as many of them as
/// floats. A whole symbol's cost, down to about -65, still fits.
pub(super) type Cost = i16;
pub(super) const PARTS: f32 = 400.0;
/// This cost marks an impossible path.
pub(super) const NEVER: Cost = Cost::MAX;
/// The steps between two grid points at which an edge can lie.
const STEPS: i32 = 64;
/// Room in the running sums for the largest shift and stretch.
const PADDING: usize = 24;
/// What it costs to move an end by a module from where the span has it.
const END_STIFFNESS: f32 = 0.03;

#[inline(always)]
fn to_cost(value: f32) -> Cost {
    (value * PARTS).round() as Cost
}

/// The products of blurred glyphs with themselves and their neighbours, for one blur.
pub(super) struct Overlaps {
    pub blur: f32,
    /// The blur's kernel on the grid, doubled as `next` is.
    taps: [f32; 2 * PADDING + 1],
    own: [f32; GLYPHS],
    /// The products of neighbouring glyphs, indexed by the earlier and then the later one. They are
    /// doubled, as cross terms are in a squared sum.
    pub next: [[Cost; GLYPHS]; GLYPHS],
}

impl Overlaps {
    pub fn new(blur: f32) -> Self {
        let spread = blur * std::f32::consts::SQRT_2;
        let ramps: [f32; 29] = std::array::from_fn(|i| {
            let z = (i as f32 - 14.0) / spread;
            let (density, share) = normal(z);
            spread * (z * share + density)
        });
        let product = |a: Glyph, b: Glyph, apart: usize| -> f32 {
            let ramp = |x: usize, y: usize| ramps[14 + x - y - apart];
            let pairs = shape(a).1.into_iter().flat_map(|a| shape(b).1.map(|b| (a, b)));
            pairs.map(|([a, b], [c, d])| ramp(b, c) - ramp(b, d) - ramp(a, c) + ramp(a, d)).sum()
        };
        let tap = |tap: usize| {
            let share = |offset: f32| {
                normal((tap as f32 - PADDING as f32 + offset) / (blur * RATE as f32)).1
            };
            2.0 * (share(0.5) - share(-0.5)) / RATE as f32
        };
        Self {
            blur,
            taps: std::array::from_fn(tap),
            own: std::array::from_fn(|glyph| product(glyph, glyph, 0)),
            next: std::array::from_fn(|a| {
                std::array::from_fn(|b| to_cost(2.0 * product(a, b, shape(a).0)))
            }),
        }
    }
}

/// How freely digits may stretch.
#[derive(Clone, Copy)]
pub(super) struct Elasticity {
    /// In grid points, up to [`MAX_STRETCH`].
    pub max_stretch: i32,
    /// The cost of a stretch of one point; it grows with the square.
    pub stiffness: f32,
}

pub(super) struct Costs<'a> {
    /// Running sums of the blurred ink, so that a bar's product with it is one difference.
    /// They wrap, which leaves differences true.
    sums: [Cost; POINTS + 2 * PADDING],
    /// The part of a glyph's cost that does not depend on the profile, for each stretch.
    fixed: [[Cost; 2 * MAX_STRETCH + 1]; GLYPHS],
    pub overlaps: &'a Overlaps,
    elasticity: Elasticity,
}

impl<'a> Costs<'a> {
    #[inline(always)]
    pub fn new(ink: &Curve, overlaps: &'a Overlaps, elasticity: Elasticity) -> Self {
        let (mut blurred, mut sums, mut total) = ([0.0; POINTS + 2 * PADDING], [0; _], 0.0);
        for (tap, &weight) in overlaps.taps.iter().enumerate().filter(|(_, weight)| **weight > 1e-4)
        {
            blurred[tap..].iter_mut().zip(ink).for_each(|(sum, ink)| *sum += weight * ink);
        }
        for (sum, value) in sums.iter_mut().zip(&blurred) {
            (*sum, total) = (total as i32 as Cost, total + value * PARTS);
        }
        let mut costs = Self { sums, fixed: [[0; _]; _], overlaps, elasticity };
        for glyph in 0..GLYPHS {
            let (width, own) = (shape(glyph).0, overlaps.own[glyph]);
            for stretch in costs.stretches(width) {
                let (points, share) = (stretch as f32, stretch as f32 / width as f32);
                let cost =
                    own * (1.0 + share / RATE as f32) + elasticity.stiffness * 7.0 * points * share;
                costs.fixed[glyph][(stretch + MAX_STRETCH as i32) as usize] = to_cost(cost);
            }
        }
        costs
    }

    /// The running sum at an edge of a piece that starts at module `start`, for each shift of its
    /// end.
    #[inline(always)]
    pub fn at_edge(
        &self,
        start: usize,
        width: usize,
        stretch: i32,
        edge: usize,
    ) -> impl Fn(usize) -> Cost {
        let first = STEPS * ((BORDER + PADDING + start * RATE - SHIFTS / 2) as i32 - stretch);
        let position = first + (STEPS * RATE as i32 + STEPS * stretch / width as i32) * edge as i32;
        let (index, steps) = ((position / STEPS) as usize, (position % STEPS) as Cost);
        let (here, next) = (&self.sums[index..][..SHIFTS], &self.sums[index + 1..][..SHIFTS]);
        move |i| {
            here[i].wrapping_add(next[i].wrapping_sub(here[i]).wrapping_mul(steps) >> STEPS.ilog2())
        }
    }

    #[inline(always)]
    pub fn fixed(&self, glyph: Glyph, stretch: i32) -> Cost {
        self.fixed[glyph][(stretch + MAX_STRETCH as i32) as usize]
    }

    #[inline(always)]
    pub fn stretches(&self, width: usize) -> Range<i32> {
        let most = (self.elasticity.max_stretch * width as i32 + 3) / 7;
        -most..most + 1
    }
}

/// A path's cost with one more glyph, given the running sums at the edges of its two bars.
#[inline(always)]
pub(super) fn extend(path: Cost, fixed: Cost, [a, b, c, d]: [Cost; 4]) -> Cost {
    path.saturating_add(fixed.wrapping_sub(b.wrapping_sub(a)).wrapping_sub(d.wrapping_sub(c)))
}

#[inline(always)]
pub(super) fn end_cost(shift: usize) -> Cost {
    to_cost(END_STIFFNESS * ((shift as f32 - (SHIFTS / 2) as f32) / RATE as f32).powi(2))
}
