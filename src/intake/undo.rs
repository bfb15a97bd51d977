//! Steps that can be taken back. Triggers note each value that a step changes, so no action needs
//! an undo of its own.

use super::Log;
use anyhow::{Context, Result};
use rusqlite::OptionalExtension;
use rusqlite::types::Value;

const KEPT_STEPS: i64 = 200;

/// Each table that a step may change, and those of its fields.
const WATCHED: [(&str, &[&str]); 8] = [
    (
        "entries",
        &[
            "batch",
            "note",
            "removed",
            "own_title",
            "own_composer",
            "publisher_number",
            "qualifier",
            "item",
            "line",
            "sending",
            "location",
            "lot",
        ],
    ),
    (
        "lookups",
        &[
            "outcome",
            "detail",
            "composer",
            "title",
            "publisher",
            "year",
            "edition",
            "chosen",
            "refused",
        ],
    ),
    (
        "titles",
        &[
            "publisher_number",
            "own_composer",
            "own_title",
            "own_publisher",
            "own_year",
            "fixed_composer",
            "fixed_title",
        ],
    ),
    (
        "order_lines",
        &["key", "ean", "publisher_number", "composer", "title", "quantity", "cancelled"],
    ),
    ("order_lists", &["closed", "replaced"]),
    ("sendings", &["taken_back"]),
    ("holding_lists", &["name"]),
    ("settings", &["value"]),
];

/// Something that the user did.
#[derive(serde::Serialize)]
pub(crate) struct Step {
    pub id: i64,
    pub what: String,
}

fn triggers() -> String {
    let mut sql =
        String::from("PRAGMA temp_store = MEMORY; CREATE TEMP TABLE acting (step INTEGER);");
    for (table, fields) in WATCHED {
        let note = |field: &&str| {
            format!(
                "INSERT INTO changes SELECT step, '{table}', old.rowid, '{field}', old.{field} FROM acting WHERE old.{field} IS NOT new.{field};"
            )
        };
        let notes: String = fields.iter().map(note).collect();
        sql += &format!(
            "CREATE TEMP TRIGGER {table}_changed AFTER UPDATE ON {table} BEGIN {notes} END;"
        );
        // A title and its look-up are worth keeping without a copy, and lines go with their order.
        if !["titles", "lookups", "order_lines"].contains(&table) {
            sql += &format!(
                "CREATE TEMP TRIGGER {table}_added AFTER INSERT ON {table} BEGIN INSERT INTO changes SELECT step, '{table}', new.rowid, NULL, NULL FROM acting; END;"
            );
        }
    }
    sql
}

impl Log {
    /// Does some work as one step, all of it or none. `what` names it to the user.
    /// Also gives whether it changed anything. If not, it leaves no step.
    pub fn act<T>(&self, what: &str, work: impl FnOnce() -> Result<T>) -> Result<(T, bool)> {
        if !self.has_triggers.get() {
            self.connection.execute_batch(&triggers())?;
            self.has_triggers.set(true);
        }
        self.transact(|| {
            self.connection.execute("INSERT INTO steps (what) VALUES (?)", [what])?;
            let step = self.connection.last_insert_rowid();
            self.connection.execute("INSERT INTO acting VALUES (?)", [step])?;
            let result = work()?;
            self.connection.execute_batch(&format!(
                "DELETE FROM acting;
                 DELETE FROM changes WHERE step <= {step} - {KEPT_STEPS};
                 DELETE FROM steps WHERE NOT EXISTS (SELECT 1 FROM changes WHERE step = steps.id)"
            ))?;
            Ok((result, self.last_step()?.is_some_and(|last| last.id == step)))
        })
    }

    /// The step that would be undone next.
    pub fn last_step(&self) -> Result<Option<Step>> {
        let last = "SELECT id, what FROM steps ORDER BY id DESC LIMIT 1";
        Ok(self
            .connection
            .query_row(last, [], |row| Ok(Step { id: row.get(0)?, what: row.get(1)? }))
            .optional()?)
    }

    /// Takes back the last step, if it is still the one with this `id`.
    pub fn undo(&self, id: i64) -> Result<Option<Step>> {
        self.transact(|| {
            let Some(step) = self.last_step()?.filter(|step| step.id == id) else { return Ok(None) };
            let mut changes = self.connection.prepare("SELECT kind, row, field, value FROM changes WHERE step = ? ORDER BY rowid DESC")?;
            let changes: Vec<(String, i64, Option<String>, Value)> = changes.query_map([id], |row| row.try_into())?.collect::<Result<_, _>>()?;
            for (table, row, field, value) in changes {
                // Only our own names get into the SQL, whatever the file holds.
                let is_known = |(name, fields): &&(&str, &[&str])| *name == table && field.as_deref().is_none_or(|field| fields.contains(&field));
                WATCHED.iter().find(is_known).context("the record of this step is damaged")?;
                match field {
                    Some(field) => self.connection.execute(&format!("UPDATE {table} SET {field} = ? WHERE rowid = ?"), (value, row))?,
                    None if table == "entries" => self.connection.execute("UPDATE entries SET removed = 1 WHERE id = ?", [row])?,
                    None => self.connection.execute(&format!("DELETE FROM {table} WHERE rowid = ?"), [row])?,
                };
            }
            self.connection.execute_batch(&format!(
                "DELETE FROM changes WHERE step = {id}; DELETE FROM steps WHERE id = {id};
                 UPDATE entries SET line = NULL WHERE line IN (SELECT id FROM order_lines WHERE list NOT IN (SELECT id FROM order_lists));
                 DELETE FROM order_lines WHERE list NOT IN (SELECT id FROM order_lists)"
            ))?;
            Ok(Some(step))
        })
    }
}
