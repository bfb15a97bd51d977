//! The route that reads the barcodes of dropped files.

use super::receipt::Receipt;
use super::scans::is_expected;
use super::state::{Desk, check_length};
use crate::intake::{Arrival, Source, fingerprint};
use crate::messages::{Message, message};
use crate::present;
use crate::reader::Reading;
use crate::server::{Failure, blocking};
use crate::{Document, Ean13, Kind};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Deserialize)]
pub(super) struct Dropped {
    name: String,
    #[serde(default)]
    batch: String,
    #[serde(default)]
    location: String,
    order: Option<i64>,
}

#[derive(Serialize)]
pub(super) struct Contents {
    receipts: Vec<Receipt>,
    /// The pages that need another look.
    problems: Vec<Message>,
    /// For a person to confirm: other barcodes, and in a file without an ISMN's, printed ISMNs.
    others: Vec<Offer>,
    printed: Vec<Offer>,
    /// With this, an offer that is kept counts only once.
    origin: String,
}

#[derive(Serialize)]
struct Offer {
    name: String,
    ean: String,
}

impl From<Ean13> for Offer {
    fn from(ean: Ean13) -> Self {
        Self { name: present::labelled(ean), ean: ean.to_string() }
    }
}

/// Enters each ISMN of a file once, or else an ISBN that the log has or expects.
pub(super) async fn file(
    State(desk): State<Arc<Desk>>,
    Query(dropped): Query<Dropped>,
    body: Bytes,
) -> Result<Json<Contents>, Failure> {
    check_length(&dropped.name)?;
    check_length(&dropped.batch)?;
    check_length(&dropped.location)?;
    blocking(move || {
        let document = Document::from_bytes(body.into())?;
        let (origin, (numbers, problems)) = (fingerprint(&document)?, barcodes(&document));
        let (mut taken, mut others): (Vec<Ean13>, Vec<_>) =
            numbers.into_iter().partition(|ean| ean.kind() == Kind::Ismn);
        let (receipts, _) = desk.act(&message!("step.taking_in", name = dropped.name), |log| {
            if taken.is_empty() {
                taken.extend(others.extract_if(.., |ean| is_expected(log, *ean).unwrap_or(false)));
            }
            log.copies().forget_removed(&origin)?;
            let arrival = |&ean| Arrival {
                file: &dropped.name,
                location: &dropped.location,
                order: dropped.order,
                origin: Some(&origin),
                ..Arrival::new(ean, Source::File, &dropped.batch)
            };
            taken.iter().map(|ean| Receipt::of(log, log.copies().add(&arrival(ean))?)).collect()
        })?;
        let printed = if taken.is_empty() { printed_ismns(&document) } else { Vec::new() };
        let [others, printed] =
            [others, printed].map(|all| all.into_iter().map(Offer::from).collect());
        Ok(Json(Contents { receipts, problems, others, printed, origin }))
    })
    .await
}

/// Each number once, and what is wrong with any page.
fn barcodes(document: &Document) -> (Vec<Ean13>, Vec<Message>) {
    let (mut numbers, mut problems) = (Vec::new(), Vec::new());
    for page in 1..=document.page_count() {
        let mut note = |text: Message| {
            let on_page = message!("file.on_page", page = page, text = text);
            problems.push(if document.page_count() > 1 { on_page } else { text });
        };
        match document.read(page, &mut |_, _| ()) {
            Err(fault) => note(Message::from(&crate::FileError(fault))),
            Ok(Reading { findings, flaw }) => {
                flaw.inspect(|_| note(message!("file.partly_read")));
                findings.doubts.iter().for_each(|doubt| note(doubt.reason.into()));
                numbers.extend(findings.barcodes.iter().map(|barcode| barcode.ean));
            }
        }
    }
    problems.dedup();
    (distinct(numbers), problems)
}

/// A page that fails has been remarked on already.
fn printed_ismns(document: &Document) -> Vec<Ean13> {
    let pages = (1..=document.page_count()).filter_map(|page| document.printed(page).ok());
    distinct(pages.flatten().filter_map(|number| Some(number.ismn()?.ean())).collect())
}

fn distinct(mut numbers: Vec<Ean13>) -> Vec<Ean13> {
    let mut seen = std::collections::HashSet::new();
    numbers.retain(|ean| seen.insert(*ean));
    numbers
}
