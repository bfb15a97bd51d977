//! Readings of earlier runs, in the user's cache folder. Without it, all is only slower.

use crate::intake::fingerprint_of;
use crate::reading::Reading;
use crate::server::lock;
use rusqlite::Connection;
use std::fs::File;
use std::path::Path;
use std::sync::Mutex;

/// Readings are kept by content, so that they outlive a new name. A file's stamp spares reading its content.
const TABLES: &str = "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS files (path BLOB PRIMARY KEY, stamp TEXT, fingerprint TEXT);
    CREATE TABLE IF NOT EXISTS readings (fingerprint TEXT PRIMARY KEY, reading TEXT)";

/// On Windows the cache folder is also the data folder, where `ismn` holds the intake log. People
/// are told that they may delete the cache, so it must lie apart from that.
const FOLDER: &str = "ismn-cache";

pub(super) struct Cache(Option<Mutex<Connection>>);

/// Differs whenever the file has been written, also by a copy that keeps its date.
fn stamp(path: &Path) -> Option<String> {
    let file = path.metadata().ok()?;
    #[cfg(unix)]
    let changed = {
        use std::os::unix::fs::MetadataExt;
        (file.ctime(), file.ctime_nsec())
    };
    #[cfg(not(unix))]
    let changed = file.created().ok();
    Some(format!("{} {:?} {changed:?}", file.len(), file.modified().ok()?))
}

fn connect(path: &Path) -> Option<Connection> {
    let connection = Connection::open(path).ok()?;
    connection.execute_batch(TABLES).ok()?;
    let check: String = connection.query_row("PRAGMA quick_check", [], |row| row.get(0)).ok()?;
    (check == "ok").then_some(connection)
}

/// What is known of a file before its pages are read.
pub(super) struct Lookup {
    stamp: Option<String>,
    /// Empty if its content cannot be read.
    pub fingerprint: String,
    pub reading: Option<Reading>,
}

impl Cache {
    /// Each version has its own, since a later one may read more. A damaged one is begun again.
    pub fn open() -> Self {
        let open = || {
            let folder = dirs::cache_dir()?.join(FOLDER);
            std::fs::create_dir_all(&folder).ok()?;
            let name = concat!("readings-", env!("CARGO_PKG_VERSION"), ".db");
            connect(&folder.join(name)).or_else(|| {
                for ending in ["", "-wal", "-shm"] {
                    std::fs::remove_file(folder.join(format!("{name}{ending}")))
                        .unwrap_or_default();
                }
                connect(&folder.join(name))
            })
        };
        Self(open().map(Mutex::new))
    }

    pub fn look_up(&self, path: &Path) -> Lookup {
        let (name, stamp) = (path.as_os_str().as_encoded_bytes(), stamp(path));
        let by_stamp =
            self.find("SELECT fingerprint FROM files WHERE path = ? AND stamp = ?", (name, &stamp));
        let fingerprint = by_stamp.or_else(|| {
            let fingerprint = fingerprint_of(File::open(path).ok()?).ok()?;
            self.run("REPLACE INTO files VALUES (?, ?, ?)", (name, &stamp, &fingerprint));
            Some(fingerprint)
        });
        let text = self.find("SELECT reading FROM readings WHERE fingerprint = ?", [&fingerprint]);
        let reading = text.and_then(|text| serde_json::from_str(&text).ok());
        Lookup { stamp, fingerprint: fingerprint.unwrap_or_default(), reading }
    }

    /// A failure is not kept, since it may pass, and neither is the reading of a file that was
    /// written meanwhile.
    pub fn keep(&self, path: &Path, lookup: &Lookup, reading: &Reading) {
        if !reading.has_failed() && !lookup.fingerprint.is_empty() && stamp(path) == lookup.stamp {
            let text = serde_json::to_string(reading).ok();
            self.run("REPLACE INTO readings VALUES (?, ?)", (&lookup.fingerprint, text));
        }
    }

    fn run(&self, statement: &str, values: impl rusqlite::Params) {
        if let Some(connection) = &self.0 {
            lock(connection).execute(statement, values).unwrap_or_default();
        }
    }

    fn find(&self, query: &str, values: impl rusqlite::Params) -> Option<String> {
        let connection = lock(self.0.as_ref()?);
        connection.prepare_cached(query).ok()?.query_row(values, |row| row.get(0)).ok()
    }
}
