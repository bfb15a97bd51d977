//! The routes that list and amend entries.

use super::state::{Desk, check_length};
use super::titles::Wanted;
use crate::intake::{Amendment, Entry, Filter, Log, refuse};
use crate::server::{Failure, blocking, lock};
use anyhow::Result;
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize)]
pub(super) struct Listing {
    entries: Vec<Entry>,
    /// In the whole log.
    copies: i64,
    numbers: i64,
}

pub(super) async fn list(
    State(desk): State<Arc<Desk>>,
    Query(wanted): Query<Wanted>,
) -> Result<Json<Listing>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        let (copies, numbers) = log.totals()?;
        Ok(Json(Listing {
            entries: log.newest(&wanted.filter()?, wanted.limit())?,
            copies,
            numbers,
        }))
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
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Choice {
    Identity(String),
    NoneOfThese,
    AskAgain,
}

fn choose(log: &Log, entry: &Entry, choice: &Choice) -> Result<()> {
    let exists = match (entry.ean.parse(), choice) {
        (Ok(ean), Choice::Identity(identity)) => log.choose(ean, Some(identity))?,
        (Ok(ean), Choice::NoneOfThese) => log.choose(ean, None)?,
        (Ok(ean), Choice::AskAgain) => log.ask_again(ean).map(|()| true)?,
        (Err(_), _) => false,
    };
    if exists {
        Ok(())
    } else {
        refuse("changed", "that record is no longer on offer; open the title again")
    }
}

#[derive(Serialize)]
pub(super) struct Amended {
    #[serde(flatten)]
    entry: Entry,
    changed: bool,
}

pub(super) async fn amend(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(change): Json<Change>,
) -> Result<Json<Amended>, Failure> {
    change.amendment.texts().into_iter().flatten().try_for_each(check_length)?;
    blocking(move || {
        let not_found =
            || Failure::new(StatusCode::NOT_FOUND, "not_found", format!("there is no entry {id}"));
        let before = lock(&desk.log).entry(id)?.ok_or_else(not_found)?;
        let verb =
            if change.amendment.removed == Some(true) { "removing" } else { "the change to" };
        let (entry, changed) = desk.act(&format!("{verb} {}", before.name()), |log| {
            change.record.iter().try_for_each(|choice| choose(log, &before, choice))?;
            log.amend(&before, &change.amendment)
        })?;
        Ok(Json(Amended { entry, changed }))
    })
    .await
}

/// Which copies to move.
#[derive(Deserialize)]
pub(super) struct Scope {
    #[serde(default)]
    search: String,
    #[serde(default)]
    unlabelled: bool,
    batch: Option<String>,
    since: Option<jiff::Timestamp>,
}

/// Gives how many copies were moved to the batch or the location.
pub(super) async fn amend_all(
    State(desk): State<Arc<Desk>>,
    Query(Scope { search, unlabelled, batch, since }): Query<Scope>,
    Json(change): Json<Amendment>,
) -> Result<Json<usize>, Failure> {
    change.texts().into_iter().flatten().try_for_each(check_length)?;
    let filter = Filter { search, unlabelled, batch, since, ..Filter::default() };
    blocking(move || {
        let (count, changed) = desk.act("moving copies", |log| log.amend_all(&filter, &change))?;
        Ok(Json(if changed { count } else { 0 }))
    })
    .await
}
