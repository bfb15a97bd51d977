//! A whole log as one file, and going back to such a file.

use super::log::{Log, refuse};
use super::schema;
use crate::disk;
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
            anyhow::ensure!(!bytes.is_empty(), "it is empty");
            let log = Log::open(&path)?;
            let verdict: Option<String> = log.value("PRAGMA quick_check", [])?;
            anyhow::ensure!(verdict.as_deref() == Some("ok"), "it is damaged");
            Ok(log)
        };
        match check() {
            Ok(log) => Ok(Self { log, _folder: folder }),
            Err(error) => {
                refuse("backup", format!("this back-up cannot be used: {}", error.root_cause()))
            }
        }
    }
}

impl Log {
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
        match Backup::new(&backup.log.connection, &mut self.connection)?.step(-1)? {
            StepResult::Done => {}
            _ => {
                return refuse("backup", "another program is using the log; try again in a moment");
            }
        }
        // The copying does not count as a change, so other tabs would not notice it.
        self.set("former log", &kept.to_string_lossy())?;
        Ok(kept)
    }
}
