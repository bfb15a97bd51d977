//! The report on a stock check, for people and for programs.

use super::Report;
use crate::intake::stock::Row;
use crate::present::escape::printable;
use crate::present::json;
use crate::present::table::{self, Column};
use anyhow::Result;

const COLUMNS: [Column; 9] = [
    Column::text("ean", 16),
    Column::text("ismn", 19),
    Column::text("composer", 26),
    Column::text("title", 44),
    Column::count("expected"),
    Column::count("found"),
    Column::text("state", 12),
    Column::text("belongs", 20),
    Column::text("details", 24),
];

fn line(row: &Row) -> String {
    let Row { ean, ismn, composer, title, details, expected, found, belongs, .. } = row;
    let (state, number) =
        (&table::cells(&COLUMNS[6..7], row)[0], if ismn.is_empty() { ean } else { ismn });
    let words = Vec::from_iter(
        [composer, title, details].map(String::as_str).into_iter().filter(|it| !it.is_empty()),
    );
    let belongs = if *expected == 0 && !belongs.is_empty() {
        format!(" (belongs in {belongs})")
    } else {
        String::new()
    };
    let text = format!(
        "{state:9}  {number:17}  {found:3} of {expected:<3}  {}{belongs}",
        words.join(": ")
    );
    printable(text.trim_end()).into_owned() + "\n"
}

impl Report {
    pub fn write_stock(self, rows: &[Row], language: &str) -> Result<Vec<u8>> {
        let cells = rows.iter().map(|row| table::cells(&COLUMNS, row));
        Ok(match self {
            Self::Text => rows.iter().map(line).collect::<String>().into_bytes(),
            Self::Csv => table::csv(&COLUMNS, cells).into_bytes(),
            Self::Jsonl => json::lines(rows)?,
            Self::Xlsx => table::xlsx("Stock", &COLUMNS, cells, language)?,
        })
    }
}
