//! The routes that hand out files.

use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock};
use crate::intake::Filter;
use crate::intake::export::{Format, Options};
use axum::Json;
use axum::extract::{Query, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HeaderName};
use axum::response::IntoResponse;
use serde::Deserialize;
use std::sync::Arc;

#[derive(Deserialize)]
pub(super) struct Export {
    format: Format,
    batch: Option<String>,
    since: Option<jiff::Timestamp>,
}

pub(super) async fn batches(State(desk): State<Arc<Desk>>) -> Result<Json<Vec<String>>, Failure> {
    blocking(move || Ok(Json(lock(&desk.log).batches()?))).await
}

pub(super) async fn export(
    State(desk): State<Arc<Desk>>,
    Query(query): Query<Export>,
    Query(options): Query<Options>,
) -> Result<impl IntoResponse, Failure> {
    let Export { format, batch, since } = query;
    check_length(&options.library).and(check_length(&options.item_type))?;
    let (bytes, remark) = blocking(move || {
        let log = lock(&desk.log);
        log.check_batch(batch.as_deref()).map_err(|error| Failure::refusal("batch", error))?;
        Ok(format.write(
            &log,
            &log.all(&Filter { batch, since, ..Filter::default() })?,
            &options,
        )?)
    })
    .await?;
    Ok((headers("intake", format, remark), bytes))
}

/// The headers of a download, with a remark for the page to show.
pub(super) fn headers(
    name: &str,
    format: Format,
    remark: Option<String>,
) -> [(HeaderName, String); 3] {
    let name = format!(
        "attachment; filename=\"{name}-{}.{}\"",
        jiff::ZonedDateTime::now().date(),
        format.extension()
    );
    [
        (CONTENT_TYPE, format.media_type().into()),
        (CONTENT_DISPOSITION, name),
        (HeaderName::from_static("x-remark"), remark.unwrap_or_default()),
    ]
}
