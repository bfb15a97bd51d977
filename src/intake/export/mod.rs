//! The log in the formats that spreadsheets and catalogues import.

mod marc;
mod marc_record;
mod table;

use super::Entry;
use anyhow::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    /// A row for each copy
    Csv,
    /// The same for Excel, with the numbers as text
    Xlsx,
    /// A JSON object for each copy
    Jsonl,
    /// MARC 21 in ISO 2709, a record for each ISMN
    Marc,
    /// MARC 21 in XML, a record for each ISMN
    Marcxml,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Jsonl => "jsonl",
            Self::Marc => "mrc",
            Self::Marcxml => "xml",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            Self::Jsonl => "application/jsonl",
            Self::Marc => "application/marc",
            Self::Marcxml => "application/marcxml+xml",
        }
    }

    pub fn write(self, entries: &[Entry]) -> Result<Vec<u8>> {
        match self {
            Self::Csv => Ok(table::csv(entries).into_bytes()),
            Self::Xlsx => table::xlsx(entries),
            Self::Jsonl => {
                let lines = entries
                    .iter()
                    .map(|entry| serde_json::to_string(entry).map(|line| line + "\n"));
                Ok(lines.collect::<Result<String, _>>()?.into_bytes())
            }
            Self::Marc => Ok(marc_record::records(entries)?
                .iter()
                .map(marc::iso2709)
                .collect::<String>()
                .into_bytes()),
            Self::Marcxml => Ok(marc::xml(&marc_record::records(entries)?).into_bytes()),
        }
    }
}
