use crate::{Document, Ean13, Ismn};
use anyhow::{Context, Result};
use rusqlite::Row;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The longest note, batch name or catalogue text. It keeps every MARC field within its limit.
pub(crate) const MAX_TEXT_CHARS: usize = 500;

/// How a number came in.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Source {
    #[default]
    Typed,
    Camera,
    File,
}

impl Source {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Typed => "typed",
            Self::Camera => "camera",
            Self::File => "file",
        }
    }
}

/// A copy that is about to be entered.
pub(crate) struct Arrival<'a> {
    /// None for a score that has only a title or a publisher's number.
    pub ean: Option<Ean13>,
    pub title: &'a str,
    pub publisher_number: &'a str,
    /// What the number stands for, such as the score or the parts.
    pub qualifier: &'a str,
    /// The library's own barcode.
    pub item: &'a str,
    pub source: Source,
    pub file: &'a str,
    pub batch: &'a str,
    pub note: &'a str,
    /// What it came from: a file's fingerprint, or a request's token. The same number from the
    /// same origin is entered only once.
    pub origin: Option<&'a str>,
}

impl<'a> Arrival<'a> {
    pub fn new(ean: Option<Ean13>, source: Source, batch: &'a str) -> Self {
        Self {
            ean,
            title: "",
            publisher_number: "",
            qualifier: "",
            item: "",
            source,
            file: "",
            batch,
            note: "",
            origin: None,
        }
    }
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
    /// How many entries in the whole log have this number.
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
    /// Whether its title or composer was typed over a catalogue's.
    #[serde(skip)]
    pub is_corrected: bool,
    /// The name of the order that it counts against, and when it went to the catalogue; or empty.
    #[serde(skip)]
    pub order: String,
    #[serde(skip)]
    pub sent: String,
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
        SELECT entries.*, publisher, year, outcome, detail, edition, fixed_title || fixed_composer != '' AS is_corrected,
               coalesce(nullif(fixed_composer, ''), nullif(composer, ''), own_composer) AS composer,
               coalesce(nullif(fixed_title, ''), nullif(title, ''), nullif(own_title, ''),
                        (SELECT title FROM order_lines WHERE id = line AND title != ''),
                        (SELECT title FROM order_lines WHERE key = entries.ean AND key != '' AND title != '')) AS title
        FROM entries LEFT JOIN lookups USING (ean) LEFT JOIN corrections USING (ean))
    SELECT id, ean, time,
           iif(ean = '', 1, (SELECT count(*) FROM entries AS copy WHERE copy.ean = described.ean AND NOT removed)),
           batch, note, source, file, composer, title, publisher, year, outcome, detail,
           qualifier, item, publisher_number, edition, coalesce(is_corrected, 0),
           (SELECT name FROM order_lists WHERE id = (SELECT list FROM order_lines WHERE id = line)),
           (SELECT time FROM sendings WHERE id = sending)
    FROM described";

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
            is_corrected: row.get(18)?,
            order: text(19)?,
            sent: text(20)?,
        })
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

/// Identifies a file by its content, so that it is known again after a move or a new name.
pub(crate) fn fingerprint(document: &Document) -> Result<String> {
    let mut hash = Sha256::new();
    std::io::copy(&mut document.file.source.reader()?, &mut hash)?;
    Ok(format!("sha256:{:x}", hash.finalize()))
}
