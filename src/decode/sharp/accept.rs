//! The rule that decides whether the digits of a sharp symbol may be reported.
//! `docs/method.md` has the measurements behind it.

use super::digits::Best;
use crate::decode::math::quantile;
use crate::decode::symbology::EDGES;
use std::array::from_fn;
use std::f32::consts::TAU;

// Margins are natural logs of the odds against the best rival; distances are in modules.

const MIN_MARGIN: f32 = 10.5;
/// Edges that all lie on a grid of dots are each off by half a dot at most, and never by chance.
const MARGIN_ON_DOTS: f32 = 3.0;
/// A shadow's rim may have moved the neighbours of the edge that it hides.
const MARGIN_FOR_SHADOW: f32 = 5.0;
/// A streak that splits a bar adds two edges. Sixty of them can then stop one bar short of the true
/// end, and spell several wrong digits. That bar shows as a lack of calm beside the guard.
const LEAST_QUIET: f32 = 2.0;
const MARGIN_FOR_NO_QUIET: f32 = 15.0;
/// A few lines can agree on a flaw that is theirs alone.
const MANY_LINES: usize = 6;
const MARGIN_FOR_FEW_LINES: f32 = 4.0;
/// Grain in a blot can pass for faint bars, but seldom on this many lines.
const LINES_FOR_FAINT_BARS: usize = 9;
/// And it leaves lines that disagree, where a true bar leaves hardly any.
const SHARE_FOR_FAINT_BARS: f32 = 0.8;
const MARGIN_FOR_FAINT_BARS: f32 = 8.0;
/// Among many lines that differ, as over a grainy sticker, some agree by chance.
const MIN_SHARE: f32 = 0.34;
/// Up to this share, only many lines and a very close fit rule chance out.
const CLEAR_SHARE: f32 = 0.6;
const MARGIN_FOR_DISSENT: f32 = 12.0;
/// One spot that fits far worse than the rest is damage, which the warp may have half explained away.
/// Each time that the worst edge exceeds the usual multiple of a typical error asks this much more.
const USUAL_UNEVENNESS: f32 = 7.0;
const LEAST_TYPICAL_ERROR: f32 = 0.04;
const MARGIN_FOR_UNEVENNESS: f32 = 3.0;
const MOST_FOR_UNEVENNESS: f32 = 5.5;
/// Of many lines over a blot, a few find grain that completes sixty edges. A true bar goes on beside
/// them, with at least this share of the rise that the weakest seventh of the edges stay under.
const LEAST_RISE: f32 = 0.18;
const WEAK_EDGES: f32 = 0.15;
/// No edge may lie further than this from its place.
const MAX_STRAY: f32 = 0.8;

/// The dots a module that are looked for, in steps fine enough not to slip over a whole symbol.
const DOTS: std::ops::Range<f32> = 1.15..3.3;
const DOTS_STEP: f32 = 0.002;
/// Edges exactly on dots give 1, and edges at random about 0.35 for the pitch that suits them best.
const MIN_COHERENCE: f32 = 0.66;
/// What blur and the fit add to half a dot.
const DOT_SLACK: f32 = 0.12;

/// The best pattern, and the lines that it rests on.
pub(super) struct Evidence<'a> {
    pub best: &'a Best,
    /// How many lines agree, and their share of all that crossed the symbol.
    pub lines: usize,
    pub share: f32,
    pub has_faint_bars: bool,
    pub is_shadowed: bool,
    /// The calm beside the guard that has less, in modules.
    pub quiet: f32,
    /// How strong each edge is just beside those lines, in any unit.
    pub rises: [f32; EDGES],
}

impl Evidence<'_> {
    /// How much more margin it has than it needs: above zero, these are the bars that were printed.
    /// The check digit has no say in it.
    pub fn spare_margin(&self) -> f32 {
        let Best { margin, errors, .. } = *self.best;
        let stray = errors.iter().fold(0.0, |worst, error| error.abs().max(worst));
        if stray > MAX_STRAY
            || quantile(self.rises, 0.0) <= LEAST_RISE * quantile(self.rises, WEAK_EDGES)
            || self.share < if self.lines < MANY_LINES { CLEAR_SHARE } else { MIN_SHARE }
            || (self.has_faint_bars && self.lines < LINES_FOR_FAINT_BARS)
        {
            return f32::MIN;
        }
        let typical = quantile(errors.map(f32::abs), 0.5).max(LEAST_TYPICAL_ERROR);
        let margin = margin
            - (MARGIN_FOR_UNEVENNESS * (stray / typical - USUAL_UNEVENNESS))
                .clamp(0.0, MOST_FOR_UNEVENNESS)
            - MARGIN_FOR_DISSENT * f32::from(self.share < CLEAR_SHARE)
            - MARGIN_FOR_SHADOW * f32::from(self.is_shadowed)
            - MARGIN_FOR_FAINT_BARS
                * f32::from(self.has_faint_bars && self.share < SHARE_FOR_FAINT_BARS)
            - MARGIN_FOR_NO_QUIET * f32::from(self.quiet < LEAST_QUIET)
            - MARGIN_FOR_FEW_LINES * f32::from(self.lines < MANY_LINES);
        let is_close = (MARGIN_ON_DOTS..MIN_MARGIN).contains(&margin) && self.share >= CLEAR_SHARE;
        let spare_margin =
            margin - if is_close && self.is_on_dots(stray) { MARGIN_ON_DOTS } else { MIN_MARGIN };
        #[cfg(feature = "internals")]
        crate::decode::measures::note(
            "sharp",
            self.best.pattern,
            self.best.scatter,
            self.best.margin,
            spare_margin,
        );
        spare_margin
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
