//! The intake log: what was taken in, ordered, owned and sent; its exports; and catalogue look-up.

mod bibliographic;
pub(crate) mod catalogue;
mod entry;
pub(crate) mod export;
mod holdings;
mod items;
mod log;
mod lookups;
mod orders;
mod schema;
mod search;
mod sendings;
mod settings;
pub(crate) mod standing;
mod undo;

pub(crate) use bibliographic::Description;
pub(crate) use entry::{Arrival, Entry, Lookup, MAX_TEXT_CHARS, Source, fingerprint};
pub(crate) use holdings::HoldingList;
pub(crate) use items::{Refused, is_like_label};
pub(crate) use log::{Added, Amendment, Log, is_busy};
pub(crate) use orders::{Order, Ordered};
pub(crate) use search::Filter;
pub(crate) use sendings::Sending;
pub(crate) use settings::{Search, Settings};
pub(crate) use undo::Step;
