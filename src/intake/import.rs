//! Takes a whole list in as copies.

use super::arrival::fingerprint_of;
use super::{Arrival, Log, Source};
use crate::lists::order::Line;
use anyhow::{Context, Result};

pub(crate) struct Import<'a> {
    /// The file's name and content, and the lines that were read from it.
    pub name: &'a str,
    pub content: &'a [u8],
    pub lines: &'a [Line],
    /// These serve for lines that have none of their own.
    pub batch: &'a str,
    pub location: &'a str,
    pub order: Option<i64>,
}

impl Log {
    /// Gives how many copies were added, and how many had come from the same file before.
    pub fn import(&self, list: &Import<'_>) -> Result<[u64; 2]> {
        let (fingerprint, mut counts) = (fingerprint_of(list.content)?, [0; 2]);
        let either =
            |own: &'_ str, given: &'_ str| String::from(if own.is_empty() { given } else { own });
        self.transact(|| {
            for line in list.lines {
                let origin = format!("{fingerprint} {}", line.place);
                self.forget_removed(&origin)?;
                let arrival = Arrival {
                    names: line.into(),
                    more: line.quantity - 1,
                    qualifier: &line.qualifier,
                    item: &line.item,
                    note: &line.note,
                    source: Source::File,
                    file: list.name,
                    batch: &either(&line.batch, list.batch),
                    location: &either(&line.location, list.location),
                    order: list.order,
                    origin: Some(&origin),
                    ..Arrival::default()
                };
                let added = self.add(&arrival).with_context(|| line.place.clone())?;
                counts[usize::from(added.repeat)] += u64::from(line.quantity);
            }
            Ok(counts)
        })
    }
}
