//! What the benchmarks see of the stages.

use super::{Luma, locate, pixels::Pyramid, symbology::Pattern};
use std::cell::RefCell;

thread_local!(static MEASURES: RefCell<Vec<Measure>> = const { RefCell::new(Vec::new()) });

/// The evidence for one pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measure {
    /// The stage that found it: `sharp` or `restored`.
    pub stage: &'static str,
    /// The twelve digits that have bars.
    pub digits: String,
    /// The fit's error: in modules, or as a share of a restored profile's deviation.
    pub residual: f32,
    /// The log odds over the best rival.
    pub margin: f32,
    /// How far the margin exceeds what the acceptance rule asks.
    pub spare_margin: f32,
}

pub(super) fn note(
    stage: &'static str,
    pattern: Pattern,
    residual: f32,
    margin: f32,
    spare_margin: f32,
) {
    let digits = pattern.0.map(|glyph| (glyph % 10).to_string()).concat();
    let measure = Measure { stage, digits, residual, margin, spare_margin };
    MEASURES.with_borrow_mut(|measures| measures.push(measure));
}

/// What this thread has measured since it last asked.
pub fn take_measures() -> Vec<Measure> {
    MEASURES.take()
}

pub(crate) fn count_regions(image: Luma<'_>) -> usize {
    locate::regions(&Pyramid::new(image)).len()
}
