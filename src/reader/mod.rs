//! Files in, findings out: `input` decodes each page, and `decode` and `printed` read it.

mod document;
#[cfg(test)]
mod previews;
#[cfg(feature = "printed")]
mod print;

pub use document::Document;
#[cfg(feature = "cli")]
pub(crate) use document::{PageReading, Spot};
