//! The rule that decides whether a restored symbol may be reported.
//! `docs/method.md` has the measurements behind it.

use super::fit::Fit;
use super::trace::{BORDER, RATE};
use crate::Ean13;
use crate::decode::math::{dot, quantile};
use crate::decode::routes;
use crate::decode::sharp::read;
use crate::decode::symbology::MODULES;

// Residuals are shares of the profile's own deviation; margins are natural logs of the odds.

/// A fit with a larger residual is not even set against its rivals.
const HOPELESS_RESIDUAL: f32 = 0.36;
/// No five modules of a symbol that is reported may fit worse than this.
const MAX_LOCAL_RESIDUAL: f32 = 0.42;
/// The margin that a sharp, evenly fitting symbol needs.
const MIN_MARGIN: f32 = 12.0;
/// Heavy blur lets damage pass for bars, so each module of blur beyond the first asks this much more.
const HEAVY_BLUR: f32 = 0.7;
const MARGIN_FOR_BLUR: f32 = 10.0;
/// So does one spot that fits much worse than the rest: that is how a hidden digit looks.
const USUAL_UNEVENNESS: f32 = 2.0;
const MARGIN_FOR_UNEVENNESS: f32 = 20.0;
/// Below this, differences between residuals are the model's own imperfection.
const LEAST_TYPICAL_RESIDUAL: f32 = 0.035;

/// What a span turned out to be.
pub(in crate::decode) enum Verdict {
    /// A number, and the samples at its first and last guard; backwards if the symbol is.
    Read(Ean13, [f32; 2]),
    /// Clear bars between these samples, whose check digit is wrong.
    Misprint([f32; 2]),
    /// An EAN-13 between these samples that cannot be read with certainty.
    Unreadable([f32; 2]),
    /// Not clearly an EAN-13, but another slice may do better.
    Doubtful,
    /// Some bars, but clearly not those of an EAN-13.
    Foreign,
    NoSymbol,
}

/// The best fit, and by how much it beats the best that reads differently.
pub(super) struct Evidence<'a> {
    pub fit: Fit<'a>,
    pub margin: f32,
}

pub(super) fn is_worth_judging(fit: &Fit<'_>) -> bool {
    fit.residual < HOPELESS_RESIDUAL
}

impl Evidence<'_> {
    /// The value that `share` of the residuals over five modules lie below, within `modules`.
    fn local_residual(&self, modules: std::ops::Range<isize>, share: f32) -> f32 {
        let point = |module: isize| BORDER.saturating_add_signed(module * RATE as isize);
        let windows = self.fit.errors[point(modules.start)..point(modules.end)]
            .windows(5 * RATE)
            .step_by(RATE);
        let residuals = windows.map(|near| (dot(near, near) / near.len() as f32).sqrt());
        quantile(residuals.filter(|&residual| residual > 0.0), share)
    }

    fn typical_residual(&self) -> f32 {
        self.local_residual(0..MODULES as isize, 0.5)
    }

    /// Whether these are the bars that were printed. The check digit has no say in it.
    pub fn is_certain(&self) -> bool {
        let (whole, digits) = (-2..MODULES as isize + 2, 2..MODULES as isize - 2);
        let unevenness =
            self.local_residual(digits, 1.0) / self.typical_residual().max(LEAST_TYPICAL_RESIDUAL);
        let needed = MIN_MARGIN
            + MARGIN_FOR_BLUR * (self.fit.optics().blur - HEAVY_BLUR).max(0.0)
            + MARGIN_FOR_UNEVENNESS * (unevenness - USUAL_UNEVENNESS).max(0.0);
        !self.fit.trace.covered
            && self.margin > needed
            && self.local_residual(whole, 1.0) < MAX_LOCAL_RESIDUAL
    }

    /// `is_certain` is what [`Self::is_certain`] gives.
    pub fn verdict(&self, is_certain: bool, shows_symbol: fn(f32) -> bool) -> Verdict {
        let ends = self.fit.trace.ends(self.fit.warp());
        if is_certain {
            read::redrawn(self.fit.pattern)
                .inspect(|_| routes::note("bars redrawn after restoring"))
                .map_or(Verdict::Misprint(ends), |ean| Verdict::Read(ean, ends))
        } else if shows_symbol(self.typical_residual()) {
            Verdict::Unreadable(ends)
        } else {
            Verdict::Doubtful
        }
    }
}
