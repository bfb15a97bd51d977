//! Rows of cells, as CSV or as an Excel workbook.

use super::escape::csv_row;
use anyhow::Result;
use rust_xlsxwriter::{Format, IgnoreError, Workbook, Worksheet};
use serde_json::Value;

pub(crate) struct Column {
    pub name: &'static str,
    /// In Excel.
    width: u8,
    is_count: bool,
}

impl Column {
    pub const fn text(name: &'static str, width: u8) -> Self {
        Self { name, width, is_count: false }
    }

    pub const fn count(name: &'static str) -> Self {
        Self { name, width: 10, is_count: true }
    }
}

/// The fields of a value that the columns name.
pub(crate) fn cells(columns: &[Column], value: &impl serde::Serialize) -> Vec<String> {
    let mut object = serde_json::to_value(value).unwrap_or_default();
    let cell = |column: &Column| match object[column.name].take() {
        Value::String(text) => text,
        Value::Null => String::new(),
        other => other.to_string(),
    };
    columns.iter().map(cell).collect()
}

pub(crate) fn csv(columns: &[Column], rows: impl Iterator<Item = Vec<String>>) -> String {
    let header = csv_row(&columns.iter().map(|column| column.name).collect::<Vec<_>>());
    rows.fold(header, |text, row| text + &csv_row(&row))
}

pub(crate) fn xlsx(
    name: &str,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet().set_name(name)?, columns, rows)?;
    Ok(workbook.save_to_buffer()?)
}

pub(crate) fn fill(
    sheet: &mut Worksheet,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<()> {
    // With the text format, a number stays whole even when its cell is edited.
    let (bold, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    for (place, column) in (0..).zip(columns) {
        sheet.set_column_width(place, column.width)?.write_string_with_format(
            0,
            place,
            column.name,
            &bold,
        )?;
    }
    let mut last = 0;
    for (row, cells) in (1..).zip(rows) {
        for ((place, column), cell) in (0..).zip(columns).zip(cells) {
            match cell.parse::<f64>().ok().filter(|_| column.is_count) {
                Some(count) => sheet.write_number(row, place, count)?,
                // A cell holds at most 32,767 characters.
                None => sheet.write_string_with_format(
                    row,
                    place,
                    &cell[..cell.floor_char_boundary(32_000)],
                    &text,
                )?,
            };
        }
        last = row;
    }
    let right = columns.len() as u16 - 1;
    sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, last, right)?;
    sheet.ignore_error_range(0, 0, last, right, IgnoreError::NumberStoredAsText)?;
    Ok(())
}
