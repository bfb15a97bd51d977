//! The routes for the orders in the log.

use super::exports::headers;
use super::failure::Failure;
use super::state::{Desk, blocking, lock};
use crate::intake::export::{Format, Report};
use crate::intake::standing::Standing;
use axum::Json;
use axum::extract::{Path, State};
use axum::response::IntoResponse;
use serde::Deserialize;
use std::sync::Arc;

pub(super) async fn lines(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Vec<Standing>>, Failure> {
    blocking(move || Ok(Json(lock(&desk.log).standings(id)?))).await
}

pub(super) async fn report(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || Ok(Report::Xlsx.write(&lock(&desk.log).standings(id)?)?)).await?;
    Ok((headers("order", Format::Xlsx.extension(), Format::Xlsx.media_type()), bytes))
}

#[derive(Deserialize)]
pub(super) struct Change {
    closed: bool,
}

pub(super) async fn close(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(Change { closed }): Json<Change>,
) -> Result<(), Failure> {
    let what = if closed { "closing an order" } else { "reopening an order" };
    blocking(move || desk.act(what, |log| log.close_order(id, closed))).await
}
