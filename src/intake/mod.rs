//! The intake log: titles and their copies, what was ordered, owned and sent; its exports; and
//! catalogue look-up.

mod alike;
mod amendment;
mod arrival;
pub(crate) mod backup;
pub(crate) mod bibliographic;
pub(crate) mod catalogue;
mod consulted;
mod entry;
pub(crate) mod export;
mod history;
pub(crate) mod import;
pub(crate) mod labels;
mod lines;
mod log;
mod lookups;
mod lots;
mod names;
mod orders;
mod revision;
mod schema;
mod search;
mod sendings;
mod settings;
pub(crate) mod standing;
pub(crate) mod stock;
mod titles;

pub(crate) use alike::{Completions, LookAlike};
pub(crate) use amendment::Amendment;
pub(crate) use arrival::{Added, Arrival, MAX_COPIES, Source, fingerprint, fingerprint_of};
pub(crate) use bibliographic::Description;
pub(crate) use consulted::ConsultedList;
pub(crate) use entry::{Entry, Lookup, MAX_TEXT_CHARS};
pub(crate) use history::Step;
pub(crate) use lines::{LineChange, NO_ORDER};
pub(crate) use log::{Log, Refused, is_busy, refuse};
pub(crate) use lots::Lot;
pub(crate) use names::Names;
pub(crate) use orders::{Order, Ordered};
pub(crate) use search::Filter;
pub(crate) use sendings::Sending;
pub(crate) use settings::{Search, Settings};
pub(crate) use titles::{Title, Words};
