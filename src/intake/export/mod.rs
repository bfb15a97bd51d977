//! The log in the formats that spreadsheets and catalogues import.

pub(crate) mod claim;
mod copies;
mod correction;
mod encoding;
mod marc21;
mod report;
mod stock;
mod title_field;
mod titles;
mod unimarc;

pub(crate) use copies::Options;
pub(crate) use report::Report;

use super::bibliographic::Record;
use super::{Entry, Log};
use crate::messages::{Message, message};
use crate::present::json;
use crate::present::table::{self, Column};
use anyhow::{Result, bail};
use copies::Title;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    /// A row for each copy
    Csv,
    /// The same for Excel, with the numbers as text
    Xlsx,
    /// A JSON object for each copy
    Jsonl,
    /// MARC 21 in ISO 2709, a record for each title
    Marc,
    /// MARC 21 in XML, a record for each title
    Marcxml,
    /// UNIMARC in ISO 2709, a record for each title
    Unimarc,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Jsonl => "jsonl",
            Self::Marc | Self::Unimarc => "mrc",
            Self::Marcxml => "xml",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Jsonl => "application/jsonl",
            Self::Marc | Self::Unimarc => "application/marc",
            Self::Marcxml => "application/marcxml+xml",
        }
    }

    /// Gives the file, and remarks if some records could not be given in full.
    pub fn write(
        self,
        log: &Log,
        entries: &[Entry],
        options: &Options,
        language: &str,
    ) -> Result<(Vec<u8>, Vec<Message>)> {
        match self {
            Self::Csv | Self::Xlsx => {
                let columns = with_kept(&COLUMNS, entries);
                Ok((self.write_table("Intake", &columns, entries, language)?, Vec::new()))
            }
            Self::Jsonl => Ok((json::lines(entries)?, Vec::new())),
            Self::Marc | Self::Marcxml | Self::Unimarc => self.write_records(log, entries, options),
        }
    }

    fn write_table(
        self,
        name: &str,
        columns: &[Column],
        rows: &[impl serde::Serialize],
        language: &str,
    ) -> Result<Vec<u8>> {
        let rows = rows.iter().map(|row| table::cells(columns, row));
        match self {
            // Without the byte-order mark, Excel mangles accents.
            Self::Csv => Ok(format!("\u{FEFF}{}", table::csv(columns, rows)).into_bytes()),
            Self::Xlsx => table::xlsx(name, columns, rows, language),
            _ => bail!("a list of titles is written as xlsx, csv or jsonl"),
        }
    }

    fn write_records(
        self,
        log: &Log,
        entries: &[Entry],
        options: &Options,
    ) -> Result<(Vec<u8>, Vec<Message>)> {
        let (mut records, mut foreign, is_unimarc) = (Vec::new(), 0, self == Self::Unimarc);
        for (copies, record) in copies::by_record(log, entries, is_unimarc)? {
            foreign +=
                u64::from(record.as_ref().is_some_and(|record| record.is_unimarc() != is_unimarc));
            self.build(&Title { copies: &copies, record: record.as_ref(), options }, &mut records)?;
        }
        let text = if self == Self::Marcxml {
            encoding::xml(&records)
        } else {
            records.iter().filter_map(encoding::iso2709).collect()
        };
        let other = if self == Self::Unimarc { "MARC 21" } else { "UNIMARC" };
        let remark = (foreign > 0 && (options.full || self == Self::Unimarc))
            .then(|| message!("export.only_brief", count = foreign, format = other));
        Ok((
            text.into_bytes(),
            remark.into_iter().chain(options.lack(entries, is_unimarc)).collect(),
        ))
    }

    /// A title with more items than one record can hold gets several.
    fn build(self, title: &Title<'_>, records: &mut Vec<Record>) -> Result<()> {
        let record =
            if self == Self::Unimarc { unimarc::record(title) } else { marc21::record(title) };
        match title.copies.len() {
            _ if self == Self::Marcxml || encoding::iso2709(&record).is_some() => {
                records.push(record)
            }
            1 => bail!(message!("export.too_long", name = title.first().name())),
            count => {
                for copies in title.copies.chunks(count.div_ceil(2)) {
                    self.build(&Title { copies, ..*title }, records)?;
                }
            }
        }
        Ok(())
    }
}

/// An export's own columns, and then those that some of its titles have brought.
fn with_kept(own: &[Column], entries: &[Entry]) -> Vec<Column> {
    let has_numbers = entries.iter().any(|entry| !entry.other_numbers.is_empty());
    let numbers = has_numbers.then_some(Column::text("other_numbers", 16));
    let mut known = std::collections::HashSet::new();
    let headings = entries.iter().flat_map(|entry| &entry.kept).map(|(heading, _)| heading);
    let kept =
        headings.filter(|heading| known.insert(*heading)).map(|heading| Column::kept(heading));
    own.iter().cloned().chain(numbers).chain(kept).collect()
}

/// Each holds the JSON field of its name.
const COLUMNS: [Column; 24] = [
    Column::count("id"),
    Column::text("ismn", 19),
    Column::text("ean", 16),
    Column::text("legacy", 16),
    Column::text("time", 21),
    Column::count("copies"),
    Column::text("batch", 20),
    Column::text("note", 20),
    Column::text("composer", 26),
    Column::text("title", 44),
    Column::text("publisher", 22),
    Column::text("year", 7),
    Column::text("lookup", 10),
    Column::text("source", 9),
    Column::text("file", 30),
    Column::text("kind", 7),
    Column::text("qualifier", 16),
    Column::text("item", 16),
    Column::text("publisher_number", 18),
    Column::text("edition", 30),
    Column::text("location", 20),
    Column::text("details", 24),
    Column::text("log", 8),
    Column::count("title_id"),
];
