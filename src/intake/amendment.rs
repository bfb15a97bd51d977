//! Corrections to a title, and to some of its copies.

use super::log::refuse;
use super::{Entry, Filter, Log, labels};
use crate::present::escape::one_line;
use anyhow::{Context, Result};
use rusqlite::params;

/// A removed copy stays in the file.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Amendment {
    /// These three are its title's. An empty title or composer brings the record's back.
    pub title: Option<String>,
    pub composer: Option<String>,
    pub publisher_number: Option<String>,
    pub item: Option<String>,
    /// The rest hold for so many copies of its lot, or for the one entry.
    pub copies: Option<u32>,
    pub batch: Option<String>,
    pub location: Option<String>,
    pub note: Option<String>,
    pub qualifier: Option<String>,
    /// The order to count them against, or 0 for none.
    pub order: Option<i64>,
    pub removed: Option<bool>,
}

impl Amendment {
    pub fn texts(&self) -> [Option<&str>; 8] {
        [
            &self.title,
            &self.composer,
            &self.publisher_number,
            &self.item,
            &self.batch,
            &self.location,
            &self.note,
            &self.qualifier,
        ]
        .map(Option::as_deref)
    }
}

impl Log {
    pub fn amend(&self, entry: &Entry, change: &Amendment) -> Result<Entry> {
        self.transact(|| {
            let [title, composer, publisher_number, item, batch, location, note, qualifier] = change.texts().map(|text| text.map(one_line));
            // While it was removed, its label may have gone to another copy.
            if item.is_some() || change.removed == Some(false) {
                self.relabel(entry, item)?;
            }
            let alike = "SELECT id FROM entries WHERE lot = ? AND NOT removed ORDER BY item != '', note != '', id DESC LIMIT ?";
            let ids: Vec<i64> = match change.copies {
                Some(count) => self.rows(alike, (entry.lot, count))?.into_iter().map(|(id,)| id).collect(),
                None => vec![entry.id],
            };
            let set = "UPDATE entries SET batch = coalesce(?, batch), location = coalesce(?, location), note = coalesce(?, note),
                                          qualifier = coalesce(?, qualifier), removed = coalesce(?, removed) WHERE id = ?";
            for id in &ids {
                self.run(set, params![batch, location, note, qualifier, change.removed, id])?;
            }
            change.order.map(|order| self.move_copies(entry.title_id, &ids, order)).transpose()?;
            let differs = |new: &Option<String>, old: &String| new.as_ref().is_some_and(|new| new != old);
            if differs(&batch, &entry.batch) || differs(&location, &entry.location) || change.order.is_some() {
                self.set_apart(entry.lot, &ids)?;
            }
            if title.is_some() || composer.is_some() || publisher_number.is_some() {
                self.correct(entry, [composer, title, publisher_number])?;
            }
            self.entry(entry.id)?.context("the entry has gone")
        })
    }

    fn relabel(&self, entry: &Entry, typed: Option<String>) -> Result<()> {
        let example = self.settings()?.label_example;
        let label = match typed {
            Some(text) if text.is_empty() || example.is_empty() => text,
            Some(text) => labels::like(&text, &example)
                .map_or_else(|| refuse("item", format!("{text} is no label like {example}")), Ok)?,
            None => entry.item.clone(),
        };
        self.check_label(&label, Some(entry.id))?;
        self.run("UPDATE entries SET item = ? WHERE id = ?", (label, entry.id)).map(drop)
    }

    /// Gives some copies of a lot one of their own, unless they are all of it.
    fn set_apart(&self, lot: i64, ids: &[i64]) -> Result<()> {
        let all: Vec<(i64,)> =
            self.rows("SELECT id FROM entries WHERE lot = ? AND NOT removed", [lot])?;
        let moved: std::collections::HashSet<i64> = ids.iter().copied().collect();
        let (own, rest): (Vec<i64>, Vec<i64>) =
            all.into_iter().map(|(id,)| id).partition(|id| moved.contains(id));
        if own.is_empty() || rest.is_empty() {
            return Ok(());
        }
        // The part that has the lot's first copy keeps its id.
        let part = if own.contains(&lot) { rest } else { own };
        let first = part.iter().min();
        part.iter().try_for_each(|id| {
            self.run("UPDATE entries SET lot = ? WHERE id = ?", (first, id)).map(drop)
        })
    }

    fn correct(
        &self,
        entry: &Entry,
        [composer, title, publisher_number]: [Option<String>; 3],
    ) -> Result<()> {
        let kind = if entry.ean.is_empty() { "own" } else { "fixed" };
        let set = format!(
            "UPDATE titles SET {kind}_composer = coalesce(?, {kind}_composer), {kind}_title = coalesce(?, {kind}_title),
                               publisher_number = coalesce(?, publisher_number) WHERE id = ?"
        );
        let values = (&composer, &title, &publisher_number, entry.title_id);
        self.run(&set, values)?;
        let forget = "UPDATE entries SET own_composer = iif(? IS NULL, own_composer, ''), own_title = iif(? IS NULL, own_title, ''),
                                         publisher_number = iif(? IS NULL, publisher_number, '') WHERE title_id = ?";
        self.run(forget, values)?;
        if self.names_of(entry.title_id)?.name().is_empty() {
            return refuse(
                "change",
                "a score without a number needs a title or a publisher's number",
            );
        }
        let unordered = self.rows("SELECT id FROM entries WHERE title_id = ? AND NOT removed AND line IS NULL AND sending IS NULL", [entry.title_id])?;
        match publisher_number {
            Some(_) => self.assign(
                entry.title_id,
                &Vec::from_iter(unordered.into_iter().map(|(id,)| id)),
                None,
            ),
            None => Ok(()),
        }
    }

    /// Gives all the copies that pass a filter another batch or location, and says how many they are.
    pub fn amend_all(&self, filter: &Filter, change: &Amendment) -> Result<usize> {
        let [batch, location] =
            [&change.batch, &change.location].map(|text| text.as_deref().map(one_line));
        let found: Vec<(i64, i64)> =
            self.found(filter, "SELECT lot, id FROM found ORDER BY lot", u32::MAX)?;
        for part in found.chunk_by(|a, b| a.0 == b.0) {
            let ids: Vec<i64> = part.iter().map(|(_, id)| *id).collect();
            for id in &ids {
                self.run("UPDATE entries SET batch = coalesce(?, batch), location = coalesce(?, location) WHERE id = ?", (&batch, &location, id))?;
            }
            self.set_apart(part[0].0, &ids)?;
        }
        Ok(found.len())
    }
}
