//! Files to pages of pixels, and typed lists to numbers.

mod colour;
mod common;
mod document;
mod error;
mod format;
mod heic;
pub(crate) mod jpeg;
mod jpeg2000;
mod limits;
#[cfg(any(feature = "cli", feature = "internals"))]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod list;
mod page;
mod pdf;
mod png;
mod source;
mod tiff;
#[cfg(feature = "cli")]
pub(crate) mod walk;

#[cfg(any(feature = "cli", feature = "internals"))]
pub(crate) use colour::Channel;
pub use document::Document;
pub use error::FileError;
#[cfg(feature = "cli")]
pub(crate) use {
    colour::{Converter, Layout},
    error::catch_panics,
    format::Format,
    source::Source,
};
