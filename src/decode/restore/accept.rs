//! The rule that decides whether a restored symbol may be reported.

use super::fit::Fit;
use super::trace::{MARGIN, RATE};
use crate::decode::math::{dot, quantile};
use crate::decode::plain::Reading;
use crate::decode::read;
use crate::decode::symbology::MODULES;

const MAX_RESIDUAL: f32 = 0.3;
const MIN_MARGIN: f32 = 10.0;
const DECISIVE_MARGIN: f32 = 14.0;

/// What a span turned out to be.
pub(in crate::decode) enum Verdict {
    Read(Reading),
    /// An EAN-13 between these samples.
    Unreadable([f32; 2]),
    /// Not clearly an EAN-13, but another slice may do better.
    Doubtful,
    NoSymbol,
}

/// The best fit, and by how much it beats the best that reads differently.
pub(super) struct Evidence<'a> {
    pub fit: Fit<'a>,
    /// The natural log of the odds.
    pub margin: f32,
}

pub(super) fn is_worth_judging(fit: &Fit<'_>) -> bool {
    fit.residual < 0.36
}

impl Evidence<'_> {
    /// Whether more starts could change nothing.
    pub fn is_decisive(&self) -> bool {
        self.margin > DECISIVE_MARGIN && quantile(self.local_residuals(), 1.0) < 0.3
    }

    fn local_residuals(&self) -> impl Iterator<Item = f32> + Clone {
        let errors = &self.fit.errors[MARGIN - 2 * RATE..MARGIN + (MODULES + 2) * RATE];
        errors.windows(5 * RATE).step_by(RATE).map(|near| (dot(near, near) / near.len() as f32).sqrt())
    }

    pub fn verdict(&self) -> Verdict {
        let ends = self.fit.trace.ends(self.fit.warp());
        let edges: Vec<f32> = self.fit.pattern.bars().as_flattened().iter().map(|&edge| edge as f32).collect();
        let ean = read::ean13(&edges);
        let inner = quantile(self.local_residuals().skip(4).take(87), 1.0);
        let (worst, typical) = (quantile(self.local_residuals(), 1.0), quantile(self.local_residuals(), 0.5));
        dbg_line!("   EV {} {} res {:.3} margin {:.1} worst {:.3} typical {:.3} blur {:.2} cost {:.1} inner {inner:.3}", self.fit.pattern.0.map(|g| (g%10).to_string()).concat(), ean.is_some() as u8 + 2*self.fit.trace.covered as u8, self.fit.residual, self.margin, worst, typical, self.fit.optics().blur, self.fit.cost);
        match ean {
            Some(ean) if !self.fit.trace.covered && self.margin > MIN_MARGIN && self.fit.residual < MAX_RESIDUAL && worst < 0.42 => Verdict::Read(Reading { ean, ends }),
            _ if typical < 0.15 => Verdict::Unreadable(ends),
            _ if self.fit.residual < 0.35 => Verdict::Doubtful,
            _ => Verdict::NoSymbol,
        }
    }
}
