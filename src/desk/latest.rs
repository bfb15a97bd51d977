//! What may follow a scan: the labels of its copies, and how many copies there are.

use super::failure::Failure;
use super::receipt::{Awaiting, Outcome, Receipt};
use super::state::{Desk, Latest, lock};
use crate::intake::{Amendment, Arrival, Entry, Log, Settings, Source, is_like_label};
use crate::number::find;
use crate::{Ean13, Kind};
use anyhow::{Context, Result};

const MAX_COPIES: usize = 999;

/// Whether a scan is a label, given the number that it might be. One label in ten is a valid
/// product code, ten-digit ISBN or old ISMN, so its shape decides.
pub(super) fn is_label(text: &str, number: Option<Ean13>, example: &str) -> bool {
    let is_long = text.chars().filter(|c| !matches!(c, '-' | ' ')).count() >= 13;
    let is_like = is_like_label(text, example);
    // No barcode of a score has an M in it.
    let may_be_first = example.is_empty() && !is_long && !text.contains(['-', ' ']);
    match number {
        Some(ean) if ean.kind() != Kind::Other && is_long => false,
        Some(_) => is_like || may_be_first,
        None => {
            is_like || may_be_first || !(find::has_any(text) || (is_long && text.starts_with("97")))
        }
    }
}

/// The count in `x40`, `40x` or `*40`. A bare one could be the start of a number.
pub(super) fn count_in(text: &str) -> Option<usize> {
    let times = ['x', 'X', '×', '*'];
    let count = text.strip_prefix(times).or(text.strip_suffix(times))?.trim();
    count.parse().ok().filter(|_| count.len() <= 4)
}

/// Makes some copies the latest, and names the first that lacks a label if labels are in use.
pub(super) fn note(
    desk: &Desk,
    log: &Log,
    token: &str,
    copies: Vec<i64>,
    receipt: &mut Receipt,
) -> Result<()> {
    if log.settings()?.labels {
        for (place, &id) in (1..).zip(&copies) {
            if log.entry(id)?.is_some_and(|entry| entry.item.is_empty()) {
                receipt.awaiting = Some(Awaiting { id, place, of: copies.len() });
                break;
            }
        }
    }
    let awaiting = receipt.awaiting.as_ref().map(|copy| copy.id);
    *lock(&desk.latest) = Some(Latest { token: token.into(), copies, awaiting });
    Ok(())
}

/// Puts a label on the copy that awaits one. Gives its receipt, and its whole set.
pub(super) fn attach(
    log: &Log,
    latest: Option<Latest>,
    label: &str,
    settings: Settings,
) -> Result<(Receipt, Vec<i64>), Failure> {
    let (refuse, example) =
        (|message: String| Failure::refusal("item", message), &settings.label_example);
    if !example.is_empty() && !is_like_label(label, example) {
        return Err(refuse(format!("this is no number, and no label like {example}")));
    }
    let Some(Latest { copies, awaiting: Some(id), .. }) = latest else {
        return Err(refuse("no copy awaits a label; open its row to give it one".into()));
    };
    let receipt = log.act(&format!("the label {label}"), || {
        if example.is_empty() {
            log.save_settings(&Settings { label_example: label.into(), ..settings.clone() })?;
        }
        let entry =
            log.amend(id, &Amendment { item: Some(label.into()), ..Amendment::default() })?;
        Receipt::about(log, entry.context("the entry has gone")?, Outcome::Labelled)
    })?;
    Ok((receipt, copies))
}

/// Makes the latest score a set of so many. Gives its receipt, and the set.
pub(super) fn set_count(
    log: &Log,
    latest: Option<Latest>,
    count: usize,
) -> Result<(Receipt, Vec<i64>), Failure> {
    let refuse = |message: &str| Failure::refusal("copies", message);
    let mut copies = latest
        .ok_or_else(|| refuse("scan the score first, and then type how many there are"))?
        .copies;
    if !(1..=MAX_COPIES).contains(&count) {
        return Err(refuse(&format!("a set has from 1 to {MAX_COPIES} copies")));
    }
    let first = |id: i64| log.entry(id)?.context("the entry has gone");
    let Entry { ean, title, publisher_number, batch, qualifier, .. } = &first(copies[0])?;
    let receipt = log.act(&format!("the count of {count}"), || {
        for id in copies.drain(count.min(copies.len())..) {
            log.amend(id, &Amendment { removed: Some(true), ..Amendment::default() })?;
        }
        let title = if ean.is_empty() { title } else { "" };
        let arrival = Arrival {
            title,
            publisher_number,
            qualifier,
            ..Arrival::new(ean.parse().ok(), Source::Typed, batch)
        };
        while copies.len() < count {
            copies.push(log.add(&arrival)?.entry.id);
        }
        Receipt::about(log, first(copies[count - 1])?, Outcome::Counted)
    })?;
    Ok((receipt, copies))
}
