//! Typed lists, CSV files and workbooks. Each becomes a `sheet` of rows of cells, whose `layout`
//! says where the numbers are. An `order` also needs its `quantities`. What cannot be told is refused.

mod error;
mod fold;
mod header;
pub(crate) mod holdings;
mod layout;
mod line;
mod numbers;
pub(crate) mod order;
mod quantities;
mod row;
mod sheet;
mod table;
mod text;
mod typed;
mod words;
mod workbook;

pub(crate) use error::{ListError, Question};
pub(crate) use fold::fold;
pub(crate) use sheet::{List, Purpose, Sheet};
