//! Opens a log file, and brings an older one up to date.

use super::arrival::digest;
use crate::messages::message;
use anyhow::{Result, bail, ensure};
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::{Connection, OpenFlags, TransactionBehavior};
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempDir;

/// "ISMN", in the field of the header that SQLite keeps for this.
const APPLICATION_ID: [u8; 4] = *b"ISMN";
pub(super) const BUSY_TIMEOUT: Duration = Duration::from_secs(20);

/// Step n takes a log from version n to the next. A released step is never changed: add another,
/// and keep a log of the old version in `testdata/logs` for the tests to open.
const MIGRATIONS: [&str; 5] = [
    include_str!("formats/1.sql"),
    include_str!("formats/2.sql"),
    include_str!("formats/3.sql"),
    include_str!("formats/4.sql"),
    include_str!("formats/5.sql"),
];

const VIEWS: &str = include_str!("views.sql");

/// Only for a program's first connection: closing the file after a look at its header would
/// release the locks of any other.
pub(super) fn open(path: &Path) -> Result<Connection> {
    check_header(path)?;
    connect(path)
}

/// Opens a log without changing it. An older one is read from an upgraded copy, in the folder
/// that comes with it.
pub(super) fn open_to_read(path: &Path) -> Result<(Connection, Option<TempDir>)> {
    check_header(path)?;
    // Where it may, SQLite has to be able to roll back what a killed program left half done.
    let connection = connect_as_is(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    if version(&connection)? == MIGRATIONS.len() {
        connection.execute_batch(VIEWS)?;
        return Ok((connection, None));
    }
    let (folder, copy) = copy(&connection)?;
    Ok((connect(&copy)?, Some(folder)))
}

/// A whole copy of a log, in a folder that lasts until it is dropped.
pub(super) fn copy(connection: &Connection) -> Result<(TempDir, PathBuf)> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("copy.db");
    connection.execute("VACUUM INTO ?", [path.to_string_lossy()])?;
    Ok((folder, path))
}

fn connect_as_is(path: &Path, flags: OpenFlags) -> Result<Connection> {
    // An absolute path cannot be taken for `:memory:` or a URI.
    let connection = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    connection.pragma_update(None, "temp_store", "MEMORY")?;
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    let text = |call: &Context<'_>| call.get::<String>(0);
    connection.create_scalar_function("lower_case", 1, flags, move |call| {
        Ok(text(call)?.to_lowercase())
    })?;
    connection.create_scalar_function("digest", 1, flags, move |call| Ok(digest(&text(call)?)))?;
    Ok(connection)
}

pub(super) fn connect(path: &Path) -> Result<Connection> {
    let mut connection =
        connect_as_is(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
    // The default journal keeps the log one file that can be copied. With it, only EXTRA makes a
    // commit survive a power cut; macOS needs fullfsync as well.
    connection.execute_batch("PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON")?;
    if version(&connection)? < MIGRATIONS.len() {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        for step in &MIGRATIONS[version(&transaction)?..] {
            transaction.execute_batch(step)?;
        }
        transaction.pragma_update(None, "application_id", i32::from_be_bytes(APPLICATION_ID))?;
        transaction.pragma_update(None, "user_version", MIGRATIONS.len() as i64)?;
        transaction.commit()?;
    }
    connection.execute_batch(VIEWS)?;
    Ok(connection)
}

fn version(connection: &Connection) -> Result<usize> {
    known_version(connection.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

fn known_version(version: u32) -> Result<usize> {
    ensure!(
        version as usize <= MIGRATIONS.len(),
        message!("log.too_new", format = version, known = MIGRATIONS.len())
    );
    Ok(version as usize)
}

/// Looks at the file before SQLite does, since merely opening a database can write to it.
fn check_header(path: &Path) -> Result<()> {
    let mut header = Vec::new();
    match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        opened => opened?.take(100).read_to_end(&mut header)?,
    };
    let field = |at: usize| header.get(at..).and_then(<[u8]>::first_chunk::<4>).copied();
    match (field(60), field(68)) {
        _ if header.is_empty() => Ok(()),
        _ if !header.starts_with(b"SQLite format 3\0") => {
            bail!(message!("log.not_a_log"))
        }
        (Some(version), Some(APPLICATION_ID)) => {
            known_version(u32::from_be_bytes(version)).map(drop)
        }
        _ => bail!(message!("log.foreign")),
    }
}
