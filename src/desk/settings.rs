//! The routes behind the dialog of settings.

use super::state::{Desk, Done, check_length, step};
use crate::intake::{Filter, Search, Settings, catalogue, labels, refuse};
use crate::messages::{Message, message};
use crate::server::{Failure, blocking, lock};
use axum::Json;
use axum::extract::State;
use serde_json::{Map, Value};
use std::sync::Arc;

/// Asked for where the log has no ISMN yet.
const EXAMPLE: &str = "9790260000438";
const MAX_CODE_CHARS: usize = 10;

/// Takes only the settings that are to change, so that one tab does not undo another's.
pub(super) async fn save(
    State(desk): State<Arc<Desk>>,
    Json(mut change): Json<Map<String, Value>>,
) -> Result<Json<Done>, Failure> {
    for value in change.values_mut() {
        if let Value::String(text) = value {
            check_length(text)?;
            *text = text.trim().into();
        }
    }
    let step = step(desk, message!("step.settings"), move |log| {
        let before = log.settings()?;
        let mut all = serde_json::to_value(&before)?;
        change.into_iter().for_each(|(name, value)| all[name] = value);
        let settings: Settings = serde_json::from_value(all)
            .or_else(|error| refuse("settings", Message::verbatim(error)))?;
        settings.search.open().or_else(|reason| refuse("settings", reason))?;
        if settings.label_example != before.label_example && !settings.label_example.is_empty() {
            labels::check_example(&settings.label_example)?;
        }
        let is_refused = |new: &String, old| new != old && new.chars().count() > MAX_CODE_CHARS;
        if is_refused(&settings.library, &before.library)
            || is_refused(&settings.item_type, &before.item_type)
        {
            return refuse("settings", message!("settings.long_code", most = MAX_CODE_CHARS));
        }
        if settings == before { Ok(()) } else { log.save_settings(&settings) }
    });
    step.await
}

pub(super) async fn try_catalogue(
    State(desk): State<Arc<Desk>>,
    Json(search): Json<Search>,
) -> Result<Json<Message>, Failure> {
    blocking(move || {
        let refusal = |reason| Failure::refusal("settings", reason);
        let catalogue = search.open().map_err(refusal)?;
        let catalogue = catalogue.ok_or_else(|| refusal(message!("settings.no_address")))?;
        let latest = lock(&desk.log).copies().newest(&Filter::default(), 50)?;
        let latest = latest.into_iter().find(|entry| !entry.ismn.is_empty());
        let ean = latest.map_or(EXAMPLE.into(), |entry| entry.ean).parse()?;
        let verdict = catalogue::try_out(catalogue, ean).map_err(refusal)?;
        desk.wake.now();
        Ok(Json(verdict))
    })
    .await
}
