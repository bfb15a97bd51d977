//! What was read on one page.

use crate::messages::{Message, message};
use crate::present::escape::printable;
use crate::printed::Mention;
use crate::reader::PageReading;
use crate::reading::{Failure, Reading};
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
        result: Result<PageReading, FileError>,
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

    /// Adds this page to its file's reading.
    pub fn add_to(&self, reading: &mut Reading) {
        let (nothing, print) = (Findings::default(), self.printed.as_deref().unwrap_or_default());
        reading.add(self.page, self.result.as_ref().unwrap_or(&nothing), print, &self.doubtful);
        reading.pages = self.pages;
        if let Some(text) = self.result.as_ref().err().or(self.warning.as_ref()).cloned() {
            let whole = self.error_kind.filter(|_| self.result.is_err());
            let message = whole.map_or(message!("file.partly_read"), Message::from);
            let kind = self.error_kind.map(|kind| kind.as_str().into());
            reading.add_failure(self.page, Failure { kind, text, message });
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
