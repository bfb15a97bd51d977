//! A lot is the copies of one title that came together. Counts and labels act on one.

use super::entry::{midnight, now};
use super::log::refuse;
use super::{Entry, Log, MAX_COPIES};
use anyhow::{Context, Result};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Lot {
    pub lot: i64,
    pub title_id: i64,
    /// Its latest copy.
    pub entry: Entry,
    pub count: u32,
    pub labelled: u32,
    /// The orders that its copies count against, and how many have gone to the catalogue.
    pub orders: Vec<String>,
    pub sent: u32,
}

impl Log {
    /// None if it has no copy left.
    pub fn lot(&self, lot: i64) -> Result<Option<Lot>> {
        let count = "SELECT max(id), count(*), sum(item != ''), count(sending) FROM entries WHERE lot = ? AND NOT removed GROUP BY lot";
        let Some((latest, count, labelled, sent)) = self.rows(count, [lot])?.pop() else {
            return Ok(None);
        };
        let orders = "SELECT DISTINCT name FROM order_lines JOIN order_lists ON order_lists.id = list
                      WHERE order_lines.id IN (SELECT line FROM entries WHERE lot = ? AND NOT removed)";
        let orders = self.rows(orders, [lot])?.into_iter().map(|(name,)| name).collect();
        let entry = self.entry(latest)?.context("the entry has gone")?;
        Ok(Some(Lot { lot, title_id: entry.title_id, entry, count, labelled, orders, sent }))
    }

    /// A title's lots, the latest first.
    pub fn lots(&self, title: i64) -> Result<Vec<Lot>> {
        let ids = self.rows(
            "SELECT DISTINCT lot FROM entries WHERE title_id = ? AND NOT removed ORDER BY 1 DESC",
            [title],
        )?;
        ids.into_iter().filter_map(|(lot,)| self.lot(lot).transpose()).collect()
    }

    /// The lot that a new copy joins: the title's latest, if that came today with the same batch,
    /// location and qualifier, for the same order, and has not been sent.
    pub(super) fn open_lot(
        &self,
        title: i64,
        [batch, location, qualifier]: [&str; 3],
        order: Option<i64>,
    ) -> Result<Option<i64>> {
        let find = "SELECT lot FROM (SELECT * FROM entries WHERE title_id = ?1 AND NOT removed ORDER BY id DESC LIMIT 1)
                    WHERE time >= ?2 AND batch = ?3 AND location = ?4 AND ?5 IN ('', qualifier) AND sending IS NULL
                      AND (?6 IS NULL OR line IS NULL OR ?6 = (SELECT list FROM order_lines WHERE id = line))";
        self.value(find, (title, midnight()?, batch, location, qualifier, order))
    }

    /// Adds so many unlabelled copies to the lot of an entry. That entry's line is filled first.
    pub(super) fn add_like(
        &self,
        id: i64,
        count: u32,
        order: Option<i64>,
        note: &str,
    ) -> Result<()> {
        let find = "SELECT title_id, line, (SELECT max(quantity - received, 0) FROM order_lines WHERE id = line AND NOT cancelled) FROM entries WHERE id = ?";
        let (title, own_line, missing): (i64, Option<i64>, Option<u32>) =
            self.rows(find, [id])?.pop().context("the entry has gone")?;
        let add = "INSERT INTO entries (title_id, lot, ean, source, batch, location, qualifier, time, line, note)
                   SELECT title_id, lot, ean, 'typed', batch, location, qualifier, ?, ?, ? FROM entries WHERE id = ?";
        let (time, wanted) = (now(), missing.unwrap_or(0).min(count));
        let add = |line| self.run(add, (&time, line, note, id)).map(drop);
        (0..wanted).try_for_each(|_| add(own_line))?;
        self.lines_for(title, order, count - wanted)?.into_iter().try_for_each(add)
    }

    /// Makes a lot so large. It loses the latest of its copies that have no label and were not sent.
    pub fn set_count(&self, lot: &Lot, count: u32, order: Option<i64>) -> Result<()> {
        if !(1..=MAX_COPIES).contains(&count) {
            return refuse("copies", format!("a set has from 1 to {MAX_COPIES} copies"));
        }
        self.transact(|| {
            let surplus = lot.count.saturating_sub(count);
            let remove = "UPDATE entries SET removed = 1 WHERE id IN (SELECT id FROM entries
                          WHERE lot = ? AND NOT removed AND item = '' AND sending IS NULL ORDER BY note != '', id DESC LIMIT ?)";
            let kept = lot.count - self.run(remove, (lot.lot, surplus))? as u32;
            if kept > count {
                return refuse("copies", format!("{kept} of them have labels or are in a catalogue file; open the title to remove those"));
            }
            self.add_like(lot.entry.id, count - kept, order, "")
        })
    }

    /// Puts a label on the first copy of a lot that has none.
    pub fn attach(&self, lot: &Lot, label: &str) -> Result<()> {
        self.check_label(label, None)?;
        let attach = "UPDATE entries SET item = ? WHERE id = (SELECT min(id) FROM entries WHERE lot = ? AND NOT removed AND item = '')";
        match self.run(attach, (label, lot.lot))? {
            0 => refuse(
                "item",
                "every copy on the card has a label; scan the next score, or raise the count",
            ),
            _ => Ok(()),
        }
    }
}
