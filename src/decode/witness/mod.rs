//! Stage 5, witnesses: for bars that are in doubt, what each of a symbol's three copies of its
//! number says of each digit.
//!
//! The `bars` are aligned with the symbology, which gives the symbol's `axes`. Those say where the
//! `text` under and above it lies, whose `print` is matched to the thirteen places. `reading`
//! gathers what they say, and one `rule` weighs them all. A `seam` is what puts clean bars in doubt.

mod axes;
mod bars;
mod print;
mod reading;
mod rule;
mod seam;
mod text;

pub(super) use axes::Axes;
pub(super) use bars::Alignment;
pub(crate) use print::LineReader;
pub(super) use reading::{contradicts, weigh};
pub(super) use seam::Seam;
#[cfg(feature = "printed")]
pub(crate) use {print::Character, text::TextBox};
