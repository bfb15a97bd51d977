//! The routes that hand out files: what is new for the catalogue, and any part of the log.

use super::state::{Desk, Done, step};
use crate::intake::export::Format;
use crate::intake::{Entry, Filter, Lookup, Sending};
use crate::messages::{Message, message};
use crate::server::{Failure, blocking, headers, language, lock};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::HeaderMap;
use axum::response::IntoResponse;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::Arc;

#[derive(Deserialize)]
pub(super) struct Export {
    format: Format,
    #[serde(default)]
    per_title: bool,
}

pub(super) async fn export(
    State(desk): State<Arc<Desk>>,
    Query(Export { format, per_title }): Query<Export>,
    Query(filter): Query<Filter>,
    asked: HeaderMap,
) -> Result<impl IntoResponse, Failure> {
    let (bytes, remarks) = blocking(move || {
        let (log, language) = (desk.reader()?, language(&asked));
        let entries = log.copies().all(&filter)?;
        if per_title {
            return Ok((format.write_titles(&entries, &language)?, Vec::new()));
        }
        Ok(format.write(&log, &entries, &log.settings()?.options(true), &language)?)
    })
    .await?;
    let remarks = serde_json::to_string(&remarks).unwrap_or_default();
    Ok((
        headers(
            if per_title { "titles" } else { "intake" },
            format.extension(),
            format.media_type(),
        ),
        [("x-remarks", utf8_percent_encode(&remarks, NON_ALPHANUMERIC).to_string())],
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
    lack: Option<Message>,
    sendings: Vec<Sending>,
}

pub(super) async fn outbox(State(desk): State<Arc<Desk>>) -> Result<Json<Outbox>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let (entries, settings) = (log.copies().all(&Filter::UNSENT)?, log.settings()?);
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
            sendings: log.sendings().all()?,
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
    remarks: Vec<Message>,
}

/// The file is kept in the log, so a download that fails can be repeated.
pub(super) async fn send(
    State(desk): State<Arc<Desk>>,
    Json(Send { copies }): Json<Send>,
) -> Result<Json<Sent>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let (entries, settings) = (log.copies().all(&Filter::UNSENT)?, log.settings()?);
        if entries.len() != copies || copies == 0 {
            return Err(Failure::refusal("changed", message!("send.changed")));
        }
        let (bytes, remarks) =
            settings.format().write(&log, &entries, &settings.options(true), "")?;
        let (id, _) = desk.act(&message!("step.sending"), |log| {
            log.sendings().add(&entries, Some((settings.format(), &bytes)))
        })?;
        Ok(Json(Sent { id, remarks }))
    })
    .await
}

pub(super) async fn fetch(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<impl IntoResponse, Failure> {
    let file = blocking(move || Ok(lock(&desk.log).sendings().file(id)?)).await?;
    let (format, bytes) =
        file.ok_or_else(|| Failure::refusal("not_found", message!("send.no_file")))?;
    Ok((headers(&format!("sending-{id}"), format.extension(), format.media_type()), bytes))
}

pub(super) async fn take_back(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Done>, Failure> {
    step(desk, message!("step.taking_back"), move |log| log.sendings().take_back(id)).await
}

#[derive(Deserialize)]
pub(super) struct Earlier {
    were_sent: bool,
}

pub(super) async fn settle_earlier(
    State(desk): State<Arc<Desk>>,
    Json(Earlier { were_sent }): Json<Earlier>,
) -> Result<Json<Done>, Failure> {
    step(desk, message!("step.earlier"), move |log| log.sendings().settle_earlier(were_sent)).await
}
