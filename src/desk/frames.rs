//! The route for frames from the browser's webcam.

use super::state::Desk;
use crate::follow::{Hint, Tracker};
use crate::input::Channel;
use crate::server::{Failure, blocking, lock};
use crate::{Corners, Document, FileError};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};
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

#[derive(Serialize)]
pub(super) struct Sighting {
    outlines: Vec<Outline>,
    confirmed: Vec<Confirmed>,
    hint: &'static str,
    /// Whether the hint is of a showing that has been counted.
    settled: bool,
}

#[derive(Serialize)]
struct Outline {
    corners: Corners,
    /// Both are empty until it has been read.
    ean: String,
    kind: &'static str,
}

#[derive(Serialize)]
struct Confirmed {
    ean: String,
    /// Another number on the same cover, which was confirmed before this one showed.
    instead_of: Option<String>,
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
        let outlines = view.outlines.iter().map(|outline| Outline {
            corners: outline.corners,
            ean: outline.ean.map(|ean| ean.to_string()).unwrap_or_default(),
            kind: outline.ean.map_or("", |ean| ean.kind().as_str()),
        });
        let confirmed = view.reports.iter().map(|report| Confirmed {
            ean: report.barcode.ean.to_string(),
            instead_of: report.instead_of.map(|ean| ean.to_string()),
        });
        let (hint, settled) = (view.hint.code(), view.hint == Hint::Counted);
        Ok(Json(Sighting {
            outlines: outlines.collect(),
            confirmed: confirmed.collect(),
            hint,
            settled,
        }))
    })
    .await
}
