//! Readings of earlier runs, in the user's cache folder. Without it, all is only slower.

use super::reading::Reading;
use crate::input::walk::Found;
use crate::intake::fingerprint_of;
use crate::server::lock;
use anyhow::Result;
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

impl Cache {
    /// Each version has its own, since a later one may read more.
    pub fn open() -> Self {
        let open = || {
            let folder = dirs::cache_dir()?.join(FOLDER);
            std::fs::create_dir_all(&folder).ok()?;
            let connection = Connection::open(folder.join(concat!(
                "readings-",
                env!("CARGO_PKG_VERSION"),
                ".db"
            )))
            .ok()?;
            connection.execute_batch(TABLES).ok().map(|()| Mutex::new(connection))
        };
        Self(open())
    }

    /// Reads a file unless its reading is known. A failure is not kept, since it may pass.
    pub fn read(&self, file: Found) -> Result<Reading> {
        let Found::File(path) = &file else { return Reading::of(file, String::new()) };
        let (name, stamp) = (path.as_os_str().as_encoded_bytes().to_vec(), stamp(path));
        let by_stamp = "SELECT reading FROM files JOIN readings USING (fingerprint) WHERE path = ? AND stamp = ?";
        if let Some(reading) = self.find(by_stamp, (&name, &stamp)) {
            return Ok(reading);
        }
        let fingerprint =
            File::open(path).ok().and_then(|file| fingerprint_of(file).ok()).unwrap_or_default();
        let known = self.find("SELECT reading FROM readings WHERE fingerprint = ?", [&fingerprint]);
        let reading = known.map_or_else(|| Reading::of(file, fingerprint), Ok)?;
        if let Some(connection) =
            self.0.as_ref().filter(|_| !reading.has_failed() && !reading.fingerprint.is_empty())
        {
            let (connection, text) = (lock(connection), serde_json::to_string(&reading)?);
            let kept = connection
                .execute("REPLACE INTO readings VALUES (?, ?)", (&reading.fingerprint, text));
            kept.and_then(|_| {
                connection.execute(
                    "REPLACE INTO files VALUES (?, ?, ?)",
                    (name, stamp, &reading.fingerprint),
                )
            })
            .unwrap_or_default();
        }
        Ok(reading)
    }

    fn find(&self, query: &str, values: impl rusqlite::Params) -> Option<Reading> {
        let connection = lock(self.0.as_ref()?);
        let text: String =
            connection.prepare_cached(query).ok()?.query_row(values, |row| row.get(0)).ok()?;
        serde_json::from_str(&text).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_is_not_kept() {
        let connection = Connection::open_in_memory().unwrap();
        connection.execute_batch(TABLES).unwrap();
        let cache = Cache(Some(Mutex::new(connection)));
        let is_kept = |path: &str| {
            let reading = cache.read(Found::File(path.into())).unwrap();
            let find = "SELECT reading FROM readings WHERE fingerprint = ?";
            cache.find(find, [reading.fingerprint]).is_some()
        };
        assert_eq!(
            ["testdata/covers/back.jpg", "testdata/refused/password.pdf"].map(is_kept),
            [true, false]
        );
    }
}
