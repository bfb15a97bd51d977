//! The entries. Every change is on disk by the time its method returns.

use super::entry::{Arrival, Entry};
use super::schema;
use crate::Ismn;
use crate::present::escape::one_line;
use anyhow::{Context, Result, ensure};
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, Row, TransactionBehavior, named_params, params};
use std::path::{Path, PathBuf};

const SELECT_ENTRIES: &str = "
    SELECT id, ean, time, (SELECT count(*) FROM entries AS copy WHERE copy.ean = entries.ean AND NOT removed),
           batch, note, source, file, composer, title, publisher, year, outcome, detail
    FROM entries LEFT JOIN lookups USING (ean)";

pub(crate) struct Log {
    pub(super) connection: Connection,
    pub path: PathBuf,
}

/// What became of an arrival.
pub(crate) struct Added {
    pub entry: Entry,
    /// Whether the entry was there already, from the same origin.
    pub repeat: bool,
    /// When the first copy was taken in.
    pub first_time: String,
}

/// Which entries to give. The default is all.
#[derive(Default)]
pub(crate) struct Filter {
    pub search: String,
    pub batch: Option<String>,
    pub since: Option<Timestamp>,
}

fn timestamp(time: Timestamp) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}

fn entry(row: &Row<'_>) -> Result<Entry> {
    let text = |column: usize| row.get::<_, Option<String>>(column).map(Option::unwrap_or_default);
    let (id, ean) = (row.get(0)?, text(1)?);
    let ismn: Ismn = ean.parse().with_context(|| format!("entry {id} is damaged"))?;
    Ok(Entry {
        id,
        ismn: ismn.to_string(),
        ean,
        legacy: ismn.legacy(),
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
        lookup: text(12)?,
        lookup_detail: text(13)?,
    })
}

impl Log {
    /// Where the log is kept unless the user names a file.
    pub fn default_path() -> Result<PathBuf> {
        let folder = dirs::data_dir().context("there is no data folder; name a file with --db")?;
        Ok(folder.join("ismn").join("intake.db"))
    }

    /// Opens a log, making it and its folder if need be.
    pub fn open(path: &Path) -> Result<Self> {
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        let connection = folder.map_err(Into::into).and_then(|()| schema::open(path));
        Ok(Self {
            connection: connection.with_context(|| path.display().to_string())?,
            path: path.into(),
        })
    }

    /// Opens a log that must be there already.
    pub fn open_existing(path: &Path) -> Result<Self> {
        ensure!(path.exists(), "{}: there is no such intake log", path.display());
        Self::open(path)
    }

    /// A connection for another thread.
    pub fn another_connection(&self) -> Result<Self> {
        Ok(Self { connection: schema::connect(&self.path)?, path: self.path.clone() })
    }

    pub fn add(&mut self, arrival: &Arrival<'_>) -> Result<Added> {
        self.try_add(arrival)
            .with_context(|| format!("{}: cannot save {}", self.path.display(), arrival.ismn))
    }

    fn try_add(&mut self, arrival: &Arrival<'_>) -> Result<Added> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let ean = arrival.ismn.ean().to_string();
        let find = "SELECT id FROM entries WHERE origin = ? AND ean = ?";
        let known: Option<i64> = transaction
            .query_row(find, params![arrival.origin, ean], |row| row.get(0))
            .optional()?;
        let id = match known {
            Some(id) => id,
            None => {
                let [file, batch, note] = [arrival.file, arrival.batch, arrival.note].map(one_line);
                transaction.execute("INSERT OR IGNORE INTO lookups (ean) VALUES (?)", [&ean])?;
                transaction.execute(
                    "INSERT INTO entries (ean, time, source, file, batch, note, origin) VALUES (?, ?, ?, ?, ?, ?, ?)",
                    params![ean, timestamp(Timestamp::now()), arrival.source.as_str(), file, batch, note, arrival.origin],
                )?;
                transaction.last_insert_rowid()
            }
        };
        let first = "SELECT min(time) FROM entries WHERE ean = ? AND NOT removed";
        let first_time: Option<String> = transaction.query_row(first, [&ean], |row| row.get(0))?;
        let entry = transaction.query_row_and_then(
            &format!("{SELECT_ENTRIES} WHERE id = ?"),
            [id],
            entry,
        )?;
        transaction.commit()?;
        Ok(Added {
            first_time: first_time.unwrap_or_else(|| entry.time.clone()),
            entry,
            repeat: known.is_some(),
        })
    }

    /// Changes an entry's note, or removes or restores it; a removed one stays in the file.
    /// Gives `None` if there is no such entry.
    pub fn amend(
        &self,
        id: i64,
        note: Option<&str>,
        removed: Option<bool>,
    ) -> Result<Option<Entry>> {
        let update = "UPDATE entries SET note = coalesce(?, note), removed = coalesce(?, removed) WHERE id = ?";
        if self.connection.execute(update, params![note.map(one_line), removed, id])? == 0 {
            return Ok(None);
        }
        self.connection
            .query_row_and_then(&format!("{SELECT_ENTRIES} WHERE id = ?"), [id], entry)
            .map(Some)
    }

    /// The newest entries that pass `filter`, newest first.
    pub fn newest(&self, filter: &Filter, limit: u32) -> Result<Vec<Entry>> {
        let search = filter.search.trim();
        let text =
            format!("%{}%", search.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_"));
        // Part of a number, with or without hyphens and in either form.
        let bare = search
            .to_uppercase()
            .replace("ISMN", "")
            .replace(['-', ' '], "")
            .replacen('M', "9790", 1);
        let digits = (bare.len() > 1 && bare != "9790" && bare.bytes().all(|b| b.is_ascii_digit()))
            .then_some(bare);
        let mut statement = self.connection.prepare_cached(&format!(
            r"{SELECT_ENTRIES}
              WHERE NOT removed AND (:batch IS NULL OR batch = :batch) AND (:since IS NULL OR time >= :since)
                AND (:text = '%%' OR instr(ean, :digits)
                     OR concat_ws(' ', ean, batch, note, file, composer, title, publisher) LIKE :text ESCAPE '\')
              ORDER BY id DESC LIMIT :limit"
        ))?;
        let (since, batch) = (filter.since.map(timestamp), filter.batch.as_deref().map(one_line));
        let values = named_params! {":batch": batch, ":since": since, ":text": text, ":digits": digits, ":limit": limit};
        statement.query_and_then(values, entry)?.collect()
    }

    /// All the entries that pass `filter`, oldest first.
    pub fn all(&self, filter: &Filter) -> Result<Vec<Entry>> {
        let mut entries = self.newest(filter, u32::MAX)?;
        entries.reverse();
        Ok(entries)
    }

    /// The number of entries, and of different ISMNs among them.
    pub fn totals(&self) -> Result<[i64; 2]> {
        let count = "SELECT count(*), count(DISTINCT ean) FROM entries WHERE NOT removed";
        Ok(self.connection.query_row(count, [], |row| Ok([row.get(0)?, row.get(1)?]))?)
    }

    /// Differs from its last value whenever this or another program has changed the log.
    pub fn revision(&self) -> Result<String> {
        let others: i64 =
            self.connection.pragma_query_value(None, "data_version", |row| row.get(0))?;
        Ok(format!("{}.{others}.{}", std::process::id(), self.connection.total_changes()))
    }
}
