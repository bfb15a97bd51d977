//! A whole log as one file, and going back to such a file.

use super::log::{Log, refuse};
use super::schema;
use crate::disk;
use crate::messages::{Message, message};
use anyhow::{Context, Result};
use rusqlite::backup::{Backup, StepResult};
use std::path::PathBuf;

/// What tells one state of a log from another.
#[derive(serde::Serialize)]
pub(crate) struct Extent {
    copies: i64,
    /// When the last of them came.
    latest: Option<String>,
}

/// A back-up that has been found sound, and brought up to date.
pub(crate) struct Restorable {
    pub log: Log,
    _folder: tempfile::TempDir,
}

impl Restorable {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("back-up.db");
        std::fs::write(&path, bytes)?;
        let check = || {
            // An empty file would become a new log.
            anyhow::ensure!(!bytes.is_empty(), message!("backup.empty"));
            anyhow::ensure!(is_whole(bytes), message!("backup.damaged"));
            let log = Log::open(&path)?;
            let verdict: Option<String> = log.value("PRAGMA quick_check", [])?;
            anyhow::ensure!(verdict.as_deref() == Some("ok"), message!("backup.damaged"));
            Ok(log)
        };
        match check() {
            Ok(log) => Ok(Self { log, _folder: folder }),
            Err(error) => {
                let reason = error.downcast_ref::<Message>().cloned();
                let reason = reason.unwrap_or_else(|| message!("backup.damaged"));
                refuse("file", message!("backup.unusable", reason = reason))
            }
        }
    }
}

/// SQLite reads zeros past a file's end, so only the header's count of pages shows that it is cut
/// short.
fn is_whole(bytes: &[u8]) -> bool {
    let (Some(&[high, low]), Some(&[a, b, c, d])) = (bytes.get(16..18), bytes.get(28..32)) else {
        return true;
    };
    let page = if low == 1 { 1 << 16 } else { u64::from(high) << 8 };
    !bytes.starts_with(b"SQLite")
        || bytes.len() as u64 >= page * u64::from(u32::from_be_bytes([a, b, c, d]))
}

impl Log {
    /// How many copies have gone to the catalogue that a back-up still takes for new.
    pub fn sent_since(&self, backup: &Restorable) -> Result<usize> {
        let find = |sent: &str| {
            format!("SELECT id || time FROM entries WHERE NOT removed AND sending IS {sent}")
        };
        let new: Vec<String> = backup.log.column(&find("NULL"), [])?;
        let new: std::collections::HashSet<String> = new.into_iter().collect();
        Ok(self
            .column(&find("NOT NULL"), [])?
            .iter()
            .filter(|copy: &&String| new.contains(*copy))
            .count())
    }

    /// All of it as one file.
    pub fn back_up(&self) -> Result<Vec<u8>> {
        let (_folder, copy) = schema::copy(&self.connection)?;
        Ok(std::fs::read(copy)?)
    }

    pub fn extent(&self) -> Result<Extent> {
        let all = self.rows("SELECT count(*), max(time) FROM entries WHERE NOT removed", [])?;
        let (copies, latest) = all.into_iter().next().unwrap_or_default();
        Ok(Extent { copies, latest })
    }

    /// Makes this log equal to a back-up, all at once or not at all. Gives the file beside it in
    /// which its former state is kept.
    pub fn restore(&mut self, backup: &Restorable) -> Result<PathBuf> {
        let kept = disk::dated_name(&std::path::absolute(&self.path)?)
            .context("cannot keep the present log")?;
        disk::save(Some(&kept), &self.back_up()?)?;
        self.port()?.map(|port| backup.log.note_port(port)).transpose()?;
        // Its steps are not what was done last. Ids that exports and waiting scans know stay used
        // up.
        backup.log.history().clear()?;
        for (table, used) in
            self.rows::<(String, i64)>("SELECT name, seq FROM sqlite_sequence", [])?
        {
            let raise = "UPDATE sqlite_sequence SET seq = max(seq, ?2) WHERE name = ?1";
            if backup.log.run(raise, (&table, used))? == 0 {
                backup.log.run("INSERT INTO sqlite_sequence VALUES (?, ?)", (&table, used))?;
            }
        }
        match Backup::new(&backup.log.connection, &mut self.connection)?.step(-1)? {
            StepResult::Done => {}
            _ => {
                return refuse("busy", message!("request.busy"));
            }
        }
        // The copying does not count as a change, so other tabs would not notice it.
        self.set("former log", &kept.to_string_lossy())?;
        Ok(kept)
    }
}
