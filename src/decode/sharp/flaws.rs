//! How much less sharp bars prove than their fit says, since every line may share a flaw.

use super::digits::Best;
use crate::decode::math::quantile;
use crate::decode::symbology::EDGES;
use std::array::from_fn;
use std::f32::consts::TAU;

// Margins are natural logs of the odds against the best rival; distances are in modules.

/// Edges that all lie on a grid of dots are each off by half a dot at most, and never by chance.
const BONUS_ON_DOTS: f32 = 7.5;
/// What a flaw costs: one that may have moved an edge, and one that may have invented some.
const SLIGHT_FLAW: f32 = 5.0;
const GRAVE_FLAW: f32 = 13.0;
/// With fewer lines than this, all of them may cross the same speck.
const MANY_LINES: usize = 6;
/// More than this share of the lines must agree, since over a grainy sticker a third can do so by
/// chance.
const MIN_SHARE: f32 = 0.34;
/// A streak that splits a bar adds two edges. Sixty of them can then stop one bar short of the true
/// end, and spell several wrong digits. That bar shows as a lack of calm beside the guard.
const LEAST_QUIET: f32 = 2.0;
/// An edge that is this many typical errors out may be a stroke's, and the warp may hide the rest.
const MAX_UNEVENNESS: f32 = 8.0;
const LEAST_TYPICAL_ERROR: f32 = 0.04;
/// Grain in a blot can complete sixty edges on a few lines. A true edge goes on beside those lines,
/// so each must show there with this share of a weak edge's rise. An edge is weak if it is among
/// the second share.
const LEAST_RISE: f32 = 0.18;
const WEAK_EDGES: f32 = 0.15;
/// An edge that lies further than this from its place may be a pen stroke's.
const STRAY: f32 = 0.35;
/// Bars that are greyer than this may be a double image, in which an edge may belong to either
/// copy.
const MAX_IMPURITY: f32 = 0.2;
/// A printer's dead dots can alter digits cleanly, but leave a sliver that is greyer than this.
const SLIVER: f32 = 0.15;
/// A bar or space that is greyer still may be some of each, as where a shadow's rim passes for an edge.
const TWO_TONED: f32 = 0.5;

/// The dots a module that are looked for, in steps fine enough not to slip over a whole symbol.
const DOTS: std::ops::Range<f32> = 1.15..3.3;
const DOTS_STEP: f32 = 0.002;
/// Edges exactly on dots give 1, and edges at random about 0.35 for the pitch that suits them best.
const MIN_COHERENCE: f32 = 0.66;
/// What blur and the fit add to half a dot.
const DOT_SLACK: f32 = 0.12;

/// The best pattern, and the lines that it rests on.
pub(super) struct Observation<'a> {
    pub best: &'a Best,
    /// How many lines agree, and their share of all that crossed the symbol.
    pub lines: usize,
    pub share: f32,
    pub has_faint_bars: bool,
    /// How far the worse of its wide bars and spaces are from pure ink and paper, and the worst.
    pub impurity: f32,
    pub worst_impurity: f32,
    /// The calm beside the guard that has less, in modules.
    pub quiet: f32,
    /// How strong each edge is just beside those lines, in any unit.
    pub rises: [f32; EDGES],
}

impl Observation<'_> {
    fn stray(&self) -> f32 {
        self.best.errors.iter().fold(0.0, |worst, error| error.abs().max(worst))
    }

    /// Whether the digits under the bars are to have their say. Few lines are no sign of damage.
    pub fn is_flawed(&self) -> bool {
        self.worst_impurity > SLIVER
            || self.stray() > STRAY
            || self.flaws() > SLIGHT_FLAW * f32::from(self.lines < MANY_LINES)
    }

    fn flaws(&self) -> f32 {
        let typical = quantile(self.best.errors.map(f32::abs), 0.5).max(LEAST_TYPICAL_ERROR);
        let slight = [
            self.lines < MANY_LINES,
            self.stray() > MAX_UNEVENNESS * typical,
            self.worst_impurity > TWO_TONED,
        ];
        let grave = [self.share < 1.0 - MIN_SHARE, self.quiet < LEAST_QUIET];
        let cost =
            |flaws: &[bool], each: f32| each * flaws.iter().filter(|&&has| has).count() as f32;
        cost(&slight, SLIGHT_FLAW) + cost(&grave, GRAVE_FLAW)
    }

    /// What to take from each digit's lead.
    pub fn doubt(&self) -> f32 {
        let stray = self.stray();
        if (self.impurity > MAX_IMPURITY)
            || (quantile(self.rises, 0.0) <= LEAST_RISE * quantile(self.rises, WEAK_EDGES))
            || (self.share < if self.lines < MANY_LINES { 1.0 - MIN_SHARE } else { MIN_SHARE })
            || (self.has_faint_bars && self.lines < 3 * MANY_LINES / 2)
        {
            return f32::MAX;
        }
        let margin = quantile(self.best.leads, 0.0) - self.flaws();
        let is_close = (3.0..10.5).contains(&margin) && self.share >= 1.0 - MIN_SHARE;
        self.flaws() - if is_close && self.is_on_dots(stray) { BONUS_ON_DOTS } else { 0.0 }
    }

    /// Whether some pitch and phase of dots put every edge where it is.
    fn is_on_dots(&self, stray: f32) -> bool {
        let Best { modules, errors, .. } = self.best;
        // Each edge's phase on the dots, as a point on a circle, which the next pitch turns further.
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
