//! A batch's order.

use super::standing::{Standing, reconcile};
use super::{Entry, Filter, Log};
use crate::lists::order::Line;
use crate::present::escape::one_line;
use anyhow::Result;
use rusqlite::OptionalExtension;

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
                ean: row.get::<_, String>(0)?.parse().ok(),
                publisher_number: String::new(),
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
