//! The list of titles: a row for each title and location.

use super::copies::grouped;
use super::{Format, with_kept};
use crate::intake::Entry;
use crate::intake::entry::as_fields;
use crate::intake::names::plain;
use crate::lists::Kept;
use crate::present::json;
use crate::present::table::Column;
use anyhow::Result;

const COLUMNS: [Column; 13] = [
    Column::text("ismn", 19),
    Column::text("ean", 16),
    Column::text("publisher_number", 18),
    Column::text("composer", 26),
    Column::text("title", 44),
    Column::text("publisher", 22),
    Column::text("year", 7),
    Column::text("location", 20),
    Column::count("copies"),
    Column::text("details", 24),
    Column::text("log", 8),
    Column::count("title_id"),
    Column::text("parts", 20),
];

#[derive(serde::Serialize)]
struct Row<'a> {
    ismn: &'a str,
    ean: &'a str,
    publisher_number: &'a str,
    composer: &'a str,
    title: &'a str,
    publisher: &'a str,
    year: &'a str,
    location: &'a str,
    copies: usize,
    details: &'a str,
    log: &'a str,
    title_id: i64,
    /// As in "1 score, 4 parts".
    parts: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    other_numbers: &'a str,
    #[serde(flatten, serialize_with = "as_fields")]
    kept: &'a Kept,
}

fn row<'a>(copies: &[&'a Entry]) -> Row<'a> {
    let named = copies.iter().copied().filter(|copy| !copy.qualifier.is_empty());
    let parts = grouped(named, |copy| &copy.qualifier);
    let parts = parts.iter().map(|alike| format!("{} {}", alike.len(), alike[0].qualifier));
    let first = copies[0];
    Row {
        ismn: &first.ismn,
        ean: &first.ean,
        publisher_number: &first.publisher_number,
        composer: &first.composer,
        title: &first.title,
        publisher: &first.publisher,
        year: &first.year,
        location: &first.location,
        copies: copies.len(),
        details: &first.details,
        log: &first.log,
        title_id: first.title_id,
        parts: Vec::from_iter(parts).join(", "),
        other_numbers: &first.other_numbers,
        kept: &first.kept,
    }
}

impl Format {
    /// The rows are in the order of composers and titles.
    pub fn write_titles(self, entries: &[Entry], language: &str) -> Result<Vec<u8>> {
        let groups = grouped(entries, |entry| (entry.title_id, &entry.location));
        let mut rows: Vec<Row<'_>> = groups.iter().map(|copies| row(copies)).collect();
        rows.sort_by_cached_key(|row| [row.composer, row.title].map(plain));
        if self == Self::Jsonl {
            Ok(json::lines(&rows)?)
        } else {
            self.write_table("Titles", &with_kept(&COLUMNS, entries), &rows, language)
        }
    }
}
