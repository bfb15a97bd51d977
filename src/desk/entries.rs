//! The routes that change copies.

use super::state::{Desk, check_length};
use crate::intake::{Amendment, Entry, Filter, refuse};
use crate::messages::message;
use crate::server::{Failure, blocking, lock};
use axum::Json;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The copies of a lot that a label or a note tells from the others.
pub(super) async fn singles(
    State(desk): State<Arc<Desk>>,
    Path(lot): Path<i64>,
) -> Result<Json<Vec<Entry>>, Failure> {
    blocking(move || Ok(Json(desk.reader()?.copies().singles(lot)?))).await
}

#[derive(Serialize)]
pub(super) struct Amended {
    item: String,
    changed: bool,
}

pub(super) async fn amend(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(change): Json<Amendment>,
) -> Result<Json<Amended>, Failure> {
    change.texts().into_iter().flatten().try_for_each(check_length)?;
    blocking(move || {
        let not_found =
            || Failure::new(StatusCode::NOT_FOUND, "not_found", message!("copies.gone"));
        let before = lock(&desk.log).copies().get(id)?.ok_or_else(not_found)?;
        let what = match change.removed {
            Some(true) => message!("step.removing", name = before.name()),
            _ => message!("step.changing", name = before.name()),
        };
        let (entry, changed) = desk.act(&what, |log| log.copies().amend(&before, &change))?;
        Ok(Json(Amended { item: entry.item, changed }))
    })
    .await
}

/// How many copies pass a filter, and of how many titles they are.
pub(super) async fn count(
    State(desk): State<Arc<Desk>>,
    Query(filter): Query<Filter>,
) -> Result<Json<(i64, i64)>, Failure> {
    check_length(&filter.search)?;
    blocking(move || Ok(Json(desk.reader()?.copies().count(&filter)?))).await
}

#[derive(Deserialize)]
pub(super) struct Move {
    /// How many copies the person was told of.
    count: usize,
    #[serde(flatten)]
    change: Amendment,
}

/// Gives whether any copy has another batch or location now.
pub(super) async fn amend_all(
    State(desk): State<Arc<Desk>>,
    Query(filter): Query<Filter>,
    Json(Move { count, change }): Json<Move>,
) -> Result<Json<bool>, Failure> {
    change.texts().into_iter().flatten().chain([&filter.search[..]]).try_for_each(check_length)?;
    blocking(move || {
        let ((), changed) = desk.act(&message!("step.moving", count = count), |log| {
            let moved = log.copies().amend_all(&filter, &change)?;
            if moved == count { Ok(()) } else { refuse("changed", message!("send.changed")) }
        })?;
        Ok(Json(changed))
    })
    .await
}
