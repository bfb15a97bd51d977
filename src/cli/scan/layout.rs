//! What a run's records hold, which decides their columns and their words.

use crate::cli::output::Record;
use crate::{Kind, Printed, present};

/// Ends a line of text that names printed numbers.
pub(super) const PRINTED_MARK: &str = " (printed)";

#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    pub per_file: bool,
    pub printed: bool,
}

impl Layout {
    pub fn columns(self) -> Vec<&'static str> {
        let own: &[&str] = match self.per_file {
            true => {
                &["path", "pages", "status", "ismns", "others", "unreadable", "failed", "error"]
            }
            false => {
                &["path", "page", "status", "barcode", "kind", "ismn", "ean", "addon", "error"]
            }
        };
        let printed: &[&str] = if self.printed { &["printed_ismns", "printed_isbns"] } else { &[] };
        [own, printed].concat()
    }

    /// What one record stands for.
    pub fn unit(self) -> &'static str {
        if self.per_file { "file" } else { "page" }
    }
}

/// A page's record or a file's.
pub(super) trait Row: Record {
    fn status(&self) -> &'static str;
    /// Cells for the layout's columns, in one row or more.
    fn rows(&self) -> Vec<Vec<String>>;
}

pub(super) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Printed numbers have columns of their own, so that none is taken for a barcode's.
pub(super) fn printed_cells(printed: Option<&[Printed]>) -> Vec<String> {
    let cells = printed.map(|printed| {
        [Kind::Ismn, Kind::Isbn].map(|kind| {
            let own = printed.iter().filter(|number| number.ean.kind() == kind);
            listed(own.map(|number| present::number(number.ean)))
        })
    });
    cells.into_iter().flatten().collect()
}

/// Adds the printed numbers that a line of text does not name already.
pub(super) fn with_printed(text: String, printed: Option<&[Printed]>) -> String {
    let name = |number: &Printed| {
        number.ismn().map_or_else(|| present::labelled(number.ean), |ismn| ismn.to_string())
    };
    let names = printed.into_iter().flatten().map(name).filter(|name| !text.contains(name));
    match listed(names) {
        names if names.is_empty() => text,
        names => format!("{text}; {names}{PRINTED_MARK}"),
    }
}
