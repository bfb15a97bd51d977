//! Typed lists, CSV files and workbooks. Each becomes a `sheet` of rows of cells, whose `layout`
//! says where its table is. For a list of `scores`, each column then gets one of the `roles`: the
//! headings propose them, and the person has the last word. What cannot be told is asked.

mod error;
mod fold;
mod header;
mod layout;
mod line;
mod numbers;
mod own;
mod quantities;
mod roles;
mod row;
pub(crate) mod scores;
mod sheet;
mod table;
mod text;
mod typed;
mod words;
mod workbook;

pub(crate) use error::ListError;
pub(crate) use fold::fold;
pub(crate) use line::{Item, Kept, Line, Verdict};
pub(crate) use own::Exported;
pub(crate) use roles::Role;
pub(crate) use sheet::{List, Purpose, Sheet};
