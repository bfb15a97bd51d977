//! The numbers themselves (ISO 10957), with no I/O and no images.

mod ean;
mod error;
#[cfg(feature = "lists")]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod find;
mod ismn;
#[cfg(any(feature = "cli", feature = "web"))]
pub(crate) mod keyed;
mod kind;
mod parse;
#[cfg(feature = "printed")]
pub(crate) mod shapes;
mod typing;

pub use ean::Ean13;
pub use error::{Error, ErrorKind};
pub use ismn::Ismn;
pub use kind::Kind;
pub use parse::Remark;
#[cfg(any(feature = "lists", feature = "web"))]
pub(crate) use parse::product;
#[cfg(feature = "printed")]
pub(crate) use typing::expand_m;
#[cfg(any(feature = "lists", all(feature = "printed", feature = "files")))]
pub(crate) use typing::plain_char;
