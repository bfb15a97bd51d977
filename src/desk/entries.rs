//! The routes that list and amend entries.

use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock};
use crate::intake::{Amendment, Description, Entry, Filter, Log, Refused};
use anyhow::Result;
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const USUAL_ROWS: u32 = 50;
const MAX_ROWS: u32 = 2000;

#[derive(Deserialize)]
pub(super) struct Wanted {
    #[serde(default)]
    search: String,
    limit: Option<u32>,
}

#[derive(Serialize)]
pub(super) struct Listing {
    entries: Vec<Row>,
    more: bool,
    /// In the whole log.
    copies: i64,
    numbers: i64,
    /// Whether the library's holdings have the number that was searched for.
    owned: Option<bool>,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    entry: Entry,
    order: String,
    sent: String,
    owned: Option<bool>,
    /// The catalogue's records for its number, and which of them stands for it.
    matches: Vec<Description>,
    chosen: Option<usize>,
}

impl Row {
    fn of(log: &Log, entry: Entry) -> Result<Self> {
        let (records, chosen) = log.matches(&entry.ean)?;
        let matches = records
            .iter()
            .map(|record| Ok(record.describe(entry.ean.parse()?)))
            .collect::<Result<_>>()?;
        Ok(Self {
            order: entry.order.clone(),
            sent: entry.sent.clone(),
            owned: log.owns(&entry.ean)?,
            matches,
            chosen,
            entry,
        })
    }
}

pub(super) async fn list(
    State(desk): State<Arc<Desk>>,
    Query(wanted): Query<Wanted>,
) -> Result<Json<Listing>, Failure> {
    check_length(&wanted.search)?;
    blocking(move || {
        let (log, limit) = (lock(&desk.log), wanted.limit.unwrap_or(USUAL_ROWS).min(MAX_ROWS));
        let owned = crate::number::product(&wanted.search)
            .map_or(Ok(None), |ean| log.owns(ean.as_str()))?;
        let entries =
            log.newest(&Filter { search: wanted.search, ..Filter::default() }, limit + 1)?;
        let (more, [copies, numbers]) = (entries.len() > limit as usize, log.totals()?);
        let rows = entries.into_iter().take(limit as usize).map(|entry| Row::of(&log, entry));
        Ok(Json(Listing { entries: rows.collect::<Result<_>>()?, more, copies, numbers, owned }))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Change {
    #[serde(flatten)]
    amendment: Amendment,
    record: Option<Choice>,
}

/// What to do about the record for an entry's number.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Choice {
    Place(usize),
    NoneOfThese,
    AskAgain,
}

fn choose(log: &Log, entry: &Entry, choice: Choice) -> Result<()> {
    let exists = match (entry.ean.parse(), choice) {
        (Ok(ean), Choice::Place(place)) => log.choose(ean, Some(place))?,
        (Ok(ean), Choice::NoneOfThese) => log.choose(ean, None)?,
        (Ok(ean), Choice::AskAgain) => log.ask_again(ean).map(|()| true)?,
        (Err(_), _) => false,
    };
    if exists { Ok(()) } else { Err(Refused("there is no such record".into()).into()) }
}

pub(super) async fn amend(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(change): Json<Change>,
) -> Result<Json<Entry>, Failure> {
    change.amendment.texts().into_iter().flatten().try_for_each(check_length)?;
    blocking(move || {
        let not_found =
            || Failure::new(StatusCode::NOT_FOUND, "not_found", format!("there is no entry {id}"));
        let before = lock(&desk.log).entry(id)?.ok_or_else(not_found)?;
        let verb =
            if change.amendment.removed == Some(true) { "removing" } else { "the change to" };
        let entry = desk.act(&format!("{verb} {}", before.name()), |log| {
            change.record.map(|choice| choose(log, &before, choice)).transpose()?;
            log.amend(id, &change.amendment)
        })?;
        entry.map(Json).ok_or_else(not_found)
    })
    .await
}
