//! The routes that hand out files: what is new for the catalogue, and any part of the log.

use super::state::{Desk, Done, step};
use crate::intake::export::Format;
use crate::intake::{Entry, Filter, Lookup, Sending};
use crate::server::{Failure, blocking, headers, lock};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::response::IntoResponse;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::Arc;

#[derive(Deserialize)]
pub(super) struct Export {
    format: Format,
    batch: Option<String>,
    since: Option<jiff::Timestamp>,
    #[serde(default)]
    per_title: bool,
}

pub(super) async fn export(
    State(desk): State<Arc<Desk>>,
    Query(Export { format, batch, since, per_title }): Query<Export>,
) -> Result<impl IntoResponse, Failure> {
    let (bytes, remark) = blocking(move || {
        let log = desk.reader()?;
        log.check_batch(batch.as_deref())
            .map_err(|error| Failure::refusal("batch", error.to_string()))?;
        let entries = log.all(&Filter { batch, since, ..Filter::default() })?;
        if per_title {
            return Ok((format.write_titles(&entries)?, None));
        }
        Ok(format.write(&log, &entries, &log.settings()?.options(true))?)
    })
    .await?;
    Ok((
        headers(
            if per_title { "titles" } else { "intake" },
            format.extension(),
            format.media_type(),
        ),
        [("x-remark", remark.unwrap_or_default())],
        bytes,
    ))
}

/// What a sending would hold now, and the earlier ones.
#[derive(Serialize)]
pub(super) struct Outbox {
    copies: usize,
    /// Different scores: all, those without a title, and those whose record is still to be chosen or found.
    titles: usize,
    untitled: usize,
    unchosen: usize,
    pending: usize,
    /// What is amiss with the items.
    lack: Option<&'static str>,
    sendings: Vec<Sending>,
}

pub(super) async fn outbox(State(desk): State<Arc<Desk>>) -> Result<Json<Outbox>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let (entries, settings) = (log.all(&Filter::UNSENT)?, log.settings()?);
        let count = |test: fn(&Entry) -> bool| {
            entries
                .iter()
                .filter(|entry| test(entry))
                .map(|entry| entry.title_id)
                .collect::<HashSet<_>>()
                .len()
        };
        Ok(Json(Outbox {
            copies: entries.len(),
            titles: count(|_| true),
            untitled: count(|entry| entry.title.is_empty()),
            unchosen: count(|entry| entry.lookup == Lookup::Several),
            pending: count(|entry| entry.lookup == Lookup::Pending),
            lack: settings.options(true).lack(&entries, settings.unimarc),
            sendings: log.sendings()?,
        }))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Send {
    /// How many the user was shown.
    copies: usize,
}

#[derive(Serialize)]
pub(super) struct Sent {
    id: i64,
    remark: Option<String>,
}

/// The file is kept in the log, so a download that fails can be repeated.
pub(super) async fn send(
    State(desk): State<Arc<Desk>>,
    Json(Send { copies }): Json<Send>,
) -> Result<Json<Sent>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let (entries, settings) = (log.all(&Filter::UNSENT)?, log.settings()?);
        if entries.len() != copies || copies == 0 {
            return Err(Failure::refusal(
                "changed",
                "the list has changed since; look at it again",
            ));
        }
        let (bytes, remark) = settings.format().write(&log, &entries, &settings.options(true))?;
        let (id, _) = desk.act("the file for your catalogue", |log| {
            log.note_sending(&entries, Some((settings.format(), &bytes)))
        })?;
        Ok(Json(Sent { id, remark }))
    })
    .await
}

pub(super) async fn fetch(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<impl IntoResponse, Failure> {
    let file = blocking(move || Ok(lock(&desk.log).sent_file(id)?)).await?;
    let (format, bytes) =
        file.ok_or_else(|| Failure::refusal("not_found", "that sending has no file"))?;
    Ok((headers(&format!("sending-{id}"), format.extension(), format.media_type()), bytes))
}

pub(super) async fn take_back(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Done>, Failure> {
    step(desk, "taking a file back", move |log| log.take_back(id)).await
}

#[derive(Deserialize)]
pub(super) struct Earlier {
    were_sent: bool,
}

pub(super) async fn settle_earlier(
    State(desk): State<Arc<Desk>>,
    Json(Earlier { were_sent }): Json<Earlier>,
) -> Result<Json<Done>, Failure> {
    step(desk, "your answer about the earlier copies", move |log| log.settle_earlier(were_sent))
        .await
}
