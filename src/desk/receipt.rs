//! What the page is told about an arrival.

use crate::intake::{Added, Entry, Log, Lot, Ordered};
use anyhow::Result;
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Outcome {
    New,
    Duplicate,
    /// The same request or file has come before.
    Repeat,
    Labelled,
    /// The label was on one of these copies already.
    Known,
    /// The number of copies has been set.
    Counted,
    /// A set that is half labelled is back on the card, and nothing was added.
    Resumed,
}

#[derive(Serialize)]
pub(super) struct Receipt {
    pub outcome: Outcome,
    pub entry: Entry,
    pub first_time: String,
    pub order: Option<Ordered>,
    /// Whether the library's holdings have it, if that can be known.
    pub owned: Option<bool>,
    /// The copies that came with it, and how many they were before a count.
    pub lot: Option<Lot>,
    pub former_count: u32,
    /// Keys that came before the scan, and were not used.
    pub unused: String,
}

impl Receipt {
    pub fn of(log: &Log, Added { entry, repeat, is_new, first_time }: Added) -> Result<Self> {
        let outcome = match (repeat, is_new) {
            (true, _) => Outcome::Repeat,
            (_, true) => Outcome::New,
            _ => Outcome::Duplicate,
        };
        Ok(Self { first_time, ..Self::about(log, entry, outcome)? })
    }

    pub fn about(log: &Log, entry: Entry, outcome: Outcome) -> Result<Self> {
        let (order, owned, lot) = (
            log.orders().ordered(&entry)?,
            log.lists().owns(&entry.names())?,
            log.copies().lot(entry.lot)?,
        );
        Ok(Self {
            outcome,
            first_time: entry.time.clone(),
            entry,
            order,
            owned,
            lot,
            former_count: 0,
            unused: String::new(),
        })
    }
}
