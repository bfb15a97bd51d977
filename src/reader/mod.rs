//! Files in, findings out: `input` decodes each page, and `decode` reads it.

mod document;

pub use document::Document;
#[cfg(feature = "cli")]
pub(crate) use document::Reading;
