//! What the benchmarks see of the stages.

use super::{Luma, locate, pixels::Pyramid};
use std::cell::RefCell;

thread_local!(static MEASURES: RefCell<Vec<Measure>> = const { RefCell::new(Vec::new()) });

/// The evidence for one restored pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measure {
    /// The twelve digits that have bars.
    pub digits: String,
    /// The fit's error, as a share of the profile's deviation.
    pub residual: f32,
    /// The log odds over the best rival.
    pub margin: f32,
    /// How far the margin exceeds what the acceptance rule asks.
    pub spare_margin: f32,
}

pub(super) fn note(measure: Measure) {
    MEASURES.with_borrow_mut(|measures| measures.push(measure));
}

/// What this thread has measured since it last asked.
pub fn take_measures() -> Vec<Measure> {
    MEASURES.take()
}

pub(crate) fn count_regions(image: Luma<'_>) -> usize {
    locate::regions(&Pyramid::new(image)).len()
}
