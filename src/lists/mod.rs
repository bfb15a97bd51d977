//! Typed lists, CSV files and workbooks in, the would-be numbers of their rows out.

mod error;
mod layout;
mod lines;
mod list;
#[cfg(feature = "cli")]
pub(crate) mod order;
mod rows;
#[cfg(feature = "cli")]
pub(crate) mod workbook;

pub(crate) use error::ListError;
pub(crate) use lines::Item;
pub(crate) use list::List;
