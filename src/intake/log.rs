//! The log's file. Every change is on disk by the time its method, or the step around it, returns.

use super::schema;
use crate::messages::{Message, message};
use anyhow::{Context, Result, ensure};
use rusqlite::{
    Connection, ErrorCode, OptionalExtension, Params, Row, Transaction, TransactionBehavior,
    types::FromSql,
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

/// Why a request was not carried out. It is the request's fault and not the log's.
#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
pub(crate) struct Refused {
    /// What a program or a page can test for, such as `copies`.
    pub kind: &'static str,
    pub reason: Message,
}

pub(crate) fn refuse<T>(kind: &'static str, reason: impl Into<Message>) -> Result<T> {
    Err(Refused { kind, reason: reason.into() }.into())
}

/// Whether an error means only that another program is using the log.
pub(crate) fn is_busy(error: &anyhow::Error) -> bool {
    error.downcast_ref().and_then(rusqlite::Error::sqlite_error_code)
        == Some(ErrorCode::DatabaseBusy)
}

/// Declares the parts of a log. Each has the methods for one kind of thing, and the log's own.
macro_rules! parts {
    ($($(#[$doc:meta])* $method:ident: $name:ident,)*) => {$(
        $(#[$doc])*
        pub(crate) struct $name<'a>(&'a Log);

        impl std::ops::Deref for $name<'_> {
            type Target = Log;
            fn deref(&self) -> &Log {
                self.0
            }
        }

        impl Log {
            pub fn $method(&self) -> $name<'_> {
                $name(self)
            }
        }
    )*};
}

parts! {
    /// Publications, with their words and numbers.
    titles: Titles,
    /// Their copies, in lots, with labels and locations.
    copies: Copies,
    orders: Orders,
    /// The files that have gone to the catalogue.
    sendings: Sendings,
    /// The steps that can be undone.
    history: History,
    /// What a catalogue has answered.
    lookups: Lookups,
    /// Lists that have been taken in, and those that are only consulted.
    lists: Lists,
    /// The stock check that is going on.
    stock: Stock,
}

/// SQLite's own words for a full disk are only a code.
fn explained(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref().and_then(rusqlite::Error::sqlite_error_code) {
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => {
            message!("log.cannot_grow").into()
        }
        _ => error,
    }
}

impl Log {
    /// Where the log is kept unless the user names a file.
    pub fn default_path() -> Result<PathBuf> {
        // Windows' roaming folder, which earlier releases used, is often on a network share.
        let [roaming, local] = [dirs::data_dir(), dirs::data_local_dir()]
            .map(|folder| Some(folder?.join("ismn").join("intake.db")));
        roaming
            .filter(|log| log.exists())
            .or(local)
            .context("there is no data folder; name a file with --db")
    }

    fn new(path: &Path, opened: Result<(Connection, Option<TempDir>)>) -> Result<Self> {
        let (connection, _copy) = opened.with_context(|| path.display().to_string())?;
        connection.set_prepared_statement_cache_capacity(128);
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
        let result = work().map_err(explained)?;
        transaction.commit().map_err(|error| explained(error.into()))?;
        Ok(result)
    }

    /// The rows of a query, each made into a value by its columns' names.
    pub(super) fn read<T>(
        &self,
        query: &str,
        values: impl Params,
        read: impl FnMut(&Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.connection.prepare_cached(query)?.query_and_then(values, read)?.collect()
    }

    /// The first value of each row.
    pub(super) fn column<T: FromSql>(&self, query: &str, values: impl Params) -> Result<Vec<T>> {
        self.read(query, values, |row| Ok(row.get(0)?))
    }

    /// The rows of a query, each as a tuple.
    pub(super) fn rows<T>(&self, query: &str, values: impl Params) -> Result<Vec<T>>
    where
        T: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error>,
    {
        let mut statement = self.connection.prepare_cached(query)?;
        Ok(statement.query_map(values, |row| row.try_into())?.collect::<Result<_, _>>()?)
    }

    /// The first value of a query's first row.
    pub(super) fn value<T: FromSql>(&self, query: &str, values: impl Params) -> Result<Option<T>> {
        Ok(self.connection.prepare_cached(query)?.query_row(values, |row| row.get(0)).optional()?)
    }

    /// Runs a statement, and gives how many rows it changed.
    pub(super) fn run(&self, statement: &str, values: impl Params) -> Result<usize> {
        Ok(self.connection.prepare_cached(statement)?.execute(values)?)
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
}
