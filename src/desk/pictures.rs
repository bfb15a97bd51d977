//! The routes that read barcodes: frames from the browser's webcam, and dropped files.

use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock, receipt};
use crate::input::Channel;
use crate::intake::{Amendment, Arrival, Source, fingerprint};
use crate::present::{
    self,
    json::{BarcodeJson, PrintedJson},
};
use crate::printed::{self, Mention};
use crate::reader::Reading;
use crate::{Document, FileError, Kind, Status, scan_image};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;
use std::time::Duration;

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
        let mut cameras = lock(&desk.cameras);
        let tracker = cameras.tracker(shot.camera);
        let mut confirmed = tracker.update(Duration::from_millis(shot.milliseconds), &findings);
        let (hint, settled) = (tracker.hint(&findings), tracker.has_confirmed(&findings));
        // An ISBN beside an ISMN needs no mention.
        confirmed.retain(|barcode| barcode.ismn().is_some() || findings.status() == Status::Other);
        let [barcodes, confirmed] = [&findings.barcodes, &confirmed].map(|all| all.iter().map(BarcodeJson::from).collect::<Vec<_>>());
        Ok(Json(json!({ "barcodes": barcodes, "unreadable": findings.unreadable, "confirmed": confirmed, "hint": hint, "settled": settled })))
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
            others.extend(findings.barcodes.iter().filter(|barcode| barcode.ismn().is_none()).map(
                |barcode| json!({ "name": present::name(barcode), "ean": barcode.ean.as_str() }),
            ));
            for ismn in findings.ismns() {
                if !entered.contains(&ismn) {
                    entered.push(ismn);
                    let arrival = Arrival {
                        file: &dropped.name,
                        origin: Some(&origin),
                        ..Arrival::new(Some(ismn.ean()), Source::File, &dropped.batch)
                    };
                    receipts.push(enter(&desk, &arrival)?);
                }
            }
        }
        let printed = if entered.is_empty() { printed_ismns(&document) } else { Vec::new() };
        Ok(Json(json!({ "receipts": receipts, "problems": problems, "others": others, "printed": PrintedJson::list(&printed, &[]) })))
    })
    .await
}

/// For a person to confirm. A page that fails has been remarked on already.
fn printed_ismns(document: &Document) -> Vec<Mention> {
    let pages = (1..=document.page_count()).filter_map(|page| document.read_with_print(page).ok());
    let is_ismn = |mention: &Mention| mention.ean.is_some_and(|ean| ean.kind() == Kind::Ismn);
    printed::distinct(pages.flat_map(|(_, mentions)| mentions).filter(is_ismn).collect())
}

/// Dropping a file again brings back an entry from it that was removed.
fn enter(desk: &Desk, arrival: &Arrival<'_>) -> Result<Value, Failure> {
    let mut log = lock(&desk.log);
    let mut added = log.add(arrival)?;
    if added.repeat
        && let Some(entry) =
            log.amend(added.entry.id, &Amendment { removed: Some(false), ..Amendment::default() })?
    {
        (added.repeat, added.entry) = (entry.copies == added.entry.copies, entry);
    }
    receipt(&log, &added)
}
