//! The routes that list titles, show one on the card, and change it.

use super::state::{Desk, Done, check_length, step};
use crate::intake::{
    Completions, Description, Filter, Log, LookAlike, Lot, Names, Title, Words, refuse,
};
use crate::messages::message;
use crate::number;
use crate::server::{Failure, blocking, lock};
use axum::Json;
use axum::extract::{Path, Query, State};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAX_ROWS: u32 = 2000;
const MAX_LOTS: u32 = 100;

#[derive(Deserialize)]
pub(super) struct Limit {
    limit: Option<u32>,
}

#[derive(Serialize)]
pub(super) struct Listing {
    titles: Vec<Title>,
    more: bool,
    /// The copies and the titles in the whole log.
    totals: (i64, i64),
    /// Whether the library's holdings have the number that was searched for.
    owned: Option<bool>,
}

pub(super) async fn list(
    State(desk): State<Arc<Desk>>,
    Query(filter): Query<Filter>,
    Query(Limit { limit }): Query<Limit>,
) -> Result<Json<Listing>, Failure> {
    check_length(&filter.search)?;
    blocking(move || {
        let (log, limit) = (lock(&desk.log), limit.unwrap_or(50).min(MAX_ROWS));
        let ean = number::product(&filter.search).map(|ean| ean.to_string()).unwrap_or_default();
        let owned = log.lists().owns(&Names { ean, ..Names::default() })?;
        let mut titles = log.titles().list(&filter, limit + 1)?;
        let more = titles.len() > limit as usize;
        titles.truncate(limit as usize);
        Ok(Json(Listing { titles, more, totals: log.titles().totals()?, owned }))
    })
    .await
}

#[derive(Serialize)]
pub(super) struct Card {
    title: Title,
    /// The copies that a count or a label acts on, and the title's others.
    lot: Lot,
    others: Vec<Lot>,
    /// The records that were looked up, each with its identity, and which of them stands for it.
    matches: Vec<(String, Description)>,
    chosen: Option<usize>,
    /// For a title without a publisher: that of others in its block of ISMNs.
    publisher: Option<String>,
}

/// Gives nothing if the lot has no copy left.
pub(super) async fn card(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Option<Card>>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        let Some(lot) = log.copies().lot(id)? else { return Ok(Json(None)) };
        let Some(title) = log.titles().get(lot.title_id)? else { return Ok(Json(None)) };
        let mut others = log.copies().lots(lot.title_id, MAX_LOTS)?;
        others.retain(|other| other.lot != id);
        let Names { ean, publisher, .. } = &title.names;
        let (records, chosen) = log.lookups().matches(ean)?;
        let matches = records
            .iter()
            .filter_map(|record| Some((record.identity(), record.describe(ean.parse().ok()?))))
            .collect();
        let publisher =
            if publisher.is_empty() { log.titles().publisher_of_block(ean)? } else { None };
        Ok(Json(Some(Card { title, lot, others, matches, chosen, publisher })))
    })
    .await
}

/// What can be done to a title.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Change {
    Words(Words),
    AddNumber(String),
    RemoveNumber(String),
    /// The other title, which becomes part of this one.
    Join(i64),
    /// The identity of the record that stands for it, or that none does.
    Record(Option<String>),
    AskAgain,
}

impl Change {
    fn apply(&self, log: &Log, id: i64) -> anyhow::Result<()> {
        let (titles, own) = (log.titles(), log.titles().names(id)?.ean.parse());
        let number = |text| super::keyed::number(text).or_else(|error| refuse("number", &error));
        match (self, own) {
            (Self::Words(words), _) => titles.describe(id, words),
            (Self::AddNumber(text), _) => titles.add_number(id, number(text)?),
            (Self::RemoveNumber(text), _) => titles.remove_number(id, number(text)?),
            (Self::Join(other), _) => titles.join(id, *other),
            (Self::Record(identity), Ok(ean))
                if log.lookups().choose(ean, identity.as_deref())? =>
            {
                Ok(())
            }
            (Self::AskAgain, Ok(ean)) => log.lookups().ask_again(ean),
            _ => refuse("changed", message!("title.record_gone")),
        }
    }
}

pub(super) async fn change(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
    Json(change): Json<Change>,
) -> Result<Json<Done>, Failure> {
    if let Change::Words(words) = &change {
        words.texts().into_iter().flatten().try_for_each(check_length)?;
    }
    let reader = Arc::clone(&desk);
    let name = blocking(move || Ok(lock(&reader.log).titles().names(id)?.name())).await?;
    let what = match change {
        Change::Join(_) => message!("step.joining", name = name),
        _ => message!("step.changing", name = name),
    };
    step(desk, what, move |log| change.apply(log, id)).await
}

pub(super) async fn look_alikes(
    State(desk): State<Arc<Desk>>,
    Query(names): Query<Names>,
) -> Result<Json<Vec<LookAlike>>, Failure> {
    blocking(move || Ok(Json(desk.reader()?.titles().look_alikes(&names)?))).await
}

pub(super) async fn completions(
    State(desk): State<Arc<Desk>>,
) -> Result<Json<Completions>, Failure> {
    blocking(move || Ok(Json(desk.reader()?.titles().completions()?))).await
}
