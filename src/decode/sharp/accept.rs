//! Whether sharp bars may pass alone. Those that may not go on to the witnesses.

use super::digits::Best;
use crate::decode::math::quantile;
use crate::decode::symbology::EDGES;
use std::array::from_fn;
use std::f32::consts::TAU;

// Margins are natural logs of the odds against the best rival; distances are in modules.

/// Ragged edges in the simulator were misread with margins up to 10.
const MIN_MARGIN: f32 = 10.5;
/// Edges that all lie on a grid of dots are each off by half a dot at most, and never by chance.
const MARGIN_ON_DOTS: f32 = 3.0;
/// What a flaw costs: one that may have moved an edge, and one that may have invented some.
const SLIGHT_FLAW: f32 = 5.0;
const GRAVE_FLAW: f32 = 13.0;
/// A few lines can agree on a speck that is theirs alone.
const MANY_LINES: usize = 6;
/// Over a grainy sticker, a third of the lines have agreed by chance, and over half on faint bars.
const MIN_SHARE: f32 = 0.34;
const CLEAR_SHARE: f32 = 0.6;
const SHARE_FOR_FAINT_BARS: f32 = 0.8;
const LINES_FOR_FAINT_BARS: usize = 9;
/// A streak that splits a bar adds two edges. Sixty of them can then stop one bar short of the true
/// end, and spell several wrong digits. That bar shows as a lack of calm beside the guard.
const LEAST_QUIET: f32 = 2.0;
/// An edge that is this many typical errors out has been struck, and the warp may hide the rest.
const MAX_UNEVENNESS: f32 = 8.0;
const LEAST_TYPICAL_ERROR: f32 = 0.04;
/// Of many lines over a blot, a few find grain that completes sixty edges. A true bar goes on beside
/// them, with at least this share of the rise that the weakest seventh of the edges stay under.
const LEAST_RISE: f32 = 0.18;
const WEAK_EDGES: f32 = 0.15;
/// An edge that is further than this from its place is nearer to another. Coarse dots reach 0.6.
const MAX_STRAY: f32 = 0.8;
/// In a double image the steepest edge may be either copy's, which has altered up to four digits.
const MAX_IMPURITY: f32 = 0.2;
/// A printer's dead dots, which have altered two digits cleanly, leave a sliver with more.
const SLIVER: f32 = 0.15;
/// A bar or space with more may be some of each: a shadow's rim has passed for a bar's edge.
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
    pub is_shadowed: bool,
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

    /// Whether the digits under the bars are to have a veto. Few lines are no sign of damage, but
    /// faint bars may be a double image's.
    pub fn is_flawed(&self) -> bool {
        self.has_faint_bars
            || self.worst_impurity > SLIVER
            || self.flaws() > SLIGHT_FLAW * f32::from(self.lines < MANY_LINES)
    }

    /// The margin that its flaws cost.
    pub fn flaws(&self) -> f32 {
        let typical = quantile(self.best.errors.map(f32::abs), 0.5).max(LEAST_TYPICAL_ERROR);
        let slight = [
            self.lines < MANY_LINES,
            self.is_shadowed,
            self.stray() > MAX_UNEVENNESS * typical,
            self.worst_impurity > TWO_TONED,
        ];
        let clear_share = if self.has_faint_bars { SHARE_FOR_FAINT_BARS } else { CLEAR_SHARE };
        let grave = [self.share < clear_share, self.quiet < LEAST_QUIET];
        let cost =
            |flaws: &[bool], each: f32| each * flaws.iter().filter(|&&has| has).count() as f32;
        cost(&slight, SLIGHT_FLAW) + cost(&grave, GRAVE_FLAW)
    }

    /// How much more margin it has than it needs: above zero, these are the bars that were printed.
    /// The check digit has no say in it.
    pub fn spare_margin(&self) -> f32 {
        let stray = self.stray();
        if stray > MAX_STRAY
            || self.impurity > MAX_IMPURITY
            || quantile(self.rises, 0.0) <= LEAST_RISE * quantile(self.rises, WEAK_EDGES)
            || self.share < if self.lines < MANY_LINES { CLEAR_SHARE } else { MIN_SHARE }
            || (self.has_faint_bars && self.lines < LINES_FOR_FAINT_BARS)
        {
            return f32::MIN;
        }
        let margin = self.best.margin - self.flaws();
        let is_close = (MARGIN_ON_DOTS..MIN_MARGIN).contains(&margin) && self.share >= CLEAR_SHARE;
        margin - if is_close && self.is_on_dots(stray) { MARGIN_ON_DOTS } else { MIN_MARGIN }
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
