//! The routes of a stock check.

use super::keyed::{self, Meaning};
use super::state::{Desk, Done, check_length, step};
use crate::intake::export::{Format, Report};
use crate::intake::stock::{Correction, Find, Row, Subject};
use crate::intake::{Log, fingerprint_of};
use crate::lists::Purpose;
use crate::lists::scores::{self, Choice};
use crate::messages::{Message, message};
use crate::server::{Failure, blocking, headers, language, lock};
use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::IntoResponse;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize)]
pub(super) struct Line {
    subject: Subject,
    publisher_number: String,
    #[serde(flatten)]
    row: Row,
}

impl From<Row> for Line {
    fn from(row: Row) -> Self {
        Self { subject: row.subject.clone(), publisher_number: row.publisher_number.clone(), row }
    }
}

fn rows(log: &Log) -> anyhow::Result<Vec<Row>> {
    log.stock().report(&log.stock().location()?, &log.stock().finds()?)
}

pub(super) async fn show(State(desk): State<Arc<Desk>>) -> Result<Json<Vec<Line>>, Failure> {
    blocking(move || Ok(Json(rows(&desk.reader()?)?.into_iter().map(Line::from).collect()))).await
}

pub(super) async fn begin(
    State(desk): State<Arc<Desk>>,
    Json(location): Json<String>,
) -> Result<Json<Done>, Failure> {
    check_length(&location)?;
    step(desk, message!("step.stock_begun"), move |log| log.stock().begin(&location)).await
}

pub(super) async fn end(State(desk): State<Arc<Desk>>) -> Result<Json<Done>, Failure> {
    step(desk, message!("step.stock_ended"), |log| log.stock().end()).await
}

#[derive(Deserialize)]
pub(super) struct Keyed {
    number: String,
    token: String,
    /// What was on the card, which a count is of.
    subject: Option<Subject>,
    /// The token of a find for another barcode on the same score, which this one replaces.
    replaces: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Found {
    #[serde(flatten)]
    line: Line,
    /// Whether this label or this request had been counted already.
    is_repeat: bool,
    unused: String,
}

pub(super) async fn find(
    State(desk): State<Arc<Desk>>,
    Json(Keyed { number, token, subject, replaces }): Json<Keyed>,
) -> Result<Json<Found>, Failure> {
    [&number, &token].into_iter().try_for_each(|text| check_length(text))?;
    blocking(move || {
        let (log, text) = (lock(&desk.log), number.trim());
        let stock = log.stock();
        let (find, is_count) =
            match (keyed::meaning(text, log.settings()?.label()), log.copies().labelled(text)?) {
                (_, Some(copy)) => {
                    let subject = Subject { title_id: Some(copy.title_id), name: String::new() };
                    (Find { subject, copies: 1, entry: Some(copy.id) }, false)
                }
                (Ok(Meaning::Count(copies)), _) => {
                    let subject = subject
                        .ok_or_else(|| Failure::refusal("card", message!("stock.no_card")))?;
                    (Find { subject, copies, entry: None }, true)
                }
                (Ok(Meaning::Label(_)), _) => {
                    return Err(Failure::refusal("item", message!("stock.unknown_label")));
                }
                (Err(failure), _) if failure.kind == "unnumbered" => {
                    let refusal =
                        || Failure::refusal("not_found", message!("stock.no_such_number"));
                    (
                        Find {
                            subject: stock.subject_called(text)?.ok_or_else(refusal)?,
                            copies: 1,
                            entry: None,
                        },
                        false,
                    )
                }
                (meaning, _) => {
                    let ean = meaning.and_then(|_| Ok(keyed::number(text)?))?;
                    (
                        Find { subject: stock.subject_with(ean.as_str())?, copies: 1, entry: None },
                        false,
                    )
                }
            };
        let (is_new, _) = log.history().act(&message!("step.finding", name = text), || {
            replaces.iter().try_for_each(|token| stock.withdraw(token))?;
            match is_count {
                true => stock.set_count(&find.subject, find.copies).map(|()| true),
                false => stock.note(&find, Some(&token)),
            }
        })?;
        let row = stock.row_of(&find.subject)?;
        let unused =
            if is_count || find.entry.is_some() { String::new() } else { keyed::unused(text) };
        Ok(Json(Found { line: row.into(), is_repeat: !is_new, unused }))
    })
    .await
}

#[derive(Serialize)]
pub(super) struct Listed {
    copies: u64,
    /// The copies that the list has at other locations, which are left out.
    elsewhere: u64,
    /// The copies that this very file has brought before.
    again: u64,
    faults: Vec<Message>,
}

/// Takes a list for what was found. The same file counts only once.
pub(super) async fn take_list(
    State(desk): State<Arc<Desk>>,
    body: Bytes,
) -> Result<Json<Listed>, Failure> {
    blocking(move || {
        let remembered = desk.reader()?.lists().remembered_roles()?;
        let choice =
            Choice { purpose: Purpose::Copies, remembered: Some(&remembered), ..Choice::default() };
        let refusal = |error: crate::lists::ListError| Failure::refusal("file", error.message());
        let mut list = scores::read(&body[..], &choice, &mut |_| ()).map_err(refusal)?;
        list.take_question().map(refusal).map_or(Ok(()), Err)?;
        let fingerprint = fingerprint_of(&body[..])?;
        let (listed, _) = desk.act(&message!("step.stock_list"), |log| {
            let (finds, elsewhere) =
                log.stock().finds_in(&list.lines(), &log.stock().location()?)?;
            let (mut copies, mut again) = (0, 0);
            for (place, find) in finds.iter().enumerate() {
                let is_new = log.stock().note(find, Some(&format!("{fingerprint} {place}")))?;
                *(if is_new { &mut copies } else { &mut again }) += u64::from(find.copies);
            }
            Ok(Listed { copies, again, elsewhere, faults: list.faults() })
        })?;
        Ok(Json(listed))
    })
    .await
}

pub(super) async fn correction(State(desk): State<Arc<Desk>>) -> Result<Json<Correction>, Failure> {
    blocking(move || Ok(Json(desk.reader()?.stock().correction()?))).await
}

pub(super) async fn correct(State(desk): State<Arc<Desk>>) -> Result<Json<Correction>, Failure> {
    let what = message!("step.stock_corrected");
    blocking(move || Ok(Json(desk.act(&what, |log| log.stock().correct())?.0))).await
}

pub(super) async fn report(
    State(desk): State<Arc<Desk>>,
    asked: HeaderMap,
) -> Result<impl IntoResponse, Failure> {
    let write = move || Ok(Report::Xlsx.write_stock(&rows(&desk.reader()?)?, &language(&asked))?);
    Ok((
        headers("stock", Format::Xlsx.extension(), Format::Xlsx.media_type()),
        blocking(write).await?,
    ))
}
