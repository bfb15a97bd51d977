//! The edges along one line, found so that a shadow or glare neither hides nor moves them.

use crate::decode::math::greater;
use crate::decode::pixels::edges;

/// This many samples, about six modules, share one measure of contrast.
const BLOCK: usize = 24;
/// Added to each grey before its logarithm is taken, so that noise in black ink stays small.
const VEIL: f32 = 24.0;
/// Where the paper is blank, this share of the line's best contrast stands in.
const LEAST_CONTRAST: f32 = 0.3;
/// The slopes that place an edge are those above this share of its steepest.
const FOOT: f32 = 0.25;

/// Returns a fast, scaled logarithm of a grey. A float's bits give its logarithm to within a few
/// hundredths, and keep the order.
fn level(grey: f32) -> f32 {
    (grey + VEIL).to_bits() as i32 as f32
}

/// Edges that fall and rise by turns.
pub(super) struct Edges<'a> {
    /// In samples.
    pub places: Vec<f32>,
    /// The least depth of a bar, as a share of the contrast.
    pub swing: f32,
    /// The samples of the peaks and troughs around them.
    turns: Vec<usize>,
    greys: &'a [f32],
    levels: &'a [f32],
}

impl Edges<'_> {
    /// Whether the grey gets lighter at an edge.
    pub fn rises_at(&self, edge: usize) -> bool {
        self.greys[self.turns[edge + 1]] > self.greys[self.turns[edge]]
    }

    /// The step in level at an edge, between the same samples of another line. It is below zero if
    /// it goes the other way.
    pub fn rise_on(&self, greys: &[f32], edge: usize) -> f32 {
        let (from, to) = (self.turns[edge], self.turns[edge + 1]);
        (level(greys[to]) - level(greys[from])) * (self.levels[to] - self.levels[from]).signum()
    }

    /// How far the bar or space after an edge strays from pure ink or paper, as a share of their
    /// contrast. `inset` samples at each end are left to blur, and a narrow one has no others.
    pub fn impurity(&self, edge: usize, inset: f32) -> Option<f32> {
        let inside =
            (self.places[edge] + inset).ceil() as usize..=(self.places[edge + 1] - inset) as usize;
        let near = &self.turns[edge.saturating_sub(4)..self.turns.len().min(edge + 7)];
        let greys = || near.iter().map(|&sample| self.greys[sample]);
        let (ink, paper) = (greys().fold(f32::MAX, f32::min), greys().fold(f32::MIN, f32::max));
        let pure = if self.rises_at(edge) { paper } else { ink };
        let strays =
            inside.map(|sample| (self.greys[sample] - pure).abs() / (paper - ink).max(1.0));
        strays.reduce(f32::max)
    }
}

pub(super) struct Steps<'a> {
    greys: &'a [f32],
    /// Logarithms, in which a bar is as deep in shadow as in full light.
    levels: Vec<f32>,
    /// The range of the levels around each block.
    contrasts: Vec<f32>,
    /// The least contrast that counts as bars.
    floor: f32,
}

impl<'a> Steps<'a> {
    pub fn new(greys: &'a [f32]) -> Self {
        let levels: Vec<f32> = greys.iter().copied().map(level).collect();
        let range = |block: &[f32]| {
            let bits = || block.iter().map(|level| level.to_bits() as i32);
            [bits().min(), bits().max()].map(|bits| f32::from_bits(bits.unwrap_or(0) as u32))
        };
        let ranges: Vec<[f32; 2]> = levels.chunks(BLOCK).map(range).collect();
        let own = |block: usize| ranges.get(block).map_or(0.0, |[low, high]| high - low);
        let floor = LEAST_CONTRAST * (0..ranges.len()).map(own).fold(0.0, greater);
        let around =
            |block: usize| greater(greater(own(block.wrapping_sub(1)), own(block)), own(block + 1));
        let contrasts: Vec<f32> = (0..ranges.len()).map(around).collect();
        Self { greys, levels, contrasts, floor }
    }

    /// Returns, for each swing, the edges between peaks and troughs that are at least that share of
    /// the local contrast apart. A swing is skipped if it gives too few edges, or as many as the
    /// first did.
    pub fn edges(&self, swings: [f32; 3], least: usize) -> impl Iterator<Item = Edges<'_>> {
        let (extremes, mut first) = (edges::extremes(&self.levels), None);
        swings.into_iter().filter_map(move |swing| {
            let turns = edges::turns(&self.levels, &extremes, |sample| {
                swing * greater(self.contrasts[sample / BLOCK], self.floor)
            });
            let is_new = first != Some(turns.len());
            first.get_or_insert(turns.len());
            (is_new && turns.len() > least).then(|| Edges {
                places: turns.windows(2).map(|pair| self.place(pair[0], pair[1])).collect(),
                swing,
                turns,
                greys: self.greys,
                levels: &self.levels,
            })
        })
    }

    /// The middle of the steepest part between a peak and a trough.
    fn place(&self, from: usize, to: usize) -> f32 {
        let (greys, levels) = (&self.greys[from..=to], &self.levels[from..=to]);
        let sign = (greys[to - from] - greys[0]).signum();
        let (mut steepest, mut most) = (0, 0.0);
        for (i, pair) in levels.windows(2).enumerate() {
            let rise = sign * (pair[1] - pair[0]);
            (steepest, most) = if rise > most { (i, rise) } else { (steepest, most) };
        }
        let rise = |i: usize| sign * (greys[i + 1] - greys[i]);
        let (foot, mut at) = (FOOT * rise(steepest), steepest);
        while at > 0 && rise(at - 1) > foot {
            at -= 1;
        }
        let (mut moment, mut mass) = (0.0, 1e-6);
        while at < to - from && rise(at) > foot {
            moment += (rise(at) - foot) * (at as f32 - steepest as f32);
            mass += rise(at) - foot;
            at += 1;
        }
        (from + steepest) as f32 + 0.5 + moment / mass
    }
}
