//! The route that handles what was typed or scanned: a score, a count of copies or a label.

use super::keyed::{self, Meaning};
use super::receipt::{Outcome, Receipt};
use super::state::{Desk, check_length};
use crate::intake::{Arrival, Log, Lot, MAX_COPIES, Names, Source};
use crate::messages::message;
use crate::present::escape::one_line;
use crate::server::{Failure, blocking, lock};
use crate::{Ean13, Ismn, number};
use anyhow::Context;
use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use serde::Deserialize;
use std::sync::Arc;

#[derive(Default, Deserialize)]
#[serde(default)]
/// The body of a request to add copies.
pub(super) struct Typed {
    number: Option<String>,
    batch: Option<String>,
    location: Option<String>,
    note: Option<String>,
    qualifier: Option<String>,
    item: Option<String>,
    composer: Option<String>,
    title: Option<String>,
    publisher_number: Option<String>,
    details: Option<String>,
    publisher: Option<String>,
    year: Option<String>,
    count: Option<u32>,
    /// Whether to accept a score that has no ISMN.
    keep: Option<bool>,
    source: Source,
    /// A request that is repeated with the same token adds nothing, so a client can retry when an
    /// answer is lost.
    token: Option<String>,
    /// Whether `number` holds raw keystrokes, which may be a label or a count and may have stray
    /// keys in front. Only the desk's own page sends this field and those below it.
    keyed: bool,
    /// The lot that the page's card shows. A count or a label applies to it.
    lot: Option<i64>,
    /// The order that is being unpacked.
    order: Option<i64>,
    /// The similar title that the person picked for this score.
    title_id: Option<i64>,
    /// The order line that the person picked.
    line: Option<i64>,
    /// Whether the person said that none of the similar titles is this score.
    apart: bool,
    /// Whether to add a copy even if a lot of this title is only partly labelled.
    another: bool,
    /// The name of the dropped file in which the number was read.
    file: Option<String>,
    /// That file's fingerprint, which keeps it from being entered twice.
    origin: Option<String>,
    /// The token of an entry to remove, because it was made from another barcode on the same score.
    replaces: Option<String>,
}

impl Typed {
    fn text(&self) -> &str {
        self.number.as_deref().unwrap_or_default().trim()
    }

    /// Parses the number. It must be an ISMN, unless `keep` is set or it comes from the page and
    /// the log expects it. Only with `keep` may there be no number.
    fn ean(&self, log: &Log) -> Result<Option<Ean13>, Failure> {
        let ean =
            if self.keyed { keyed::number(self.text()) } else { number::product(self.text()) };
        let is_page = self.keyed || !matches!(self.source, Source::Typed);
        Ok(match (self.keep == Some(true), self.text(), ean) {
            (true, "", _) => None,
            (true, _, ean) => Some(ean?),
            (false, _, Ok(ean)) if is_page && is_expected(log, ean)? => Some(ean),
            (false, _, ean) if self.keyed => Some(Ismn::try_from(ean?)?.ean()),
            (false, text, _) => Some(text.parse::<Ismn>()?.ean()),
        })
    }

    /// Adds the copies to the log, as one step that can be undone.
    fn enter(&self, log: &Log) -> Result<Receipt, Failure> {
        let texts = [
            &self.batch,
            &self.location,
            &self.note,
            &self.qualifier,
            &self.item,
            &self.file,
            &self.composer,
            &self.title,
            &self.publisher_number,
            &self.details,
            &self.publisher,
            &self.year,
        ];
        let texts = texts.map(|text| text.as_deref().unwrap_or_default());
        let origin =
            self.origin.clone().or(self.token.as_ref().map(|token| format!("token:{token}")));
        texts.into_iter().chain(origin.as_deref()).try_for_each(check_length)?;
        let [batch, location, note, qualifier, item, file, words @ ..] = texts;
        let [composer, title, publisher_number, details, publisher, year] = words.map(one_line);
        let ean = self.ean(log)?.map(|ean| ean.to_string()).unwrap_or_default();
        let names = Names {
            ean,
            publisher_number,
            composer,
            title,
            details,
            publisher,
            year,
            ..Names::default()
        };
        let what = message!("step.taking_in", name = names.name());
        if names.name().trim().is_empty() {
            return Err(Failure::refusal("length", message!("title.nameless")));
        }
        let arrival = Arrival {
            names,
            title_id: self.title_id,
            is_apart: self.apart,
            is_own_lot: false,
            more: checked(self.count.unwrap_or(1))? - 1,
            qualifier,
            item,
            source: self.source,
            file,
            batch,
            location,
            note,
            order: self.order,
            line: self.line,
            origin: origin.as_deref(),
        };
        let (receipt, _) = log.history().act(&what, || {
            self.replaces
                .iter()
                .try_for_each(|token| log.copies().remove_from(&format!("token:{token}")))?;
            self.origin.iter().try_for_each(|origin| log.copies().forget_removed(origin))?;
            Receipt::of(log, log.copies().add(&arrival)?)
        })?;
        let unused = if self.keyed { keyed::unused(self.text()) } else { String::new() };
        Ok(Receipt { unused, ..receipt })
    }

    /// Returns the scanned title's partly labelled lot, unless the card already shows it. The scan
    /// then brings that lot back to the card instead of adding a copy, so that labelling can go on.
    fn resumed(&self, log: &Log) -> Result<Option<Lot>, Failure> {
        let is_asked = self.keyed && !self.another && log.settings()?.labels;
        let Some(ean) = keyed::number(self.text()).ok().filter(|_| is_asked) else {
            return Ok(None);
        };
        let title = log.titles().with_number(ean.as_str())?;
        let lot = title.map(|title| log.copies().half_labelled(title)).transpose()?.flatten();
        let lot = lot.filter(|&lot| Some(lot) != self.lot);
        Ok(lot.map(|lot| log.copies().lot(lot)).transpose()?.flatten())
    }

    /// Returns the lot that the page's card shows, or a refusal if it shows none.
    fn card(&self, log: &Log) -> Result<Lot, Failure> {
        let lot = self.lot.map(|lot| log.copies().lot(lot)).transpose()?.flatten();
        lot.ok_or_else(|| Failure::refusal("card", message!("keys.no_card")))
    }

    fn set_count(&self, log: &Log, count: u32) -> Result<Receipt, Failure> {
        let (lot, count) = (self.card(log)?, checked(count)?);
        let what = message!("step.counting", count = count);
        log.history().act(&what, || log.copies().set_count(&lot, count, self.order))?;
        let receipt = Receipt::about(log, self.card(log)?.entry, Outcome::Counted)?;
        Ok(Receipt { former_count: lot.count, ..receipt })
    }

    /// Puts a label on a copy of the card's lot, unless one of its copies already has that label.
    fn attach(&self, log: &Log, label: &str) -> Result<Receipt, Failure> {
        let lot = self.card(log)?;
        let is_known = log.copies().labelled(label)?.is_some_and(|entry| entry.lot == lot.lot);
        if !is_known {
            log.history().act(&message!("step.labelling", label = label), || {
                log.copies().attach(&lot, label)
            })?;
        }
        let entry = log.copies().labelled(label)?.context("the entry has gone")?;
        Ok(Receipt::about(log, entry, if is_known { Outcome::Known } else { Outcome::Labelled })?)
    }
}

/// Returns whether a number is in the log or on an order. Such a number is accepted without a
/// question even if it is not an ISMN.
pub(super) fn is_expected(log: &Log, ean: Ean13) -> anyhow::Result<bool> {
    let title = log.titles().with_number(ean.as_str())?;
    let is_in_log = title.map(|title| log.titles().get(title)).transpose()?.flatten().is_some();
    Ok(is_in_log || log.orders().is_ordered(ean)?)
}

fn checked(count: u32) -> Result<u32, Failure> {
    let refusal = || Failure::refusal("copies", message!("copies.out_of_range", most = MAX_COPIES));
    (1..=MAX_COPIES).contains(&count).then_some(count).ok_or_else(refusal)
}

pub(super) async fn add(
    State(desk): State<Arc<Desk>>,
    Json(typed): Json<Typed>,
) -> Result<(StatusCode, Json<Receipt>), Failure> {
    blocking(move || {
        let log = lock(&desk.log);
        let meaning = match typed.keyed && typed.keep != Some(true) {
            true => keyed::meaning(typed.text(), log.settings()?.label())?,
            false => Meaning::Score,
        };
        let receipt = match meaning {
            Meaning::Score => match typed.resumed(&log)? {
                Some(lot) => Receipt::about(&log, lot.entry, Outcome::Resumed)?,
                None => typed.enter(&log)?,
            },
            Meaning::Count(count) => typed.set_count(&log, count)?,
            Meaning::Label(label) => typed.attach(&log, &label)?,
        };
        let is_created = matches!(receipt.outcome, Outcome::New | Outcome::Duplicate);
        Ok((if is_created { StatusCode::CREATED } else { StatusCode::OK }, Json(receipt)))
    })
    .await
}
