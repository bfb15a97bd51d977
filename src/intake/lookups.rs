//! The log's record of which numbers have been looked up, and with what answer.

use super::bibliographic::{Description, Holding, Record};
use super::entry::MAX_TEXT_CHARS;
use super::log::Lookups;
use crate::Ean13;
use crate::messages::{Message, message};
use crate::present::escape::one_line;
use anyhow::Result;
use rusqlite::{Connection, OptionalExtension, Transaction, TransactionBehavior, params};
use std::time::Duration;

/// A failed look-up is tried again after this many seconds, doubling each time up to the second.
const FIRST_RETRY: i64 = 4;
const LONGEST_RETRY: i64 = 3600;

/// The outcome of one look-up. The messages explain it to the user.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// At least one record.
    Matches(Vec<Record>),
    /// The same, of an answer that lacks some of the records that it counts. A person must choose.
    Partial(Vec<Record>),
    NoMatch(Option<Message>),
    /// The server understood the request and refused it.
    Diagnostic(Message),
    /// No usable answer; `wait` is how long the server asks to be left alone.
    Failed {
        cause: Message,
        wait: Duration,
    },
}

impl Answer {
    pub fn failed(cause: Message) -> Self {
        Self::Failed { cause, wait: Duration::ZERO }
    }
}

/// Why a look-up ended as it did, as the log keeps it: a message in JSON, or nothing.
fn stored(detail: Option<&Message>) -> Result<String> {
    Ok(detail.map(serde_json::to_string).transpose()?.unwrap_or_default())
}

/// Text from a catalogue, made fit to keep.
pub(super) fn short(text: &str) -> String {
    one_line(text).chars().take(MAX_TEXT_CHARS).collect()
}

/// Makes one of a number's records the one that stands for it, or leaves the choice open.
fn settle(
    connection: &Connection,
    ean: Ean13,
    records: &[Record],
    chosen: Option<usize>,
) -> Result<()> {
    let descriptions: Vec<Description> =
        records.iter().map(|record| record.describe(ean)).collect();
    let listed = |texts: &[&str]| {
        let texts = Vec::from_iter(texts.iter().copied().filter(|text| !text.is_empty()));
        message!("lookup.records", count = records.len(), titles = short(&texts.join("; ")))
    };
    let detail = match (chosen, &descriptions[..]) {
        (Some(_), _) => None,
        (_, [only]) if only.is_cancelled => {
            Some(message!("lookup.only_cancelled", record = listed(&[&only.title, &only.edition])))
        }
        (_, [only]) => Some(listed(&[&only.title, &only.edition])),
        (_, all) => Some(listed(&Vec::from_iter(all.iter().map(|it| it.title.as_str())))),
    };
    let outcome = if chosen.is_some() { "found" } else { "several" };
    let detail = stored(detail.as_ref())?;
    let mut found = chosen.map(|place| descriptions[place].clone()).unwrap_or_default();
    // The warning goes with the title into every export.
    if found.is_cancelled {
        let between = if found.edition.is_empty() { "" } else { "; " };
        found.edition += &format!("{between}{}", message!("lookup.cancelled"));
    }
    let [composer, title, publisher, year, edition] =
        [&found.composer, &found.title, &found.publisher, &found.year, &found.edition]
            .map(|text| short(text));
    let chosen = chosen.map(|place| place as i64);
    connection.execute(
        "UPDATE lookups
         SET outcome = ?, detail = ?, composer = ?, title = ?, publisher = ?, year = ?,
             edition = ?, chosen = ?, refused = 0
         WHERE ean = ?",
        params![outcome, detail, composer, title, publisher, year, edition, chosen, ean.as_str()],
    )?;
    Ok(())
}

impl Lookups<'_> {
    /// Makes due what has failed, what another catalogue had no single record for, and what was
    /// looked up before the log kept whole records.
    pub(super) fn reopen(&self, catalogue: &str) -> Result<()> {
        let reopen = "
            UPDATE lookups
            SET due = 0
            WHERE outcome IN ('failed', 'diagnostic')
              OR outcome IN ('no_match', 'several') AND catalogue != ?
              OR outcome IN ('found', 'several') AND ean NOT IN (SELECT ean FROM matches)";
        Ok(self.connection.execute(reopen, [catalogue]).map(drop)?)
    }

    /// Has a number looked up afresh. A record that was found stands until there is an answer.
    pub fn ask_again(&self, ean: Ean13) -> Result<()> {
        let reopen = "
            UPDATE lookups
            SET due = -1,
                outcome = iif(outcome = 'found', outcome, 'pending'), detail = '', failures = 0,
                refused = 0
            WHERE ean = ?";
        self.run(reopen, [ean.as_str()]).map(drop)
    }

    /// The number to look up next. The newest goes first, since someone is looking at it.
    pub(super) fn next_due(&self) -> Result<Option<Ean13>> {
        let due =
            "SELECT ean FROM lookups WHERE due <= unixepoch() ORDER BY due, rowid DESC LIMIT 1";
        let ean: Option<String> =
            self.connection.query_row(due, [], |row| row.get(0)).optional()?;
        Ok(ean.map(|ean| ean.parse()).transpose()?)
    }

    pub(super) fn keep_answer(&self, ean: Ean13, catalogue: &str, answer: &Answer) -> Result<()> {
        let (outcome, detail) = match answer {
            Answer::Matches(_) | Answer::Partial(_) => ("several", None),
            Answer::NoMatch(detail) => ("no_match", detail.as_ref()),
            Answer::Diagnostic(detail) => ("diagnostic", Some(detail)),
            Answer::Failed { cause, .. } => ("failed", Some(cause)),
        };
        let transaction =
            Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate)?;
        let (known, chosen) = self.matches(ean.as_str())?;
        // What was found once stays, whatever a later answer lacks.
        let was_found: bool = transaction.query_row(
            "UPDATE lookups
             SET outcome = iif(outcome = 'found', outcome, ?1),
                 detail = iif(outcome = 'found', detail, ?2), catalogue = ?3, refused = 0,
                 due = iif(
                     ?1 IN ('failed', 'diagnostic'),
                     unixepoch() + min(?4 << min(failures, 20), ?5), NULL
                 ),
                 failures = iif(?1 IN ('failed', 'diagnostic'), failures + 1, 0)
             WHERE ean = ?6 RETURNING outcome = 'found'",
            params![outcome, stored(detail)?, catalogue, FIRST_RETRY, LONGEST_RETRY, ean.as_str()],
            |row| row.get(0),
        )?;
        if let Answer::Matches(records) | Answer::Partial(records) = answer {
            // A choice is of a record, wherever that stands in the new answer, and also if it is
            // missing.
            let (mut records, chosen) = (records.clone(), chosen.map(|place| &known[place]));
            let is_chosen = |record: &Record| {
                chosen.is_some_and(|chosen| chosen.identity() == record.identity())
            };
            records.extend(chosen.filter(|_| !records.iter().any(is_chosen)).cloned());
            transaction.execute("DELETE FROM matches WHERE ean = ?", [ean.as_str()])?;
            for (place, record) in (0_i64..).zip(&records) {
                transaction.execute(
                    "INSERT INTO matches VALUES (?, ?, ?)",
                    params![ean.as_str(), place, serde_json::to_string(record)?],
                )?;
            }
            let is_valid = |record: &Record| {
                record.holding(ean).is_some_and(|(holding, _)| holding == Holding::Valid)
            };
            let is_clear = matches!(answer, Answer::Matches(_))
                && matches!(&records[..], [only] if is_valid(only));
            let place = records.iter().position(is_chosen).or(is_clear.then_some(0));
            if place.is_some() || !was_found {
                settle(&transaction, ean, &records, place)?;
            }
        }
        Ok(transaction.commit()?)
    }

    /// The records that the catalogue has for a number, and which of them stands for it.
    pub fn matches(&self, ean: &str) -> Result<(Vec<Record>, Option<usize>)> {
        let mut statement = self.connection.prepare_cached(
            "SELECT record, chosen
             FROM matches JOIN lookups USING (ean)
             WHERE ean = ? AND (outcome IN ('found', 'several') OR refused)
             ORDER BY place",
        )?;
        let (mut rows, mut records, mut chosen) = (statement.query([ean])?, Vec::new(), None);
        while let Some(row) = rows.next()? {
            records.push(serde_json::from_str(row.get_ref(0)?.as_str()?)?);
            chosen = row.get::<_, Option<u32>>(1)?.map(|place| place as usize);
        }
        let chosen = chosen.filter(|&place| place < records.len());
        Ok((records, chosen))
    }

    /// Takes the user's choice among a number's matches, or that it is none of them. Gives whether
    /// there is such a match.
    pub fn choose(&self, ean: Ean13, identity: Option<&str>) -> Result<bool> {
        let (records, _) = self.matches(ean.as_str())?;
        let place = records.iter().position(|record| Some(&record.identity()[..]) == identity);
        let exists = !records.is_empty() && place.is_some() == identity.is_some();
        if exists {
            settle(&self.connection, ean, &records, place)?;
        }
        if exists && place.is_none() {
            let refuse = "
                UPDATE lookups
                SET outcome = 'no_match', detail = ?, refused = 1
                WHERE ean = ?";
            let detail = stored(Some(&message!("lookup.none_is_it")))?;
            self.connection.execute(refuse, [&detail, ean.as_str()])?;
        }
        Ok(exists)
    }
}
