//! Which copies have gone to the catalogue, and in which file.

use super::entry::now;
use super::export::Format;
use super::log::{Sendings, refuse};
use super::{Entry, Filter};
use crate::messages::message;
use anyhow::Result;
use rusqlite::OptionalExtension;

/// The newest entry that an earlier release made, until the user has said whether those were sent.
const EARLIER: &str = "last_earlier_entry";

#[derive(serde::Serialize)]
pub(crate) struct Sending {
    pub id: i64,
    pub time: String,
    pub copies: i64,
    pub taken_back: bool,
    pub has_file: bool,
}

impl Sendings<'_> {
    pub fn count_unsent(&self) -> Result<i64> {
        Ok(self.connection.query_row(
            "SELECT count(*) FROM entries WHERE sending IS NULL AND NOT removed",
            [],
            |row| row.get(0),
        )?)
    }

    pub fn has_any(&self) -> Result<bool> {
        Ok(self.value::<i64>("SELECT id FROM sendings", [])?.is_some())
    }

    /// Marks these copies as sent, in this file if there is one.
    pub fn add(&self, entries: &[Entry], file: Option<(Format, &[u8])>) -> Result<i64> {
        self.transact(|| {
            let (format, bytes) =
                (serde_json::to_string(&file.map(|file| file.0))?, file.map(|file| file.1));
            let add = "INSERT INTO sendings (time, copies, format, file) VALUES (?, ?, ?, ?)";
            self.connection.execute(add, (now(), entries.len() as i64, format, bytes))?;
            let (sending, mut mark) = (
                self.connection.last_insert_rowid(),
                self.connection.prepare(
                    "UPDATE entries
                     SET sending = ?
                     WHERE id = ? AND sending IS NULL AND NOT removed",
                )?,
            );
            for entry in entries {
                if mark.execute([sending, entry.id])? == 0 {
                    return refuse("changed", message!("send.changed"));
                }
            }
            Ok(sending)
        })
    }

    /// The latest first.
    pub fn all(&self) -> Result<Vec<Sending>> {
        let mut all = self.connection.prepare(
            "SELECT id, time, copies, taken_back, file IS NOT NULL
             FROM sendings
             ORDER BY id DESC LIMIT 100",
        )?;
        let read = |row: &rusqlite::Row<'_>| {
            Ok(Sending {
                id: row.get(0)?,
                time: row.get(1)?,
                copies: row.get(2)?,
                taken_back: row.get(3)?,
                has_file: row.get(4)?,
            })
        };
        Ok(all.query_map([], read)?.collect::<Result<_, _>>()?)
    }

    /// A sending's file, just as it was.
    pub fn file(&self, id: i64) -> Result<Option<(Format, Vec<u8>)>> {
        let find = "
            SELECT format, file
            FROM sendings
            WHERE id = ? AND file IS NOT NULL AND NOT taken_back";
        let found: Option<(String, Vec<u8>)> =
            self.connection.query_row(find, [id], |row| row.try_into()).optional()?;
        found.map(|(format, bytes)| Ok((serde_json::from_str(&format)?, bytes))).transpose()
    }

    /// Makes a sending's copies new again.
    pub fn take_back(&self, id: i64) -> Result<()> {
        self.transact(|| {
            self.connection.execute("UPDATE sendings SET taken_back = 1 WHERE id = ?", [id])?;
            Ok(self
                .connection
                .execute("UPDATE entries SET sending = NULL WHERE sending = ?", [id])
                .map(drop)?)
        })
    }

    fn last_earlier_entry(&self) -> Result<i64> {
        Ok(self.setting(EARLIER)?.and_then(|id| id.parse().ok()).unwrap_or(0))
    }

    /// How many unsent copies come from before the log knew of sendings, until that is settled.
    pub fn count_earlier(&self) -> Result<i64> {
        let count =
            "SELECT count(*) FROM entries WHERE id <= ? AND sending IS NULL AND NOT removed";
        Ok(self.connection.query_row(count, [self.last_earlier_entry()?], |row| row.get(0))?)
    }

    pub fn settle_earlier(&self, were_sent: bool) -> Result<()> {
        self.transact(|| {
            let (last, mut entries) =
                (self.last_earlier_entry()?, self.copies().all(&Filter::UNSENT)?);
            entries.retain(|entry| entry.id <= last);
            if were_sent && !entries.is_empty() {
                self.add(&entries, None)?;
            }
            self.set(EARLIER, "")
        })
    }
}
