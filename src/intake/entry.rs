//! One copy, as the log gives it.

use super::Names;
use crate::{Ean13, Ismn};
use anyhow::{Context, Result};
use rusqlite::Row;
use serde::{Deserialize, Serialize};

/// The longest note, batch name or catalogue text. It keeps every MARC field within its limit.
pub(crate) const MAX_TEXT_CHARS: usize = 500;

/// One copy that was taken in. Its fields are those of the JSON Lines export.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entry {
    pub id: i64,
    pub ismn: String,
    pub ean: String,
    pub legacy: String,
    /// In UTC, as RFC 3339.
    pub time: String,
    /// How many entries in the whole log are of its title.
    pub copies: i64,
    pub batch: String,
    pub note: String,
    pub source: String,
    pub file: String,
    pub composer: String,
    pub title: String,
    pub publisher: String,
    pub year: String,
    pub lookup: Lookup,
    pub lookup_detail: String,
    /// `ismn`, `isbn`, `issn` or `other`; empty without a number.
    pub kind: &'static str,
    pub qualifier: String,
    pub item: String,
    pub publisher_number: String,
    /// What tells the catalogue's record from those of other editions.
    pub edition: String,
    pub location: String,
    #[serde(skip)]
    pub title_id: i64,
    #[serde(skip)]
    pub lot: i64,
    /// Whether its composer, and its title, were typed over a catalogue's.
    #[serde(skip)]
    pub is_corrected: [bool; 2],
}

/// How the search for a number's record has gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Lookup {
    /// It has no number that catalogues know.
    #[serde(rename = "")]
    Impossible,
    Pending,
    Found,
    NoMatch,
    Several,
    Diagnostic,
    Failed,
}

/// The query whose rows [`Entry::read`] takes.
pub(super) const SELECT_ENTRIES: &str = "
    WITH described AS (
        SELECT e.id, e.ean, time, copies, batch, note, source, file,
               coalesce(nullif(fixed_composer, ''), nullif(composer, ''), nullif(e.own_composer, ''), t.own_composer) AS composer,
               coalesce(nullif(fixed_title, ''), nullif(title, ''), nullif(e.own_title, ''), t.own_title) AS title,
               coalesce(nullif(publisher, ''), own_publisher) AS publisher, coalesce(nullif(year, ''), own_year), outcome, detail,
               qualifier, item, coalesce(nullif(e.publisher_number, ''), t.publisher_number) AS publisher_number, edition,
               location, title_id, lot, fixed_composer != '', fixed_title != '',
               t.own_title, removed, sending, line
        FROM entries AS e JOIN titles AS t ON t.id = title_id LEFT JOIN lookups ON lookups.ean = e.ean)
    SELECT * FROM described";

impl Entry {
    pub(super) fn read(row: &Row<'_>) -> Result<Self> {
        let text =
            |column: usize| row.get::<_, Option<String>>(column).map(Option::unwrap_or_default);
        let (id, ean) = (row.get(0)?, text(1)?);
        let number = (!ean.is_empty())
            .then(|| ean.parse::<Ean13>())
            .transpose()
            .with_context(|| format!("entry {id} is damaged"))?;
        let ismn = number.and_then(|number| Ismn::try_from(number).ok());
        Ok(Self {
            id,
            ismn: ismn.map(|ismn| ismn.to_string()).unwrap_or_default(),
            ean,
            legacy: ismn.map(|ismn| ismn.legacy()).unwrap_or_default(),
            time: text(2)?,
            copies: row.get(3)?,
            batch: text(4)?,
            note: text(5)?,
            source: text(6)?,
            file: text(7)?,
            composer: text(8)?,
            title: text(9)?,
            publisher: text(10)?,
            year: text(11)?,
            lookup: serde_json::from_value(text(12)?.into())?,
            lookup_detail: text(13)?,
            kind: number.map_or("", |number| number.kind().as_str()),
            qualifier: text(14)?,
            item: text(15)?,
            publisher_number: text(16)?,
            edition: text(17)?,
            location: text(18)?,
            title_id: row.get(19)?,
            lot: row.get(20)?,
            is_corrected: [row.get(21)?, row.get(22)?],
        })
    }

    pub fn names(&self) -> Names {
        let [ean, publisher_number, composer, title, publisher, year] = [
            &self.ean,
            &self.publisher_number,
            &self.composer,
            &self.title,
            &self.publisher,
            &self.year,
        ]
        .map(String::clone);
        Names { ean, publisher_number, composer, title, publisher, year, ..Names::default() }
    }

    /// What a person would call it.
    pub fn name(&self) -> &str {
        [&self.ismn, &self.ean, &self.publisher_number]
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or(&self.title)
    }
}

pub(super) fn timestamp(time: jiff::Timestamp) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

pub(super) fn now() -> String {
    timestamp(jiff::Timestamp::now())
}

/// When today began, as the log writes times.
pub(super) fn midnight() -> Result<String> {
    Ok(timestamp(jiff::ZonedDateTime::now().start_of_day()?.timestamp()))
}
