//! A lot is the copies of one title that came together. Counts and labels act on one.

use super::entry::{midnight, now};
use super::log::{Copies, refuse};
use super::{Entry, MAX_COPIES};
use crate::messages::message;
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

impl Copies<'_> {
    /// None if it has no copy left.
    pub fn lot(&self, lot: i64) -> Result<Option<Lot>> {
        let count = "
            SELECT max(id), count(*), sum(item != ''), count(sending)
            FROM entries
            WHERE lot = ? AND NOT removed
            GROUP BY lot";
        let Some((latest, count, labelled, sent)) = self.rows(count, [lot])?.pop() else {
            return Ok(None);
        };
        let orders = "
            SELECT DISTINCT name
            FROM order_lines JOIN order_lists ON order_lists.id = list
            WHERE order_lines.id IN (SELECT line FROM entries WHERE lot = ? AND NOT removed)";
        let orders = self.rows(orders, [lot])?.into_iter().map(|(name,)| name).collect();
        let entry = self.get(latest)?.context("the entry has gone")?;
        Ok(Some(Lot { lot, title_id: entry.title_id, entry, count, labelled, orders, sent }))
    }

    /// So many of a title's lots, the latest first.
    pub fn lots(&self, title: i64, limit: u32) -> Result<Vec<Lot>> {
        let find = "
            SELECT DISTINCT lot
            FROM entries
            WHERE title_id = ? AND NOT removed
            ORDER BY 1 DESC LIMIT ?";
        let ids = self.column(find, (title, limit))?;
        ids.into_iter().filter_map(|lot| self.lot(lot).transpose()).collect()
    }

    /// The copies of a lot that a label or a note tells from the others.
    pub fn singles(&self, lot: i64) -> Result<Vec<Entry>> {
        let find = "
            SELECT *
            FROM described_copies
            WHERE lot = ? AND NOT removed AND item || note != ''
            ORDER BY id";
        self.read(find, [lot], Entry::reader())
    }

    /// The lot that a new copy joins: the title's latest in this batch and location, if that came
    /// today with the same qualifier, for the same order, and has not been sent.
    pub(super) fn open_lot(
        &self,
        title: i64,
        [batch, location, qualifier]: [&str; 3],
        order: Option<i64>,
    ) -> Result<Option<i64>> {
        let find = "
            SELECT lot
            FROM (
                SELECT *
                FROM entries INDEXED BY entries_by_place
                WHERE title_id = ?1
                  AND batch = ?3
                  AND location = ?4
                  AND qualifier = ?5
                  AND NOT removed
                ORDER BY id DESC LIMIT 1
            )
            WHERE time >= ?2
              AND sending IS NULL
              AND (
                  ?6 IS NULL
                  OR line IS NULL
                  OR ?6 = (SELECT list FROM order_lines WHERE id = line)
              )";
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
        if count == 0 {
            return Ok(());
        }
        let find = "
            SELECT title_id, line, (
                SELECT max(quantity - received, 0)
                FROM order_lines
                WHERE id = line AND NOT cancelled
            )
            FROM entries
            WHERE id = ?";
        let (title, own_line, missing): (i64, Option<i64>, Option<u32>) =
            self.rows(find, [id])?.pop().context("the entry has gone")?;
        let add = "
            INSERT INTO entries (
                title_id, lot, ean, source, batch, location, qualifier, time, line, note
            )
            SELECT title_id, lot, ean, 'typed', batch, location, qualifier, ?, ?, ?
            FROM entries
            WHERE id = ?";
        let (time, wanted) = (now(), missing.unwrap_or(0).min(count));
        let add = |line| self.run(add, (&time, line, note, id)).map(drop);
        (0..wanted).try_for_each(|_| add(own_line))?;
        self.orders().lines_for(title, order, count - wanted)?.into_iter().try_for_each(add)
    }

    /// Makes a lot so large. It loses the latest of its copies that have no label and were not
    /// sent.
    pub fn set_count(&self, lot: &Lot, count: u32, order: Option<i64>) -> Result<()> {
        if !(1..=MAX_COPIES).contains(&count) {
            return refuse("copies", message!("copies.out_of_range", most = MAX_COPIES));
        }
        self.transact(|| {
            let surplus = lot.count.saturating_sub(count);
            let remove = "
                UPDATE entries
                SET removed = 1
                WHERE id IN (
                    SELECT id
                    FROM entries
                    WHERE lot = ? AND NOT removed AND item = '' AND sending IS NULL
                    ORDER BY note != '', id DESC LIMIT ?
                )";
            let kept = lot.count - self.run(remove, (lot.lot, surplus))? as u32;
            if kept > count {
                return refuse("copies", message!("copies.some_must_stay", count = kept));
            }
            self.add_like(lot.entry.id, count - kept, order, "")
        })
    }

    /// A lot of this title whose labelling was begun and not finished.
    pub fn half_labelled(&self, title: i64) -> Result<Option<i64>> {
        let find = "SELECT lot FROM entries WHERE title_id = ? AND NOT removed GROUP BY lot
                    HAVING sum(item != '') BETWEEN 1 AND count(*) - 1 ORDER BY lot DESC";
        self.value(find, [title])
    }

    /// Puts a label on the first copy of a lot that has none.
    pub fn attach(&self, lot: &Lot, label: &str) -> Result<()> {
        self.check_label(label, None)?;
        let attach = "
            UPDATE entries
            SET item = ?
            WHERE id = (SELECT min(id) FROM entries WHERE lot = ? AND NOT removed AND item = '')";
        match self.run(attach, (label, lot.lot))? {
            0 => refuse("full", message!("label.all_have_one")),
            _ => Ok(()),
        }
    }
}
