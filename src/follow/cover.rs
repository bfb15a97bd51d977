//! The cover around a symbol, as coarse blocks that outlast a blur or a thumb.

use super::grid::{Grid, Pose};
use crate::decode::{Point, Pyramid, dot};
use std::time::Duration;

/// Modules a sample, samples a block's side, and blocks across and down.
const STEP: f32 = 3.0;
const SIDE: usize = 12;
const BLOCKS: [usize; 2] = [8, 6];
/// The samples by which the cover may move from frame to frame.
const REACH: usize = 10;
/// In greys: a block with less deviation is blank, and would match anything.
const MIN_DEVIATION: f32 = 3.0;
/// A block matches if it correlates this well, and its mean grey is within this ratio.
const MATCH: f32 = 0.8;
const MAX_LIGHT_CHANGE: f32 = 1.4;
/// The cover is found if this many of its blocks in view match, and this share of them. Where it has
/// just been, half of each will do, since a thumb may hide the rest.
const MIN_MATCHES: usize = 4;
const MIN_SHARE: f32 = 0.5;
/// A cover is where it has just been if it has moved by no more than this many samples, or at a
/// slow camera's next frame, this many a second.
const NEAR: usize = 3;
const DRIFT: f32 = 45.0;

#[derive(Clone, Copy)]
struct Look {
    /// With a mean of 0 and a length of 1.
    pattern: [f32; SIDE * SIDE],
    mean: f32,
}

struct Block {
    /// Its first sample, in a grid that has [`REACH`] to spare on each side.
    corner: [usize; 2],
    look: Option<Look>,
    /// Where the symbol lay when the look was taken.
    taken_at: Point,
    /// Whether it lies on the symbol, or has been seen to move with it. The room behind does not.
    is_cover: bool,
}

pub(super) struct Cover(Vec<Block>);

impl Look {
    /// None where it is blank, or outside the frame.
    fn at(grid: &Grid, corner: [usize; 2]) -> Option<Self> {
        let mut pattern = samples(grid, corner);
        let mean = dot(&pattern, &[1.0; SIDE * SIDE]) / pattern.len() as f32;
        pattern.iter_mut().for_each(|grey| *grey -= mean);
        let length = dot(&pattern, &pattern).sqrt();
        pattern.iter_mut().for_each(|grey| *grey /= length);
        (length > MIN_DEVIATION * SIDE as f32).then_some(Self { pattern, mean })
    }

    /// From -1 to 1, and NaN outside the frame.
    fn likeness(&self, grid: &Grid, corner: [usize; 2]) -> f32 {
        let greys = samples(grid, corner).map(|grey| grey - self.mean);
        let change = dot(&greys, &[1.0; SIDE * SIDE]) / greys.len() as f32;
        let light = (self.mean + change + 1.0) / (self.mean + 1.0);
        if light.max(light.recip()) > MAX_LIGHT_CHANGE {
            return 0.0;
        }
        let squares = dot(&greys, &greys) - change * change * greys.len() as f32;
        dot(&greys, &self.pattern) / (squares + greys.len() as f32).sqrt()
    }
}

fn samples(grid: &Grid, [left, top]: [usize; 2]) -> [f32; SIDE * SIDE] {
    let mut greys = [0.0; SIDE * SIDE];
    for (row, line) in greys.chunks_exact_mut(SIDE).enumerate() {
        line.copy_from_slice(&grid.row(top + row)[left..][..SIDE]);
    }
    greys
}

fn sample(pyramid: &Pyramid<'_>, pose: &Pose) -> Grid {
    Grid::sample(pyramid, pose, STEP, BLOCKS.map(|count| count * SIDE + 2 * REACH))
}

/// Whether a block lies on the symbol or its quiet zones.
fn is_central(index: usize) -> bool {
    (2..6).contains(&(index % BLOCKS[0])) && (2..4).contains(&(index / BLOCKS[0]))
}

impl Cover {
    pub fn new(pyramid: &Pyramid<'_>, pose: &Pose) -> Self {
        let block = |index: usize| Block {
            corner: [index % BLOCKS[0], index / BLOCKS[0]].map(|at| REACH + at * SIDE),
            look: None,
            taken_at: pose.centre,
            is_cover: false,
        };
        let mut cover = Self((0..BLOCKS[0] * BLOCKS[1]).map(block).collect());
        cover.learn(pyramid, pose);
        cover
    }

    /// Takes in a frame in which the symbol is known to lie at `pose`.
    pub fn learn(&mut self, pyramid: &Pyramid<'_>, pose: &Pose) {
        let grid = sample(pyramid, pose);
        for (index, block) in self.0.iter_mut().enumerate() {
            let likeness = |corner| block.look.map_or(0.0, |look| look.likeness(&grid, corner));
            let here = likeness(block.corner);
            if here > MATCH {
                let back =
                    pose.place(block.taken_at).map(|modules| (modules / STEP).round() as isize);
                let old = [0, 1].map(|axis| {
                    let reach = REACH as isize;
                    block.corner[axis].saturating_add_signed(back[axis].clamp(-reach, reach))
                });
                block.is_cover |= 1.0 - likeness(old) > 0.05 + 3.0 * (1.0 - here);
            } else if !here.is_nan() {
                (block.look, block.taken_at) = (Look::at(&grid, block.corner), pose.centre);
                block.is_cover = is_central(index);
            }
        }
    }

    /// Where the symbol lies now, unless the cover has gone. `last_seen` is the time since the frame
    /// before, if that showed it.
    pub fn find(
        &self,
        pyramid: &Pyramid<'_>,
        pose: &Pose,
        last_seen: Option<Duration>,
    ) -> Option<Pose> {
        let near = last_seen.map(|time| NEAR.max((DRIFT * time.as_secs_f32()) as usize));
        let zoomed = |zoom: f32| self.find_shifted(pyramid, &pose.zoomed(zoom), None);
        self.find_shifted(pyramid, pose, near).or_else(|| [1.08, 0.93].into_iter().find_map(zoomed))
    }

    fn find_shifted(
        &self,
        pyramid: &Pyramid<'_>,
        pose: &Pose,
        near: Option<usize>,
    ) -> Option<Pose> {
        let grid = sample(pyramid, pose);
        let own = self.0.iter().filter(|block| block.is_cover);
        let own: Vec<_> =
            own.filter_map(|block| Some((block.look.as_ref()?, block.corner))).collect();
        let likenesses = |[x, y]: [usize; 2]| {
            let grid = &grid;
            let likeness = move |(look, [left, top]): &(&Look, [usize; 2])| {
                look.likeness(grid, [left + x - REACH, top + y - REACH])
            };
            own.iter().map(likeness).filter(|likeness| !likeness.is_nan())
        };
        // Of two matches that are about as good, the nearer is the likelier.
        let score = |shift: [usize; 2]| {
            let distance = shift[0].abs_diff(REACH) + shift[1].abs_diff(REACH);
            likenesses(shift).map(|one| one.max(0.0).powi(3)).sum::<f32>()
                / (1.0 + 0.02 * distance as f32)
        };
        let best = |shifts: Vec<[usize; 2]>| {
            let scored = shifts.into_iter().map(|shift| (shift, score(shift)));
            scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(shift, _)| shift)
        };
        let square = |[left, top]: [usize; 2], count: usize, stride: usize| {
            (0..count * count)
                .map(|at| [left + at % count * stride, top + at / count * stride])
                .collect()
        };
        let rough = best(square([2, 2], REACH - 1, 2))?;
        let [x, y] = best(square(rough.map(|at| at - 1), 3, 1))?;
        let matches = likenesses([x, y]).filter(|&likeness| likeness > MATCH).count();
        let is_near = near.is_some_and(|near| x.abs_diff(REACH).max(y.abs_diff(REACH)) <= near);
        let credit = matches << usize::from(is_near);
        if credit < MIN_MATCHES || (credit as f32) < MIN_SHARE * likenesses([x, y]).count() as f32 {
            return None;
        }
        let modules = |at: usize, [before, after]: [[usize; 2]; 2]| {
            let [before, peak, after] = [before, [x, y], after].map(score);
            let between = 0.5 * (after - before) / (2.0 * peak - before - after).max(1e-3);
            (at as f32 - REACH as f32 + between.clamp(-0.5, 0.5)) * STEP
        };
        let [x, y] = [modules(x, [[x - 1, y], [x + 1, y]]), modules(y, [[x, y - 1], [x, y + 1]])];
        Some(Pose { centre: pose.point(x, y), ..*pose })
    }
}
