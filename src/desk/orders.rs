//! The routes for a batch's order list.

use super::exports::headers;
use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock};
use crate::intake::export::{Format, Report};
use crate::lists::order;
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;

#[derive(Deserialize)]
pub(super) struct Batch {
    batch: String,
    #[serde(default)]
    xlsx: bool,
}

pub(super) async fn report(
    State(desk): State<Arc<Desk>>,
    Query(query): Query<Batch>,
) -> Result<Response, Failure> {
    blocking(move || {
        let standings = lock(&desk.log).standings(&query.batch)?;
        Ok(match query.xlsx {
            true => (headers("order", Format::Xlsx, None), Report::Xlsx.write(&standings)?)
                .into_response(),
            false => Json(standings).into_response(),
        })
    })
    .await
}

pub(super) async fn set(
    State(desk): State<Arc<Desk>>,
    Query(query): Query<Batch>,
    body: Bytes,
) -> Result<Json<Value>, Failure> {
    check_length(&query.batch)?;
    blocking(move || {
        let order = order::read(&body[..], order::Choice::default())
            .map_err(|error| Failure::refusal("file", error))?;
        lock(&desk.log).set_order(&query.batch, &order.lines)?;
        let copies: u64 = order.lines.iter().map(|line| u64::from(line.quantity)).sum();
        Ok(Json(json!({ "copies": copies, "problems": order.faults })))
    })
    .await
}

pub(super) async fn forget(
    State(desk): State<Arc<Desk>>,
    Query(query): Query<Batch>,
) -> Result<(), Failure> {
    blocking(move || Ok(lock(&desk.log).set_order(&query.batch, &[])?)).await
}
