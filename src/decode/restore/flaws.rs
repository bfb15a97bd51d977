//! What may be amiss with a fit. Residuals are shares of the profile's own deviation.

use super::fit::Fit;
use super::trace::{BORDER, RATE};
use crate::decode::flaw::Flaw;
use crate::decode::math::{dot, quantile};
use crate::decode::symbology::MODULES;
use std::ops::Range;

/// Where any five modules fit worse than this, something else lies there.
const MAX_LOCAL_RESIDUAL: f32 = 0.42;
/// Most of a damaged EAN-13 still fits this well.
pub(super) const SYMBOL_RESIDUAL: f32 = 0.14;
/// Below this, differences between residuals are the model's own imperfection.
const LEAST_TYPICAL_RESIDUAL: f32 = 0.035;

/// Returns the `share` quantile of the residuals, taken over windows of five modules within
/// `modules`.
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

pub(super) fn of(fit: &Fit<'_>) -> Vec<Flaw> {
    let (whole, digits) = (-2..MODULES as isize + 2, 2..MODULES as isize - 2);
    if fit.trace.covered || local_residual(fit, whole, 1.0) > MAX_LOCAL_RESIDUAL {
        return vec![Flaw::Misfit];
    }
    let unevenness =
        local_residual(fit, digits, 1.0) / typical_residual(fit).max(LEAST_TYPICAL_RESIDUAL);
    vec![Flaw::Blur(fit.optics().blur), Flaw::Unevenness(unevenness)]
}
