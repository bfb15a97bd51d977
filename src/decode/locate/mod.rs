//! Stage 1, locate: an image in, the regions where a symbol may lie out.

mod flood;
mod patches;
pub(super) mod scanlines;
mod tensor;

#[cfg(feature = "files")]
pub(super) use patches::clear_and_faint;
pub(super) use patches::{Region, regions};
