//! What was read on one page.

use crate::present::escape::printable;
use crate::printed::Mention;
use crate::reader::Reading;
use crate::{Barcode, Corners, FileError, FileErrorKind, Findings, Ismn};
use std::path::{Path, PathBuf};

pub(crate) struct PageRecord {
    pub file: PathBuf,
    /// The same as text.
    pub path: String,
    pub page: usize,
    pub pages: usize,
    pub result: Result<Findings, String>,
    /// `None` unless they were asked for.
    pub printed: Option<Vec<Mention>>,
    /// Where something is printed that looks like an ISMN, but could not be read for sure.
    pub doubtful: Vec<Corners>,
    /// What went wrong for a page that was read all the same.
    pub warning: Option<String>,
    /// The kind of its error, or of its warning.
    pub error_kind: Option<FileErrorKind>,
}

/// How the text format names a page.
pub(crate) fn label(path: &str, page: usize, pages: usize) -> String {
    if pages > 1 { format!("{}, page {page}", printable(path)) } else { printable(path).into() }
}

impl PageRecord {
    pub fn new(
        path: &Path,
        page: usize,
        pages: usize,
        result: Result<Reading, FileError>,
        printed: Option<Vec<Mention>>,
    ) -> Self {
        Self {
            file: path.into(),
            path: path.to_string_lossy().into(),
            page,
            pages,
            error_kind: match &result {
                Ok(reading) => reading.flaw.as_ref().map(|flaw| flaw.kind()),
                Err(error) => Some(error.kind()),
            },
            warning: (result.as_ref().ok().and_then(|reading| reading.flaw.as_ref()))
                .map(|flaw| format!("part of the page could not be read: {flaw}")),
            result: result.map(|reading| reading.findings).map_err(|error| error.to_string()),
            printed,
            doubtful: Vec::new(),
        }
    }

    pub fn label(&self) -> String {
        label(&self.path, self.page, self.pages)
    }

    /// Those of its barcodes.
    pub fn ismns(&self) -> Vec<Ismn> {
        self.result.as_ref().map(Findings::ismns).unwrap_or_default()
    }

    pub fn barcodes(&self) -> &[Barcode] {
        self.result.as_ref().map_or(&[], |findings| &findings.barcodes)
    }
}
