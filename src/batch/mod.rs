//! Reads many files at once, and gives a record of each page, in order.

mod inputs;
mod names;
mod page;
pub(crate) mod pool;
pub(crate) mod task;

pub(crate) use inputs::Inputs;
pub(crate) use page::{PageRecord, label};
