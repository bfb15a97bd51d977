//! Takes copies in.

use super::entry::now;
use super::log::{Copies, refuse};
use super::{Entry, Names};
use crate::messages::message;
use crate::present::escape::one_line;
use crate::{Document, Ean13};
use anyhow::{Context, Result};
use digest_io::IoWrapper;
use rusqlite::params;
use serde::Deserialize;
use sha2::{Digest, Sha256};

/// The most copies in one arrival.
pub(crate) const MAX_COPIES: u32 = 9999;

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

/// Copies of one title that are about to be entered.
#[derive(Default)]
pub(crate) struct Arrival<'a> {
    pub names: Names,
    /// The title that a person has picked for a score without a number. With `is_apart`, they have
    /// picked none of those offered, so equal words do not join it to another.
    pub title_id: Option<i64>,
    pub is_apart: bool,
    /// Whether they make a lot of their own, even if others like them came today.
    pub is_own_lot: bool,
    /// How many there are besides the first.
    pub more: u32,
    /// What the number stands for, such as the score or the parts.
    pub qualifier: &'a str,
    /// The library's own barcode, on the first of them.
    pub item: &'a str,
    pub source: Source,
    pub file: &'a str,
    pub batch: &'a str,
    pub location: &'a str,
    pub note: &'a str,
    /// The order that is being unpacked or [`super::NO_ORDER`], and the line that a person has
    /// picked.
    pub order: Option<i64>,
    pub line: Option<i64>,
    /// What it came from: a file's fingerprint, or a request's token. The same number from the
    /// same origin is entered only once.
    pub origin: Option<&'a str>,
}

impl<'a> Arrival<'a> {
    pub fn new(ean: Ean13, source: Source, batch: &'a str) -> Self {
        Self {
            names: Names { ean: ean.to_string(), ..Names::default() },
            source,
            batch,
            ..Self::default()
        }
    }
}

/// What became of an arrival.
pub(crate) struct Added {
    /// The first of its copies.
    pub entry: Entry,
    /// Whether the entry was there already, from the same origin.
    pub repeat: bool,
    /// Whether its title had no copy before, and when its first was taken in.
    pub is_new: bool,
    pub first_time: String,
}

impl Copies<'_> {
    pub fn add(&self, arrival: &Arrival<'_>) -> Result<Added> {
        self.transact(|| self.try_add(arrival)).with_context(|| {
            format!("{}: cannot save {}", self.path.display(), arrival.names.name())
        })
    }

    fn try_add(&self, arrival: &Arrival<'_>) -> Result<Added> {
        let find = "SELECT id FROM entries WHERE origin = ? AND ean = ?";
        let known = self.value(find, (arrival.origin, &arrival.names.ean))?;
        let id = known.map_or_else(|| self.insert(arrival), Ok)?;
        let entry = self.get(id)?.context("the entry has gone")?;
        let first =
            "SELECT id, time FROM entries WHERE title_id = ? AND NOT +removed ORDER BY id LIMIT 1";
        let (first, first_time) =
            self.rows(first, [entry.title_id])?.pop().unwrap_or((id, entry.time.clone()));
        Ok(Added { entry, repeat: known.is_some(), is_new: first == id, first_time })
    }

    /// Gives the id of the first.
    pub(super) fn insert(&self, arrival: &Arrival<'_>) -> Result<i64> {
        let Arrival { file, batch, location, note, qualifier, item, .. } = *arrival;
        let [file, batch, location, note, qualifier, item] =
            [file, batch, location, note, qualifier, item].map(one_line);
        if arrival.more >= MAX_COPIES {
            return refuse("copies", message!("copies.out_of_range", most = MAX_COPIES));
        }
        self.check_label(&item, None)?;
        let (title, location) = (self.titles().for_arrival(arrival)?, self.location(&location)?);
        let line = match arrival.line {
            Some(line) => Some(line),
            None => self.orders().lines_for(title, arrival.order, 1)?[0],
        };
        let lot = match arrival.is_own_lot {
            true => None,
            false => self.open_lot(title, [&batch, &location, &qualifier], arrival.order)?,
        };
        let Names { ean, publisher_number, composer, title: words, .. } = &arrival.names;
        // An entry holds only the words in which it differs from its title.
        self.run(
            "INSERT INTO entries (
                 title_id, ean, time, source, file, batch, location, note, origin, qualifier,
                 item, line, publisher_number, own_composer, own_title
             )
             SELECT id, ?15, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11,
                 iif(?12 = publisher_number, '', ?12),
                 iif(?13 = own_composer, '', ?13),
                 iif(?14 = own_title, '', ?14)
             FROM titles
             WHERE id = ?1",
            params![
                title,
                now(),
                arrival.source.as_str(),
                file,
                batch,
                location,
                note,
                arrival.origin,
                qualifier,
                item,
                line,
                publisher_number,
                composer,
                words,
                ean,
            ],
        )?;
        let id = self.connection.last_insert_rowid();
        self.run("UPDATE entries SET lot = ? WHERE id = ?", [lot.unwrap_or(id), id])?;
        self.titles().name_after_line(title, line)?;
        self.add_like(id, arrival.more, arrival.order, &note)?;
        Ok(id)
    }

    /// The spelling that a location has in the log. One that no copy has any more takes this one.
    pub fn location(&self, typed: &str) -> Result<String> {
        let known = self.known_location(typed)?;
        let is_new = known.is_none() && !typed.is_empty();
        let set = "INSERT INTO locations VALUES (?1, ?2) ON CONFLICT DO UPDATE SET name = ?2";
        is_new.then(|| self.run(set, (typed.to_lowercase(), typed))).transpose()?;
        Ok(known.unwrap_or_else(|| typed.into()))
    }

    /// The same for a location that has copies, with nothing written.
    pub fn known_location(&self, typed: &str) -> Result<Option<String>> {
        let find = "SELECT name FROM locations WHERE key = ?
                        AND EXISTS (SELECT 1 FROM entries WHERE location = name AND NOT removed)";
        self.value(find, [one_line(typed).to_lowercase()])
    }

    /// The first copy that came from an origin and is still there.
    pub fn first_from(&self, origin: &str) -> Result<Option<Entry>> {
        let id =
            self.value("SELECT id FROM entries WHERE origin = ? AND NOT +removed", [origin])?;
        Ok(id.map(|id| self.get(id)).transpose()?.flatten())
    }

    /// The copies of a batch that were read from files, each with its origin.
    pub fn read_from_files(&self, batch: &str) -> Result<Vec<(String, Entry)>> {
        let find = "SELECT origin, id FROM entries
                    WHERE batch = ? AND source = 'file' AND origin IS NOT NULL AND NOT removed";
        let all: Vec<(String, i64)> = self.rows(find, [one_line(batch)])?;
        let entry = |(origin, id)| Ok((origin, self.get(id)?.context("the entry has gone")?));
        all.into_iter().map(entry).collect()
    }

    /// Removes what came from an origin.
    pub fn remove_from(&self, origin: &str) -> Result<()> {
        self.run("UPDATE entries SET removed = 1 WHERE origin = ?", [origin]).map(drop)
    }

    /// Lets a file count again for what has been removed since it came.
    pub fn forget_removed(&self, origin: &str) -> Result<()> {
        self.run("UPDATE entries SET origin = NULL WHERE origin = ? AND removed", [origin])
            .map(drop)
    }
}

/// Identifies a file by its content, so that it is known again after a move or a new name.
pub(crate) fn fingerprint(document: &Document) -> Result<String> {
    fingerprint_of(document.file.source.reader()?)
}

pub(crate) fn fingerprint_of(mut content: impl std::io::Read) -> Result<String> {
    let mut hash = IoWrapper(Sha256::new());
    std::io::copy(&mut content, &mut hash)?;
    Ok(format!("sha256:{}", hex(&hash.0.finalize())))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A short name for some text. It starts with a letter, so that no spreadsheet takes it for a
/// number.
pub(super) fn digest(text: &str) -> String {
    format!("x{}", hex(&Sha256::digest(text)[..10]))
}
