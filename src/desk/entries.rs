//! The routes that list and amend entries.

use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock};
use crate::Ean13;
use crate::intake::{Amendment, Entry, Filter};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use std::sync::Arc;

const USUAL_ROWS: u32 = 50;
const MAX_ROWS: u32 = 2000;

pub(super) async fn status(State(desk): State<Arc<Desk>>) -> Result<Json<Value>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        // The page keeps unsaved work under this name, so it must not depend on how it was spelt.
        let path = std::path::absolute(&log.path).unwrap_or_else(|_| log.path.clone());
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        Ok(Json(json!({ "revision": log.revision()?, "log": path.to_string_lossy(), "identity": identity.to_string_lossy(), "catalogue": desk.catalogue })))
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
        let mut entries = log.newest(&Filter { search: query.search, ..Filter::default() }, limit + 1)?;
        let more = entries.len() > limit as usize;
        entries.truncate(limit as usize);
        let mut choices = Map::new();
        for entry in entries.iter().filter(|entry| matches!(&entry.lookup[..], "found" | "several")) {
            let ((records, chosen), ean) = (log.matches(&entry.ean)?, entry.ean.parse()?);
            if records.len() > usize::from(chosen.is_some()) {
                let matches: Vec<_> = records.iter().map(|record| record.describe(ean)).collect();
                choices.insert(entry.ean.clone(), json!({ "matches": matches, "chosen": chosen }));
            }
        }
        let [copies, numbers] = log.totals()?;
        Ok(Json(json!({ "entries": entries, "choices": choices, "more": more, "copies": copies, "numbers": numbers })))
    })
    .await
}

pub(super) async fn amend(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(change): Json<Amendment>,
) -> Result<Json<Entry>, Failure> {
    [&change.note, &change.qualifier]
        .into_iter()
        .flatten()
        .try_for_each(|text| check_length(text))?;
    let entry = blocking(move || Ok(lock(&desk.log).amend(id, &change)?)).await?;
    entry.map(Json).ok_or_else(|| {
        Failure::new(StatusCode::NOT_FOUND, "not_found", format!("there is no entry {id}"))
    })
}

/// What to do about a number's look-up.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Wish {
    AskAgain(bool),
    Choose(Option<usize>),
}

pub(super) async fn look_up(
    State(desk): State<Arc<Desk>>,
    Path(ean): Path<String>,
    Json(wish): Json<Wish>,
) -> Result<StatusCode, Failure> {
    let ean: Ean13 = ean.parse()?;
    blocking(move || {
        let log = lock(&desk.log);
        match wish {
            Wish::AskAgain(true) => log.ask_again(ean)?,
            Wish::Choose(place) if !log.choose(ean, place)? => {
                return Err(Failure::refusal("not_found", "there is no such match"));
            }
            _ => {}
        }
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}
