//! The report on an order, for people and for programs.

use crate::intake::orders::Standing;
use crate::present::escape::printable;
use crate::present::json;
use crate::present::table::{self, Column};
use anyhow::Result;

const COLUMNS: [Column; 6] = [
    Column::text("ean", 16),
    Column::text("ismn", 19),
    Column::count("ordered"),
    Column::count("received"),
    Column::text("state", 12),
    Column::text("title", 44),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Report {
    Text,
    Csv,
    Jsonl,
    Xlsx,
}

impl Report {
    pub fn write(self, standings: &[Standing]) -> Result<Vec<u8>> {
        let rows = standings.iter().map(|standing| table::cells(&COLUMNS, standing));
        let line = |Standing { ean, ismn, ordered, received, state, title }: &Standing| {
            let number = if ismn.is_empty() { ean } else { ismn };
            format!("{state:10}  {number:17}  {received:3} of {ordered:<3}  {}", printable(title))
                .trim_end()
                .to_owned()
                + "\n"
        };
        Ok(match self {
            Self::Text => standings.iter().map(line).collect::<String>().into_bytes(),
            Self::Csv => table::csv(&COLUMNS, rows).into_bytes(),
            Self::Jsonl => json::lines(standings)?,
            Self::Xlsx => table::xlsx("Order", &COLUMNS, rows)?,
        })
    }
}
