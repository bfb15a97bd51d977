//! Lists that add no copies: what the library's catalogue owns, and titles that name scores.

use super::Names;
use super::entry::now;
use super::log::Lists;
use super::names::plain;
use crate::Ean13;
use crate::lists::scores::{Remembered, Summary};
use crate::present::escape::one_line;
use anyhow::{Context, Result};

#[derive(serde::Serialize)]
pub(crate) struct ConsultedList {
    id: i64,
    name: String,
    time: String,
    /// Its numbers, or its titles.
    count: i64,
}

impl Lists<'_> {
    fn consulted(&self, query: &str) -> Result<Vec<ConsultedList>> {
        let list = |(id, name, time, count)| ConsultedList { id, name, time, count };
        Ok(self.rows(query, [])?.into_iter().map(list).collect())
    }

    /// Replaces the holdings. Earlier ones stay in the file for as long as Undo could bring them
    /// back.
    pub fn set_holdings(&self, name: &str, numbers: &mut Vec<Ean13>) -> Result<()> {
        numbers.sort_unstable();
        numbers.dedup();
        self.transact(|| {
            let purge = "
                DELETE FROM holdings
                WHERE list NOT IN (SELECT id FROM holding_lists)
                  OR list < (
                      SELECT max(id)
                      FROM holding_lists
                      WHERE id NOT IN (SELECT row FROM changes WHERE kind = 'holding_lists')
                  )";
            self.run(purge, [])?;
            let add = "INSERT INTO holding_lists (name, time, numbers) VALUES (?, ?, ?)";
            self.run(add, (one_line(name), now(), numbers.len() as i64))?;
            let list = self.connection.last_insert_rowid();
            let add =
                |ean: &Ean13| self.run("INSERT INTO holdings VALUES (?, ?)", (list, ean.as_str()));
            numbers.iter().try_for_each(|ean| add(ean).map(drop))
        })
    }

    pub fn holdings(&self) -> Result<Option<ConsultedList>> {
        Ok(self
            .consulted(
                "SELECT id, name, time, numbers FROM holding_lists ORDER BY id DESC LIMIT 1",
            )?
            .pop())
    }

    /// None if there are no holdings, or there is no number to look for.
    pub fn owns(&self, names: &Names) -> Result<Option<bool>> {
        let find =
            "SELECT EXISTS (SELECT 1 FROM holdings WHERE list = id AND ean = ?) FROM holding_lists
                    ORDER BY id DESC LIMIT 1";
        let answers: Result<Vec<_>> = names.numbers().map(|ean| self.value(find, [ean])).collect();
        Ok(answers?.into_iter().max().flatten())
    }

    /// Adds a list of titles, in the place of any of that name. `fill` hands each of its rows to
    /// the function that it is given. Titles in the log that have no words yet get them at once.
    pub fn add_titles<T>(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn FnMut(Names)) -> Result<T>,
    ) -> Result<T> {
        self.run("DELETE FROM title_lists WHERE name = ?", [one_line(name)])?;
        let purge = "DELETE FROM listed_titles WHERE list NOT IN
            (SELECT id FROM title_lists UNION SELECT row FROM changes WHERE kind = 'title_lists')";
        self.run(purge, [])?;
        let add = "INSERT INTO title_lists (name, time, titles) VALUES (?, ?, 0) RETURNING id";
        let list: i64 = self.value(add, (one_line(name), now()))?.context("no list was made")?;
        let (mut count, mut written) = (0_i64, Ok(()));
        let result = fill(&mut |names| {
            count += 1;
            if written.is_ok() {
                written = self.add_listed(list, count, &names);
            }
        })?;
        written?;
        self.run("UPDATE title_lists SET titles = ? WHERE id = ?", (count, list))?;
        let nameless =
            "SELECT id, ean FROM described_titles WHERE ean != '' AND title = '' AND copies > 0";
        for (title, ean) in self.rows::<(i64, String)>(nameless, [])? {
            self.titles_under(&ean)?
                .first()
                .map(|names| self.titles().fill_in(title, names))
                .transpose()?;
        }
        Ok(result)
    }

    fn add_listed(&self, list: i64, place: i64, names: &Names) -> Result<()> {
        let reference = Some(plain(&names.publisher_number)).filter(|text| !text.is_empty());
        // Most fields are empty, and would be most of the file.
        let mut json = serde_json::to_value(names)?;
        let is_empty =
            |value: &serde_json::Value| value == "" || value.as_array().is_some_and(Vec::is_empty);
        json.as_object_mut()
            .into_iter()
            .for_each(|fields| fields.retain(|_, value| !is_empty(value)));
        let json = json.to_string();
        for key in names.numbers().cloned().chain(reference.map(|text| format!("publisher:{text}")))
        {
            self.run(
                "INSERT OR IGNORE INTO listed_titles VALUES (?, ?, ?, ?)",
                (key, list, place, &json),
            )?;
        }
        Ok(())
    }

    /// The rows under a key in the latest list that has it. Where several scores have one standard
    /// number, it names none of them.
    pub(super) fn titles_under(&self, key: &str) -> Result<Vec<Names>> {
        let find = "
            SELECT names
            FROM listed_titles
            WHERE key = ?1
              AND list = (
                  SELECT max(list)
                  FROM listed_titles
                  WHERE key = ?1 AND +list IN (SELECT id FROM title_lists)
              )
            LIMIT 20";
        let rows: Vec<Names> =
            self.read(find, [key], |row| Ok(serde_json::from_str(row.get_ref(0)?.as_str()?)?))?;
        let is_clear =
            key.starts_with("publisher:") || rows.iter().all(|row| row.title == rows[0].title);
        Ok(if is_clear { rows } else { Vec::new() })
    }

    pub fn of_titles(&self) -> Result<Vec<ConsultedList>> {
        self.consulted("SELECT id, name, time, titles FROM title_lists ORDER BY id")
    }

    pub fn remove_titles(&self, list: i64) -> Result<()> {
        self.run("DELETE FROM title_lists WHERE id = ?", [list]).map(drop)
    }

    pub fn remembered_roles(&self) -> Result<Remembered> {
        let all: Vec<(String, String)> = self.rows("SELECT key, roles FROM column_roles", [])?;
        all.into_iter().map(|(key, roles)| Ok((key, serde_json::from_str(&roles)?))).collect()
    }

    /// Keeps a table's roles for the next one with the same headings.
    pub fn remember_roles(&self, table: &Summary) -> Result<()> {
        let Some(key) = &table.key else { return Ok(()) };
        let set = "INSERT INTO column_roles VALUES (?1, ?2) ON CONFLICT DO UPDATE SET roles = ?2";
        self.run(set, (key, serde_json::to_string(&table.roles)?)).map(drop)
    }
}
