//! Files in, pages of grey pixels out. It knows nothing of barcodes.

mod bits;
mod boxes;
mod common;
mod error;
#[cfg(feature = "cli")]
pub(crate) mod extract;
mod file;
mod format;
mod heic;
pub(crate) mod jpeg;
mod jpeg2000;
mod kept;
#[cfg(feature = "printed")]
mod letter;
mod limits;
mod memory;
mod page;
mod pdf;
mod png;
mod pnm;
mod source;
mod tiff;
#[cfg(feature = "cli")]
pub(crate) mod walk;

pub(crate) use crate::colour::{Channel, Window};
#[cfg(feature = "lists")]
pub(crate) use error::catch_panics;
pub(crate) use error::{Fault, Result, guarded};
pub use error::{FileError, FileErrorKind};
pub(crate) use file::File;
#[cfg(feature = "printed")]
pub(crate) use letter::Letter;
pub(crate) use page::{Page, Wanted};
pub(crate) use source::Source;
#[cfg(feature = "cli")]
pub(crate) use {
    crate::colour::{Converter, Layout},
    format::Format,
};
