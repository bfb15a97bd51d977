//! Frames that show the same bars, and so may be joined.

use super::align::Reference;
use super::grid::{BURNT, Grid, Pose};
use super::join::{self, Joined, Layer};
use crate::decode::{Pyramid, mean, quantile};
use std::collections::VecDeque;

/// In modules: how far the frames are kept to each side of the middle, and beyond the bars' ends.
/// A reflection can hide the half of a symbol by which it was found.
const REACH: f32 = 85.0;
const MARGIN: f32 = 18.0;
const MAX_LAYERS: usize = 20;
/// A digit's width in modules, over which two frames are compared.
const DIGIT: usize = 7;
/// In greys: a stretch that is this much lighter in one frame lies in a reflection.
const GLARE: f32 = 14.0;
/// Two frames disagree where they differ by this many times the usual, and by this share of the
/// bars' own deviation.
const UNUSUAL: f32 = 4.0;
const MIN_DIFFERENCE: f32 = 0.25;
/// Both must show this share of the bars that either shows. It reaches past the prefix, which
/// all ISMNs have in common.
const MIN_SHARED: f32 = 0.33;

pub(super) struct Stack {
    reference: Reference,
    /// Where the symbol lay in its frame.
    start: Pose,
    /// The bars' height in modules.
    height: f32,
    /// The greys across the bars in the last frame.
    profile: Vec<f32>,
    layers: VecDeque<Layer>,
    /// How many frames have been added.
    added: usize,
}

impl Stack {
    /// It has no layers yet, since the frame that it starts from may have been read already.
    pub fn new(pyramid: &Pyramid<'_>, pose: &Pose, height: f32) -> Self {
        let reference = Reference::new(pyramid, pose, [0.85 * REACH, 0.5 * height + 0.7 * MARGIN]);
        let profile = profile(pyramid, pose, height);
        Self { reference, start: *pose, height, profile, layers: VecDeque::new(), added: 0 }
    }

    /// Adds a frame and gives its exact pose, unless it shows other bars.
    pub fn add(&mut self, pyramid: &Pyramid<'_>, rough: Pose) -> Option<Pose> {
        let pose = self.reference.align(pyramid, rough)?;
        let profile = profile(pyramid, &pose, self.height);
        if !show_same_bars(&self.profile, &profile) {
            return None;
        }
        if self.layers.len() == MAX_LAYERS {
            self.layers.pop_front();
        }
        self.layers.push_back(Layer::cut(pyramid, &pose, self.reach()));
        (self.profile, self.added) = (profile, self.added + 1);
        Some(pose)
    }

    /// Whether the symbol has moved by a pixel or so. Along its bars, that is less sure.
    pub fn has_moved_to(&self, pose: &Pose) -> bool {
        let [across, along] = self.start.place(pose.centre);
        across.abs().max(0.25 * along.abs()) * pose.size() > 0.8
    }

    /// Whether enough has been added since the last try to make another worth while.
    pub fn is_due(&self) -> bool {
        self.added >= 3 && self.added % if self.added > MAX_LAYERS { 5 } else { 2 } == 1
    }

    pub fn joined(&self) -> Joined {
        join::join(&self.layers, self.reach())
    }

    fn reach(&self) -> [f32; 2] {
        [REACH, 0.5 * self.height + MARGIN]
    }
}

/// The mean grey of each module across the bars, and NaN outside the frame.
fn profile(pyramid: &Pyramid<'_>, pose: &Pose, height: f32) -> Vec<f32> {
    let size = [2.0 * REACH, 0.7 * height + 3.0].map(|modules| modules as usize);
    let grid = Grid::sample(pyramid, pose, 1.0, size);
    let seen = |column: usize| {
        let greys = grid.values[column..].iter().step_by(grid.columns);
        let (sum, count) = greys
            .filter(|grey| !grey.is_nan())
            .fold((0.0, 0.0), |(sum, count), grey| (sum + grey, count + 1.0));
        sum / count
    };
    (0..grid.columns).map(seen).collect()
}

/// What two profiles have in one stretch of a digit's width.
struct Stretch {
    /// How much lighter the second is.
    lift: f32,
    /// The deviations of each, and of their difference.
    detail: [f32; 2],
    difference: f32,
}

fn deviation(greys: &[f32]) -> f32 {
    let level = mean(greys);
    (greys.iter().map(|grey| (grey - level).powi(2)).sum::<f32>() / greys.len() as f32).sqrt()
}

fn show_same_bars(old: &[f32], new: &[f32]) -> bool {
    let stretch = |(old, new): (&[f32], &[f32])| {
        let change: Vec<f32> = old.iter().zip(new).map(|(old, new)| new - old).collect();
        Stretch {
            lift: mean(&change),
            detail: [old, new].map(deviation),
            difference: deviation(&change),
        }
    };
    let stretches = old.chunks_exact(DIGIT).zip(new.chunks_exact(DIGIT)).map(stretch);
    let all: Vec<Stretch> = stretches.collect();
    let seen = || all.iter().filter(|stretch| !stretch.lift.is_nan());
    let light = quantile(seen().map(|stretch| stretch.lift), 0.5);
    let strong = quantile(seen().flat_map(|stretch| stretch.detail), 0.8);
    let has_bars = |at: &usize| {
        !all[*at].lift.is_nan() && all[*at].detail.iter().any(|&detail| detail > 0.3 * strong)
    };
    // Another digit is lighter or darker too, but a reflection is so over several, or burns out
    // more modules than any space has.
    let is_in_glare = |at: usize| {
        let near = at.saturating_sub(2)..all.len().min(at + 3);
        let is_veiled = |pair: &[Stretch]| {
            let [a, b] = [&pair[0], &pair[1]].map(|stretch| stretch.lift - light);
            a * b > 0.0 && a.abs().min(b.abs()) > 0.5 * GLARE && a.abs().max(b.abs()) > GLARE
        };
        let [old, new] = [old, new].map(|profile| &profile[near.start * DIGIT..near.end * DIGIT]);
        let is_burnt = |greys: &[f32]| greys.iter().all(|&grey| grey > BURNT);
        let mut runs = old.windows(5).zip(new.windows(5));
        all[near].windows(2).any(is_veiled) || runs.any(|(old, new)| is_burnt(old) != is_burnt(new))
    };
    let bars: Vec<usize> = (0..all.len()).filter(has_bars).collect();
    let shared: Vec<f32> =
        bars.iter().filter(|&&at| !is_in_glare(at)).map(|&at| all[at].difference).collect();
    let limit = (UNUSUAL * quantile(shared.iter().copied(), 0.5)).max(MIN_DIFFERENCE * strong);
    shared.len() as f32 > MIN_SHARED * bars.len() as f32
        && shared.iter().all(|&difference| difference < limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_with_other_digits_or_only_the_prefix_in_common_are_not_joined() {
        let profile = |digits: [usize; 13]| -> Vec<f32> {
            let mut greys = vec![200.0; 2 * REACH as usize];
            let margin = (greys.len() - 95) / 2;
            for [start, end] in crate::decode::symbology::Pattern::spell(digits).bars() {
                greys[margin + start..margin + end].fill(40.0);
            }
            greys
        };
        let score = profile([9, 7, 9, 0, 2, 6, 0, 0, 0, 0, 4, 3, 8]);
        let next = profile([9, 7, 9, 0, 2, 6, 0, 0, 0, 0, 4, 4, 5]);
        let lighter: Vec<f32> = score.iter().map(|grey| grey + 9.0).collect();
        let mut in_glare = next.clone();
        in_glare[next.len() / 2 - 24..].fill(255.0);
        assert_eq!(
            [lighter, next, in_glare].map(|new| show_same_bars(&score, &new)),
            [true, false, false]
        );
    }
}
