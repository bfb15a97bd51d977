//! Stage 1, locate: an image in, the regions where a symbol may lie out.

pub(super) mod glance;
mod patches;
mod tensor;

pub(super) use patches::{Region, regions};
#[cfg(feature = "files")]
pub(super) use patches::regions_from;
