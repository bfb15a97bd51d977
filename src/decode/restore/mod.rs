//! Stage 4, restore: a span in, a verdict out. It recovers blurred bars by fitting a model.

mod accept;
mod costs;
mod digits;
mod elastic;
mod fit;
mod optics;
mod trace;

pub(super) use accept::Verdict;

use super::sample::Span;
use accept::Evidence;
use costs::{Elasticity, Overlaps};
use elastic::{Light, Start};
use fit::Fit;
use std::sync::LazyLock;
use trace::Trace;

/// The blurs that first guesses assume, in modules.
static SHARP: LazyLock<Overlaps> = LazyLock::new(|| Overlaps::new(0.45));
static SOFT: LazyLock<Overlaps> = LazyLock::new(|| Overlaps::new(0.7));
static SMEARED: LazyLock<Overlaps> = LazyLock::new(|| Overlaps::new(1.0));

/// For a curved or creased page, and for a flat one whose blur could mislead a loose search.
const LOOSE: Elasticity = Elasticity { max_stretch: 6, stiffness: 0.004 };
const STIFF: Elasticity = Elasticity { max_stretch: 2, stiffness: 0.02 };
const RIGID: Elasticity = Elasticity { max_stretch: 1, stiffness: 0.06 };

/// The worse direction is given up if its guess is this much worse.
const MISFIT_RATIO: f32 = 1.6;
/// Bars softer than this, in modules, have lost edges, and their guesses are poor at best.
const SHARP_SOFTNESS: f32 = 0.55;
/// If two starts fit no better than this, the others will not find a symbol either.
const FAR_OFF_RESIDUAL: f32 = 0.48;
const EARLY_CAUTION: f32 = 20.0;
/// The closest rivals get a fit of their own, since other optics might suit them better.
const REFITTED_RIVALS: usize = 5;

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// For a span that is unlikely to be a symbol.
    Quick,
    Usual,
    /// For the likeliest place in an image that has given nothing so far.
    Utmost,
}

/// When to give up. The misfits are what symbols of each softness were measured to stay under.
struct Patience {
    /// A first guess that leaves more than this unexplained ends the attempt.
    first_misfit: f32,
    /// A guess that leaves more than this is not fitted.
    useful_misfit: f32,
    /// The starts to try while no fit comes close.
    starts: usize,
}

impl Patience {
    fn new(softness: f32, effort: Effort) -> Self {
        let (share, starts) = match effort {
            Effort::Quick => (0.8, 1),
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

/// The assumptions to guess under, the likeliest first.
fn starts(softness: f32) -> Vec<Start> {
    use Light::{Even, Patchy};
    let table: &[(&'static Overlaps, Elasticity, Light, f32)] = match softness {
        ..SHARP_SOFTNESS => &[
            (&SHARP, LOOSE, Patchy, 0.48),
            (&SOFT, STIFF, Even, 0.48),
            (&SHARP, LOOSE, Even, 0.56),
        ],
        ..0.88 => &[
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

/// Restores spans, within a budget.
pub(super) struct Restorer<'a> {
    pub effort: Effort,
    /// Each fit that is tried uses up one.
    pub fits_left: &'a mut usize,
    /// Says whether a fit with that typical residual is of an EAN-13 at all.
    pub shows_symbol: fn(f32) -> bool,
}

impl Restorer<'_> {
    /// Reads the symbol in one span of a profile. Also gives the least misfit of any guess at it.
    pub fn restore(&mut self, profile: &[f32], span: &Span) -> (Verdict, f32) {
        let (verdict, misfit) = self.fit_span(profile, &Span { cover: None, ..*span });
        let is_open = matches!(verdict, Verdict::Doubtful | Verdict::Foreign | Verdict::NoSymbol);
        // What is left beside a flat stretch can still show that this is a damaged symbol.
        if is_open
            && span.cover.is_some()
            && self.effort > Effort::Quick
            && let (Verdict::Unreadable(ends), _) = self.fit_span(profile, span)
        {
            return (Verdict::Unreadable(ends), misfit);
        }
        (verdict, misfit)
    }

    fn fit_span(&mut self, profile: &[f32], span: &Span) -> (Verdict, f32) {
        let (effort, fits_left) = (self.effort, &mut *self.fits_left);
        let softness = span.softness(profile);
        let patience = Patience::new(softness, effort);
        let traces = [false, true].map(|backwards| Trace::new(profile, span, backwards));
        let starts = starts(softness);
        let mut fits: Vec<Fit<'_>> = Vec::new();
        let mut verdict = Verdict::NoSymbol;
        let (mut judged, mut least_misfit) = (f32::MAX, f32::MAX);
        for (tried, start) in starts.iter().enumerate() {
            if *fits_left == 0 {
                break;
            }
            *fits_left -= 1;
            let guesses = traces.each_ref().map(|trace| elastic::guess(trace, start));
            let misfit = guesses[0].misfit.min(guesses[1].misfit);
            if tried == 0 && misfit > patience.first_misfit {
                return (
                    if softness < SHARP_SOFTNESS { Verdict::Foreign } else { Verdict::NoSymbol },
                    misfit,
                );
            }
            least_misfit = least_misfit.min(misfit);
            for (trace, guess) in traces.iter().zip(&guesses) {
                if guess.misfit < patience.useful_misfit.min(MISFIT_RATIO * misfit) {
                    *fits_left = fits_left.saturating_sub(1);
                    fits.push(settle(Fit::new(trace, guess, start.overlaps.blur)));
                }
            }
            fits.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            if fits
                .first()
                .is_some_and(|best| best.cost < judged - 1.0 && accept::is_worth_judging(best))
            {
                let evidence = challenge(&mut fits);
                judged = fits[0].cost;
                *fits_left = fits_left.saturating_sub(2);
                let is_certain = evidence.is_certain();
                verdict = evidence.verdict(is_certain, self.shows_symbol);
                if is_certain || (span.cover.is_some() && matches!(verdict, Verdict::Unreadable(_)))
                {
                    break;
                }
            }
            let is_far_off =
                tried > 0 && fits.first().is_some_and(|best| best.residual > FAR_OFF_RESIDUAL);
            if is_far_off || (judged == f32::MAX && tried + 1 >= patience.starts) {
                break;
            }
        }
        (verdict, least_misfit)
    }
}

/// Improves digits and parameters by turns until the digits stay the same.
fn settle(mut fit: Fit<'_>) -> Fit<'_> {
    // Free to bend the page and the light from the start, a fit would make its first digits look right.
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

/// Sets the best of `fits`, which is the first, against its rivals. One that wins takes its place.
fn challenge<'a>(fits: &mut Vec<Fit<'a>>) -> Evidence<'a> {
    for _ in 0..5 {
        fits[0].refine(6);
        let best = fits[0].clone();
        for pattern in digits::score(&best).rivals(best.pattern).into_iter().take(REFITTED_RIVALS) {
            let mut rival = best.clone();
            rival.pattern = pattern;
            rival.refine(3);
            fits.push(rival);
        }
        fits.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if same_reading(&fits[0], &best) {
            let runner_up = fits.iter().find(|fit| !same_reading(fit, &best));
            return Evidence {
                margin: runner_up.map_or(0.0, |fit| fit.cost - best.cost),
                fit: best,
            };
        }
    }
    Evidence { margin: 0.0, fit: fits[0].clone() }
}

fn same_reading(a: &Fit<'_>, b: &Fit<'_>) -> bool {
    a.pattern == b.pattern && a.trace.is_backwards() == b.trace.is_backwards()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::sample::spans;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile};

    /// Restores bars that are blurred by 0.7 modules.
    fn restored(digits: [usize; 13]) -> Verdict {
        let mut greys = profile(Pattern::spell(digits), 4.0);
        for _ in 0..16 {
            greys =
                greys.windows(3).map(|near| 0.25 * (near[0] + 2.0 * near[1] + near[2])).collect();
        }
        let span = spans::find(&greys, 60..greys.len() - 60, 1.0)[0];
        let mut restorer =
            Restorer { effort: Effort::Usual, fits_left: &mut 50, shows_symbol: |_| true };
        restorer.restore(&greys, &span).0
    }

    #[test]
    fn blurred_bars_are_read_and_a_wrong_check_digit_is_not_mended() {
        assert!(
            matches!(restored(DIGITS), Verdict::Read(ean, _) if ean.as_str() == "9790260000438")
        );
        let mut wrong = DIGITS;
        wrong[12] = 7;
        assert!(matches!(restored(wrong), Verdict::Misprint(_)));
    }
}
