//! Orders, which stay open across days and batches until all has come or they are closed.

use super::entry::{now, timestamp};
use super::standing::{self, Standing, State};
use super::{Entry, Filter, Log};
use crate::Ean13;
use crate::lists::order::Line;
use crate::present::escape::one_line;
use anyhow::Result;
use rusqlite::{OptionalExtension, Row};
use serde::Serialize;
use std::collections::HashMap;

/// Goes before a query that needs each line with its order, and with the copies that have come.
const LINES: &str = "WITH lines AS (
    SELECT order_lines.*, name, closed, (SELECT count(*) FROM entries WHERE line = order_lines.id AND NOT removed) AS received
    FROM order_lines JOIN order_lists ON order_lists.id = list)";

#[derive(Serialize)]
pub(crate) struct Order {
    pub id: i64,
    pub name: String,
    /// In copies.
    pub ordered: i64,
    pub missing: i64,
    pub closed: bool,
    /// Whether it is open, or its last copy came today.
    pub is_current: bool,
}

/// How the line stands that a copy counts against.
#[derive(Default, Serialize)]
pub(crate) struct Ordered {
    pub name: String,
    pub ordered: u32,
    pub received: u32,
}

impl Log {
    /// With `takes_earlier`, the [`Self::earlier_copies`] count against it.
    pub fn add_order(&self, name: &str, lines: &[Line], takes_earlier: bool) -> Result<()> {
        self.transact(|| {
            let earlier = if takes_earlier { self.earlier_copies(lines)? } else { Vec::new() };
            self.connection.execute(
                "INSERT INTO order_lists (name, time) VALUES (?, ?)",
                (one_line(name), now()),
            )?;
            let list = self.connection.last_insert_rowid();
            let mut add = self
                .connection
                .prepare("INSERT INTO order_lines VALUES (NULL, ?, ?, ?, ?, ?, ?)")?;
            for (key, line) in standing::merged(lines) {
                let ean = line.ean.map(|ean| ean.to_string()).unwrap_or_default();
                add.execute((
                    list,
                    key,
                    ean,
                    one_line(&line.publisher_number),
                    one_line(&line.title),
                    line.quantity,
                ))?;
            }
            earlier.iter().try_for_each(|entry| self.assign(entry))
        })
    }

    /// The copies that these lines want among those that belong to no order and are not yet sent,
    /// the latest first. A delivery may be scanned before its list is at hand.
    pub fn earlier_copies(&self, lines: &[Line]) -> Result<Vec<Entry>> {
        let mut wanted: HashMap<String, u32> =
            standing::merged(lines).into_iter().map(|(key, line)| (key, line.quantity)).collect();
        let mut take = |key: &String| {
            wanted.get_mut(key).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
        };
        let mut entries = self.newest(&Filter::UNSENT, u32::MAX)?;
        entries.retain(|entry| entry.order.is_empty() && entry.keys().iter().any(&mut take));
        Ok(entries)
    }

    /// The oldest open line that wants a copy with this key, or else a current one that has enough.
    fn line_for(&self, key: &str) -> Result<Option<i64>> {
        let mut lines = self.connection.prepare_cached(&format!("{LINES} SELECT id, list, received < quantity FROM lines WHERE key = ? AND NOT closed ORDER BY id"))?;
        let lines: Vec<(i64, i64, bool)> =
            lines.query_map([key], |row| row.try_into())?.collect::<Result<_, _>>()?;
        if let Some((id, ..)) = lines.iter().find(|(.., is_wanting)| *is_wanting) {
            return Ok(Some(*id));
        }
        let orders = if lines.is_empty() { Vec::new() } else { self.orders()? };
        let is_current =
            |list: i64| orders.iter().any(|order| order.id == list && order.is_current);
        Ok(lines.iter().rfind(|(_, list, _)| is_current(*list)).map(|(id, ..)| *id))
    }

    pub fn is_ordered(&self, ean: Ean13) -> Result<bool> {
        Ok(self.line_for(ean.as_str())?.is_some())
    }

    /// Counts a copy against the line that wants it, if any does.
    pub(super) fn assign(&self, entry: &Entry) -> Result<()> {
        let set = |line: Option<i64>| {
            self.connection.execute("UPDATE entries SET line = ? WHERE id = ?", (line, entry.id))
        };
        set(None)?;
        set(entry.keys().iter().find_map(|key| self.line_for(key).transpose()).transpose()?)?;
        Ok(())
    }

    /// All of them, the oldest first.
    pub fn orders(&self) -> Result<Vec<Order>> {
        let midnight = timestamp(jiff::ZonedDateTime::now().start_of_day()?.timestamp());
        let mut orders = self.connection.prepare_cached(&format!(
            "{LINES} SELECT list, name, sum(quantity), sum(max(quantity - received, 0)), closed,
                            max(EXISTS (SELECT 1 FROM entries WHERE line = lines.id AND NOT removed AND time >= ?))
             FROM lines GROUP BY list ORDER BY list"
        ))?;
        let read = |row: &Row<'_>| {
            let (id, name, ordered, missing, closed, has_copy_today): (_, _, _, i64, bool, bool) =
                row.try_into()?;
            Ok(Order {
                id,
                name,
                ordered,
                missing,
                closed,
                is_current: !closed && (missing > 0 || has_copy_today),
            })
        };
        Ok(orders.query_map([midnight], read)?.collect::<Result<_, _>>()?)
    }

    pub fn standings(&self, order: i64) -> Result<Vec<Standing>> {
        let mut lines = self.connection.prepare_cached(&format!("{LINES} SELECT ean, publisher_number, title, quantity, received, name FROM lines WHERE list = ? ORDER BY id"))?;
        let read = |row: &Row<'_>| {
            let (ean, publisher_number, title, ordered, received, order): (
                String,
                String,
                String,
                _,
                _,
                _,
            ) = row.try_into()?;
            Ok(Standing {
                ordered,
                received,
                state: State::of(ordered, received),
                order,
                ..Standing::new(&ean, &publisher_number, &title)
            })
        };
        Ok(lines.query_map([order], read)?.collect::<Result<_, _>>()?)
    }

    pub fn close_order(&self, order: i64, closed: bool) -> Result<()> {
        Ok(self
            .connection
            .execute("UPDATE order_lists SET closed = ? WHERE id = ?", (closed, order))
            .map(drop)?)
    }

    /// How a copy stands against the orders; nothing if there is none to stand against.
    pub fn ordered(&self, entry: &Entry) -> Result<Option<Ordered>> {
        let find = format!(
            "{LINES} SELECT name, quantity, received FROM lines WHERE id = (SELECT line FROM entries WHERE id = ?)"
        );
        let read = |row: &Row<'_>| {
            Ok(Ordered { name: row.get(0)?, ordered: row.get(1)?, received: row.get(2)? })
        };
        match self.connection.query_row(&find, [entry.id], read).optional()? {
            None if self.orders()?.iter().any(|order| order.is_current) => {
                Ok(Some(Ordered { received: entry.copies as u32, ..Ordered::default() }))
            }
            found => Ok(found),
        }
    }
}
