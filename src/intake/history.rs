//! Steps that can be taken back. Triggers note each value that a step changes, so no action needs
//! an undo of its own. They are made from the schema, so no table needs one either.

use super::log::History;
use crate::messages::Message;
use anyhow::{Context, Result};
use rusqlite::types::Value;

const KEPT_STEPS: i64 = 200;
/// The history itself, and what only a catalogue's answer changes. Tables without row ids are not
/// watched either: they hold the rows of long lists, which count only while their list does.
const UNWATCHED: [&str; 3] = ["steps", "changes", "matches"];
/// The schema's own triggers keep these right.
const DERIVED: [(&str, &str); 4] = [
    ("titles", "copies"),
    ("titles", "newest"),
    ("order_lines", "received"),
    ("order_lines", "newest"),
];
/// In the place of a field's name, it says that the value is a whole row that was deleted.
const DELETED: &str = "*";

/// Something that the user did.
#[derive(serde::Serialize)]
pub(crate) struct Step {
    pub id: i64,
    pub what: Message,
}

struct Table {
    name: String,
    /// All but an `id`, which is the row id.
    fields: Vec<String>,
}

impl Table {
    fn triggers(&self) -> String {
        let Self { name, fields } = self;
        let note = |row: &str, field: &str, value: &str| {
            format!(
                "INSERT INTO changes
                 SELECT step, '{name}', {row}.rowid, {field}, {value}
                 FROM acting"
            )
        };
        let change = |field: &String| {
            let note = note("old", &format!("'{field}'"), &format!("old.{field}"));
            format!("{note} WHERE old.{field} IS NOT new.{field};")
        };
        let own = fields.iter().filter(|field| !DERIVED.contains(&(name, field)));
        let pairs = Vec::from_iter(fields.iter().map(|field| format!("'{field}', old.{field}")));
        let whole = format!("json_object({})", pairs.join(", "));
        let (list, changes) =
            (Vec::from_iter(own.clone().cloned()).join(", "), String::from_iter(own.map(change)));
        let mut sql = format!(
            "CREATE TEMP TRIGGER {name}_changed AFTER UPDATE OF {list} ON {name}
             BEGIN {changes} END;
             CREATE TEMP TRIGGER {name}_deleted AFTER DELETE ON {name}
             WHEN (SELECT count(*) FROM acting)
             BEGIN {}; END;",
            note("old", &format!("'{DELETED}'"), &whole)
        );
        // A look-up may be under way, and its answer is worth keeping.
        if name != "lookups" {
            let note = note("new", "NULL", "NULL");
            sql += &format!(
                "CREATE TEMP TRIGGER {name}_added AFTER INSERT ON {name} BEGIN {note}; END;"
            );
        }
        sql
    }

    /// The statement that takes one change back, given its value and its row id.
    fn undoing(&self, field: Option<&str>) -> Option<String> {
        let name = &self.name;
        Some(match field {
            // Another program may have added a copy of it since.
            None if name == "titles" => "DELETE FROM titles WHERE ?1 IS NULL AND id = ?2
                AND NOT EXISTS (SELECT 1 FROM entries WHERE title_id = ?2)"
                .into(),
            None => format!("DELETE FROM {name} WHERE ?1 IS NULL AND rowid = ?2"),
            Some(DELETED) => {
                let values =
                    Vec::from_iter(self.fields.iter().map(|field| format!("?1 ->> '{field}'")));
                let (fields, values) = (self.fields.join(", "), values.join(", "));
                format!("INSERT INTO {name} (rowid, {fields}) VALUES (?2, {values})")
            }
            // Only our own names get into the SQL, whatever the file holds.
            Some(field) => {
                let field = self.fields.iter().find(|own| *own == field)?;
                format!("UPDATE {name} SET {field} = ?1 WHERE rowid = ?2")
            }
        })
    }
}

impl History<'_> {
    fn tables(&self) -> Result<Vec<Table>> {
        let is_plain =
            |name: &String| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
        let find = "
            SELECT name
            FROM pragma_table_list
            WHERE schema = 'main' AND type = 'table' AND NOT wr AND name NOT LIKE 'sqlite%'";
        let mut names: Vec<String> = self.column(find, [])?;
        names.retain(|name| is_plain(name) && !UNWATCHED.contains(&name.as_str()));
        let table = |name: String| {
            let mut fields: Vec<String> =
                self.column("SELECT name FROM pragma_table_info(?) WHERE name != 'id'", [&name])?;
            fields.retain(is_plain);
            Ok(Table { name, fields })
        };
        names.into_iter().map(table).collect()
    }

    /// Does some work as one step, all of it or none. `what` names it to the user.
    /// Also gives whether it changed anything. If not, it leaves no step.
    pub fn act<T>(&self, what: &Message, work: impl FnOnce() -> Result<T>) -> Result<(T, bool)> {
        if !self.has_triggers.get() {
            let triggers = String::from_iter(self.tables()?.iter().map(Table::triggers));
            self.connection
                .execute_batch(&format!("CREATE TEMP TABLE acting (step INTEGER); {triggers}"))?;
            self.has_triggers.set(true);
        }
        self.transact(|| {
            self.run("INSERT INTO steps (what) VALUES (?)", [serde_json::to_string(what)?])?;
            let step = self.connection.last_insert_rowid();
            self.run("INSERT INTO acting VALUES (?)", [step])?;
            let result = work()?;
            self.run("DELETE FROM acting", [])?;
            self.run("DELETE FROM changes WHERE step <= ?", [step - KEPT_STEPS])?;
            self.run(
                "DELETE FROM steps WHERE NOT EXISTS (SELECT 1 FROM changes WHERE step = steps.id)",
                [],
            )?;
            Ok((result, self.last()?.is_some_and(|last| last.id == step)))
        })
    }

    /// The step that would be undone next. Earlier releases stored its name in English.
    pub fn last(&self) -> Result<Option<Step>> {
        let last = self.rows("SELECT id, what FROM steps ORDER BY id DESC LIMIT 1", [])?.pop();
        Ok(last.map(|(id, what): (i64, String)| Step { id, what: Message::stored(what) }))
    }

    /// Takes back the last step, if it is still the one with this `id`.
    pub fn undo(&self, id: i64) -> Result<Option<Step>> {
        self.transact(|| {
            let Some(step) = self.last()?.filter(|step| step.id == id) else { return Ok(None) };
            let find = "
                SELECT kind, row, field, value
                FROM changes
                WHERE step = ?
                ORDER BY rowid DESC";
            let changes: Vec<(String, i64, Option<String>, Value)> = self.rows(find, [id])?;
            let tables = self.tables()?;
            for (name, row, field, value) in changes {
                let table = tables.iter().find(|table| table.name == name);
                let statement = table.and_then(|table| table.undoing(field.as_deref()));
                self.run(&statement.context("the record of this step is damaged")?, (value, row))?;
            }
            self.run("DELETE FROM changes WHERE step = ?", [id])?;
            self.run("DELETE FROM steps WHERE id = ?", [id])?;
            // Earlier releases did not note an order's lines, and other programs note nothing.
            self.connection.execute_batch(
                "DELETE FROM order_lines
                 WHERE list NOT IN (SELECT id FROM order_lists);
                 UPDATE entries
                 SET line = NULL
                 WHERE NOT removed AND line > 0 AND line NOT IN (SELECT id FROM order_lines)",
            )?;
            Ok(Some(step))
        })
    }

    pub(super) fn clear(&self) -> Result<()> {
        Ok(self.connection.execute_batch("DELETE FROM changes; DELETE FROM steps")?)
    }
}
