//! What the routes share.

use super::failure::Failure;
use crate::camera::Tracker;
use crate::intake::{Added, Log, MAX_TEXT_CHARS};
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Desk {
    pub log: Mutex<Log>,
    /// The catalogue's name, if look-ups are on.
    pub catalogue: Option<String>,
    pub cameras: Mutex<Cameras>,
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

const MAX_CAMERAS: usize = 16;

/// A tracker for each page that has its camera on, the least recently used first.
#[derive(Default)]
pub(super) struct Cameras(VecDeque<(u32, Tracker)>);

impl Cameras {
    pub fn tracker(&mut self, camera: u32) -> &mut Tracker {
        let known =
            self.0.iter().position(|(id, _)| *id == camera).and_then(|place| self.0.remove(place));
        if self.0.len() == MAX_CAMERAS {
            self.0.pop_front();
        }
        self.0.push_back(known.unwrap_or((camera, Tracker::default())));
        let last = self.0.len() - 1;
        &mut self.0[last].1
    }
}

pub(super) fn check_length(text: &str) -> Result<(), Failure> {
    let message = format!("a note or a name can have at most {MAX_TEXT_CHARS} characters");
    (text.chars().count() <= MAX_TEXT_CHARS)
        .then_some(())
        .ok_or_else(|| Failure::refusal("too_long", message))
}

/// What the page is told about an arrival.
pub(super) fn receipt(log: &Log, added: &Added) -> Result<Value, Failure> {
    let outcome = match added {
        Added { repeat: true, .. } => "repeat",
        Added { entry, .. } if entry.copies > 1 => "duplicate",
        Added { .. } => "new",
    };
    let order = log
        .ordered(&added.entry)?
        .map(|[ordered, received]| json!({ "ordered": ordered, "received": received }));
    Ok(
        json!({ "outcome": outcome, "entry": added.entry, "first_time": added.first_time, "order": order }),
    )
}
