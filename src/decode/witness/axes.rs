//! Places on and around a symbol, in its own modules.

use crate::decode::geometry::{Point, Quad};
use crate::decode::math::dot;
use crate::decode::pixels::{Pyramid, line};
use crate::decode::sample::Strip;
use crate::decode::symbology::MODULES;
use std::ops::Range;

const WIDTH: f32 = MODULES as f32;
/// The modules under which the digits of each half stand, between the guards.
pub(super) const HALVES: [Range<f32>; 2] = [4.0..44.0, 51.0..91.0];
/// In modules: how far the bars are looked for beyond their likeliest end, and in all.
const LOOK_AHEAD: f32 = 9.0;
const MAX_HEIGHT: f32 = 700.0;

/// `x` runs from 0 at the first guard to 95, and `y` down towards the digits.
#[derive(Clone, Copy)]
pub(in crate::decode) struct Axes {
    /// Where `y` is 0 at the start, the middle and the end, each with a step of 1 in `y`.
    anchors: [(Point, Point); 3],
    /// The `y` of the bars' upper and lower ends, in the middle of each half.
    pub ends: [[f32; 2]; 2],
    pub is_light: bool,
}

impl Axes {
    /// `anchors` are the start, middle and end of a line across the bars, each with the direction
    /// in which the bars run there.
    pub fn new(anchors: [(Point, Point); 3], is_light: bool) -> Self {
        let across = anchors[2].0 - anchors[0].0;
        let step = |along: Point| along.unit() * (across.cross(along.unit()) / WIDTH);
        Self {
            anchors: anchors.map(|(point, along)| (point, step(along))),
            ends: [[0.0; 2]; 2],
            is_light,
        }
    }

    /// Builds the axes of a symbol whose start, middle and end lie at these samples of a strip.
    pub fn in_strip(strip: &Strip, samples: [f32; 3], is_light: bool) -> Self {
        let anchor = |at| (strip.point(at, 0.0), strip.point(at, 1.0) - strip.point(at, 0.0));
        Self::new(samples.map(anchor), is_light)
    }

    /// Finds where the bars end, in each half. A row still lies in them if it has most of their
    /// pattern. In damaged bars less will do, since a scribble leaves about half.
    pub fn traced(mut self, pyramid: &Pyramid<'_>, is_damaged: bool) -> Self {
        let least = if is_damaged { 0.4 } else { 0.6 };
        self.ends =
            HALVES.map(|half| [-1.0, 1.0].map(|way| self.end_of_bars(pyramid, &half, way, least)));
        self
    }

    pub fn point(&self, x: f32, y: f32) -> Point {
        let half = usize::from(x > 0.5 * WIDTH);
        let [from, to] = [half, half + 1].map(|at| self.anchors[at].0 + self.anchors[at].1 * y);
        from + (to - from) * (2.0 * x / WIDTH - half as f32)
    }

    /// Samples two greys a module along a line, which may slope.
    pub fn row(&self, pyramid: &Pyramid<'_>, xs: &Range<f32>, ys: [f32; 2]) -> Vec<f32> {
        let (from, to) = (self.point(xs.start, ys[0]), self.point(xs.end, ys[1]));
        let count = 2.0 * (xs.end - xs.start);
        line::cut(pyramid, (from + to) * 0.5, (to - from) * (1.0 / count), count as usize).0
    }

    /// The `y` of the bars' upper (0) or lower (1) ends at `x`.
    pub fn end_at(&self, side: usize, x: f32) -> f32 {
        between_halves(self.ends.map(|half| half[side]), x)
    }

    pub fn quad(&self) -> Quad {
        let corner = |(x, side)| self.point(x, self.end_at(side, x));
        Quad([(0.0, 0), (WIDTH, 0), (WIDTH, 1), (0.0, 1)].map(corner))
    }

    fn end_of_bars(&self, pyramid: &Pyramid<'_>, half: &Range<f32>, way: f32, least: f32) -> f32 {
        let detail = |y: f32| line::detail(&self.row(pyramid, half, [y; 2]));
        let mut pattern = detail(0.0);
        for row in [-4.0, -2.0, 2.0, 4.0].map(detail) {
            pattern.iter_mut().zip(row).for_each(|(mean, value)| *mean = 0.8 * *mean + 0.2 * value);
        }
        let (mut y, mut sum, mut best) = (0.0, 0.0, (0.0, 0.0));
        while y < (best.1 + LOOK_AHEAD).min(MAX_HEIGHT) {
            y += 1.0;
            let row = detail(way * y);
            let share = (dot(&row, &pattern) / dot(&pattern, &pattern).max(1.0)).clamp(0.0, 1.0);
            sum += share - least;
            if sum > best.0 {
                best = (sum, y);
                // Bars bend, and the light changes.
                let weight = 0.15 * share * share;
                pattern
                    .iter_mut()
                    .zip(row)
                    .for_each(|(mean, value)| *mean += weight * (value - *mean));
            }
        }
        way * (best.1 + 0.4)
    }
}

/// The value at `x` on the straight line through those in the middles of the two halves.
pub(super) fn between_halves([left, right]: [f32; 2], x: f32) -> f32 {
    let [from, to] = HALVES.map(|half| 0.5 * (half.start + half.end));
    left + (right - left) * (x - from) / (to - from)
}
