//! Titles: which one a copy is of, their list, and those that look like a typed one.

use super::log::refuse;
use super::{Arrival, Entry, Filter, Log, Names};
use crate::{Ean13, Kind};
use anyhow::{Context, Result};
use serde::Serialize;

const MAX_LOOK_ALIKES: usize = 8;

/// A title as its latest copy describes it.
#[derive(Serialize)]
pub(crate) struct Title {
    pub title_id: i64,
    #[serde(flatten)]
    pub entry: Entry,
    pub lot: i64,
    pub labelled: u32,
    pub locations: Vec<String>,
    /// Whether the library's holdings have it, if that can be known.
    pub owned: Option<bool>,
}

/// A title, or an order's line that still lacks copies.
#[derive(Serialize)]
pub(crate) struct LookAlike {
    #[serde(flatten)]
    names: Names,
    title_id: Option<i64>,
    line: Option<i64>,
    /// The line's order, and the copies that have come or are missing.
    order: String,
    copies: i64,
}

impl Log {
    /// The title that an arrival is of, which is made if need be. It gains the words that it lacks.
    pub(super) fn title_for(&self, arrival: &Arrival<'_>) -> Result<i64> {
        let Names { ean, publisher_number, composer, title, .. } = &arrival.names;
        let of_line = "SELECT title_id FROM entries WHERE line = ? AND NOT removed";
        let by_words = "SELECT id FROM titles WHERE ean = '' AND own_title = ? AND publisher_number = ? AND own_composer = ? AND copies > 0";
        let known = match arrival.title_id {
            Some(id) => match self.value("SELECT id FROM titles WHERE id = ?", [id])? {
                None => return refuse("changed", "there is no such title"),
                found => found,
            },
            None if !ean.is_empty() => {
                self.value("SELECT id FROM titles WHERE ean = ? AND ean != ''", [ean])?
            }
            None if arrival.line.is_some() => self.value(of_line, [arrival.line])?,
            None if arrival.is_apart => None,
            None => self.value(by_words, [title, publisher_number, composer])?,
        };
        let id = match known {
            Some(id) => id,
            None => self
                .value("INSERT INTO titles (ean) VALUES (?) RETURNING id", [ean])?
                .context("no title was made")?,
        };
        if ean.parse::<Ean13>().is_ok_and(|ean| matches!(ean.kind(), Kind::Ismn | Kind::Isbn)) {
            self.run("INSERT OR IGNORE INTO lookups (ean) VALUES (?)", [ean])?;
        }
        self.fill_in(id, &arrival.names)?;
        let any_line = "SELECT id FROM order_lines WHERE key = ? AND key != '' ORDER BY title = ''";
        self.name_after_line(id, self.value(any_line, [ean])?)?;
        Ok(id)
    }

    pub(super) fn fill_in(&self, title: i64, names: &Names) -> Result<()> {
        let fill = "UPDATE titles SET publisher_number = iif(publisher_number = '', ?, publisher_number),
                        own_composer = iif(own_composer = '', ?, own_composer), own_title = iif(own_title = '', ?, own_title),
                        own_publisher = iif(own_publisher = '', ?, own_publisher), own_year = iif(own_year = '', ?, own_year)
                    WHERE id = ?";
        self.run(
            fill,
            (
                &names.publisher_number,
                &names.composer,
                &names.title,
                &names.publisher,
                &names.year,
                title,
            ),
        )
        .map(drop)
    }

    /// Where no record is found, the order's words serve.
    pub(super) fn name_after_line(&self, title: i64, line: Option<i64>) -> Result<()> {
        let lines = self.named_lines("id = ?", [line])?;
        lines.iter().try_for_each(|(_, names)| self.fill_in(title, names))
    }

    /// What the desk itself knows a title by.
    pub(super) fn names_of(&self, title: i64) -> Result<Names> {
        let find = "SELECT ean, publisher_number, coalesce(nullif(fixed_composer, ''), own_composer), own_title, own_publisher, own_year FROM titles WHERE id = ?";
        let (ean, publisher_number, composer, title, publisher, year) =
            self.rows(find, [title])?.pop().context("the title has gone")?;
        Ok(Names { ean, publisher_number, composer, title, publisher, year, ..Names::default() })
    }

    /// None if it has no copy.
    pub fn title(&self, id: i64) -> Result<Option<Title>> {
        let latest = "SELECT id FROM entries WHERE title_id = ? AND NOT removed ORDER BY id DESC";
        let Some(entry) = self.value(latest, [id])?.map(|id| self.entry(id)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        let places = "SELECT location, sum(item != '') FROM entries WHERE title_id = ? AND NOT removed GROUP BY 1";
        let places: Vec<(String, u32)> = self.rows(places, [id])?;
        Ok(Some(Title {
            title_id: id,
            lot: entry.lot,
            labelled: places.iter().map(|(_, labelled)| labelled).sum(),
            locations: places
                .into_iter()
                .map(|(place, _)| place)
                .filter(|place| !place.is_empty())
                .collect(),
            owned: self.owns(&entry.ean)?,
            entry,
        }))
    }

    /// The titles with a copy that passes `filter`, the one with the newest copy first.
    pub fn titles(&self, filter: &Filter, limit: u32) -> Result<Vec<Title>> {
        let ids: Vec<(i64,)> = match filter.is_all() {
            true => self.rows(
                "SELECT id FROM titles WHERE copies > 0 ORDER BY newest DESC LIMIT ?",
                [limit],
            )?,
            false => self.found(
                filter,
                "SELECT title_id FROM found GROUP BY 1 ORDER BY max(id) DESC",
                limit,
            )?,
        };
        ids.into_iter().filter_map(|(id,)| self.title(id).transpose()).collect()
    }

    /// The number of copies, and of titles.
    pub fn totals(&self) -> Result<(i64, i64)> {
        let count = "SELECT coalesce(sum(copies), 0), count(*) FROM titles WHERE copies > 0";
        Ok(self.rows(count, [])?.pop().unwrap_or_default())
    }

    /// What a person may mean who has typed these names. Lines that lack copies come first.
    pub fn look_alikes(&self, typed: &Names) -> Result<Vec<LookAlike>> {
        let mut all = Vec::new();
        let lines = self.named_lines("received < quantity AND NOT cancelled AND list IN (SELECT id FROM order_lists WHERE NOT closed)", [])?;
        for (line, names) in
            lines.into_iter().filter(|(_, names)| typed.looks_like(names)).take(MAX_LOOK_ALIKES)
        {
            let find = "SELECT name, quantity - received FROM order_lines JOIN order_lists ON order_lists.id = list WHERE order_lines.id = ?";
            let (order, copies) = self.rows(find, [line])?.pop().unwrap_or_default();
            all.push(LookAlike { names, title_id: None, line: Some(line), order, copies });
        }
        let titles = "SELECT id, copies, t.ean, publisher_number, coalesce(nullif(fixed_composer, ''), nullif(composer, ''), own_composer),
                             coalesce(nullif(fixed_title, ''), nullif(title, ''), own_title)
                      FROM titles AS t LEFT JOIN lookups USING (ean) WHERE copies > 0 ORDER BY newest DESC";
        let title = |(id, copies, ean, publisher_number, composer, title)| LookAlike {
            names: Names { ean, publisher_number, composer, title, ..Names::default() },
            title_id: Some(id),
            line: None,
            order: String::new(),
            copies,
        };
        let titles = self.rows(titles, [])?.into_iter().map(title);
        all.extend(titles.filter(|title| typed.looks_like(&title.names)).take(MAX_LOOK_ALIKES));
        Ok(all)
    }
}
