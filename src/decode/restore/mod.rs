//! Reads blurred bars by fitting a model of the print and the lens to a span, which gives odds for
//! each digit.

mod costs;
mod digits;
mod elastic;
mod fit;
mod flaws;
mod optics;
mod trace;

use super::flaw::Flaw;
use super::observations::{Bars, Observations};
use super::rule::{self, Outcome};
use super::sample::Span;
use costs::{Elasticity, Overlaps};
use elastic::{Light, Start};
use fit::Fit;
use std::sync::LazyLock;
use trace::Trace;

/// The blurs that first guesses assume, in modules.
static SHARP: LazyLock<Overlaps> = LazyLock::new(|| Overlaps::new(0.45));
static SOFT: LazyLock<Overlaps> = LazyLock::new(|| Overlaps::new(0.7));
static SMEARED: LazyLock<Overlaps> = LazyLock::new(|| Overlaps::new(1.0));

/// A loose search suits a curved or creased page. Stiffer ones suit a flat page, whose blur could
/// mislead a loose search.
const LOOSE: Elasticity = Elasticity { max_stretch: 6, stiffness: 0.004 };
const STIFF: Elasticity = Elasticity { max_stretch: 2, stiffness: 0.02 };
const RIGID: Elasticity = Elasticity { max_stretch: 1, stiffness: 0.06 };

/// The worse direction is given up if its guess is this much worse.
const MISFIT_RATIO: f32 = 1.6;
/// Bars softer than this, in modules, have lost edges, and their guesses are poor at best.
const SHARP_SOFTNESS: f32 = 0.55;
/// Bars softer than this keep little more than their wide bars.
const HEAVY_SOFTNESS: f32 = 0.88;
/// If two starts fit no better than this, the others will not find a symbol either.
const FAR_OFF_RESIDUAL: f32 = 0.48;
/// A fit with a larger residual is not even compared with its rivals.
const HOPELESS_RESIDUAL: f32 = 0.36;
const EARLY_CAUTION: f32 = 20.0;
/// The closest rivals get a fit of their own, since other optics might suit them better.
const REFITTED_RIVALS: usize = 5;
/// With its own fit, a rival may overtake another that was up to this much closer.
const RIVALS_DISORDER: f32 = 3.6;

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    Usual,
    /// This is spent on the likeliest place in an image where nothing has been read yet.
    Utmost,
}

/// The limits at which an attempt is given up. True symbols stay under these misfits.
struct Cutoffs {
    /// A first guess that leaves more than this unexplained ends the attempt.
    first_misfit: f32,
    /// A guess that leaves more than this is not fitted.
    useful_misfit: f32,
    /// This many starts are tried while no fit comes close.
    starts: usize,
}

impl Cutoffs {
    fn new(softness: f32, effort: Effort) -> Self {
        let (share, starts) = match effort {
            Effort::Usual => (1.0, if softness < SHARP_SOFTNESS { 2 } else { 3 }),
            Effort::Utmost => (1.2, 4),
        };
        let softness = softness.max(0.45);
        Self {
            first_misfit: share * (0.15 + 0.45 * softness).min(0.66),
            useful_misfit: (share * (0.14 + 0.34 * softness)).min(0.44),
            starts,
        }
    }
}

/// Returns the assumptions under which first guesses are made, the likeliest first.
fn starts(softness: f32) -> Vec<Start> {
    use Light::{Even, Patchy};
    let table: &[(&'static Overlaps, Elasticity, Light, f32)] = match softness {
        ..SHARP_SOFTNESS => &[
            (&SHARP, LOOSE, Patchy, 0.48),
            (&SOFT, STIFF, Even, 0.48),
            (&SHARP, LOOSE, Even, 0.56),
        ],
        ..HEAVY_SOFTNESS => &[
            (&SOFT, STIFF, Even, 0.48),
            (&SOFT, LOOSE, Patchy, 0.48),
            (&SMEARED, STIFF, Even, 0.48),
            (&SHARP, LOOSE, Even, 0.56),
        ],
        _ => &[
            (&SMEARED, STIFF, Even, 0.48),
            (&SMEARED, STIFF, Patchy, 0.48),
            (&SOFT, LOOSE, Patchy, 0.48),
            (&SOFT, STIFF, Even, 0.54),
            (&SMEARED, LOOSE, Even, 0.42),
            (&SMEARED, RIGID, Even, 0.55),
        ],
    };
    let start =
        |&(overlaps, elasticity, light, coverage)| Start { overlaps, elasticity, light, coverage };
    table.iter().map(start).collect()
}

/// What the best fit says of a span.
pub(super) struct Restored {
    pub observations: Observations,
    /// The samples at the first and last guard. They descend if the symbol runs backwards.
    pub ends: [f32; 2],
    /// Whether most of it fits as well as a damaged EAN-13 does.
    fits_well: bool,
}

impl Restored {
    /// Returns whether the span holds an EAN-13, readable or not.
    pub fn is_symbol(&self) -> bool {
        self.fits_well || rule::decide(&self.observations) != Outcome::Weak
    }
}

/// Fits an EAN-13 to one span of a profile. Each fit that is tried uses up one of those left.
pub(super) fn restore(
    profile: &[f32],
    span: &Span,
    effort: Effort,
    fits_left: &mut usize,
) -> Option<Restored> {
    let softness = span.softness(profile);
    let cutoffs = Cutoffs::new(softness, effort);
    let traces = [false, true].map(|backwards| Trace::new(profile, span, backwards));
    let (mut fits, mut restored, mut judged) = (Vec::<Fit<'_>>::new(), None, f32::MAX);
    for (tried, start) in starts(softness).iter().enumerate() {
        let Some(left) = fits_left.checked_sub(1) else { break };
        *fits_left = left;
        let guesses = traces.each_ref().map(|trace| elastic::guess(trace, start));
        let misfit = guesses[0].misfit.min(guesses[1].misfit);
        if tried == 0 && misfit > cutoffs.first_misfit {
            break;
        }
        let mut both: Vec<_> = traces.iter().zip(&guesses).collect();
        both.sort_by(|a, b| a.1.misfit.total_cmp(&b.1.misfit));
        for (trace, guess) in both {
            // Once one direction fits well the other is skipped, unless the blur is heavy enough to
            // make both fit.
            let is_good = softness < HEAVY_SOFTNESS
                && fits.last().is_some_and(|fit| {
                    fit.residual < flaws::SYMBOL_RESIDUAL && !std::ptr::eq(fit.trace, trace)
                });
            if guess.misfit < cutoffs.useful_misfit.min(MISFIT_RATIO * misfit) && !is_good {
                *fits_left = fits_left.saturating_sub(1);
                fits.push(settle(Fit::new(trace, guess, start.overlaps.blur)));
            }
        }
        fits.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if fits
            .first()
            .is_some_and(|best| best.cost < judged - 1.0 && best.residual < HOPELESS_RESIDUAL)
        {
            fits[0].refine(6);
            // Under blur a rival may mend a spot that fits badly. In sharp bars that is damage.
            let is_damaged = softness < SHARP_SOFTNESS
                && flaws::of(&fits[0]).contains(&Flaw::Misfit)
                || span.cover.is_some();
            let leads = if !is_damaged { challenge(&mut fits) } else { [0.0; 12] };
            let best = &fits[0];
            let observations =
                Observations::new(Bars::spelling(best.pattern, leads), flaws::of(best));
            let (outcome, fits_well) = (rule::decide(&observations), flaws::fits_well(best));
            restored =
                Some(Restored { observations, ends: best.trace.ends(best.warp()), fits_well });
            (judged, *fits_left) = (best.cost, fits_left.saturating_sub(2));
            if outcome != Outcome::Weak || (is_damaged && fits_well) {
                break;
            }
        }
        let is_far_off =
            tried > 0 && fits.first().is_some_and(|best| best.residual > FAR_OFF_RESIDUAL);
        if is_far_off || (judged == f32::MAX && tried + 1 >= cutoffs.starts) {
            break;
        }
    }
    restored
}

/// Improves digits and parameters by turns until the digits stay the same.
fn settle(mut fit: Fit<'_>) -> Fit<'_> {
    // If the warp and the lighting were free from the start, they would adapt to make the first
    // guess at the digits look right.
    fit.caution = EARLY_CAUTION;
    fit.refine(1);
    for round in 0..6 {
        let best = digits::score(&fit).best();
        if round > 0 && best == fit.pattern {
            break;
        }
        fit.pattern = best;
        fit.refine(2);
    }
    fit.caution = 1.0;
    fit.refine(2);
    fit
}

/// Compares the best of `fits`, which is the first, with its rivals, and moves a rival that wins to
/// the front. Returns each place's lead over the best fit that differs there.
fn challenge(fits: &mut Vec<Fit<'_>>) -> [f32; 12] {
    for _ in 0..5 {
        let (best, mut furthest) = (fits[0].clone(), 0.0);
        let enough = rule::full_lead(&flaws::of(&best)).map(|lead| lead + RIVALS_DISORDER);
        for pattern in digits::score(&best).rivals(best.pattern).into_iter().take(REFITTED_RIVALS) {
            let mut rival = best.clone();
            rival.pattern = pattern;
            rival.refine(3);
            furthest = rival.cost - best.cost;
            fits.push(rival);
            // The rivals come closest first, and beyond this the rest can change nothing.
            if enough.is_some_and(|enough| furthest > enough) {
                break;
            }
        }
        fits.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if same_reading(&fits[0], &best) {
            return std::array::from_fn(|place| {
                let differs = |fit: &&Fit<'_>| {
                    fit.pattern.0[place] != best.pattern.0[place]
                        || !std::ptr::eq(fit.trace, best.trace)
                };
                fits.iter()
                    .find(differs)
                    .map_or(furthest, |fit| (fit.cost - best.cost).min(furthest))
            });
        }
        fits[0].refine(6);
    }
    [0.0; 12]
}

fn same_reading(a: &Fit<'_>, b: &Fit<'_>) -> bool {
    a.pattern == b.pattern && std::ptr::eq(a.trace, b.trace)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::sample::spans;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile};

    /// Restores bars that are blurred by 0.7 modules.
    fn restored(digits: [usize; 13]) -> Outcome {
        let mut greys = profile(Pattern::spell(digits), 4.0);
        for _ in 0..16 {
            greys =
                greys.windows(3).map(|near| 0.25 * (near[0] + 2.0 * near[1] + near[2])).collect();
        }
        let span = spans::find(&greys, 60..greys.len() - 60, 1.0)[0];
        rule::decide(&restore(&greys, &span, Effort::Usual, &mut 50).unwrap().observations)
    }

    #[test]
    fn blurred_bars_are_read_and_a_wrong_check_digit_is_not_mended() {
        assert!(
            matches!(restored(DIGITS), Outcome::Read(ean, _) if ean.as_str() == "9790260000438")
        );
        let mut wrong = DIGITS;
        wrong[12] = 7;
        assert_eq!(restored(wrong), Outcome::BadCheckDigit);
    }
}
