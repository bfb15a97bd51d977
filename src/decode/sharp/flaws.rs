//! What may be amiss with sharp bars although the lines agree. Distances are in modules.

use super::digits::Best;
use crate::decode::flaw::Flaw;
use crate::decode::math::quantile;
use crate::decode::symbology::{EDGES, SURE_QUIET};
use std::array::from_fn;
use std::f32::consts::TAU;

/// With fewer lines than this, all of them may cross the same speck.
const MANY_LINES: usize = 6;
/// More than this share of the lines must agree, since over a grainy sticker a third can do so by
/// chance.
const MIN_SHARE: f32 = 0.34;
/// An edge that is nearer than this to a guard may belong to the symbol.
const LEAST_QUIET: f32 = 2.0;
/// An edge that is this many typical errors out may be a stroke's, and the warp may hide the rest.
const MAX_UNEVENNESS: f32 = 8.0;
const LEAST_TYPICAL_ERROR: f32 = 0.04;
/// Grain in a blot can complete sixty edges on a few lines. A true edge continues beside those
/// lines, so each must show there with this share of a weak edge's rise. A weak edge is one at the
/// `WEAK_EDGES` quantile.
const LEAST_RISE: f32 = 0.18;
const WEAK_EDGES: f32 = 0.15;
/// An edge that lies further than this from its place may be a pen stroke's.
const STRAY: f32 = 0.35;
/// Bars that are greyer than this may be a double image, in which an edge may belong to either
/// copy.
const MAX_IMPURITY: f32 = 0.2;
/// A printer's dead dots can alter digits cleanly, but leave a sliver that is greyer than this.
const SLIVER: f32 = 0.15;
/// A bar or space that is greyer than this may be part ink and part paper, as where a shadow's rim
/// passes for an edge.
const TWO_TONED: f32 = 0.5;

/// This range of dots to a module is searched, in steps fine enough that the phase does not slip
/// across a whole symbol.
const DOTS: std::ops::Range<f32> = 1.15..3.3;
const DOTS_STEP: f32 = 0.002;
/// The edges' phases must be this coherent. Edges exactly on dots give 1, and random ones about
/// 0.35 at the pitch that suits them best.
const MIN_COHERENCE: f32 = 0.66;
/// Blur and the fit may move an edge this much further than half a dot.
const DOT_SLACK: f32 = 0.12;

/// The best pattern, and the lines that it rests on.
pub(super) struct Measurements<'a> {
    pub best: &'a Best,
    /// How many lines agree, and their share of all that crossed the symbol.
    pub lines: usize,
    pub share: f32,
    pub has_faint_bars: bool,
    /// How far the worse of its wide bars and spaces are from pure ink and paper, and the worst.
    pub impurity: f32,
    pub worst_impurity: f32,
    /// The narrower of the two quiet zones, in modules.
    pub quiet: f32,
    /// How strong each edge is just beside those lines, in any unit.
    pub rises: [f32; EDGES],
}

impl Measurements<'_> {
    fn stray(&self) -> f32 {
        self.best.errors.iter().fold(0.0, |worst, error| error.abs().max(worst))
    }

    pub fn flaws(&self) -> Vec<Flaw> {
        let typical = quantile(self.best.errors.map(f32::abs), 0.5).max(LEAST_TYPICAL_ERROR);
        let has_few_lines = self.lines < MANY_LINES;
        let least_share = if has_few_lines { 1.0 - MIN_SHARE } else { MIN_SHARE };
        let weak_rise = quantile(self.rises, WEAK_EDGES);
        let tests = [
            (Flaw::FewLines, has_few_lines),
            (Flaw::DisputedLines, self.share < 1.0 - MIN_SHARE),
            (Flaw::OutvotedLines, self.share < least_share),
            (Flaw::FaintBars, self.has_faint_bars && self.lines < 3 * MANY_LINES / 2),
            (Flaw::UnevenEdge, self.stray() > MAX_UNEVENNESS * typical),
            (Flaw::StrayEdge, self.stray() > STRAY),
            (Flaw::BrokenEdge, quantile(self.rises, 0.0) <= LEAST_RISE * weak_rise),
            (Flaw::Sliver, self.worst_impurity > SLIVER),
            (Flaw::TwoTonedBar, self.worst_impurity > TWO_TONED),
            (Flaw::DoubleImage, self.impurity > MAX_IMPURITY),
            (Flaw::NoQuietZone, self.quiet < LEAST_QUIET),
            (Flaw::Crowded, self.quiet < SURE_QUIET),
        ];
        tests.into_iter().filter_map(|(flaw, is_seen)| is_seen.then_some(flaw)).collect()
    }

    /// Whether some pitch and phase of dots put every edge where it is.
    pub fn is_on_dots(&self) -> bool {
        let stray = self.stray();
        let Best { modules, errors, .. } = self.best;
        // Each edge's phase on the dots, as a point on a circle, which the next pitch turns
        // further.
        let phases = |dots: f32| {
            let angles: [f32; EDGES] = from_fn(|i| TAU * dots * (modules[i] - errors[i]));
            (angles.map(f32::cos), angles.map(f32::sin))
        };
        let ((mut x, mut y), (cos, sin)) = (phases(DOTS.start), phases(DOTS_STEP));
        let pitches = (0..).map(|step| DOTS.start + DOTS_STEP * step as f32);
        pitches.take_while(|&dots| dots < DOTS.end && stray < 0.5 / dots + DOT_SLACK).any(|_| {
            // Ink spread gives the two kinds of edge different phases.
            let mean = |kind: usize| {
                [&x, &y].map(|all| 2.0 * all[kind..].iter().step_by(2).sum::<f32>() / EDGES as f32)
            };
            let is_coherent = |[x, y]: [f32; 2]| x * x + y * y > MIN_COHERENCE.powi(2);
            let is_found = is_coherent(mean(0)) && is_coherent(mean(1));
            for i in 0..EDGES {
                (x[i], y[i]) = (x[i] * cos[i] - y[i] * sin[i], x[i] * sin[i] + y[i] * cos[i]);
            }
            is_found
        })
    }
}
