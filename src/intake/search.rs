//! Finds entries again: by words in any order, whatever their case, accents and composition.

use super::Log;
use super::entry::{Entry, SELECT_ENTRIES, timestamp};
use crate::lists::fold;
use crate::number::expand_m;
use crate::present::escape::one_line;
use anyhow::{Result, ensure};
use jiff::Timestamp;
use rusqlite::functions::FunctionFlags;
use rusqlite::named_params;

/// How many batches an error names.
const NAMED_BATCHES: usize = 20;

/// Which entries to give. The default is all.
#[derive(Default)]
pub(crate) struct Filter {
    pub search: String,
    pub batch: Option<String>,
    pub since: Option<Timestamp>,
    /// Whether to leave out those that have gone to the catalogue.
    pub unsent: bool,
}

impl Filter {
    pub const UNSENT: Self = Self { search: String::new(), batch: None, since: None, unsent: true };
}

/// The digits of a part of a number, with or without hyphens and in either form.
fn as_digits(text: &str) -> Option<String> {
    let bare = text.replace("ismn", "").replace(['-', ' '], "");
    let digits = expand_m(&bare);
    let is_part = bare.len() > 1 && bare != "9790";
    (is_part && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| digits.into())
}

impl Log {
    /// Makes the SQL function `is_sought`, which takes an entry's number and then its texts.
    fn seek(&self, search: &str) -> Result<()> {
        let mut search_text = String::new();
        fold(search, &mut search_text);
        let whole = as_digits(&search_text);
        let words = search_text
            .split(|c: char| c.is_whitespace() || ",;:".contains(c))
            .filter(|word| !word.is_empty());
        let words: Vec<(String, Option<String>)> =
            words.map(|word| (word.into(), as_digits(word))).collect();
        let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DIRECTONLY;
        Ok(self.connection.create_scalar_function("is_sought", -1, flags, move |row| {
            let (cell, mut text) = (
                |i: usize| row.get_raw(i).as_str().unwrap_or_default(),
                String::with_capacity(256),
            );
            for i in 0..row.len() {
                fold(cell(i), &mut text);
                text.push(' ');
            }
            let in_number = |digits: &Option<String>| {
                digits.as_ref().is_some_and(|digits| cell(0).contains(digits))
            };
            Ok(in_number(&whole)
                || words.iter().all(|(word, digits)| text.contains(word) || in_number(digits)))
        })?)
    }

    /// The newest entries that pass `filter`, newest first.
    pub fn newest(&self, filter: &Filter, limit: u32) -> Result<Vec<Entry>> {
        self.seek(&filter.search)?;
        let mut statement = self.connection.prepare(&format!(
            "{SELECT_ENTRIES}
             WHERE NOT removed AND (:batch IS NULL OR batch = :batch) AND (:since IS NULL OR time >= :since)
               AND NOT (:unsent AND sending IS NOT NULL)
               AND (:all OR is_sought(ean, batch, note, file, composer, title, publisher, edition, own_title,
                                      publisher_number, qualifier, item))
             ORDER BY id DESC LIMIT :limit"
        ))?;
        let (since, batch) = (filter.since.map(timestamp), filter.batch.as_deref().map(one_line));
        let values = named_params! {":batch": batch, ":since": since, ":all": filter.search.is_empty(), ":limit": limit, ":unsent": filter.unsent};
        statement.query_and_then(values, Entry::read)?.collect()
    }

    /// All the entries that pass `filter`, oldest first.
    pub fn all(&self, filter: &Filter) -> Result<Vec<Entry>> {
        let mut entries = self.newest(filter, u32::MAX)?;
        entries.reverse();
        Ok(entries)
    }

    /// The batches that have entries, the latest first.
    pub fn batches(&self) -> Result<Vec<String>> {
        let mut statement = self.connection.prepare_cached(
            "SELECT batch FROM entries WHERE NOT removed GROUP BY batch ORDER BY max(id) DESC",
        )?;
        Ok(statement.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    /// Refuses the name of a batch that has no entries, and names those that have.
    pub fn check_batch(&self, batch: Option<&str>) -> Result<()> {
        let Some(batch) = batch.map(one_line) else { return Ok(()) };
        let batches = self.batches()?;
        let names: Vec<String> =
            batches.iter().take(NAMED_BATCHES).map(|name| format!("\"{name}\"")).collect();
        let others = match (names.is_empty(), batches.len() > NAMED_BATCHES) {
            (true, _) => "the log is empty".into(),
            (_, true) => format!("the latest batches are {}", names.join(", ")),
            _ => format!("the batches are {}", names.join(", ")),
        };
        ensure!(batches.contains(&batch), "there is no batch called \"{batch}\"; {others}");
        Ok(())
    }
}
