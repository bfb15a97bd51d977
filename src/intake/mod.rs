//! The intake log: what was taken in and ordered, its exports, and catalogue look-up.

mod bibliographic;
pub(crate) mod catalogue;
mod entry;
pub(crate) mod export;
mod items;
mod log;
mod lookups;
pub(crate) mod orders;
mod schema;
mod search;
pub(crate) mod standing;

pub(crate) use entry::{Arrival, Entry, MAX_TEXT_CHARS, Source, fingerprint};
pub(crate) use items::{Refused, is_like_label};
pub(crate) use log::{Added, Amendment, Log};
pub(crate) use search::Filter;
