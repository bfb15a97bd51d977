//! The routes for the orders in the log.

use super::state::{Desk, Done, check_length, step};
use crate::intake::export::{Format, Report, claim};
use crate::intake::standing::Standing;
use crate::intake::{LineChange, LookAlike};
use crate::messages::message;
use crate::number;
use crate::server::{Failure, blocking, headers, language};
use axum::Json;
use axum::extract::{Path, State};
use axum::http::HeaderMap;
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
    details: String,
    #[serde(flatten)]
    standing: Standing,
}

pub(super) async fn lines(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    asked: HeaderMap,
) -> Result<Json<Lines>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let (name, standings) = (
            log.orders().get(id)?.map(|order| order.name).unwrap_or_default(),
            log.orders().standings(id)?,
        );
        let claim = claim::text(&name, &standings, &language(&asked));
        let line = |standing: Standing| Line {
            line: standing.line,
            cancelled: standing.cancelled,
            details: standing.details.clone(),
            standing,
        };
        Ok(Json(Lines { lines: standings.into_iter().map(line).collect(), claim }))
    })
    .await
}

pub(super) async fn report(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    asked: HeaderMap,
) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || {
        Ok(Report::Xlsx.write(&desk.reader()?.orders().standings(id)?, &language(&asked))?)
    })
    .await?;
    Ok((headers("order", Format::Xlsx.extension(), Format::Xlsx.media_type()), bytes))
}

pub(super) async fn claim(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    asked: HeaderMap,
) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || {
        Ok(claim::workbook(&desk.reader()?.orders().standings(id)?, &language(&asked))?)
    })
    .await?;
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
    let what =
        if closed { message!("step.closing_order") } else { message!("step.reopening_order") };
    step(desk, what, move |log| log.orders().close(id, closed)).await
}

/// The titles in the log that a line may be, if nothing says which it is.
pub(super) async fn titles_like(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Vec<LookAlike>>, Failure> {
    blocking(move || {
        let log = desk.reader()?;
        let names = log.orders().unplaced_line(id)?;
        Ok(Json(names.map(|names| log.titles().like(&names)).transpose()?.unwrap_or_default()))
    })
    .await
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
        [&names.publisher_number, &names.composer, &names.title, &names.details]
            .into_iter()
            .try_for_each(|text| check_length(text))?;
        if !names.ean.is_empty() {
            names.ean = number::product(&names.ean)?.to_string();
        }
    }
    blocking(move || {
        let what = message!("step.changing_line");
        let (lot, changed) = desk.act(&what, |log| log.orders().change_line(id, &change))?;
        Ok(Json(ChangedLine { changed, lot }))
    })
    .await
}
