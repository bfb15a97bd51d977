//! Opens a log file, and brings an older one up to date.

use anyhow::{Result, bail, ensure};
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
const MIGRATIONS: [&str; 3] = [
    "
    CREATE TABLE entries (
        id      INTEGER PRIMARY KEY AUTOINCREMENT,
        ean     TEXT NOT NULL,
        time    TEXT NOT NULL,
        source  TEXT NOT NULL,
        file    TEXT NOT NULL DEFAULT '',
        batch   TEXT NOT NULL DEFAULT '',
        note    TEXT NOT NULL DEFAULT '',
        origin  TEXT,
        removed INTEGER NOT NULL DEFAULT 0,
        UNIQUE (origin, ean)
    );
    CREATE INDEX entries_by_number ON entries (ean) WHERE NOT removed;
    CREATE TABLE lookups (
        ean       TEXT PRIMARY KEY,
        outcome   TEXT NOT NULL DEFAULT 'pending',
        detail    TEXT NOT NULL DEFAULT '',
        catalogue TEXT NOT NULL DEFAULT '',
        composer  TEXT NOT NULL DEFAULT '',
        title     TEXT NOT NULL DEFAULT '',
        publisher TEXT NOT NULL DEFAULT '',
        year      TEXT NOT NULL DEFAULT '',
        failures  INTEGER NOT NULL DEFAULT 0,
        due       INTEGER DEFAULT 0
    );
    CREATE INDEX lookups_due ON lookups (due) WHERE due IS NOT NULL;
",
    "
    -- A score without a number has an empty ean, and its own title or publisher's number.
    ALTER TABLE entries ADD COLUMN own_title        TEXT NOT NULL DEFAULT '';
    ALTER TABLE entries ADD COLUMN publisher_number TEXT NOT NULL DEFAULT '';
    ALTER TABLE entries ADD COLUMN qualifier        TEXT NOT NULL DEFAULT '';
    ALTER TABLE entries ADD COLUMN item             TEXT NOT NULL DEFAULT '';
    CREATE UNIQUE INDEX entries_by_item ON entries (item) WHERE item != '' AND NOT removed;
    -- These are the notes that the page used to suggest, to serve as qualifiers.
    UPDATE entries SET qualifier = note
        WHERE note IN ('score', 'parts', 'score and parts', 'vocal score', 'study score');
    ALTER TABLE lookups ADD COLUMN edition TEXT NOT NULL DEFAULT '';
    ALTER TABLE lookups ADD COLUMN chosen  INTEGER;
    CREATE TABLE matches (
        ean    TEXT NOT NULL,
        place  INTEGER NOT NULL,
        record TEXT NOT NULL,
        PRIMARY KEY (ean, place)
    );
    CREATE TABLE orders (
        batch    TEXT NOT NULL,
        ean      TEXT NOT NULL,
        quantity INTEGER NOT NULL,
        title    TEXT NOT NULL,
        PRIMARY KEY (batch, ean)
    );
",
    "
    CREATE TABLE order_lists (
        id     INTEGER PRIMARY KEY AUTOINCREMENT,
        name   TEXT NOT NULL,
        time   TEXT NOT NULL,
        closed INTEGER NOT NULL DEFAULT 0
    );
    -- A copy counts against a line if it has the line's key: the number, or else what names the score.
    CREATE TABLE order_lines (
        id               INTEGER PRIMARY KEY AUTOINCREMENT,
        list             INTEGER NOT NULL,
        key              TEXT NOT NULL,
        ean              TEXT NOT NULL,
        publisher_number TEXT NOT NULL,
        title            TEXT NOT NULL,
        quantity         INTEGER NOT NULL
    );
    CREATE INDEX order_lines_by_key ON order_lines (key);
    CREATE INDEX order_lines_by_list ON order_lines (list);
    ALTER TABLE entries ADD COLUMN own_composer TEXT NOT NULL DEFAULT '';
    ALTER TABLE entries ADD COLUMN line         INTEGER;
    ALTER TABLE entries ADD COLUMN sending      INTEGER;
    CREATE INDEX entries_by_line ON entries (line) WHERE NOT removed;
    -- Each batch's order becomes one of its own, with the copies that had counted against it.
    INSERT INTO order_lists (name, time)
        SELECT batch, strftime('%Y-%m-%dT%H:%M:%SZ') FROM orders GROUP BY batch ORDER BY min(rowid);
    INSERT INTO order_lines (list, key, ean, publisher_number, title, quantity)
        SELECT id, ean, ean, '', title, quantity FROM orders JOIN order_lists ON name = batch
        WHERE quantity > 0 ORDER BY id, orders.rowid;
    UPDATE entries SET line = (SELECT order_lines.id FROM order_lines JOIN order_lists ON order_lists.id = list
                               WHERE key = entries.ean AND name = entries.batch);
    UPDATE order_lists SET name = 'Order' WHERE name = '';
    DROP TABLE orders;
    -- What the user has typed over a catalogue's or an order's words.
    CREATE TABLE corrections (
        ean            TEXT PRIMARY KEY,
        fixed_title    TEXT NOT NULL,
        fixed_composer TEXT NOT NULL
    );
    ALTER TABLE lookups ADD COLUMN refused INTEGER NOT NULL DEFAULT 0;
    -- Copies that were only marked as sent have no file.
    CREATE TABLE sendings (
        id         INTEGER PRIMARY KEY AUTOINCREMENT,
        time       TEXT NOT NULL,
        copies     INTEGER NOT NULL,
        taken_back INTEGER NOT NULL DEFAULT 0,
        format     TEXT NOT NULL,
        file       BLOB
    );
    CREATE TABLE holding_lists (
        id      INTEGER PRIMARY KEY AUTOINCREMENT,
        name    TEXT NOT NULL,
        time    TEXT NOT NULL,
        numbers INTEGER NOT NULL
    );
    CREATE TABLE holdings (list INTEGER, ean TEXT, PRIMARY KEY (list, ean)) WITHOUT ROWID;
    CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    INSERT INTO settings SELECT 'last_earlier_entry', max(id) FROM entries WHERE NOT removed HAVING count(*) > 0;
    -- For undoing: each value as it was before a step. A row that the step added has no field.
    CREATE TABLE steps (id INTEGER PRIMARY KEY AUTOINCREMENT, what TEXT NOT NULL);
    CREATE TABLE changes (step INTEGER NOT NULL, kind TEXT NOT NULL, row INTEGER NOT NULL, field TEXT, value);
    CREATE INDEX changes_by_step ON changes (step);
",
];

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
    Ok(connection)
}

fn version(connection: &Connection) -> Result<usize> {
    known_version(connection.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

fn known_version(version: u32) -> Result<usize> {
    ensure!(
        version as usize <= MIGRATIONS.len(),
        "this log was written by a newer ismn (format {version}, and this one knows {}); upgrade ismn to open it",
        MIGRATIONS.len()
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
            bail!("this is not an intake log; choose another file")
        }
        (Some(version), Some(APPLICATION_ID)) => {
            known_version(u32::from_be_bytes(version)).map(drop)
        }
        _ => bail!("this is another program's database, not an intake log; choose another file"),
    }
}
