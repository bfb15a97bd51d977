//! A sudden change in something that otherwise varies smoothly across a symbol.

use crate::decode::math::{LeastSquares, dot};
use std::array::from_fn;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    /// The index of the value at which the step lies.
    pub at: usize,
    pub size: f32,
    /// How far the other values typically lie from a smooth curve with this step.
    pub scatter: f32,
}

impl Step {
    /// Finds the step that best explains evenly spaced values, which may also slope and bend.
    pub fn in_curve<const N: usize>(values: [f32; N]) -> Self {
        Self::beside(values, from_fn(|at| 0.3 * across::<N>(at).powi(2)))
    }

    /// Finds the best step in values that may slope, and may vary in proportion to `others`.
    pub fn beside<const N: usize>(values: [f32; N], others: [f32; N]) -> Self {
        let fit = |at: usize| {
            let terms = |one: usize| [1.0, across::<N>(one), others[one], f32::from(one > at)];
            let rest = (0..N).filter(|&one| one != at);
            // The slight damping keeps the others from explaining the step away.
            let mut problem = LeastSquares::new([0.0, 0.0, 0.002, 0.0]);
            rest.clone().for_each(|one| problem.observe(terms(one), values[one], 1.0));
            let factors = problem.solve().unwrap_or_default();
            let error = |one: usize| (values[one] - dot(&terms(one), &factors)).powi(2);
            let scatter = (rest.map(error).sum::<f32>() / (N - 5) as f32).sqrt();
            Self { at, size: factors[3], scatter }
        };
        (1..N - 1).map(fit).min_by(|a, b| a.scatter.total_cmp(&b.scatter)).unwrap_or_default()
    }

    /// Returns whether the step is larger than both `least` and `times` the scatter.
    pub fn exceeds(&self, least: f32, times: f32) -> bool {
        self.size.abs() > least.max(times * self.scatter)
    }

    /// Returns whether two steps may be the same tear, which wanders by a digit or two at most.
    pub fn is_near(&self, other: &Self) -> bool {
        self.at.abs_diff(other.at) <= 2
    }
}

/// From -1 at the first value to 1 at the last.
fn across<const N: usize>(at: usize) -> f32 {
    2.0 * at as f32 / (N - 1) as f32 - 1.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_told_from_a_slope_and_a_bend() {
        let curve = |at: usize| 0.3 * at as f32 + 0.02 * (at * at) as f32;
        let step = Step::in_curve::<12>(from_fn(|at| curve(at) + 2.0 * f32::from(at > 7)));
        assert!((7..=8).contains(&step.at) && (step.size - 2.0).abs() < 0.1, "{step:?}");
        assert!(!Step::in_curve::<12>(from_fn(curve)).exceeds(0.1, 0.0));
    }
}
