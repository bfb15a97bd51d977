//! The intake log, its exports, and catalogue look-up.

pub(crate) mod catalogue;
mod entry;
pub(crate) mod export;
mod log;
mod lookups;
mod schema;

pub(crate) use entry::{Arrival, Entry, MAX_TEXT_CHARS, Source, fingerprint};
pub(crate) use log::{Added, Filter, Log};
