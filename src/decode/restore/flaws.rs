//! How much less a fit proves than its cost says. Residuals are shares of the profile's own
//! deviation, and doubts are natural logs of odds.

use super::fit::Fit;
use super::trace::{BORDER, RATE};
use crate::decode::math::{dot, quantile};
use crate::decode::symbology::MODULES;
use std::ops::Range;

/// Where any five modules fit worse than this, the fit proves nothing.
const MAX_LOCAL_RESIDUAL: f32 = 0.42;
/// Most of a damaged EAN-13 still fits this well.
pub(super) const SYMBOL_RESIDUAL: f32 = 0.14;
/// Below this, differences between residuals are the model's own imperfection.
const LEAST_TYPICAL_RESIDUAL: f32 = 0.035;
/// Every lead is lessened by this much, since no model of a lens is exact.
const LEAST_DOUBT: f32 = 1.5;
/// Heavy blur lets damage pass for bars, so the doubt grows with each module of it beyond the first.
const HEAVY_BLUR: f32 = 0.7;
const DOUBT_FOR_BLUR: f32 = 10.0;
/// The doubt also grows if one spot fits this many times worse than the rest, which is how a hidden
/// digit looks.
const USUAL_UNEVENNESS: f32 = 2.0;
const DOUBT_FOR_UNEVENNESS: f32 = 20.0;

/// The value that `share` of the residuals over five modules lie below, within `modules`.
fn local_residual(fit: &Fit<'_>, modules: Range<isize>, share: f32) -> f32 {
    let point = |module: isize| BORDER.saturating_add_signed(module * RATE as isize);
    let windows =
        fit.errors[point(modules.start)..point(modules.end)].windows(5 * RATE).step_by(RATE);
    let residuals = windows.map(|near| (dot(near, near) / near.len() as f32).sqrt());
    quantile(residuals.filter(|&residual| residual > 0.0), share)
}

fn typical_residual(fit: &Fit<'_>) -> f32 {
    local_residual(fit, 0..MODULES as isize, 0.5)
}

pub(super) fn fits_well(fit: &Fit<'_>) -> bool {
    typical_residual(fit) < SYMBOL_RESIDUAL
}

/// What to take from each digit's lead.
pub(super) fn of(fit: &Fit<'_>) -> f32 {
    let (whole, digits) = (-2..MODULES as isize + 2, 2..MODULES as isize - 2);
    if fit.trace.covered || local_residual(fit, whole, 1.0) > MAX_LOCAL_RESIDUAL {
        return f32::MAX;
    }
    let unevenness =
        local_residual(fit, digits, 1.0) / typical_residual(fit).max(LEAST_TYPICAL_RESIDUAL);
    LEAST_DOUBT
        + DOUBT_FOR_BLUR * (fit.optics().blur - HEAVY_BLUR).max(0.0)
        + DOUBT_FOR_UNEVENNESS * (unevenness - USUAL_UNEVENNESS).max(0.0)
}
