//! The numbers themselves (ISO 10957), with no I/O and no images.

mod ean;
mod error;
mod ismn;
mod parse;
mod typing;

pub use ean::{Ean13, Kind};
pub use error::{Error, ErrorKind};
pub use ismn::Ismn;
pub use parse::Remark;
