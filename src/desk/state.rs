//! What the routes share.

use super::failure::Failure;
use super::frames::Cameras;
use crate::intake::{Log, MAX_TEXT_CHARS, Search};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Desk {
    pub log: Mutex<Log>,
    pub path: PathBuf,
    /// The catalogue that a flag has named for this run.
    pub fixed_search: Option<Search>,
    /// It is changed only while the log is held.
    pub latest: Mutex<Option<Latest>>,
    pub cameras: Mutex<Cameras>,
}

/// The score that was scanned last, for as long as nothing else has happened, in any tab. Only it
/// can take a label or a number of copies.
pub(super) struct Latest {
    /// The token of the request that a page has to name.
    pub token: String,
    /// Its entries: one, or a set.
    pub copies: Vec<i64>,
    /// The entry that the page has been told is awaiting a label.
    pub awaiting: Option<i64>,
}

impl Desk {
    /// Holds the log for something that the user does, which ends any wait for a label.
    pub fn begin(&self) -> (MutexGuard<'_, Log>, Option<Latest>) {
        let log = lock(&self.log);
        (log, lock(&self.latest).take())
    }

    /// Does something as one step that can be undone.
    pub fn act<T>(
        &self,
        what: &str,
        work: impl FnOnce(&Log) -> anyhow::Result<T>,
    ) -> Result<T, Failure> {
        let (log, _) = self.begin();
        Ok(log.act(what, || work(&log))?)
    }
}

/// A log's name, however its path was spelt.
pub(crate) fn identity(path: &Path) -> String {
    path.canonicalize().unwrap_or_else(|_| path.into()).to_string_lossy().into()
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs work that waits for the disk or keeps a core busy, away from the thread that serves.
pub(super) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    tokio::task::spawn_blocking(work).await.map_err(anyhow::Error::from)?
}

pub(super) fn check_length(text: &str) -> Result<(), Failure> {
    let message = format!("a note or a name can have at most {MAX_TEXT_CHARS} characters");
    (text.chars().count() <= MAX_TEXT_CHARS)
        .then_some(())
        .ok_or_else(|| Failure::refusal("too_long", message))
}
