//! What is printed for one page.

use crate::cli::output::Record;
use crate::present::escape::{csv_row, printable};
use crate::present::json::BarcodeJson;
use crate::reader::Reading;
use crate::{FileError, Findings, Ismn, present};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::path::Path;

pub(super) struct PageRecord {
    pub path: String,
    page: usize,
    pages: usize,
    result: Result<Findings, String>,
    /// What went wrong for a page that was read all the same.
    pub warning: Option<String>,
}

/// How the text format names a page.
pub(super) fn label(path: &str, page: usize, pages: usize) -> String {
    if pages > 1 { format!("{}, page {page}", printable(path)) } else { printable(path).into() }
}

impl PageRecord {
    pub fn new(path: &Path, page: usize, pages: usize, result: Result<Reading, FileError>) -> Self {
        Self {
            path: path.to_string_lossy().into(),
            page,
            pages,
            warning: (result.as_ref().ok().and_then(|reading| reading.flaw.as_ref()))
                .map(|flaw| format!("part of the page could not be read: {flaw}")),
            result: result.map(|reading| reading.findings).map_err(|error| error.to_string()),
        }
    }

    pub fn label(&self) -> String {
        label(&self.path, self.page, self.pages)
    }

    pub fn status(&self) -> &'static str {
        self.result.as_ref().map_or("error", |findings| findings.status().as_str())
    }

    pub fn ismns(&self) -> Vec<Ismn> {
        self.result.as_ref().map(Findings::ismns).unwrap_or_default()
    }
}

impl Record for PageRecord {
    const COLUMNS: &'static [&'static str] =
        &["path", "page", "status", "barcode", "kind", "ismn", "ean", "addon", "error"];

    fn text(&self) -> String {
        let what = self
            .result
            .as_ref()
            .map_or_else(|error| format!("error: {}", printable(error)), present::summary);
        format!("{}: {what}", self.label())
    }

    fn csv(&self) -> String {
        let (page, error) =
            (self.page.to_string(), self.result.as_ref().err().map_or("", String::as_str));
        let row = |barcode: [&str; 5]| {
            csv_row(&[&[&self.path, &page, self.status()], &barcode[..], &[error]].concat())
        };
        let barcodes = self.result.iter().flat_map(|findings| &findings.barcodes);
        let rows: String = (1_u32..)
            .zip(barcodes)
            .map(|(place, barcode)| {
                let ismn = barcode.ismn().map(|ismn| ismn.to_string()).unwrap_or_default();
                let addon = barcode.addon.as_deref().unwrap_or_default();
                row([
                    &place.to_string(),
                    barcode.ean.kind().as_str(),
                    &ismn,
                    barcode.ean.as_str(),
                    addon,
                ])
            })
            .collect();
        if rows.is_empty() { row([""; 5]) } else { rows }
    }
}

impl Serialize for PageRecord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let barcodes = self.result.iter().flat_map(|findings| &findings.barcodes);
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("path", &self.path)?;
        map.serialize_entry("page", &self.page)?;
        map.serialize_entry("status", self.status())?;
        map.serialize_entry("error", &self.result.as_ref().err())?;
        map.serialize_entry("barcodes", &barcodes.map(BarcodeJson::from).collect::<Vec<_>>())?;
        if let Some(findings) =
            self.result.as_ref().ok().filter(|findings| !findings.unreadable.is_empty())
        {
            map.serialize_entry("unreadable", &findings.unreadable)?;
        }
        if let Some(warning) = &self.warning {
            map.serialize_entry("warning", warning)?;
        }
        map.end()
    }
}
