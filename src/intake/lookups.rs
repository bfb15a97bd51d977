//! The log's record of which numbers have been looked up, and with what answer.

use super::Log;
use super::catalogue::{Answer, Description};
use super::entry::MAX_TEXT_CHARS;
use crate::Ismn;
use crate::present::escape::one_line;
use anyhow::Result;
use rusqlite::{OptionalExtension, params};

/// A failed look-up is tried again after this many seconds, doubling each time up to the second.
const FIRST_RETRY: i64 = 4;
const LONGEST_RETRY: i64 = 3600;

impl Log {
    /// Makes due what has failed, and what another catalogue had no single record for.
    pub(super) fn reopen_lookups(&self, catalogue: &str) -> Result<()> {
        let reopen = "UPDATE lookups SET due = 0
                      WHERE outcome IN ('failed', 'diagnostic') OR outcome IN ('no_match', 'several') AND catalogue != ?";
        Ok(self.connection.execute(reopen, [catalogue]).map(drop)?)
    }

    /// The number to look up next. The newest goes first, since someone is looking at it.
    pub(super) fn due_lookup(&self) -> Result<Option<Ismn>> {
        let due =
            "SELECT ean FROM lookups WHERE due <= unixepoch() ORDER BY due, rowid DESC LIMIT 1";
        let ean: Option<String> =
            self.connection.query_row(due, [], |row| row.get(0)).optional()?;
        Ok(ean.map(|ean| ean.parse()).transpose()?)
    }

    pub(super) fn keep_answer(&self, ismn: Ismn, catalogue: &str, answer: &Answer) -> Result<()> {
        let nothing = Description::default();
        let (outcome, detail, found) = match answer {
            Answer::Found(description) => ("found", "", description),
            Answer::NoMatch(detail) => ("no_match", detail.as_str(), &nothing),
            Answer::Several(detail) => ("several", detail.as_str(), &nothing),
            Answer::Diagnostic(detail) => ("diagnostic", detail.as_str(), &nothing),
            Answer::Failed { cause, .. } => ("failed", cause.as_str(), &nothing),
        };
        let [detail, composer, title, publisher, year] =
            [detail, &found.composer, &found.title, &found.publisher, &found.year]
                .map(|text| one_line(text).chars().take(MAX_TEXT_CHARS).collect::<String>());
        self.connection.execute(
            "UPDATE lookups
             SET outcome = ?1, detail = ?2, catalogue = ?3, composer = ?4, title = ?5, publisher = ?6, year = ?7,
                 due = iif(?1 IN ('failed', 'diagnostic'), unixepoch() + min(?8 << min(failures, 20), ?9), NULL),
                 failures = iif(?1 IN ('failed', 'diagnostic'), failures + 1, 0)
             WHERE ean = ?10",
            params![outcome, detail, catalogue, composer, title, publisher, year, FIRST_RETRY, LONGEST_RETRY, ismn.ean().as_str()],
        )?;
        Ok(())
    }
}
