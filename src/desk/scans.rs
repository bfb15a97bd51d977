//! The routes that take in what was typed or scanned.

use super::failure::Failure;
use super::state::{Desk, blocking, check_length, lock, receipt};
use crate::intake::{Amendment, Arrival, Log, Source, is_like_label};
use crate::number::{self, expand_m, find, keyed};
use crate::{Ean13, Ismn, Kind, present};
use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde::Deserialize;
use serde_json::{Value, json};
use std::sync::Arc;

#[derive(Deserialize)]
pub(super) struct Typed {
    number: Option<String>,
    batch: Option<String>,
    note: Option<String>,
    qualifier: Option<String>,
    item: Option<String>,
    title: Option<String>,
    publisher_number: Option<String>,
    /// Whether to take in a score without an ISMN.
    keep: Option<bool>,
    #[serde(default)]
    source: Source,
    /// Makes it safe to send the request again when its answer was lost.
    token: Option<String>,
    /// From the page: whether stray keys may come before the number, and what a label would need.
    #[serde(default)]
    keyed: bool,
    labels: Option<Labels>,
}

#[derive(Deserialize)]
struct Labels {
    /// One of the library's labels; empty until there has been one.
    example: String,
    /// The token of the score before.
    after: String,
}

/// The number that some text is, or with `keyed` that it ends in.
fn number_in(text: &str, keyed: bool) -> Result<Ean13, crate::Error> {
    number::product(text)
        .or_else(|error| keyed::at_end(text).filter(|_| keyed).map(|(ean, _)| ean).ok_or(error))
}

impl Labels {
    /// One label in ten is a valid product code or ten-digit ISBN, so its shape decides.
    fn claims(&self, text: &str) -> bool {
        let is_like = is_like_label(text, &self.example);
        let is_long = text.chars().filter(|c| !matches!(c, '-' | ' ')).count() >= 13;
        match number_in(text, true) {
            Ok(ean) if ean.kind() == Kind::Ismn || (ean.kind() != Kind::Other && is_long) => false,
            Ok(_) => is_like,
            Err(_) => is_like || !(find::has_any(text) || (is_long && text.starts_with("97"))),
        }
    }

    fn attach(&self, log: &mut Log, label: &str) -> Result<Value, Failure> {
        let refuse = |message: String| Failure::refusal("item", message);
        if !self.example.is_empty() && !is_like_label(label, &self.example) {
            return Err(refuse(format!("this is no number, and no label like {}", self.example)));
        }
        let copy = log.with_origin(&format!("token:{}", self.after))?;
        let copy = copy.ok_or_else(|| refuse("scan the score first, and then its label".into()))?;
        // Most likely the scanner missed the score that this label belongs to.
        if !copy.item.is_empty() && copy.item != label {
            return Err(refuse(format!(
                "the last score has the label {} already; scan the next score first",
                copy.item
            )));
        }
        let entry =
            log.amend(copy.id, &Amendment { item: Some(label.into()), ..Amendment::default() })?;
        Ok(json!({ "outcome": "labelled", "entry": entry }))
    }
}

pub(super) async fn add(
    State(desk): State<Arc<Desk>>,
    Json(typed): Json<Typed>,
) -> Result<(StatusCode, Json<Value>), Failure> {
    blocking(move || {
        let texts = [
            typed.batch,
            typed.note,
            typed.qualifier,
            typed.item,
            typed.title,
            typed.publisher_number,
        ];
        let (texts, origin) = (
            texts.map(Option::unwrap_or_default),
            typed.token.map(|token| format!("token:{token}")),
        );
        texts.iter().chain(&origin).try_for_each(|text| check_length(text))?;
        let ([batch, note, qualifier, item, title, publisher_number], mut log) =
            (&texts, lock(&desk.log));
        let (text, keep) =
            (typed.number.as_deref().unwrap_or_default().trim(), typed.keep == Some(true));
        if let Some(labels) = typed.labels.filter(|labels| !keep && labels.claims(text)) {
            return Ok((StatusCode::OK, Json(labels.attach(&mut log, text)?)));
        }
        let ean = match (keep, text) {
            (true, "") if title.trim().is_empty() && publisher_number.trim().is_empty() => {
                return Err(Failure::refusal(
                    "length",
                    "give a number, a title or a publisher's number",
                ));
            }
            (true, "") => None,
            (true, _) => Some(number_in(text, typed.keyed)?),
            (false, _) if typed.keyed => Some(Ismn::try_from(number_in(text, true)?)?.ean()),
            (false, _) => Some(text.parse::<Ismn>()?.ean()),
        };
        let origin = origin.as_deref();
        let added = log.add(&Arrival {
            note,
            qualifier,
            item,
            title,
            publisher_number,
            origin,
            ..Arrival::new(ean, typed.source, batch)
        })?;
        Ok((
            if added.repeat { StatusCode::OK } else { StatusCode::CREATED },
            Json(receipt(&log, &added)?),
        ))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Keys {
    keys: String,
    /// One of the library's labels, if those count as scans.
    example: String,
}

/// Says whether keys end in a scan and how many of them are the scan's; whether they are a whole
/// number; and whether they are the start of one.
pub(super) async fn keys(Json(Keys { keys, example }): Json<Keys>) -> Json<Value> {
    let found = keyed::at_end(&keys);
    let is_whole =
        keys.parse::<Ismn>().is_ok() || found.is_some_and(|(ean, _)| ean.kind() != Kind::Other);
    let bare = keys.to_uppercase().replace("ISMN", "").replace(['-', ' '], "");
    let digits = expand_m(bare.trim());
    let is_begun = digits.len() < 13 && (digits.starts_with("97") || keys.contains(['-', ' ']));
    let scan = match found {
        Some((ean, length)) => Some((present::number(ean), length, ean.kind() == Kind::Ismn)),
        None => is_like_label(&keys, &example).then(|| (keys.clone(), keys.chars().count(), false)),
    };
    let scan = scan.map(|(number, length, is_music)| json!({ "number": number, "length": length, "is_music": is_music }));
    Json(json!({ "scan": scan, "is_whole": is_whole, "is_begun": is_begun }))
}
