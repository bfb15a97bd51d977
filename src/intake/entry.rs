//! One copy, as the log gives it.

use super::Names;
use super::log::Copies;
use crate::lists::Kept;
use crate::messages::Message;
use crate::{Ean13, Ismn};
use anyhow::{Context, Result};
use rusqlite::Row;
use serde::{Deserialize, Serialize, Serializer};
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// The longest note, batch name or catalogue text. It keeps every MARC field within its limit.
pub(crate) const MAX_TEXT_CHARS: usize = 500;

fn in_english<S: Serializer>(message: &Option<Message>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&message.as_ref().map(Message::to_string).unwrap_or_default())
}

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
    #[serde(serialize_with = "in_english")]
    pub lookup_detail: Option<Message>,
    /// `ismn`, `isbn`, `issn` or `other`; empty without a number.
    pub kind: &'static str,
    pub qualifier: String,
    pub item: String,
    pub publisher_number: String,
    /// What tells the catalogue's record from those of other editions.
    pub edition: String,
    pub location: String,
    pub details: String,
    /// The identity of its log.
    pub log: String,
    pub title_id: i64,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub other_numbers: String,
    #[serde(flatten, serialize_with = "as_fields")]
    pub kept: Kept,
    #[serde(skip)]
    pub lot: i64,
    /// Whether its composer, its title, and its publisher or year were typed over a catalogue's.
    #[serde(skip)]
    pub is_corrected: [bool; 3],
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

pub(super) fn as_fields<S: serde::Serializer>(kept: &Kept, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(kept.iter().map(|(heading, text)| (heading, text)))
}

impl Copies<'_> {
    /// An entry, even if it has been removed.
    pub fn get(&self, id: i64) -> Result<Option<Entry>> {
        Ok(self.read("SELECT * FROM described_copies WHERE id = ?", [id], Entry::reader())?.pop())
    }
}

impl Entry {
    /// Makes a function that reads one query's rows of `described_copies`. It finds the columns
    /// once, since asking SQLite for them by name would take a third of an export's time.
    pub(super) fn reader() -> impl Fn(&Row<'_>) -> Result<Self> {
        let columns = OnceCell::new();
        move |row| {
            let names = || row.as_ref().column_names().map(String::from);
            Self::read(row, columns.get_or_init(|| names().zip(0..).collect()))
        }
    }

    fn read(row: &Row<'_>, columns: &BTreeMap<String, usize>) -> Result<Self> {
        let place = |name: &str| columns.get(name).copied().unwrap_or(usize::MAX);
        let text =
            |name: &str| row.get::<_, Option<String>>(place(name)).map(Option::unwrap_or_default);
        let (id, ean) = (row.get(place("id"))?, text("ean")?);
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
            time: text("time")?,
            copies: row.get(place("copies"))?,
            batch: text("batch")?,
            note: text("note")?,
            source: text("source")?,
            file: text("file")?,
            composer: text("composer")?,
            title: text("title")?,
            publisher: text("publisher")?,
            year: text("year")?,
            lookup: serde_json::from_value(text("outcome")?.into())?,
            lookup_detail: Some(text("detail")?).filter(|it| !it.is_empty()).map(Message::stored),
            kind: number.map_or("", |number| number.kind().as_str()),
            qualifier: text("qualifier")?,
            item: text("item")?,
            publisher_number: text("publisher_number")?,
            edition: text("edition")?,
            location: text("location")?,
            details: text("details")?,
            log: text("log")?,
            title_id: row.get(place("title_id"))?,
            other_numbers: text("other_eans")?,
            kept: serde_json::from_str(&text("kept")?)?,
            lot: row.get(place("lot"))?,
            is_corrected: [
                row.get(place("has_fixed_composer"))?,
                row.get(place("has_fixed_title"))?,
                row.get(place("has_fixed_imprint"))?,
            ],
        })
    }

    /// The same copy, under another of its title's numbers.
    pub fn with_number(&self, ean: Ean13) -> Self {
        let ismn = Ismn::try_from(ean).ok();
        Self {
            ean: ean.to_string(),
            ismn: ismn.map(|ismn| ismn.to_string()).unwrap_or_default(),
            legacy: ismn.map(|ismn| ismn.legacy()).unwrap_or_default(),
            kind: ean.kind().as_str(),
            ..self.clone()
        }
    }

    pub fn names(&self) -> Names {
        Names {
            ean: self.ean.clone(),
            other_eans: self.other_numbers.split_whitespace().map(String::from).collect(),
            publisher_number: self.publisher_number.clone(),
            composer: self.composer.clone(),
            title: self.title.clone(),
            details: self.details.clone(),
            publisher: self.publisher.clone(),
            year: self.year.clone(),
            kept: self.kept.clone(),
        }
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
