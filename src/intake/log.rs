//! The entries. Every change is on disk by the time its method returns.

use super::entry::{Arrival, Entry, SELECT_ENTRIES, timestamp};
use super::{items, schema};
use crate::Kind;
use crate::present::escape::one_line;
use anyhow::{Context, Result, ensure};
use jiff::Timestamp;
use rusqlite::{Connection, OptionalExtension, TransactionBehavior, params};
use std::path::{Path, PathBuf};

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

/// Changes to an entry. A removed one stays in the file.
#[derive(Default, serde::Deserialize)]
pub(crate) struct Amendment {
    pub note: Option<String>,
    pub qualifier: Option<String>,
    pub item: Option<String>,
    pub removed: Option<bool>,
}

fn entry(connection: &Connection, id: i64) -> Result<Option<Entry>> {
    connection
        .prepare_cached(&format!("{SELECT_ENTRIES} WHERE id = ?"))?
        .query_and_then([id], Entry::read)?
        .next()
        .transpose()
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
        let name = arrival.ean.map_or("the entry".into(), crate::present::number);
        self.try_add(arrival)
            .with_context(|| format!("{}: cannot save {name}", self.path.display()))
    }

    fn try_add(&mut self, arrival: &Arrival<'_>) -> Result<Added> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let ean = arrival.ean.map(|ean| ean.to_string()).unwrap_or_default();
        let find = "SELECT id FROM entries WHERE origin = ? AND ean = ?";
        let known: Option<i64> = transaction
            .query_row(find, params![arrival.origin, ean], |row| row.get(0))
            .optional()?;
        let id = match known {
            Some(id) => id,
            None => {
                let Arrival { file, batch, note, title, publisher_number, qualifier, item, .. } =
                    *arrival;
                let [file, batch, note, title, publisher_number, qualifier, item] =
                    [file, batch, note, title, publisher_number, qualifier, item].map(one_line);
                items::check(&transaction, &item, None)?;
                if arrival.ean.is_some_and(|ean| matches!(ean.kind(), Kind::Ismn | Kind::Isbn)) {
                    transaction
                        .execute("INSERT OR IGNORE INTO lookups (ean) VALUES (?)", [&ean])?;
                }
                let (time, source) = (timestamp(Timestamp::now()), arrival.source.as_str());
                transaction.execute(
                    "INSERT INTO entries (ean, time, source, file, batch, note, origin, own_title, publisher_number, qualifier, item)
                     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    params![ean, time, source, file, batch, note, arrival.origin, title, publisher_number, qualifier, item],
                )?;
                transaction.last_insert_rowid()
            }
        };
        let first = "SELECT min(time) FROM entries WHERE ean = ? AND ean != '' AND NOT removed";
        let first_time: Option<String> = transaction.query_row(first, [&ean], |row| row.get(0))?;
        let entry = entry(&transaction, id)?.context("the entry has gone")?;
        transaction.commit()?;
        Ok(Added {
            first_time: first_time.unwrap_or_else(|| entry.time.clone()),
            entry,
            repeat: known.is_some(),
        })
    }

    /// Gives `None` if there is no such entry.
    pub fn amend(&mut self, id: i64, change: &Amendment) -> Result<Option<Entry>> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let Some(before) = entry(&transaction, id)? else { return Ok(None) };
        let [note, qualifier, item] = [&change.note, &change.qualifier, &change.item]
            .map(|text| text.as_deref().map(one_line));
        // While it was removed, its label may have gone to another copy.
        if item.is_some() || change.removed == Some(false) {
            items::check(&transaction, item.as_ref().unwrap_or(&before.item), Some(id))?;
        }
        transaction.execute(
            "UPDATE entries SET note = coalesce(?, note), qualifier = coalesce(?, qualifier), item = coalesce(?, item),
                                removed = coalesce(?, removed) WHERE id = ?",
            params![note, qualifier, item, change.removed, id],
        )?;
        let after = entry(&transaction, id)?;
        transaction.commit()?;
        Ok(after)
    }

    /// The entry that came from an origin, unless it has been removed.
    pub fn with_origin(&self, origin: &str) -> Result<Option<Entry>> {
        let find = "SELECT id FROM entries WHERE origin = ? AND NOT removed";
        let id = self.connection.query_row(find, [origin], |row| row.get(0)).optional()?;
        id.map_or(Ok(None), |id| entry(&self.connection, id))
    }

    /// The number of entries, and of different titles among them.
    pub fn totals(&self) -> Result<[i64; 2]> {
        let count = "SELECT count(*), count(DISTINCT nullif(ean, '')) + count(*) FILTER (WHERE ean = '') FROM entries WHERE NOT removed";
        Ok(self.connection.query_row(count, [], |row| Ok([row.get(0)?, row.get(1)?]))?)
    }

    /// Differs from its last value whenever this or another program has changed the log.
    pub fn revision(&self) -> Result<String> {
        let others: i64 =
            self.connection.pragma_query_value(None, "data_version", |row| row.get(0))?;
        Ok(format!("{}.{others}.{}", std::process::id(), self.connection.total_changes()))
    }
}
