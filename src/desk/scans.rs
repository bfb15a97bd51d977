//! The routes that take in what was typed or scanned.

use super::failure::Failure;
use super::latest;
use super::receipt::{Outcome, Receipt};
use super::state::{Desk, blocking, check_length};
use crate::intake::{Arrival, Log, Source, is_like_label};
use crate::number::{self, expand_m, keyed};
use crate::{Ean13, Ismn, Kind, present};
use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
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
    /// From the page: whether it comes from the keys, so that it may be a label or a count, and
    /// stray ones may come before it.
    #[serde(default)]
    keyed: bool,
    /// The token of the request whose answer the page is showing.
    after: Option<String>,
    /// The token of an entry for another barcode on the same score, which this one replaces.
    replaces: Option<String>,
}

impl Typed {
    fn text(&self) -> &str {
        self.number.as_deref().unwrap_or_default().trim()
    }

    /// The number that the text is, or from the keys that it ends in.
    fn ean(&self) -> Result<Ean13, crate::Error> {
        let at_end = || keyed::at_end(self.text()).filter(|_| self.keyed).map(|(ean, _)| ean);
        number::product(self.text()).or_else(|error| at_end().ok_or(error))
    }

    fn enter(&self, log: &Log) -> Result<Receipt, Failure> {
        let texts = [
            &self.batch,
            &self.note,
            &self.qualifier,
            &self.item,
            &self.title,
            &self.publisher_number,
        ];
        let texts = texts.map(|text| text.as_deref().unwrap_or_default());
        let origin = self.token.as_ref().map(|token| format!("token:{token}"));
        texts.into_iter().chain(origin.as_deref()).try_for_each(check_length)?;
        let [batch, note, qualifier, item, title, publisher_number] = texts;
        let name = [publisher_number, title].into_iter().find(|name| !name.trim().is_empty());
        let is_page = self.keyed || !matches!(self.source, Source::Typed);
        let ean = match (self.keep == Some(true), self.text(), self.ean()) {
            (true, "", _) if name.is_none() => {
                return Err(Failure::refusal(
                    "length",
                    "give a number, a title or a publisher's number",
                ));
            }
            (true, "", _) => None,
            (true, _, ean) => Some(ean?),
            (false, _, Ok(ean)) if is_page && log.is_ordered(ean)? => Some(ean),
            (false, _, ean) if self.keyed => Some(Ismn::try_from(ean?)?.ean()),
            (false, text, _) => Some(text.parse::<Ismn>()?.ean()),
        };
        let arrival = Arrival {
            note,
            qualifier,
            item,
            title,
            publisher_number,
            origin: origin.as_deref(),
            ..Arrival::new(ean, self.source, batch)
        };
        let what = format!(
            "taking in {}",
            ean.map(present::number).or(name.map(String::from)).unwrap_or_default()
        );
        Ok(log.act(&what, || {
            self.replaces
                .iter()
                .try_for_each(|token| log.remove_from(&format!("token:{token}")))?;
            Receipt::of(log, log.add(&arrival)?)
        })?)
    }
}

pub(super) async fn add(
    State(desk): State<Arc<Desk>>,
    Json(typed): Json<Typed>,
) -> Result<(StatusCode, Json<Receipt>), Failure> {
    blocking(move || {
        let ((log, latest), text) = (desk.begin(), typed.text());
        let (settings, is_open) = (log.settings()?, typed.keyed && typed.keep != Some(true));
        let latest = latest.filter(|latest| Some(&latest.token) == typed.after.as_ref());
        let may_be_label = is_open && settings.labels;
        let count = latest::count_in(text)
            .filter(|_| is_open && !(may_be_label && is_like_label(text, &settings.label_example)));
        let (mut receipt, copies) = match count {
            Some(count) => latest::set_count(&log, latest, count)?,
            None if may_be_label
                && latest::is_label(text, typed.ean().ok(), &settings.label_example) =>
            {
                latest::attach(&log, latest, text, settings)?
            }
            None => typed.enter(&log).map(|receipt| {
                let id = receipt.entry.id;
                (receipt, vec![id])
            })?,
        };
        if let Some(token) = typed.token.as_ref().filter(|_| receipt.outcome != Outcome::Repeat) {
            latest::note(&desk, &log, token, copies, &mut receipt)?;
        }
        let is_created = matches!(receipt.outcome, Outcome::New | Outcome::Duplicate);
        Ok((if is_created { StatusCode::CREATED } else { StatusCode::OK }, Json(receipt)))
    })
    .await
}

#[derive(Deserialize)]
pub(super) struct Keys {
    keys: String,
    /// One of the library's labels, if those count as scans.
    example: String,
}

#[derive(Serialize)]
pub(super) struct KeysRead {
    /// The scan that they end in.
    scan: Option<Scan>,
    /// Whether they are a whole number, and whether they are the start of one.
    is_whole: bool,
    is_begun: bool,
}

#[derive(Serialize)]
struct Scan {
    number: String,
    /// How many of the keys are its own.
    length: usize,
    /// Whether it is an ISMN or an ISBN, and so no label.
    is_score: bool,
}

pub(super) async fn keys(Json(Keys { keys, example }): Json<Keys>) -> Json<KeysRead> {
    let found = keyed::at_end(&keys);
    let is_whole =
        keys.parse::<Ismn>().is_ok() || found.is_some_and(|(ean, _)| ean.kind() != Kind::Other);
    let bare = keys.to_uppercase().replace("ISMN", "").replace(['-', ' '], "");
    let digits = expand_m(bare.trim());
    let is_begun = digits.len() < 13 && (digits.starts_with("97") || keys.contains(['-', ' ']));
    let label = || Scan { number: keys.clone(), length: keys.chars().count(), is_score: false };
    let number = |(ean, length): (Ean13, usize)| Scan {
        number: present::number(ean),
        length,
        is_score: ean.kind() != Kind::Other,
    };
    let scan = found.map(number).or_else(|| is_like_label(&keys, &example).then(label));
    Json(KeysRead { scan, is_whole, is_begun })
}
