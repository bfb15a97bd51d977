//! The lines of orders: which of them a copy counts against, and corrections to one.

use super::log::{Orders, refuse};
use super::{Arrival, MAX_COPIES, Names};
use crate::Ean13;
use crate::messages::message;
use crate::present::escape::one_line;
use anyhow::{Context, Result};
use rusqlite::Params;

/// In the place of an order's id, it says that copies count against none.
pub(crate) const NO_ORDER: i64 = 0;

/// A line that a title's copies could count against.
struct Candidate {
    line: i64,
    order: i64,
    missing: i64,
}

#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub(crate) struct LineChange {
    pub names: Option<Names>,
    pub quantity: Option<u32>,
    pub cancelled: Option<bool>,
    /// The batch and the location with which its missing copies are taken in.
    pub arrived: Option<[String; 2]>,
    /// The title in the log that a person has said they are.
    pub title_id: Option<i64>,
}

impl Orders<'_> {
    pub(super) fn named_lines(
        &self,
        condition: &str,
        values: impl Params,
    ) -> Result<Vec<(i64, Names)>> {
        let find = format!(
            "SELECT *, other_ean AS other_eans, '' AS year, '[]' AS kept
             FROM order_lines
             WHERE {condition}
             ORDER BY id"
        );
        self.read(&find, values, |row| Ok((row.get("id")?, Names::read(row)?)))
    }

    /// The words of a line that has no number and no copy yet, so that nothing says which title it
    /// is.
    pub fn unplaced_line(&self, line: i64) -> Result<Option<Names>> {
        Ok(self
            .named_lines("id = ? AND ean = '' AND received = 0", [line])?
            .pop()
            .map(|(_, names)| names))
    }

    /// The lines of open orders that these names meet, or that a copy of the title counts against.
    fn candidates(&self, names: &Names, title: Option<i64>) -> Result<Vec<Candidate>> {
        let mut ids: Vec<i64> = Vec::new();
        for key in names.keys() {
            ids.extend(names.meets(self.named_lines(
                "(key = ?1 OR other_ean = ?1)
                 AND +list IN (SELECT id FROM order_lists WHERE NOT closed)",
                [key],
            )?));
        }
        if names.ean.is_empty() || ids.is_empty() {
            // It steps through the index from line to line, since a title may have thousands of
            // copies.
            let next = "
                SELECT min(line)
                FROM entries
                WHERE title_id = ? AND NOT removed AND line IS NOT NULL AND line > ?";
            let mut last = 0;
            while let Some(line) = self.value::<Option<i64>>(next, (title, last))?.flatten() {
                ids.push(line);
                last = line;
            }
        }
        ids.sort_unstable();
        ids.dedup();
        let find = "
            SELECT order_lines.id, list, quantity - received
            FROM order_lines JOIN order_lists ON order_lists.id = list
            WHERE order_lines.id = ? AND NOT closed AND NOT cancelled";
        let rows: Result<Vec<Vec<_>>> = ids.into_iter().map(|id| self.rows(find, [id])).collect();
        Ok(rows?
            .concat()
            .into_iter()
            .map(|(line, order, missing)| Candidate { line, order, missing })
            .collect())
    }

    /// The line for each of so many further copies. While one order is being unpacked, only its
    /// lines count. Otherwise the oldest lines are filled, and a current one gets the surplus.
    pub(super) fn lines_for(
        &self,
        title: i64,
        order: Option<i64>,
        count: u32,
    ) -> Result<Vec<Option<i64>>> {
        if order == Some(NO_ORDER) {
            return Ok(vec![None; count as usize]);
        }
        let mut lines = self.candidates(&self.titles().names(title)?, Some(title))?;
        lines.retain(|line| order.is_none_or(|order| line.order == order));
        let wanted = lines
            .iter()
            .flat_map(|line| std::iter::repeat_n(Some(line.line), line.missing.max(0) as usize));
        let mut all: Vec<Option<i64>> = wanted.take(count as usize).collect();
        let surplus = match all.last() {
            Some(&last) => last,
            None if order.is_some() => lines.last().map(|line| line.line),
            None => self.current_among(&lines)?,
        };
        all.resize(count as usize, surplus);
        Ok(all)
    }

    fn current_among(&self, lines: &[Candidate]) -> Result<Option<i64>> {
        for line in lines.iter().rev() {
            if line.missing > 0 || self.get(line.order)?.is_some_and(|order| order.is_current) {
                return Ok(Some(line.line));
            }
        }
        Ok(None)
    }

    /// The oldest open order that lacks copies of a title.
    pub(super) fn lacking(&self, title: i64) -> Result<Option<i64>> {
        let lines = self.candidates(&self.titles().names(title)?, Some(title))?;
        Ok(lines.iter().find(|line| line.missing > 0).map(|line| line.order))
    }

    pub fn is_ordered(&self, ean: Ean13) -> Result<bool> {
        let lines = self.candidates(&Names { ean: ean.to_string(), ..Names::default() }, None)?;
        Ok(self.current_among(&lines)?.is_some())
    }

    pub(super) fn set_line(&self, copy: i64, line: Option<i64>) -> Result<()> {
        self.run("UPDATE entries SET line = ? WHERE id = ?", (line, copy)).map(drop)
    }

    /// Counts some copies against another order, or against [`NO_ORDER`].
    pub(super) fn move_copies(&self, title: i64, copies: &[i64], order: i64) -> Result<()> {
        let lines = self.candidates(&self.titles().names(title)?, Some(title))?;
        let own = lines.iter().filter(|line| line.order == order).max_by_key(|line| line.missing);
        if order != NO_ORDER && own.is_none() {
            return refuse("order", message!("order.lacks_title"));
        }
        self.titles().name_after_line(title, own.map(|line| line.line))?;
        copies.iter().try_for_each(|id| self.set_line(*id, own.map(|line| line.line)))
    }

    /// Gives the lot of the copies that have arrived with it.
    pub fn change_line(&self, line: i64, change: &LineChange) -> Result<Option<i64>> {
        if change.quantity.is_some_and(|count| !(1..=MAX_COPIES).contains(&count)) {
            return refuse("copies", message!("copies.out_of_range", most = MAX_COPIES));
        }
        let set = "
            UPDATE order_lines
            SET quantity = coalesce(?, quantity), cancelled = coalesce(?, cancelled)
            WHERE id = ?";
        if self.run(set, (change.quantity, change.cancelled, line))? == 0 {
            return refuse("changed", message!("order.line_gone"));
        }
        change.names.as_ref().map(|names| self.rename_line(line, names)).transpose()?;
        let (order, missing): (i64, i64) = self
            .rows("SELECT list, quantity - received FROM order_lines WHERE id = ?", [line])?
            .pop()
            .context("the line has gone")?;
        let Some([batch, location]) = change.arrived.as_ref().filter(|_| missing > 0) else {
            return Ok(None);
        };
        let (_, names) = self.named_lines("id = ?", [line])?.pop().context("the line has gone")?;
        let more = (missing as u32 - 1).min(MAX_COPIES - 1);
        let arrival = Arrival {
            names,
            more,
            batch,
            location,
            order: Some(order),
            line: Some(line),
            title_id: change.title_id,
            is_own_lot: true,
            ..Arrival::default()
        };
        Ok(Some(self.copies().add(&arrival)?.entry.lot))
    }

    /// A line with a corrected number gives up its copies, and takes those that it now meets.
    fn rename_line(&self, line: i64, names: &Names) -> Result<()> {
        let Some(key) = names.keys().into_iter().next() else {
            return refuse("length", message!("title.nameless"));
        };
        let before: Option<String> =
            self.value("SELECT ean FROM order_lines WHERE id = ?", [line])?;
        let [publisher_number, composer, title, details] =
            [&names.publisher_number, &names.composer, &names.title, &names.details]
                .map(|text| one_line(text));
        let set = "
            UPDATE order_lines
            SET key = ?, ean = ?, publisher_number = ?, composer = ?, title = ?, details = ?
            WHERE id = ?";
        self.run(set, (key, &names.ean, publisher_number, composer, title, details, line))?;
        if before.as_ref() == Some(&names.ean) {
            return Ok(());
        }
        let free = "
            UPDATE entries
            SET line = NULL
            WHERE line = ? AND (SELECT ean FROM titles WHERE id = title_id) != ''";
        self.run(free, [line])?;
        self.take_earlier_copies(&self.named_lines("id = ?", [line])?)
    }
}
