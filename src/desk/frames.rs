//! The route for frames from the browser's webcam.

use super::state::Desk;
use crate::follow::{Sighting, Tracker};
use crate::input::Channel;
use crate::server::{Failure, blocking, lock};
use crate::{Document, FileError};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::Deserialize;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const MAX_CAMERAS: usize = 16;

/// A tracker for each page that has had its camera on, the least recently used first. Each has its
/// own lock, so that no camera waits for another's frame.
#[derive(Default)]
pub(super) struct Cameras(VecDeque<(u32, Arc<Mutex<Tracker>>)>);

impl Cameras {
    fn tracker(&mut self, camera: u32) -> Arc<Mutex<Tracker>> {
        let place = self.0.iter().position(|(id, _)| *id == camera);
        let (_, tracker) = place.and_then(|place| self.0.remove(place)).unwrap_or_default();
        if self.0.len() == MAX_CAMERAS {
            self.0.pop_front();
        }
        self.0.push_back((camera, Arc::clone(&tracker)));
        tracker
    }
}

#[derive(Deserialize)]
pub(super) struct Shot {
    camera: u32,
    milliseconds: u64,
}

/// Saves nothing: the page enters what is confirmed as it does a typed number.
pub(super) async fn frame(
    State(desk): State<Arc<Desk>>,
    Query(shot): Query<Shot>,
    body: Bytes,
) -> Result<Json<Sighting>, Failure> {
    blocking(move || {
        let page =
            Document::from_bytes(body.into())?.file.decode(1, Channel::Luma).map_err(FileError)?;
        let tracker = lock(&desk.cameras).tracker(shot.camera);
        let view = lock(&tracker).update(
            Duration::from_millis(shot.milliseconds),
            page.luma(),
            &page.chroma,
        );
        Ok(Json(Sighting::from(&view)))
    })
    .await
}
