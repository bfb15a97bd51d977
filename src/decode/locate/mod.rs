//! Stage 1, locate: an image in, the regions where a symbol may lie out.

mod flood;
pub(super) mod glance;
mod patches;
mod tensor;

#[cfg(feature = "files")]
pub(super) use patches::regions_from;
pub(super) use patches::{Region, regions};
