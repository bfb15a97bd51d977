//! What a run's records hold, which decides their columns and their words.

use super::output::Record;
use crate::printed::Mention;
use crate::{Ean13, Ismn, Kind, present};

/// These end the parts of a line of text that name printed numbers and misprints.
pub(crate) const PRINTED_MARK: &str = " (printed)";
pub(crate) const MISPRINT_MARK: &str = " (misprint)";

#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    pub per_file: bool,
    pub printed: bool,
}

impl Layout {
    /// Later releases add columns only at the end.
    pub fn columns(self) -> Vec<&'static str> {
        let mut columns = self.first_columns();
        columns.extend(self.printed.then_some("misprints"));
        columns
    }

    /// How many columns a header of this or an earlier release lacks, if it is one.
    pub fn lacking_in(self, header: &[&str]) -> Option<usize> {
        let columns = self.columns();
        let is_ours = header.starts_with(&self.first_columns()) && columns.starts_with(header);
        is_ours.then(|| columns.len() - header.len())
    }

    /// Whether any scan writes a column of this name.
    pub fn is_known(name: &str) -> bool {
        [false, true]
            .iter()
            .any(|&per_file| Self { per_file, printed: true }.columns().contains(&name))
    }

    /// Those that every release has written.
    fn first_columns(self) -> Vec<&'static str> {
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
pub(crate) trait Row: Record {
    fn status(&self) -> &'static str;
    /// Cells for the layout's columns, in one row or more.
    fn rows(&self) -> Vec<Vec<String>>;
    /// Its printed numbers and misprints, each with its page.
    fn mentions(&self) -> Vec<(usize, &Mention)>;
    /// Whether it needs a look, and why.
    fn verdict(&self) -> String;
}

pub(crate) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The printed numbers and misprints of a page or a file; `None` unless they were asked for.
pub(crate) type Print<'a> = Option<&'a [Mention]>;

fn numbers(print: Print<'_>) -> impl Iterator<Item = Ean13> {
    print.into_iter().flatten().filter_map(|mention| mention.ean)
}

pub(crate) fn has_ismn(print: Print<'_>) -> bool {
    numbers(print).any(|ean| ean.kind() == Kind::Ismn)
}

pub(crate) fn misprints(print: Print<'_>) -> Vec<&str> {
    let wrong = print.into_iter().flatten().filter(|mention| mention.ean.is_none());
    wrong.map(|mention| mention.number.as_str()).collect()
}

/// Printed numbers have columns of their own, so that none is taken for a barcode's.
pub(crate) fn printed_cells(print: Print<'_>) -> Vec<String> {
    let of = |kind| listed(numbers(print).filter(|ean| ean.kind() == kind).map(present::number));
    let cells = print.map(|_| [of(Kind::Ismn), of(Kind::Isbn), listed(misprints(print))]);
    cells.into_iter().flatten().collect()
}

/// Adds the printed numbers that a line of text does not name already, and the misprints.
pub(crate) fn with_printed(mut text: String, print: Print<'_>) -> String {
    let name =
        |ean| Ismn::try_from(ean).map_or_else(|_| present::labelled(ean), |ismn| ismn.to_string());
    let names = listed(numbers(print).map(name).filter(|name| !text.contains(name)));
    for (list, mark) in [(names, PRINTED_MARK), (listed(misprints(print)), MISPRINT_MARK)] {
        if !list.is_empty() {
            text = format!("{text}; {list}{mark}");
        }
    }
    text
}
