//! The routes that tell how things stand, and the one that undoes.

use super::state::{Desk, identity};
use crate::intake::stock::Check;
use crate::intake::{ConsultedList, Order, Settings, Step, is_busy};
use crate::messages::message;
use crate::server::{Failure, blocking, lock};
use axum::Json;
use axum::extract::{Path, State};
use serde::Serialize;
use std::sync::{Arc, TryLockError};

#[derive(Serialize)]
pub(super) struct Status {
    /// None while the log is busy.
    revision: Option<String>,
    log: String,
    /// The page keeps unsaved work under this name.
    identity: String,
}

/// Never waits for the log, so that a busy one is not taken for a stopped program.
pub(super) async fn status(State(desk): State<Arc<Desk>>) -> Result<Json<Status>, Failure> {
    blocking(move || {
        let log = match desk.log.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Poisoned(log)) => Some(log.into_inner()),
            Ok(log) => Some(log),
        };
        let revision = match log.as_ref().map(|log| log.revision()).transpose() {
            Err(error) if is_busy(&error) => None,
            revision => revision?,
        };
        Ok(Json(Status {
            revision,
            log: desk.path.to_string_lossy().into(),
            identity: identity(&desk.path),
        }))
    })
    .await
}

#[derive(Serialize)]
pub(super) struct Overview {
    settings: Settings,
    has_saved_settings: bool,
    /// The name of the catalogue that is being asked, and whether a flag has fixed it.
    catalogue: Option<String>,
    is_catalogue_fixed: bool,
    orders: Vec<Order>,
    holdings: Option<ConsultedList>,
    title_lists: Vec<ConsultedList>,
    stock: Option<Check>,
    /// Whether the library has shown that it has a catalogue of its own.
    sends: bool,
    batches: Vec<String>,
    locations: Vec<String>,
    unsent: i64,
    /// The copies of an earlier release that may or may not have been sent.
    earlier: i64,
    last_step: Option<Step>,
}

pub(super) async fn overview(State(desk): State<Arc<Desk>>) -> Result<Json<Overview>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        let settings = log.settings()?;
        let catalogue =
            desk.fixed_search.as_ref().unwrap_or(&settings.search).open().unwrap_or_default();
        Ok(Json(Overview {
            sends: !settings.library.is_empty() || log.sendings().has_any()?,
            settings,
            has_saved_settings: log.saved_settings()?.is_some(),
            catalogue: catalogue.map(|catalogue| catalogue.name),
            is_catalogue_fixed: desk.fixed_search.is_some(),
            orders: log.orders().all()?,
            holdings: log.lists().holdings()?,
            title_lists: log.lists().of_titles()?,
            stock: log.stock().check()?,
            batches: log.copies().batches()?,
            locations: log.copies().locations()?,
            unsent: log.sendings().count_unsent()?,
            earlier: log.sendings().count_earlier()?,
            last_step: log.history().last()?,
        }))
    })
    .await
}

pub(super) async fn undo(
    State(desk): State<Arc<Desk>>,
    Path(step): Path<i64>,
) -> Result<Json<Step>, Failure> {
    blocking(move || {
        let undone = lock(&desk.log).history().undo(step)?;
        undone.map(Json).ok_or_else(|| Failure::refusal("changed", message!("undo.changed")))
    })
    .await
}
