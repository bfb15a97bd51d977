use super::layout::{self, Layout};
use super::lines::{Item, Lines};
use super::{ListError, rows};
use crate::number::find;
use std::io::Read;

/// The would-be ISMNs of a list, in order.
pub(crate) struct List<R> {
    lines: Lines<R>,
    pub(super) layout: Layout,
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
        while let Some((item, _)) = self.next_row()? {
            if !item.text.is_empty() {
                return Ok(Some(item));
            }
            self.rows_without_number += 1;
        }
        Ok(None)
    }

    /// The next row of data: its number, which may be empty, and its other cells.
    pub(super) fn next_row(&mut self) -> Result<Option<(Item, Vec<String>)>, ListError> {
        while let Some(mut row) = rows::read(&mut self.lines, self.layout.delimiter)? {
            if row.is_blank() {
                continue;
            }
            let has_number =
                |column: &usize| row.cells.get(*column).is_some_and(|cell| find::has_any(cell));
            let column = match &row.cells[..] {
                // A row that has lost its other cells still has its number.
                [_] if self.layout.column == 0 => 0,
                [only] if layout::is_number_like(only) => 0,
                _ if self.layout.is_chosen || has_number(&self.layout.column) => self.layout.column,
                // So has one whose cells have slipped.
                cells => (0..cells.len()).find(has_number).unwrap_or(self.layout.column),
            };
            let text = row.cells.get_mut(column).map(std::mem::take).unwrap_or_default();
            if Some(&text) != self.layout.header.as_ref() {
                return Ok(Some((Item { line: row.line, text }, row.cells)));
            }
        }
        Ok(None)
    }
}
