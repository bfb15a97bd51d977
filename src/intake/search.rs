//! Finds entries again: by the starts of words in any order, whatever their case, accents and
//! composition.

use super::entry::{Entry, timestamp};
use super::log::Copies;
use super::names::plain;
use crate::lists::fold;
use crate::number::expand_m;
use crate::present::escape::one_line;
use anyhow::{Result, ensure};
use jiff::Timestamp;
use rusqlite::functions::FunctionFlags;
use rusqlite::{Row, named_params};

/// How many batches an error names.
const NAMED_BATCHES: usize = 20;

/// Fewer digits than this are a shelf or an opus, and are not looked for inside numbers.
const MIN_DIGITS: usize = 4;

/// Entries are read this many at a time, so that another connection can write in between.
const CHUNK: u32 = 400;

/// Which entries to give. The default is all.
#[derive(Default, PartialEq, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Filter {
    pub search: String,
    /// These two match whole.
    pub batch: Option<String>,
    pub location: Option<String>,
    pub since: Option<Timestamp>,
    /// Whether to leave out those that have gone to the catalogue.
    pub unsent: bool,
    pub unlabelled: bool,
    pub title: Option<i64>,
}

impl Filter {
    pub const UNSENT: Self = Self {
        search: String::new(),
        batch: None,
        location: None,
        since: None,
        unsent: true,
        unlabelled: false,
        title: None,
    };

    pub(super) fn is_all(&self) -> bool {
        *self == Self::default()
    }
}

/// The digits of a part of a number, with or without hyphens and in either form.
fn as_digits(text: &str) -> Option<String> {
    let bare = text.replace("ismn", "").replace(['-', ' '], "");
    let digits = expand_m(&bare);
    let is_part = bare.len() >= MIN_DIGITS && bare != "9790";
    (is_part && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| digits.into())
}

/// Whether a word in some text starts so. Scripts without spaces can start one anywhere.
fn has_word(text: &str, start: &str) -> bool {
    let joins = |c: char| c.is_alphanumeric() && c < '\u{2E80}';
    text.match_indices(start)
        .any(|(at, _)| !(text[..at].ends_with(joins) && start.starts_with(joins)))
}

impl Copies<'_> {
    /// Makes the SQL function `is_sought`, which takes an entry's numbers, its publisher's, and its
    /// other texts.
    fn seek(&self, search: &str) -> Result<()> {
        let mut search_text = String::new();
        fold(search, &mut search_text);
        let whole = crate::number::product(search)
            .map(|ean| ean.to_string())
            .ok()
            .or(as_digits(&search_text));
        let reference = Some(plain(search)).filter(|text| text.contains(char::is_numeric));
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
            for i in 1..row.len() {
                fold(cell(i), &mut text);
                text.push(' ');
            }
            let in_number = |digits: &Option<String>| {
                digits.as_ref().is_some_and(|digits| cell(0).contains(digits))
            };
            Ok(in_number(&whole)
                || reference
                    .as_ref()
                    .is_some_and(|text| !cell(1).is_empty() && plain(cell(1)).starts_with(text))
                || words.iter().all(|(word, digits)| has_word(&text, word) || in_number(digits)))
        })?)
    }

    /// Runs a query on `found`, the entries beyond the id `after` that pass a filter.
    fn query<T>(
        &self,
        filter: &Filter,
        query: &str,
        (after, limit): (i64, u32),
        read: impl FnMut(&Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.seek(&filter.search)?;
        let title = if filter.title.is_some() { "title_id = :title" } else { ":title IS NULL" };
        let mut statement = self.connection.prepare(&format!(
            "WITH found AS (
                 SELECT *
                 FROM described_copies
                 WHERE id > :after
                   AND NOT +removed
                   AND (:batch IS NULL OR batch = :batch)
                   AND (:since IS NULL OR time >= :since)
                   AND NOT (:unsent AND sending IS NOT NULL)
                   AND NOT (:unlabelled AND item != '')
                   AND {title}
                   AND (:location IS NULL OR location = :location)
                   AND (
                       :all
                       OR is_sought(
                           ean || ' ' || coalesce(other_eans, ''), publisher_number, batch,
                           location, note, file, composer, title, publisher, edition, own_title,
                           qualifier, item, details, year,
                           iif(
                               kept = '[]', '',
                               (SELECT group_concat(value ->> 1, ' ') FROM json_each(kept))
                           )
                       )
                   )
             )
             {query} LIMIT :limit"
        ))?;
        let (since, batch) = (filter.since.map(timestamp), filter.batch.as_deref().map(one_line));
        let values = named_params! {
            ":after": after,
            ":batch": batch,
            ":since": since,
            ":unsent": filter.unsent,
            ":unlabelled": filter.unlabelled,
            ":location": filter.location,
            ":title": filter.title,
            ":all": filter.search.is_empty(),
            ":limit": limit,
        };
        statement.query_and_then(values, read)?.collect()
    }

    /// The rows of a query on `found`, the entries that pass a filter, each as a tuple.
    pub(super) fn found<T>(&self, filter: &Filter, query: &str, limit: u32) -> Result<Vec<T>>
    where
        T: for<'r> TryFrom<&'r Row<'r>, Error = rusqlite::Error>,
    {
        self.query(filter, query, (0, limit), |row| Ok(row.try_into()?))
    }

    /// How many copies pass a filter, and of how many titles they are.
    pub fn count(&self, filter: &Filter) -> Result<(i64, i64)> {
        let count = "SELECT count(*), count(DISTINCT title_id) FROM found";
        Ok(self.found(filter, count, 1)?.pop().unwrap_or_default())
    }

    /// The newest entries that pass `filter`, newest first.
    pub fn newest(&self, filter: &Filter, limit: u32) -> Result<Vec<Entry>> {
        self.query(filter, "SELECT * FROM found ORDER BY id DESC", (0, limit), Entry::reader())
    }

    /// All the entries that pass `filter`, oldest first.
    pub fn all(&self, filter: &Filter) -> Result<Vec<Entry>> {
        let mut entries: Vec<Entry> = Vec::new();
        loop {
            let (known, after) = (entries.len(), entries.last().map_or(0, |entry| entry.id));
            entries.extend(self.query(
                filter,
                "SELECT * FROM found ORDER BY id",
                (after, CHUNK),
                Entry::reader(),
            )?);
            if entries.len() < known + CHUNK as usize {
                return Ok(entries);
            }
        }
    }

    /// The batches that have entries, the latest first.
    pub fn batches(&self) -> Result<Vec<String>> {
        self.values_of("batch")
    }

    pub fn locations(&self) -> Result<Vec<String>> {
        self.values_of("location")
    }

    /// It steps through the column's index from value to value, and so reads few of the entries.
    fn values_of(&self, column: &str) -> Result<Vec<String>> {
        let find = format!(
            "WITH RECURSIVE each (value) AS (
                 SELECT min({column}) FROM entries WHERE NOT removed
                 UNION ALL
                 SELECT (SELECT min({column}) FROM entries WHERE NOT removed AND {column} > value)
                 FROM each
                 WHERE value IS NOT NULL
             )
             SELECT value
             FROM each
             WHERE value IS NOT NULL
             ORDER BY (SELECT max(id) FROM entries WHERE NOT removed AND {column} = value) DESC"
        );
        Ok(self.rows(&find, [])?.into_iter().map(|(value,)| value).collect())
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
