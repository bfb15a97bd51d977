//! The routes that download a back-up, and go back to one.

use super::state::Desk;
use crate::intake::backup::{Extent, Restorable};
use crate::server::{Failure, blocking, headers, lock};
use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use axum::response::IntoResponse;
use std::sync::Arc;

pub(super) async fn download(State(desk): State<Arc<Desk>>) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || Ok(lock(&desk.log).back_up()?)).await?;
    Ok((headers("intake", "db", "application/vnd.sqlite3"), bytes))
}

/// Gives what a back-up holds, what the log does, and how many copies it would send a second time.
pub(super) async fn compare(
    State(desk): State<Arc<Desk>>,
    body: Bytes,
) -> Result<Json<(Extent, Extent, usize)>, Failure> {
    blocking(move || {
        let (backup, log) = (Restorable::new(&body)?, desk.reader()?);
        Ok(Json((backup.log.extent()?, log.extent()?, log.sent_since(&backup)?)))
    })
    .await
}

/// Gives where the former log is kept.
pub(super) async fn restore(
    State(desk): State<Arc<Desk>>,
    body: Bytes,
) -> Result<Json<String>, Failure> {
    blocking(move || {
        let backup = Restorable::new(&body)?;
        Ok(Json(lock(&desk.log).restore(&backup)?.display().to_string()))
    })
    .await
}
