//! The routes that list titles, and the copies of one.

use super::state::{Desk, check_length};
use crate::intake::{Description, Entry, Filter, LookAlike, Lot, Names, Title};
use crate::server::{Failure, blocking, lock};
use axum::Json;
use axum::extract::{Path, Query, State};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAX_ROWS: u32 = 2000;

#[derive(Deserialize)]
pub(super) struct Wanted {
    #[serde(default)]
    pub search: String,
    #[serde(default)]
    pub unlabelled: bool,
    limit: Option<u32>,
}

impl Wanted {
    pub fn limit(&self) -> u32 {
        self.limit.unwrap_or(50).min(MAX_ROWS)
    }

    pub fn filter(&self) -> Result<Filter, Failure> {
        check_length(&self.search)?;
        Ok(Filter { search: self.search.clone(), unlabelled: self.unlabelled, ..Filter::default() })
    }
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
    Query(wanted): Query<Wanted>,
) -> Result<Json<Listing>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        let owned = crate::number::product(&wanted.search)
            .map_or(Ok(None), |ean| log.owns(ean.as_str()))?;
        let mut titles = log.titles(&wanted.filter()?, wanted.limit() + 1)?;
        let more = titles.len() > wanted.limit() as usize;
        titles.truncate(wanted.limit() as usize);
        Ok(Json(Listing { titles, more, totals: log.totals()?, owned }))
    })
    .await
}

#[derive(Serialize)]
pub(super) struct Copies {
    lots: Vec<Lot>,
    /// The copies that a label or a note tells from the others, each with its lot.
    singles: Vec<(i64, Entry)>,
    /// The records that were looked up, each with its identity, and which of them stands for it.
    matches: Vec<(String, Description)>,
    chosen: Option<usize>,
}

pub(super) async fn copies(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Copies>, Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        let lots = log.lots(id)?;
        let ean = lots.first().map_or("", |lot| &lot.entry.ean);
        let (records, chosen) = log.matches(ean)?;
        let matches = records
            .iter()
            .filter_map(|record| Some((record.identity(), record.describe(ean.parse().ok()?))))
            .collect();
        let entries = log.newest(&Filter { title: Some(id), ..Filter::default() }, MAX_ROWS)?;
        let singles = entries
            .into_iter()
            .rev()
            .filter(|entry| !entry.item.is_empty() || !entry.note.is_empty());
        Ok(Json(Copies {
            lots,
            singles: singles.map(|entry| (entry.lot, entry)).collect(),
            matches,
            chosen,
        }))
    })
    .await
}

pub(super) async fn lot(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Option<Lot>>, Failure> {
    blocking(move || Ok(Json(lock(&desk.log).lot(id)?))).await
}

pub(super) async fn look_alikes(
    State(desk): State<Arc<Desk>>,
    Query(names): Query<Names>,
) -> Result<Json<Vec<LookAlike>>, Failure> {
    blocking(move || Ok(Json(desk.reader()?.look_alikes(&names)?))).await
}
