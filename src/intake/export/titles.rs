//! The list of titles: a row for each title and location.

use super::Format;
use super::copies::grouped;
use crate::intake::names::plain;
use crate::intake::{Entry, Names};
use crate::present::json;
use crate::present::table::Column;
use anyhow::Result;

const COLUMNS: [Column; 9] = [
    Column::text("ismn", 19),
    Column::text("ean", 16),
    Column::text("publisher_number", 18),
    Column::text("composer", 26),
    Column::text("title", 44),
    Column::text("publisher", 22),
    Column::text("year", 7),
    Column::text("location", 20),
    Column::count("copies"),
];

#[derive(serde::Serialize)]
struct Row<'a> {
    ismn: &'a str,
    #[serde(flatten)]
    names: Names,
    location: &'a str,
    copies: usize,
}

impl Format {
    /// The rows are in the order of composers and titles.
    pub fn write_titles(self, entries: &[Entry]) -> Result<Vec<u8>> {
        let groups = grouped(entries, |entry| (entry.title_id, &entry.location));
        let mut rows: Vec<Row<'_>> = groups
            .iter()
            .map(|copies| Row {
                ismn: &copies[0].ismn,
                names: copies[0].names(),
                location: &copies[0].location,
                copies: copies.len(),
            })
            .collect();
        rows.sort_by_cached_key(|row| {
            [&row.names.composer, &row.names.title].map(|text| plain(text))
        });
        if self == Self::Jsonl {
            Ok(json::lines(&rows)?)
        } else {
            self.write_table("Titles", &COLUMNS, &rows)
        }
    }
}
