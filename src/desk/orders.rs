//! The routes for the orders in the log.

use super::state::{Desk, Done, check_length, step};
use crate::intake::LineChange;
use crate::intake::export::{Format, Report, claim};
use crate::intake::standing::Standing;
use crate::number;
use crate::server::{Failure, blocking, headers};
use axum::Json;
use axum::extract::{Path, State};
use axum::response::IntoResponse;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize)]
pub(super) struct Lines {
    lines: Vec<Line>,
    /// What is missing, for a letter.
    claim: String,
}

#[derive(Serialize)]
struct Line {
    line: i64,
    cancelled: bool,
    #[serde(flatten)]
    standing: Standing,
}

pub(super) async fn lines(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Lines>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let (name, standings) =
            (log.order(id)?.map(|order| order.name).unwrap_or_default(), log.standings(id)?);
        let claim = claim::text(&name, &standings);
        let line = |standing: Standing| Line {
            line: standing.line,
            cancelled: standing.cancelled,
            standing,
        };
        Ok(Json(Lines { lines: standings.into_iter().map(line).collect(), claim }))
    })
    .await
}

pub(super) async fn report(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || Ok(Report::Xlsx.write(&desk.reader()?.standings(id)?)?)).await?;
    Ok((headers("order", Format::Xlsx.extension(), Format::Xlsx.media_type()), bytes))
}

pub(super) async fn claim(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || Ok(claim::workbook(&desk.reader()?.standings(id)?)?)).await?;
    Ok((headers("claim", Format::Xlsx.extension(), Format::Xlsx.media_type()), bytes))
}

#[derive(Deserialize)]
pub(super) struct Change {
    closed: bool,
}

pub(super) async fn close(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(Change { closed }): Json<Change>,
) -> Result<Json<Done>, Failure> {
    let what = if closed { "closing an order" } else { "reopening an order" };
    step(desk, what, move |log| log.close_order(id, closed)).await
}

#[derive(Serialize)]
pub(super) struct ChangedLine {
    changed: bool,
    /// The copies that have arrived with the change.
    lot: Option<i64>,
}

pub(super) async fn change_line(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(mut change): Json<LineChange>,
) -> Result<Json<ChangedLine>, Failure> {
    change.arrived.iter().flatten().try_for_each(|text| check_length(text))?;
    if let Some(names) = &mut change.names {
        [&names.publisher_number, &names.composer, &names.title]
            .into_iter()
            .try_for_each(|text| check_length(text))?;
        if !names.ean.is_empty() {
            names.ean = number::product(&names.ean)?.to_string();
        }
    }
    blocking(move || {
        let (entry, changed) = desk.act("the change to an order's line", |log| {
            Ok(log.change_line(id, &change)?.map(|id| log.entry(id)).transpose()?.flatten())
        })?;
        Ok(Json(ChangedLine { changed, lot: entry.map(|entry| entry.lot) }))
    })
    .await
}
