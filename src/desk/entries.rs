//! The routes that read and change the log.

use super::{Desk, Failure, blocking, lock};
use crate::intake::export::Format;
use crate::intake::{Added, Arrival, Entry, Filter, MAX_TEXT_CHARS, Source};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;

const USUAL_ROWS: u32 = 50;
const MAX_ROWS: u32 = 2000;

pub(super) fn check_length(text: &str) -> Result<(), Failure> {
    let message = format!("a note or a name can have at most {MAX_TEXT_CHARS} characters");
    let fits = text.chars().count() <= MAX_TEXT_CHARS;
    fits.then_some(())
        .ok_or_else(|| Failure::new(StatusCode::UNPROCESSABLE_ENTITY, "too_long", message))
}

/// What the page is told about an arrival.
pub(super) fn receipt(added: &Added) -> Value {
    let outcome = match added {
        Added { repeat: true, .. } => "repeat",
        Added { entry, .. } if entry.copies > 1 => "duplicate",
        Added { .. } => "new",
    };
    json!({ "outcome": outcome, "entry": added.entry, "first_time": added.first_time })
}

pub(super) async fn status(State(desk): State<Arc<Desk>>) -> Result<Json<Value>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        Ok(Json(json!({ "revision": log.revision()?, "log": log.path.to_string_lossy(), "catalogue": desk.catalogue })))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Listing {
    #[serde(default)]
    search: String,
    limit: Option<u32>,
}

pub(super) async fn list(
    State(desk): State<Arc<Desk>>,
    Query(query): Query<Listing>,
) -> Result<Json<Value>, Failure> {
    check_length(&query.search)?;
    blocking(move || {
        let (log, limit) = (lock(&desk.log), query.limit.unwrap_or(USUAL_ROWS).min(MAX_ROWS));
        let mut entries =
            log.newest(&Filter { search: query.search, ..Filter::default() }, limit + 1)?;
        let more = entries.len() > limit as usize;
        entries.truncate(limit as usize);
        let [copies, numbers] = log.totals()?;
        Ok(Json(json!({ "entries": entries, "more": more, "copies": copies, "numbers": numbers })))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Typed {
    number: String,
    batch: Option<String>,
    note: Option<String>,
    #[serde(default)]
    source: Source,
    /// Makes it safe to send the request again when its answer was lost.
    token: Option<String>,
}

pub(super) async fn add(
    State(desk): State<Arc<Desk>>,
    Json(typed): Json<Typed>,
) -> Result<impl IntoResponse, Failure> {
    blocking(move || {
        let [batch, note] = [typed.batch, typed.note].map(Option::unwrap_or_default);
        let origin = typed.token.map(|token| format!("token:{token}"));
        [&batch, &note].into_iter().chain(&origin).try_for_each(|text| check_length(text))?;
        let arrival = Arrival {
            note: &note,
            origin: origin.as_deref(),
            ..Arrival::new(typed.number.parse()?, typed.source, &batch)
        };
        let added = lock(&desk.log).add(&arrival)?;
        Ok((if added.repeat { StatusCode::OK } else { StatusCode::CREATED }, Json(receipt(&added))))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Amendment {
    note: Option<String>,
    removed: Option<bool>,
}

pub(super) async fn amend(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(change): Json<Amendment>,
) -> Result<Json<Entry>, Failure> {
    check_length(change.note.as_deref().unwrap_or_default())?;
    let entry =
        blocking(move || Ok(lock(&desk.log).amend(id, change.note.as_deref(), change.removed)?))
            .await?;
    entry.map(Json).ok_or_else(|| {
        Failure::new(StatusCode::NOT_FOUND, "not_found", format!("there is no entry {id}"))
    })
}

#[derive(Deserialize)]
pub(super) struct Export {
    format: Format,
    batch: Option<String>,
    since: Option<jiff::Timestamp>,
}

pub(super) async fn export(
    State(desk): State<Arc<Desk>>,
    Query(query): Query<Export>,
) -> Result<impl IntoResponse, Failure> {
    let Export { format, batch, since } = query;
    let bytes = blocking(move || {
        let entries = lock(&desk.log).all(&Filter { batch, since, ..Filter::default() })?;
        Ok(format.write(&entries)?)
    });
    let name = format!(
        "attachment; filename=\"intake-{}.{}\"",
        jiff::ZonedDateTime::now().date(),
        format.extension()
    );
    Ok((
        [(CONTENT_TYPE, format.media_type().to_owned()), (CONTENT_DISPOSITION, name)],
        bytes.await?,
    ))
}
