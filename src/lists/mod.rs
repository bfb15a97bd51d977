//! Typed lists and CSV files as they are really saved, read as a stream.

mod layout;
mod lines;
mod rows;

use layout::Layout;
use lines::Lines;
use std::io::{self, Read};

/// Why a list cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ListError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("this is {0}, not a list; save it as CSV or plain text")]
    NotText(&'static str),
    #[error("line {0} is longer than {max} bytes; is this a list?", max = lines::MAX_LINE_BYTES)]
    LongLine(u64),
    #[error(
        "{problem}; choose one with --column NAME or --column NUMBER (the columns are {columns})"
    )]
    Column { problem: String, columns: String },
}

/// The text in the ISMN column of one row.
pub(crate) struct Item {
    pub line: u64,
    pub text: String,
}

/// The would-be ISMNs of a list, in order.
pub(crate) struct List<R> {
    lines: Lines<R>,
    layout: Layout,
    /// The lines above the first number that were taken for a title or header.
    pub headings: Vec<Item>,
    /// How many rows so far had other cells filled but not the ISMN.
    pub rows_without_number: u64,
}

impl<R: Read> List<R> {
    /// Works out the layout from the first lines. If `typed`, someone is typing them, and they
    /// are taken one by one as they come.
    pub fn open(reader: R, column: Option<&str>, typed: bool) -> Result<Self, ListError> {
        let mut lines = Lines::new(reader)?;
        let (layout, headings) = match typed && column.is_none() {
            true => (Layout::default(), Vec::new()),
            false => layout::detect(&mut lines, column)?,
        };
        Ok(Self { lines, layout, headings, rows_without_number: 0 })
    }

    /// Whether the next item may be long in coming, so that results should be shown now.
    pub fn is_drained(&self) -> bool {
        self.lines.is_drained()
    }

    pub fn next(&mut self) -> Result<Option<Item>, ListError> {
        while let Some(mut row) = rows::read(&mut self.lines, self.layout.delimiter)? {
            let is_blank = row.is_blank();
            // A row that has lost its other cells still has its number.
            let is_lone_number = row.cells.len() == 1 && layout::is_number_like(&row.cells[0]);
            let column = if is_lone_number { 0 } else { self.layout.column };
            let text = row.cells.get_mut(column).map(std::mem::take).unwrap_or_default();
            if text.is_empty() {
                self.rows_without_number += u64::from(!is_blank);
            } else if Some(&text) != self.layout.header.as_ref() {
                return Ok(Some(Item { line: row.line, text }));
            }
        }
        Ok(None)
    }
}
