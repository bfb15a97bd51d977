//! The routes behind the dialog of settings.

use super::exports::headers;
use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock};
use crate::intake::{Filter, Search, Settings, catalogue};
use axum::Json;
use axum::extract::State;
use axum::response::IntoResponse;
use std::sync::Arc;

/// Asked for where the log has no ISMN yet.
const EXAMPLE: &str = "9790260000438";

fn refusal(error: impl ToString) -> Failure {
    Failure::refusal("settings", error)
}

pub(super) async fn save(
    State(desk): State<Arc<Desk>>,
    Json(mut settings): Json<Settings>,
) -> Result<(), Failure> {
    let Settings { search, library, item_type, label_example, .. } = &mut settings;
    for text in [
        &mut search.catalogue,
        &mut search.index,
        &mut search.isbn_index,
        library,
        item_type,
        label_example,
    ] {
        check_length(text)?;
        *text = text.trim().into();
    }
    settings.search.open().map_err(refusal)?;
    blocking(move || desk.act("the change of settings", |log| log.save_settings(&settings))).await
}

pub(super) async fn try_catalogue(
    State(desk): State<Arc<Desk>>,
    Json(search): Json<Search>,
) -> Result<Json<String>, Failure> {
    blocking(move || {
        let catalogue =
            search.open().map_err(refusal)?.ok_or_else(|| refusal("choose a catalogue first"))?;
        let latest = lock(&desk.log)
            .newest(&Filter::default(), 50)?
            .into_iter()
            .find(|entry| !entry.ismn.is_empty());
        let ean = latest.map_or(EXAMPLE.into(), |entry| entry.ean).parse()?;
        catalogue::try_out(catalogue, ean).map(Json).map_err(refusal)
    })
    .await
}

pub(super) async fn back_up(State(desk): State<Arc<Desk>>) -> Result<impl IntoResponse, Failure> {
    let bytes = blocking(move || Ok(lock(&desk.log).back_up()?)).await?;
    Ok((headers("intake", "db", "application/vnd.sqlite3"), bytes))
}
