//! Corrections to some copies.

use super::log::{Copies, refuse};
use super::{Entry, Filter, labels};
use crate::messages::message;
use crate::present::escape::one_line;
use anyhow::{Context, Result};
use std::collections::HashSet;

/// A removed copy stays in the file.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Amendment {
    pub item: Option<String>,
    /// The rest hold for so many copies of its lot, or for the one entry.
    pub copies: Option<u32>,
    pub batch: Option<String>,
    pub location: Option<String>,
    pub note: Option<String>,
    pub qualifier: Option<String>,
    /// The order to count them against, or [`super::NO_ORDER`].
    pub order: Option<i64>,
    pub removed: Option<bool>,
}

impl Amendment {
    pub fn texts(&self) -> [Option<&str>; 5] {
        [&self.item, &self.batch, &self.location, &self.note, &self.qualifier].map(Option::as_deref)
    }
}

impl Copies<'_> {
    /// Gives one of the copies that were changed.
    pub fn amend(&self, entry: &Entry, change: &Amendment) -> Result<Entry> {
        self.transact(|| {
            // While it was removed, its label may have gone to another copy.
            if change.item.is_some() || change.removed == Some(false) {
                self.relabel(entry, change.item.as_deref().map(one_line))?;
            }
            let alike = "SELECT id FROM entries WHERE lot = ? AND NOT removed
                         ORDER BY item != '', note != '', id DESC LIMIT ?";
            let ids: Vec<i64> = match change.copies {
                Some(count) => self.column(alike, (entry.lot, count))?,
                None => vec![entry.id],
            };
            if change.copies.is_some() {
                self.check_alike(entry.lot, &ids, change)?;
            }
            self.change(entry.lot, &ids, change)?;
            change
                .order
                .map(|order| self.orders().move_copies(entry.title_id, &ids, order))
                .transpose()?;
            self.get(*ids.first().unwrap_or(&entry.id))?.context("the entry has gone")
        })
    }

    /// A count says which copies are meant only if they cannot be told apart, or are all of the
    /// lot.
    fn check_alike(&self, lot: i64, ids: &[i64], change: &Amendment) -> Result<()> {
        let singles = self.singles(lot)?;
        let count: Option<u32> =
            self.value("SELECT count(*) FROM entries WHERE lot = ? AND NOT removed", [lot])?;
        let chosen: HashSet<&i64> = ids.iter().collect();
        let chosen = Vec::from_iter(singles.iter().filter(|copy| chosen.contains(&copy.id)));
        let has_notes = chosen.iter().any(|copy| !copy.note.is_empty());
        let are_alike = singles.len() as u32 == count.unwrap_or(0)
            && singles.iter().all(|copy| copy.item.is_empty() && copy.note == singles[0].note);
        match () {
            () if are_alike => Ok(()),
            () if !chosen.is_empty() && count != Some(ids.len() as u32) => {
                refuse("copies", message!("copies.which"))
            }
            () if has_notes && change.note.is_some() => {
                refuse("copies", message!("copies.own_notes"))
            }
            () => Ok(()),
        }
    }

    /// Changes some copies of one lot. Those that no longer go with the rest get a lot of their
    /// own.
    pub(super) fn change(&self, lot: i64, ids: &[i64], change: &Amendment) -> Result<()> {
        let [_, batch, location, note, qualifier] = change.texts().map(|text| text.map(one_line));
        let location = location.map(|typed| self.location(&typed)).transpose()?;
        let place = "
            UPDATE entries
            SET batch = coalesce(?1, batch),
                location = coalesce(?2, location),
                qualifier = coalesce(?3, qualifier)
            WHERE id = ?4 AND (batch != ?1 OR location != ?2 OR qualifier != ?3)";
        let rest = "UPDATE entries SET note = coalesce(?1, note), removed = coalesce(?2, removed)
                    WHERE id = ?3 AND (note != ?1 OR removed != ?2)";
        let mut is_apart = change.order.is_some();
        for id in ids {
            is_apart |= self.run(place, (&batch, &location, &qualifier, id))? > 0;
            self.run(rest, (&note, change.removed, id))?;
        }
        if is_apart { self.set_apart(lot, ids) } else { Ok(()) }
    }

    fn relabel(&self, entry: &Entry, typed: Option<String>) -> Result<()> {
        let example = self.settings()?.label_example;
        let label = match typed {
            Some(text) if text.is_empty() || example.is_empty() => text,
            Some(text) => match labels::like(&text, &example) {
                Some(label) => label,
                None => return refuse("item", message!("label.unlike", example = example)),
            },
            None => entry.item.clone(),
        };
        self.check_label(&label, Some(entry.id))?;
        self.run("UPDATE entries SET item = ? WHERE id = ?", (label, entry.id)).map(drop)
    }

    fn set_apart(&self, lot: i64, ids: &[i64]) -> Result<()> {
        let all: Vec<i64> =
            self.column("SELECT id FROM entries WHERE lot = ? AND NOT removed", [lot])?;
        let moved: HashSet<i64> = ids.iter().copied().collect();
        let (own, rest): (Vec<i64>, Vec<i64>) = all.into_iter().partition(|id| moved.contains(id));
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

    /// Changes all the copies that pass a filter, and says how many they are.
    pub fn amend_all(&self, filter: &Filter, change: &Amendment) -> Result<usize> {
        let found: Vec<(i64, i64)> =
            self.found(filter, "SELECT lot, id FROM found ORDER BY lot", u32::MAX)?;
        // Moving a location to its own name in another case is the way to respell it.
        if let Some(typed) = change.location.as_deref().map(one_line)
            && filter
                .location
                .as_ref()
                .is_some_and(|old| old.to_lowercase() == typed.to_lowercase())
        {
            self.run(
                "UPDATE entries SET location = ? WHERE location = ?",
                (&typed, &filter.location),
            )?;
        }
        for part in found.chunk_by(|a, b| a.0 == b.0) {
            self.change(part[0].0, &Vec::from_iter(part.iter().map(|(_, id)| *id)), change)?;
        }
        Ok(found.len())
    }
}
