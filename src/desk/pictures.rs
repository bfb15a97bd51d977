//! The route that reads the barcodes of dropped files.

use super::receipt::Receipt;
use super::scans::is_expected;
use super::state::{Desk, check_length};
use crate::batch::PageRecord;
use crate::intake::{Arrival, Source, fingerprint};
use crate::messages::{Message, message};
use crate::present;
use crate::reading::{Reading, Standing};
use crate::server::{Failure, blocking};
use crate::{Document, Ean13, FileError, Kind};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};
use std::path::Path;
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
    /// For a person to confirm: ISMNs that may not be the file's only one, other barcodes, and in a
    /// file without an ISMN's, printed ISMNs.
    unsettled: Vec<Offer>,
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

/// Enters a file whose number is settled once, or else one with an ISBN that the log has or expects.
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
        let (origin, reading) = (fingerprint(&document)?, read(&document));
        let standing = Standing::of(&reading.findings);
        let (ismns, mut others): (Vec<Ean13>, Vec<_>) =
            standing.barcodes.iter().partition(|ean| ean.kind() == Kind::Ismn);
        let is_settled = standing.settled().is_some();
        let (mut taken, unsettled) =
            if is_settled { (ismns, Vec::new()) } else { (Vec::new(), ismns) };
        let (receipts, _) = desk.act(&message!("step.taking_in", name = dropped.name), |log| {
            if taken.is_empty() && unsettled.is_empty() {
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
        let has_none = taken.is_empty() && standing.could_use_print();
        let printed = if has_none { printed_ismns(&document) } else { Vec::new() };
        let [unsettled, others, printed] =
            [unsettled, others, printed].map(|all| all.into_iter().map(Offer::from).collect());
        Ok(Json(Contents {
            receipts,
            problems: problems(&standing, reading.pages),
            unsettled,
            others,
            printed,
            origin,
        }))
    })
    .await
}

fn read(document: &Document) -> Reading {
    let (mut reading, count) = (Reading::default(), document.page_count());
    for page in 1..=count {
        let result = document.read(page, &mut |_, _| ()).map_err(FileError);
        PageRecord::new(Path::new(""), page, count, result, None).add_to(&mut reading);
    }
    reading
}

fn problems(standing: &Standing<'_>, pages: usize) -> Vec<Message> {
    let mut all = Vec::from_iter(standing.faults().map(|fault| match pages {
        1 => fault.message(),
        _ => message!("file.on_page", page = fault.page, text = fault.message()),
    }));
    all.dedup();
    all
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
