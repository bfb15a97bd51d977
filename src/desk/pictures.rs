//! The routes that read barcodes: frames from the browser's webcam, and dropped files.

use super::entries::{check_length, receipt};
use super::{Desk, Failure, blocking, lock};
use crate::camera::{Tracker, hint};
use crate::input::Channel;
use crate::intake::{Added, Arrival, Source, fingerprint};
use crate::present::{self, json::BarcodeJson};
use crate::reader::Reading;
use crate::{Document, FileError, Status, scan_image};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

const MAX_CAMERAS: usize = 16;

/// A tracker for each page that has its camera on, the least recently used first.
#[derive(Default)]
pub(super) struct Cameras(VecDeque<(u32, Tracker)>);

impl Cameras {
    fn tracker(&mut self, camera: u32) -> &mut Tracker {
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
) -> Result<Json<Value>, Failure> {
    blocking(move || {
        // The next frame is a better use of time than another colour of this one.
        let page = Document::from_bytes(body.into())?.file.decode(1, Channel::Luma).map_err(FileError)?;
        let findings = scan_image(page.luma());
        let mut confirmed = lock(&desk.cameras).tracker(shot.camera).update(Duration::from_millis(shot.milliseconds), &findings);
        // An ISBN beside an ISMN needs no mention.
        confirmed.retain(|barcode| barcode.ismn().is_some() || findings.status() == Status::Other);
        let [barcodes, confirmed] = [&findings.barcodes, &confirmed].map(|all| all.iter().map(BarcodeJson::from).collect::<Vec<_>>());
        Ok(Json(json!({ "barcodes": barcodes, "unreadable": findings.unreadable, "confirmed": confirmed, "hint": hint(&findings) })))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Dropped {
    name: String,
    #[serde(default)]
    batch: String,
}

/// Enters each ISMN of a file once, and remarks on the pages that need another look.
pub(super) async fn file(
    State(desk): State<Arc<Desk>>,
    Query(dropped): Query<Dropped>,
    body: Bytes,
) -> Result<Json<Value>, Failure> {
    check_length(&dropped.name)?;
    check_length(&dropped.batch)?;
    blocking(move || {
        let document = Document::from_bytes(body.into())?;
        let origin = fingerprint(&document)?;
        let (mut entered, mut receipts, mut problems, mut others) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for number in 1..=document.page_count() {
            let place =
                if document.page_count() > 1 { format!("page {number}: ") } else { String::new() };
            let scanned =
                document.read(number).map_err(|error| problems.push(format!("{place}{error}")));
            let Ok(Reading { findings, flaw }) = scanned else { continue };
            problems
                .extend(flaw.map(|flaw| format!("{place}part of it could not be read: {flaw}")));
            problems.extend(
                findings
                    .unreadable
                    .first()
                    .map(|_| format!("{place}a barcode is unreadable; scan it again")),
            );
            others.extend(
                findings
                    .barcodes
                    .iter()
                    .filter(|barcode| barcode.ismn().is_none())
                    .map(present::name),
            );
            for ismn in findings.ismns() {
                if !entered.contains(&ismn) {
                    entered.push(ismn);
                    let arrival = Arrival {
                        file: &dropped.name,
                        origin: Some(&origin),
                        ..Arrival::new(ismn, Source::File, &dropped.batch)
                    };
                    receipts.push(receipt(&enter(&desk, &arrival)?));
                }
            }
        }
        Ok(Json(json!({ "receipts": receipts, "problems": problems, "others": others })))
    })
    .await
}

/// Dropping a file again brings back an entry from it that was removed.
fn enter(desk: &Desk, arrival: &Arrival<'_>) -> anyhow::Result<Added> {
    let mut log = lock(&desk.log);
    let mut added = log.add(arrival)?;
    if added.repeat
        && let Some(entry) = log.amend(added.entry.id, None, Some(false))?
    {
        (added.repeat, added.entry) = (entry.copies == added.entry.copies, entry);
    }
    Ok(added)
}
