//! The report on an order, for people and for programs.

use crate::intake::standing::Standing;
use crate::present::escape::printable;
use crate::present::json;
use crate::present::table::{self, Column};
use anyhow::Result;

const COLUMNS: [Column; 9] = [
    Column::text("ean", 16),
    Column::text("ismn", 19),
    Column::count("ordered"),
    Column::count("received"),
    Column::text("state", 12),
    Column::text("title", 44),
    Column::text("publisher_number", 18),
    Column::text("order", 24),
    Column::text("composer", 26),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Report {
    Text,
    Csv,
    Jsonl,
    Xlsx,
}

impl Report {
    pub fn write(self, standings: &[Standing], language: &str) -> Result<Vec<u8>> {
        let rows = standings.iter().map(|standing| table::cells(&COLUMNS, standing));
        let line = |standing: &Standing| {
            let Standing { ean, ismn, ordered, received, title, publisher_number, .. } = standing;
            let number = [ismn, ean]
                .into_iter()
                .find(|number| !number.is_empty())
                .unwrap_or(publisher_number);
            let (state, title) = (
                &table::cells(&COLUMNS[4..5], standing)[0],
                if title == number { "" } else { title },
            );
            let composer = &standing.composer;
            let colon = if composer.is_empty() || title.is_empty() { "" } else { ": " };
            let text = format!(
                "{state:10}  {number:17}  {received:3} of {ordered:<3}  {composer}{colon}{title}"
            );
            printable(text.trim_end()).into_owned() + "\n"
        };
        Ok(match self {
            Self::Text => standings.iter().map(line).collect::<String>().into_bytes(),
            Self::Csv => table::csv(&COLUMNS, rows).into_bytes(),
            Self::Jsonl => json::lines(standings)?,
            Self::Xlsx => table::xlsx("Order", &COLUMNS, rows, language)?,
        })
    }
}
