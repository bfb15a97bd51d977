//! What the routes share.

use super::frames::Cameras;
use crate::intake::catalogue::Wake;
use crate::intake::{Log, MAX_TEXT_CHARS, Search};
use crate::messages::{Message, message};
use crate::server::{Failure, blocking, lock};
use axum::Json;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub(super) struct Desk {
    pub log: Mutex<Log>,
    pub path: PathBuf,
    /// The catalogue that a flag has named for this run.
    pub fixed_search: Option<Search>,
    pub cameras: Mutex<Cameras>,
    pub wake: Wake,
}

impl Desk {
    /// Does something as one step that can be undone. Also gives whether that changed anything.
    pub fn act<T>(
        &self,
        what: &Message,
        work: impl FnOnce(&Log) -> anyhow::Result<T>,
    ) -> Result<(T, bool), Failure> {
        let log = lock(&self.log);
        Ok(log.history().act(what, || work(&log))?)
    }

    /// A connection for long reading, which no scan then waits for.
    pub fn reader(&self) -> Result<Log, Failure> {
        Ok(lock(&self.log).another_connection()?)
    }
}

/// The answer to a request for a change.
#[derive(serde::Serialize)]
pub(super) struct Done {
    changed: bool,
}

/// Does a step that has no result of its own.
pub(super) async fn step(
    desk: Arc<Desk>,
    what: Message,
    work: impl FnOnce(&Log) -> anyhow::Result<()> + Send + 'static,
) -> Result<Json<Done>, Failure> {
    blocking(move || Ok(Json(Done { changed: desk.act(&what, work)?.1 }))).await
}

/// A log's name, however its path was spelt.
pub(crate) fn identity(path: &Path) -> String {
    path.canonicalize().unwrap_or_else(|_| path.into()).to_string_lossy().into()
}

pub(super) fn check_length(text: &str) -> Result<(), Failure> {
    (text.chars().count() <= MAX_TEXT_CHARS).then_some(()).ok_or_else(|| {
        Failure::refusal("too_long", message!("request.too_long", most = MAX_TEXT_CHARS))
    })
}
