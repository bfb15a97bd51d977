//! The routes behind the dialog of settings.

use super::state::{Desk, Done, check_length, step};
use crate::intake::{Filter, Refused, Search, Settings, catalogue, labels};
use crate::server::{Failure, blocking, lock};
use axum::Json;
use axum::extract::State;
use serde_json::{Map, Value};
use std::sync::Arc;

/// Asked for where the log has no ISMN yet.
const EXAMPLE: &str = "9790260000438";
const MAX_CODE_CHARS: usize = 10;

fn refusal(error: impl ToString) -> Failure {
    Failure::refusal("settings", error.to_string())
}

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
    let step = step(desk, "the change of settings", move |log| {
        let (before, refuse) = (log.settings()?, |error: anyhow::Error| Refused {
            kind: "settings",
            reason: error.to_string().into(),
        });
        let mut all = serde_json::to_value(&before)?;
        change.into_iter().for_each(|(name, value)| all[name] = value);
        let settings: Settings =
            serde_json::from_value(all).map_err(|error| refuse(error.into()))?;
        settings.search.open().map_err(refuse)?;
        if settings.label_example != before.label_example && !settings.label_example.is_empty() {
            labels::check_example(&settings.label_example)?;
        }
        let is_refused = |new: &String, old| new != old && new.chars().count() > MAX_CODE_CHARS;
        if is_refused(&settings.library, &before.library)
            || is_refused(&settings.item_type, &before.item_type)
        {
            return crate::intake::refuse(
                "settings",
                format!(
                    "Koha takes codes of up to {MAX_CODE_CHARS} characters; give the code, not the name"
                ),
            );
        }
        if settings == before { Ok(()) } else { log.save_settings(&settings) }
    });
    step.await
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
