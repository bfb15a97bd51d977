//! Gathers a sheet's cells into rows, within a budget for the whole workbook.

use super::Sheet;
use crate::lists::ListError;
use crate::lists::layout::MAX_COLUMNS;
use crate::lists::row::{Cell, EMPTY, Row};
use crate::messages::message;
use std::collections::BTreeMap;

/// In bytes. An empty cell to the left of a filled one costs as much as a number.
const MAX_BYTES: usize = 320 << 20;
const ROW_BYTES: usize = 150;

#[derive(Default)]
pub(super) struct Grid {
    rows: BTreeMap<u64, Row>,
    bytes: usize,
    hidden_columns: Vec<usize>,
}

impl Grid {
    /// Refuses so many cells like this one, if they would not fit.
    pub fn check_room(&self, cell: &Cell, count: u64) -> Result<(), ListError> {
        let bytes = (size_of::<Cell>() + cell.text().len()) as u64;
        match bytes.saturating_mul(count) <= (MAX_BYTES - self.bytes) as u64 {
            true => Ok(()),
            false => Err(too_large()),
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), ListError> {
        self.bytes = self
            .bytes
            .checked_add(bytes)
            .filter(|&bytes| bytes <= MAX_BYTES)
            .ok_or_else(too_large)?;
        Ok(())
    }

    /// Rows and columns count from 0.
    pub fn put(&mut self, row: u64, column: usize, cell: Cell) -> Result<(), ListError> {
        if cell.is_empty() {
            return Ok(());
        }
        let known = self.rows.get(&row).map(|row| row.cells.len());
        let more = column.saturating_add(1).saturating_sub(known.unwrap_or(0));
        let text = if let Cell::Text(text) = &cell { text.len() + 16 } else { 0 };
        self.spend(
            more.saturating_mul(size_of::<Cell>())
                .saturating_add(text + known.map_or(ROW_BYTES, |_| 0)),
        )?;
        let cells = &mut self
            .rows
            .entry(row)
            .or_insert_with(|| Row::new(row.saturating_add(1), Vec::new()))
            .cells;
        cells.reserve_exact(more);
        cells.resize(cells.len() + more, EMPTY.clone());
        cells[column] = cell;
        Ok(())
    }

    /// Repeats a merged cell in those of its rows that have anything else in them.
    pub fn merge(&mut self, [first, last]: [u64; 2], column: usize) -> Result<(), ListError> {
        let Some(cell) =
            self.rows.get(&first).filter(|_| last > first).map(|row| row.cell(column).clone())
        else {
            return Ok(());
        };
        for row in self.rows.range(first + 1..=last).map(|(row, _)| *row).collect::<Vec<_>>() {
            self.spend(size_of::<Cell>())?;
            self.put(row, column, cell.clone())?;
            self.rows.entry(row).and_modify(|row| row.merged.push(column));
        }
        Ok(())
    }

    /// Marks a cell as struck out, if it has been put.
    pub fn strike(&mut self, row: u64, column: usize) {
        self.rows.entry(row).and_modify(|row| row.struck.push(column));
    }

    pub fn hide(&mut self, columns: std::ops::Range<usize>) {
        let room = MAX_COLUMNS - self.hidden_columns.len();
        self.hidden_columns.extend(columns.take(room));
    }

    /// Ends a sheet.
    pub fn take(&mut self, name: String) -> Sheet {
        let rows = std::mem::take(&mut self.rows).into_values().collect();
        Sheet { name, rows, hidden_columns: std::mem::take(&mut self.hidden_columns) }
    }
}

fn too_large() -> ListError {
    message!("list.too_many_cells").into()
}
