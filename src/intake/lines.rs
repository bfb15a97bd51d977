//! The lines of orders: which of them a copy counts against, and corrections to one.

use super::log::refuse;
use super::{Arrival, Log, MAX_COPIES, Names};
use crate::Ean13;
use crate::present::escape::one_line;
use anyhow::{Context, Result};
use rusqlite::Params;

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
}

impl Log {
    pub(super) fn named_lines(
        &self,
        condition: &str,
        values: impl Params,
    ) -> Result<Vec<(i64, Names)>> {
        let find = format!(
            "SELECT id, ean, other_ean, publisher_number, composer, title, publisher FROM order_lines WHERE {condition} ORDER BY id"
        );
        let line = |(id, ean, other_ean, publisher_number, composer, title, publisher)| {
            (
                id,
                Names {
                    ean,
                    other_ean,
                    publisher_number,
                    composer,
                    title,
                    publisher,
                    year: String::new(),
                },
            )
        };
        Ok(self.rows(&find, values)?.into_iter().map(line).collect())
    }

    /// The lines of open orders that these names meet, or that a copy of the title counts against.
    fn candidates(&self, names: &Names, title: Option<i64>) -> Result<Vec<Candidate>> {
        let mut ids: Vec<i64> = Vec::new();
        for key in names.keys() {
            ids.extend(names.meets(self.named_lines(
                "(key = ?1 OR other_ean = ?1) AND +list IN (SELECT id FROM order_lists WHERE NOT closed)",
                [key],
            )?));
        }
        if names.ean.is_empty() || ids.is_empty() {
            let known = self.rows("SELECT DISTINCT line FROM entries WHERE title_id = ? AND NOT removed AND line IS NOT NULL", [title])?;
            ids.extend(known.into_iter().map(|(id,): (i64,)| id));
        }
        ids.sort_unstable();
        ids.dedup();
        let find = "SELECT order_lines.id, list, quantity - received FROM order_lines JOIN order_lists ON order_lists.id = list
                    WHERE order_lines.id = ? AND NOT closed AND NOT cancelled";
        let rows: Result<Vec<Vec<_>>> = ids.into_iter().map(|id| self.rows(find, [id])).collect();
        Ok(rows?
            .concat()
            .into_iter()
            .map(|(line, order, missing)| Candidate { line, order, missing })
            .collect())
    }

    /// The line for each of so many further copies. The order that is being unpacked gets them all
    /// if it has the title. Otherwise the oldest lines are filled, and a current one gets the surplus.
    pub(super) fn lines_for(
        &self,
        title: i64,
        order: Option<i64>,
        count: u32,
    ) -> Result<Vec<Option<i64>>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut lines = self.candidates(&self.names_of(title)?, Some(title))?;
        let is_unpacked = lines.iter().any(|line| Some(line.order) == order);
        lines.retain(|line| !is_unpacked || Some(line.order) == order);
        let wanted = lines
            .iter()
            .flat_map(|line| std::iter::repeat_n(Some(line.line), line.missing.max(0) as usize));
        let mut all: Vec<Option<i64>> = wanted.take(count as usize).collect();
        let surplus = match all.last() {
            Some(&last) => last,
            None if is_unpacked => lines.last().map(|line| line.line),
            None => self.current_among(&lines)?,
        };
        all.resize(count as usize, surplus);
        Ok(all)
    }

    fn current_among(&self, lines: &[Candidate]) -> Result<Option<i64>> {
        for line in lines.iter().rev() {
            if line.missing > 0 || self.order(line.order)?.is_some_and(|order| order.is_current) {
                return Ok(Some(line.line));
            }
        }
        Ok(None)
    }

    pub fn is_ordered(&self, ean: Ean13) -> Result<bool> {
        let lines = self.candidates(&Names { ean: ean.to_string(), ..Names::default() }, None)?;
        Ok(self.current_among(&lines)?.is_some())
    }

    /// Counts some copies of a title against the lines that want them, if any do.
    pub(super) fn assign(&self, title: i64, copies: &[i64], order: Option<i64>) -> Result<()> {
        let lines = self.lines_for(title, order, copies.len() as u32)?;
        self.name_after_line(title, lines.first().copied().flatten())?;
        copies.iter().zip(lines).try_for_each(|(id, line)| self.set_line(*id, line))
    }

    pub(super) fn set_line(&self, copy: i64, line: Option<i64>) -> Result<()> {
        self.run("UPDATE entries SET line = ? WHERE id = ?", (line, copy)).map(drop)
    }

    /// Counts some copies against another order, or with 0 against none.
    pub(super) fn move_copies(&self, title: i64, copies: &[i64], order: i64) -> Result<()> {
        let lines = self.candidates(&self.names_of(title)?, Some(title))?;
        let own = lines.iter().filter(|line| line.order == order).max_by_key(|line| line.missing);
        if order != 0 && own.is_none() {
            return refuse("order", "that order has no open line for this title");
        }
        copies.iter().try_for_each(|id| self.set_line(*id, own.map(|line| line.line)))
    }

    /// Gives the id of a copy that has arrived with it.
    pub fn change_line(&self, line: i64, change: &LineChange) -> Result<Option<i64>> {
        if change.quantity.is_some_and(|count| !(1..=MAX_COPIES).contains(&count)) {
            return refuse("order", format!("a line has from 1 to {MAX_COPIES} copies"));
        }
        let set = "UPDATE order_lines SET quantity = coalesce(?, quantity), cancelled = coalesce(?, cancelled) WHERE id = ?";
        if self.run(set, (change.quantity, change.cancelled, line))? == 0 {
            return refuse("order", "there is no such line");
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
            ..Arrival::default()
        };
        Ok(Some(self.add(&arrival)?.entry.id))
    }

    /// A line with a corrected number gives up its copies, and takes those that it now meets.
    fn rename_line(&self, line: i64, names: &Names) -> Result<()> {
        let Some(key) = names.keys().into_iter().next() else {
            return refuse("order", "a line needs a number or a title");
        };
        let before: Option<String> =
            self.value("SELECT ean FROM order_lines WHERE id = ?", [line])?;
        let [publisher_number, composer, title] =
            [&names.publisher_number, &names.composer, &names.title].map(|text| one_line(text));
        let set = "UPDATE order_lines SET key = ?, ean = ?, publisher_number = ?, composer = ?, title = ? WHERE id = ?";
        self.run(set, (key, &names.ean, publisher_number, composer, title, line))?;
        if before.as_ref() != Some(&names.ean) {
            self.run("UPDATE entries SET line = NULL WHERE line = ? AND ean != ''", [line])?;
        }
        self.take_earlier_copies(&self.named_lines("id = ?", [line])?)
    }
}
