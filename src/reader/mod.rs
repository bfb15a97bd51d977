//! Files in, findings out: `input` decodes each page, and `decode` and `printed` read it.

mod document;
#[cfg(feature = "printed")]
mod print;
#[cfg(test)]
mod sketches;

pub use document::Document;
#[cfg(feature = "cli")]
pub(crate) use document::{Reading, Sight};
