//! What the page is told about an arrival.

use crate::intake::{Added, Entry, Log, Ordered};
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
    /// The number of copies has been set.
    Counted,
}

#[derive(Serialize)]
pub(super) struct Receipt {
    pub outcome: Outcome,
    pub entry: Entry,
    pub first_time: String,
    pub order: Option<Ordered>,
    /// Whether the library's holdings have it, if that can be known.
    pub owned: Option<bool>,
    pub awaiting: Option<Awaiting>,
}

/// The one copy that the next label will go on.
#[derive(Serialize)]
pub(super) struct Awaiting {
    pub id: i64,
    /// Its place in its set, from 1, and the size of that.
    pub place: usize,
    pub of: usize,
}

impl Receipt {
    pub fn of(log: &Log, Added { entry, repeat, first_time }: Added) -> Result<Self> {
        let outcome = match (repeat, entry.copies) {
            (true, _) => Outcome::Repeat,
            (_, 2..) => Outcome::Duplicate,
            _ => Outcome::New,
        };
        Ok(Self { first_time, ..Self::about(log, entry, outcome)? })
    }

    pub fn about(log: &Log, entry: Entry, outcome: Outcome) -> Result<Self> {
        let (order, owned) = (log.ordered(&entry)?, log.owns(&entry.ean)?);
        Ok(Self { outcome, first_time: entry.time.clone(), entry, order, owned, awaiting: None })
    }
}
