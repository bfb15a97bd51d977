//! One line of a list of scores.

use super::own::Exported;
use crate::Ean13;
use crate::messages::{Message, message};
use std::fmt;

/// The cells of columns that have no other role, each under its heading.
pub(crate) type Kept = Vec<(String, String)>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    /// None for a score that has only a publisher's number or a title.
    pub ean: Option<Ean13>,
    /// Its further numbers, such as an ISBN beside an ISMN.
    pub other_eans: Vec<Ean13>,
    pub publisher_number: String,
    pub quantity: u32,
    pub composer: String,
    pub title: String,
    pub details: String,
    pub publisher: String,
    pub year: String,
    pub kept: Kept,
    pub location: String,
    pub label: String,
    pub note: String,
    /// What only our own files say.
    pub exported: Exported,
    pub place: Place,
}

/// Where a line stands in its file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub sheet: Option<String>,
    pub line: u64,
}

impl Place {
    pub fn message(&self) -> Message {
        match &self.sheet {
            Some(sheet) => message!("list.sheet_line", sheet = sheet, line = self.line),
            None => message!("list.line", line = self.line),
        }
    }
}

/// Logs hold this form as the origin of imported copies, so it must not change.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sheet.iter().try_for_each(|sheet| write!(f, "sheet {sheet}, "))?;
        write!(f, "line {}", self.line)
    }
}

/// One row of a list, and what became of it.
pub(crate) struct Item {
    pub line: Line,
    pub verdict: Verdict,
    /// The row as it stands.
    pub cells: Vec<String>,
}

impl Item {
    /// Enough of the row for a person to know it by.
    pub fn quote(&self) -> String {
        let filled = self.cells.iter().filter(|cell| !cell.is_empty()).map(String::as_str);
        Vec::from_iter(filled.take(12)).join(", ").chars().take(80).collect()
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Verdict {
    Counted,
    /// Its quantity is blank or 0.
    NoCopies,
    /// It names no score.
    PassedOver,
    Fault(Message),
}
