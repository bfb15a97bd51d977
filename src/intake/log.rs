//! The entries. Every change is on disk by the time its method, or the step around it, returns.

use super::entry::{Arrival, Entry, SELECT_ENTRIES, now};
use super::{items, schema};
use crate::Kind;
use crate::present::escape::one_line;
use anyhow::{Context, Result, ensure};
use rusqlite::{
    Connection, ErrorCode, OptionalExtension, Transaction, TransactionBehavior, params,
};
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempDir;

pub(crate) struct Log {
    pub(super) connection: Connection,
    pub path: PathBuf,
    pub(super) has_triggers: Cell<bool>,
    /// Holds the upgraded copy of an older log that is only being read.
    _copy: Option<TempDir>,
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
    /// These two hold for all copies of a number. An empty one brings the catalogue's back.
    pub title: Option<String>,
    pub composer: Option<String>,
    pub publisher_number: Option<String>,
    pub batch: Option<String>,
    pub note: Option<String>,
    pub qualifier: Option<String>,
    pub item: Option<String>,
    pub removed: Option<bool>,
}

impl Amendment {
    pub fn texts(&self) -> [Option<&str>; 7] {
        [
            &self.title,
            &self.composer,
            &self.publisher_number,
            &self.batch,
            &self.note,
            &self.qualifier,
            &self.item,
        ]
        .map(Option::as_deref)
    }
}

/// Whether an error means only that another program is using the log.
pub(crate) fn is_busy(error: &anyhow::Error) -> bool {
    error.downcast_ref().and_then(rusqlite::Error::sqlite_error_code)
        == Some(ErrorCode::DatabaseBusy)
}

impl Log {
    /// Where the log is kept unless the user names a file.
    pub fn default_path() -> Result<PathBuf> {
        let folder = dirs::data_dir().context("there is no data folder; name a file with --db")?;
        Ok(folder.join("ismn").join("intake.db"))
    }

    fn new(path: &Path, opened: Result<(Connection, Option<TempDir>)>) -> Result<Self> {
        let (connection, _copy) = opened.with_context(|| path.display().to_string())?;
        Ok(Self { connection, path: path.into(), has_triggers: Cell::new(false), _copy })
    }

    /// Opens a log, making it and its folder if need be.
    pub fn open(path: &Path) -> Result<Self> {
        let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        Self::new(path, folder.map_err(Into::into).and_then(|()| Ok((schema::open(path)?, None))))
    }

    /// Opens a log that must be there already. Unless `will_write`, it stays as it is, however old.
    pub fn open_existing(path: &Path, will_write: bool) -> Result<Self> {
        ensure!(path.exists(), "{}: there is no such intake log", path.display());
        if will_write { Self::open(path) } else { Self::new(path, schema::open_to_read(path)) }
    }

    /// A connection for another thread.
    pub fn another_connection(&self) -> Result<Self> {
        Self::new(&self.path, schema::connect(&self.path).map(|connection| (connection, None)))
    }

    /// Does all of some work or none of it.
    pub(super) fn transact<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if !self.connection.is_autocommit() {
            return work();
        }
        let transaction =
            Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate)?;
        let result = work()?;
        transaction.commit()?;
        Ok(result)
    }

    /// An entry, even if it has been removed.
    pub fn entry(&self, id: i64) -> Result<Option<Entry>> {
        let mut find = self.connection.prepare_cached(&format!("{SELECT_ENTRIES} WHERE id = ?"))?;
        find.query_and_then([id], Entry::read)?.next().transpose()
    }

    pub fn add(&self, arrival: &Arrival<'_>) -> Result<Added> {
        let name = arrival.ean.map_or("the entry".into(), crate::present::number);
        self.transact(|| self.try_add(arrival))
            .with_context(|| format!("{}: cannot save {name}", self.path.display()))
    }

    fn try_add(&self, arrival: &Arrival<'_>) -> Result<Added> {
        let ean = arrival.ean.map(|ean| ean.to_string()).unwrap_or_default();
        let find = "SELECT id FROM entries WHERE origin = ? AND ean = ?";
        let known = self
            .connection
            .query_row(find, params![arrival.origin, ean], |row| row.get(0))
            .optional()?;
        let id = known.map_or_else(|| self.insert(arrival, &ean), Ok)?;
        let first = "SELECT min(time) FROM entries WHERE ean = ? AND ean != '' AND NOT removed";
        let first_time: Option<String> =
            self.connection.query_row(first, [&ean], |row| row.get(0))?;
        let entry = self.entry(id)?.context("the entry has gone")?;
        Ok(Added {
            first_time: first_time.unwrap_or_else(|| entry.time.clone()),
            entry,
            repeat: known.is_some(),
        })
    }

    fn insert(&self, arrival: &Arrival<'_>, ean: &str) -> Result<i64> {
        let Arrival { file, batch, note, title, publisher_number, qualifier, item, .. } = *arrival;
        let [file, batch, note, title, publisher_number, qualifier, item] =
            [file, batch, note, title, publisher_number, qualifier, item].map(one_line);
        items::check(&self.connection, &item, None)?;
        if arrival.ean.is_some_and(|ean| matches!(ean.kind(), Kind::Ismn | Kind::Isbn)) {
            self.connection.execute("INSERT OR IGNORE INTO lookups (ean) VALUES (?)", [ean])?;
        }
        self.connection.execute(
            "INSERT INTO entries (ean, time, source, file, batch, note, origin, own_title, publisher_number, qualifier, item)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            params![ean, now(), arrival.source.as_str(), file, batch, note, arrival.origin, title, publisher_number, qualifier, item],
        )?;
        let id = self.connection.last_insert_rowid();
        self.assign(&self.entry(id)?.context("the entry has gone")?)?;
        Ok(id)
    }

    /// Gives `None` if there is no such entry.
    pub fn amend(&self, id: i64, change: &Amendment) -> Result<Option<Entry>> {
        self.transact(|| {
            let Some(before) = self.entry(id)? else { return Ok(None) };
            let [title, composer, publisher_number, batch, note, qualifier, item] = change.texts().map(|text| text.map(one_line));
            // While it was removed, its label may have gone to another copy.
            if item.is_some() || change.removed == Some(false) {
                items::check(&self.connection, item.as_ref().unwrap_or(&before.item), Some(id))?;
            }
            if before.ean.is_empty() {
                let set = "UPDATE entries SET own_title = coalesce(?, own_title), own_composer = coalesce(?, own_composer) WHERE id = ?";
                self.connection.execute(set, (&title, &composer, id))?;
            } else if title.is_some() || composer.is_some() {
                let set = "INSERT INTO corrections VALUES (?1, coalesce(?2, ''), coalesce(?3, '')) ON CONFLICT
                           DO UPDATE SET fixed_title = coalesce(?2, fixed_title), fixed_composer = coalesce(?3, fixed_composer)";
                self.connection.execute(set, (&before.ean, &title, &composer))?;
            }
            self.connection.execute(
                "UPDATE entries SET publisher_number = coalesce(?, publisher_number), batch = coalesce(?, batch), note = coalesce(?, note),
                                    qualifier = coalesce(?, qualifier), item = coalesce(?, item), removed = coalesce(?, removed) WHERE id = ?",
                params![publisher_number, batch, note, qualifier, item, change.removed, id],
            )?;
            let after = self.entry(id)?.context("the entry has gone")?;
            if after.name().is_empty() {
                return Err(items::Refused("a score without a number needs a title or a publisher's number".into()).into());
            }
            if after.keys().first() != before.keys().first() || (after.order.is_empty() && after.keys() != before.keys()) {
                self.assign(&after)?;
            }
            self.entry(id)
        })
    }

    /// Removes what came from an origin.
    pub fn remove_from(&self, origin: &str) -> Result<()> {
        Ok(self
            .connection
            .execute("UPDATE entries SET removed = 1 WHERE origin = ?", [origin])
            .map(drop)?)
    }

    /// The number of entries, and of different titles among them.
    pub fn totals(&self) -> Result<[i64; 2]> {
        let count = "SELECT count(*), count(DISTINCT iif(ean = '', publisher_number || ' ' || own_title, ean)) FROM entries WHERE NOT removed";
        Ok(self.connection.query_row(count, [], |row| Ok([row.get(0)?, row.get(1)?]))?)
    }

    /// Differs from its last value whenever this or another program has changed the log. It does
    /// not wait for a busy one.
    pub fn revision(&self) -> Result<String> {
        self.connection.busy_timeout(Duration::from_millis(300))?;
        let others =
            self.connection.pragma_query_value(None, "data_version", |row| row.get::<_, i64>(0));
        self.connection.busy_timeout(schema::BUSY_TIMEOUT)?;
        Ok(format!("{}.{}.{}", std::process::id(), others?, self.connection.total_changes()))
    }

    /// All of it as one file.
    pub fn back_up(&self) -> Result<Vec<u8>> {
        let (_folder, copy) = schema::copy(&self.connection)?;
        Ok(std::fs::read(copy)?)
    }
}
