//! Orders, which stay open across days and batches until all has come or they are closed.

use super::entry::{midnight, now};
use super::log::Orders;
use super::standing::{self, Standing, State};
use super::{Entry, Names};
use crate::lists::Line;
use crate::present::escape::one_line;
use anyhow::Result;
use serde::Serialize;
use std::collections::HashMap;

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
    /// If it counts against none: another order that lacks its title.
    pub lacking: Option<Order>,
}

impl Orders<'_> {
    /// With `takes_earlier`, it takes the copies that belong to no order and are not yet sent.
    pub fn add(&self, name: &str, lines: &[Line], takes_earlier: bool) -> Result<()> {
        self.transact(|| {
            self.run(
                "INSERT INTO order_lists (name, time) VALUES (?, ?)",
                (one_line(name), now()),
            )?;
            let list = self.connection.last_insert_rowid();
            for (names, quantity) in standing::merged(lines) {
                let add = "
                    INSERT INTO order_lines (
                        list, key, ean, other_ean, publisher_number, composer, title, details,
                        publisher, quantity
                    )
                    VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
                let key = names.keys().into_iter().next().unwrap_or_default();
                let Names { ean, publisher_number, composer, title, details, publisher, .. } =
                    &names;
                let other = names.other_eans.first().map_or("", String::as_str);
                self.run(
                    add,
                    (
                        list,
                        key,
                        ean,
                        other,
                        publisher_number,
                        composer,
                        title,
                        details,
                        publisher,
                        quantity,
                    ),
                )?;
                let (known, words) =
                    (self.titles().with_number(ean)?, Names { other_eans: Vec::new(), ..names });
                known.map(|title| self.titles().fill_in(title, &words)).transpose()?;
            }
            if takes_earlier {
                self.take_earlier_copies(&self.named_lines("list = ?", [list])?)?;
            }
            Ok(())
        })
    }

    /// How many copies that belong to no order and are not yet sent these lines would take. A
    /// delivery may be scanned before its list is at hand.
    pub fn count_earlier_copies(&self, lines: &[Line]) -> Result<usize> {
        let (names, quantities): (Vec<Names>, Vec<u32>) =
            standing::merged(lines).into_iter().unzip();
        let wanted = (0..).zip(names).collect::<Vec<_>>();
        Ok(self.earlier_copies(&wanted, |place| Ok(quantities[place as usize].into()))?.len())
    }

    pub(super) fn take_earlier_copies(&self, lines: &[(i64, Names)]) -> Result<()> {
        let missing = |line| {
            Ok(self
                .value("SELECT quantity - received FROM order_lines WHERE id = ?", [line])?
                .unwrap_or(0))
        };
        for (title, copy, line) in self.earlier_copies(lines, missing)? {
            self.set_line(copy, Some(line))?;
            self.titles().name_after_line(title, Some(line))?;
        }
        Ok(())
    }

    /// Each such copy that a line lacks, the latest first, with its title and that line.
    fn earlier_copies(
        &self,
        lines: &[(i64, Names)],
        missing: impl Fn(i64) -> Result<i64>,
    ) -> Result<Vec<(i64, i64, i64)>> {
        let free = "
            SELECT title_id, id
            FROM entries
            WHERE NOT removed AND line IS NULL AND sending IS NULL
            ORDER BY 1, 2 DESC";
        let (index, mut taken, mut all) =
            (standing::Index::of(lines.iter().cloned()), HashMap::new(), Vec::new());
        for copies in self.rows::<(i64, i64)>(free, [])?.chunk_by(|a, b| a.0 == b.0) {
            let mut left = copies.iter();
            for line in index.met_by(&self.titles().names(copies[0].0)?) {
                let (taken, before) = (taken.entry(line).or_insert(0), all.len());
                all.extend(
                    left.by_ref()
                        .take((missing(line)? - *taken).max(0) as usize)
                        .map(|&(title, copy)| (title, copy, line)),
                );
                *taken += (all.len() - before) as i64;
            }
        }
        Ok(all)
    }

    /// All of them, the oldest first.
    pub fn all(&self) -> Result<Vec<Order>> {
        self.orders_between([0, i64::MAX])
    }

    pub fn get(&self, id: i64) -> Result<Option<Order>> {
        Ok(self.orders_between([id; 2])?.pop())
    }

    fn orders_between(&self, ids: [i64; 2]) -> Result<Vec<Order>> {
        let first_today = self
            .value("SELECT id FROM entries WHERE time >= ? ORDER BY time", [midnight()?])?
            .unwrap_or(i64::MAX);
        let find = "
            SELECT list, name, ordered, missing, closed, newest
            FROM order_lists JOIN (
                SELECT list,
                    sum(iif(cancelled, min(quantity, received), quantity)) AS ordered,
                    sum(iif(cancelled, 0, max(quantity - received, 0))) AS missing,
                    max(newest) AS newest
                FROM order_lines
                WHERE list BETWEEN ? AND ?
                GROUP BY list
            ) ON id = list
            WHERE NOT replaced
            ORDER BY list";
        let order =
            |(id, name, ordered, missing, closed, newest): (_, _, _, i64, bool, i64)| Order {
                id,
                name,
                ordered,
                missing,
                closed,
                is_current: !closed && (missing > 0 || newest >= first_today),
            };
        Ok(self.rows(find, ids)?.into_iter().map(order).collect())
    }

    /// An order's lines. One that was cancelled counts as ordered only as far as it had come.
    pub fn standings(&self, order: i64) -> Result<Vec<Standing>> {
        let counts = "
            SELECT quantity, received, cancelled, name
            FROM order_lines JOIN order_lists ON order_lists.id = list
            WHERE list = ?
            ORDER BY order_lines.id";
        let standing = |((line, names), (quantity, received, cancelled, order)): (
            (i64, Names),
            (u32, u32, bool, String),
        )| {
            let ordered = if cancelled { quantity.min(received) } else { quantity };
            Standing {
                ordered,
                received,
                state: State::of(ordered, received),
                order,
                line,
                cancelled,
                ..Standing::new(names)
            }
        };
        Ok(self
            .named_lines("list = ?", [order])?
            .into_iter()
            .zip(self.rows(counts, [order])?)
            .map(standing)
            .collect())
    }

    pub fn close(&self, order: i64, closed: bool) -> Result<()> {
        self.run("UPDATE order_lists SET closed = ? WHERE id = ?", (closed, order)).map(drop)
    }

    /// How a copy stands against the orders; nothing if there is none to stand against.
    pub fn ordered(&self, entry: &Entry) -> Result<Option<Ordered>> {
        let find = "
            SELECT name, quantity, received
            FROM order_lines JOIN order_lists ON order_lists.id = list
            WHERE order_lines.id = (SELECT line FROM entries WHERE id = ?)";
        Ok(match self.rows(find, [entry.id])?.pop() {
            Some((name, ordered, received)) => {
                Some(Ordered { name, ordered, received, lacking: None })
            }
            None if self.all()?.iter().any(|order| order.is_current) => {
                let lacking =
                    self.lacking(entry.title_id)?.map(|id| self.get(id)).transpose()?.flatten();
                Some(Ordered { received: entry.copies as u32, lacking, ..Ordered::default() })
            }
            None => None,
        })
    }
}
