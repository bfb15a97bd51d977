//! The intake log: titles and their copies, what was ordered, owned and sent; its exports; and
//! catalogue look-up.

mod amendment;
mod arrival;
pub(crate) mod backup;
pub(crate) mod bibliographic;
pub(crate) mod catalogue;
mod entry;
pub(crate) mod export;
mod holdings;
mod import;
pub(crate) mod labels;
mod lines;
mod log;
mod lookups;
mod lots;
mod names;
mod orders;
mod schema;
mod search;
mod sendings;
mod settings;
pub(crate) mod standing;
mod titles;
mod undo;

pub(crate) use amendment::Amendment;
pub(crate) use arrival::{Added, Arrival, MAX_COPIES, Source, fingerprint, fingerprint_of};
pub(crate) use bibliographic::Description;
pub(crate) use entry::{Entry, Lookup, MAX_TEXT_CHARS};
pub(crate) use holdings::HoldingList;
pub(crate) use import::Import;
pub(crate) use lines::LineChange;
pub(crate) use log::{Log, Refused, is_busy, refuse};
pub(crate) use lots::Lot;
pub(crate) use names::Names;
pub(crate) use orders::{Order, Ordered};
pub(crate) use search::Filter;
pub(crate) use sendings::Sending;
pub(crate) use settings::{Search, Settings};
pub(crate) use titles::{LookAlike, Title};
pub(crate) use undo::Step;
