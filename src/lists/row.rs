//! What every source is turned into.

use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cell {
    Text(String),
    Number(f64),
    /// A formula that no program has worked out yet.
    Uncomputed,
}

pub(super) static EMPTY: Cell = Cell::Text(String::new());

impl Cell {
    /// Also drops a byte-order mark left by joining files, and DOS's end-of-file mark.
    pub fn of(text: &str) -> Self {
        Self::Text(trim(text).into())
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            // Sums of fractions leave noise in the last places.
            Self::Number(value) if value.abs() < 1e9 => {
                ((value * 1e6).round() / 1e6).to_string().into()
            }
            Self::Number(value) => value.to_string().into(),
            Self::Uncomputed => "=…".into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == EMPTY
    }

    pub fn has_digit(&self) -> bool {
        self.text().contains(char::is_numeric)
    }
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}' | '\0')
    })
}

#[derive(Clone, Default)]
pub(crate) struct Row {
    /// The line of a text, or the row of a sheet, from 1.
    pub line: u64,
    pub(super) cells: Vec<Cell>,
    /// The columns whose cell is merged with the one above, and repeats it.
    pub(super) merged: Vec<usize>,
    pub(super) struck: Vec<usize>,
}

impl Row {
    pub(super) fn new(line: u64, cells: Vec<Cell>) -> Self {
        Self { line, cells, ..Self::default() }
    }

    pub(super) fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub(super) fn text(&self, column: usize) -> Cow<'_, str> {
        self.cell(column).text()
    }

    /// The cells that are not empty, with their columns.
    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// Enough of it for a person to know it by.
    pub fn quote(&self) -> String {
        let texts: Vec<_> = self.filled().take(12).map(|(_, cell)| cell.text()).collect();
        texts.join(", ").chars().take(80).collect()
    }
}
