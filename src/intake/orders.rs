//! What was ordered, set against what has come.

use super::{Entry, Filter, Log};
use crate::lists::order::Line;
use crate::present::escape::one_line;
use crate::{Ean13, Ismn};
use anyhow::Result;
use rusqlite::OptionalExtension;
use std::collections::HashMap;

/// How one number stands.
#[derive(serde::Serialize)]
pub(crate) struct Standing {
    pub ean: String,
    /// Empty for another kind of number.
    pub ismn: String,
    pub ordered: u32,
    pub received: u32,
    /// `complete`, `short`, `surplus`, `missing` or `unexpected`.
    pub state: &'static str,
    pub title: String,
}

/// The numbers of the order in its own sequence, and then what came without being ordered.
/// A score without a number can be matched with no order.
pub(crate) fn reconcile(order: &[Line], entries: &[Entry]) -> Vec<Standing> {
    let (mut all, mut places) = (Vec::<Standing>::new(), HashMap::new());
    let ordered =
        order.iter().map(|line| (line.ean.as_str(), line.quantity, 0, line.title.as_str()));
    let received = entries.iter().map(|entry| {
        (
            entry.ean.as_str(),
            0,
            1,
            if entry.title.is_empty() { &entry.publisher_number } else { &entry.title }.as_str(),
        )
    });
    for (ean, ordered, received, title) in ordered.chain(received) {
        let place =
            *places.entry((ean, if ean.is_empty() { title } else { "" })).or_insert(all.len());
        if place == all.len() {
            let ismn = ean.parse::<Ismn>().map(|ismn| ismn.to_string()).unwrap_or_default();
            all.push(Standing {
                ean: ean.into(),
                ismn,
                ordered: 0,
                received: 0,
                state: "",
                title: String::new(),
            });
        }
        let standing = &mut all[place];
        (standing.ordered, standing.received) =
            (standing.ordered.saturating_add(ordered), standing.received + received);
        if standing.title.is_empty() {
            standing.title = one_line(title);
        }
        standing.state = match (standing.ordered, standing.received) {
            (ordered, received) if ordered == received => "complete",
            (0, _) => "unexpected",
            (_, 0) => "missing",
            (ordered, received) if received < ordered => "short",
            _ => "surplus",
        };
    }
    all
}

impl Log {
    /// Replaces a batch's order.
    pub fn set_order(&mut self, batch: &str, order: &[Line]) -> Result<()> {
        let (transaction, batch) = (self.connection.transaction()?, one_line(batch));
        transaction.execute("DELETE FROM orders WHERE batch = ?", [&batch])?;
        for Standing { ean, ordered, title, .. } in reconcile(order, &[]) {
            transaction
                .prepare_cached("INSERT INTO orders VALUES (?, ?, ?, ?)")?
                .execute((&batch, ean, ordered, title))?;
        }
        Ok(transaction.commit()?)
    }

    /// How a batch stands against its order; nothing if it has none.
    pub fn standings(&self, batch: &str) -> Result<Vec<Standing>> {
        let line = |row: &rusqlite::Row<'_>| -> Result<Line> {
            Ok(Line {
                ean: row.get::<_, String>(0)?.parse::<Ean13>()?,
                quantity: row.get(1)?,
                title: row.get(2)?,
            })
        };
        let mut statement = self.connection.prepare_cached(
            "SELECT ean, quantity, title FROM orders WHERE batch = ? ORDER BY rowid",
        )?;
        let order: Vec<Line> =
            statement.query_and_then([one_line(batch)], line)?.collect::<Result<_>>()?;
        if order.is_empty() {
            return Ok(Vec::new());
        }
        Ok(reconcile(
            &order,
            &self.all(&Filter { batch: Some(batch.into()), ..Filter::default() })?,
        ))
    }

    /// How many of an entry's number its batch has ordered and received, if it has an order.
    pub fn ordered(&self, entry: &Entry) -> Result<Option<[u32; 2]>> {
        let count = "SELECT coalesce((SELECT quantity FROM orders WHERE batch = ?1 AND ean = ?2), 0),
                            (SELECT count(*) FROM entries WHERE ean = ?2 AND batch = ?1 AND NOT removed)
                     WHERE EXISTS (SELECT 1 FROM orders WHERE batch = ?1)";
        Ok(self
            .connection
            .query_row(count, [&entry.batch, &entry.ean], |row| Ok([row.get(0)?, row.get(1)?]))
            .optional()?)
    }
}
