//! What the library owns already.

use super::Log;
use super::entry::now;
use crate::Ean13;
use crate::present::escape::one_line;
use anyhow::Result;
use rusqlite::OptionalExtension;

/// The list that is in force.
#[derive(serde::Serialize)]
pub(crate) struct HoldingList {
    pub name: String,
    pub time: String,
    pub numbers: i64,
}

impl Log {
    /// Replaces the list. The one before stays in the file, so that this can be undone.
    pub fn set_holdings(&self, name: &str, numbers: &[Ean13]) -> Result<()> {
        self.transact(|| {
            self.connection.execute_batch(
                "DELETE FROM holding_lists WHERE id < (SELECT max(id) FROM holding_lists);
                 DELETE FROM holdings WHERE list NOT IN (SELECT id FROM holding_lists)",
            )?;
            let add = "INSERT INTO holding_lists (name, time, numbers) VALUES (?, ?, ?)";
            self.connection.execute(add, (one_line(name), now(), numbers.len() as i64))?;
            let (list, mut add) = (
                self.connection.last_insert_rowid(),
                self.connection.prepare("INSERT INTO holdings VALUES (?, ?)")?,
            );
            Ok(numbers.iter().try_for_each(|ean| add.execute((list, ean.as_str())).map(drop))?)
        })
    }

    pub fn holdings(&self) -> Result<Option<HoldingList>> {
        let last = "SELECT name, time, numbers FROM holding_lists ORDER BY id DESC LIMIT 1";
        let read = |row: &rusqlite::Row<'_>| {
            Ok(HoldingList { name: row.get(0)?, time: row.get(1)?, numbers: row.get(2)? })
        };
        Ok(self.connection.query_row(last, [], read).optional()?)
    }

    /// None if there is no list, or no number to look for.
    pub fn owns(&self, ean: &str) -> Result<Option<bool>> {
        let find =
            "SELECT EXISTS (SELECT 1 FROM holdings WHERE list = id AND ean = ?1) FROM holding_lists
                    WHERE ?1 != '' ORDER BY id DESC LIMIT 1";
        Ok(self.connection.query_row(find, [ean], |row| row.get(0)).optional()?)
    }
}
