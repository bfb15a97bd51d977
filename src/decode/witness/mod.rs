//! The witnesses for bars that are in doubt, and the objections to a number that would pass.
//!
//! Damaged `bars` are aligned with the symbology, which gives the symbol's `axes`. Those say where
//! the `text` under and above it lies, whose `print` is matched to the thirteen places. A `seam`
//! or a fold shows as a `step` across the symbol.

mod axes;
mod bars;
mod print;
mod seam;
mod step;
mod text;

pub(super) use axes::Axes;
pub(super) use bars::Alignment;
pub(crate) use print::LineReader;
pub(super) use print::{Print, Views};
pub(super) use seam::seam;
#[cfg(feature = "printed")]
pub(crate) use {print::Character, text::TextBox};
