//! Rows of cells, as CSV or as an Excel workbook.

use super::escape::csv_row;
use crate::messages;
use anyhow::Result;
use rust_xlsxwriter::{Format, IgnoreError, Note, Workbook, Worksheet};
use serde_json::Value;
use std::borrow::Cow;

#[derive(Clone)]
pub(crate) struct Column {
    pub name: Cow<'static, str>,
    /// In Excel.
    width: u8,
    is_count: bool,
}

impl Column {
    pub const fn text(name: &'static str, width: u8) -> Self {
        Self { name: Cow::Borrowed(name), width, is_count: false }
    }

    /// One that a list has brought.
    pub fn kept(name: &str) -> Self {
        Self { name: name.to_owned().into(), width: 20, is_count: false }
    }

    pub const fn count(name: &'static str) -> Self {
        Self { name: Cow::Borrowed(name), width: 10, is_count: true }
    }
}

/// The fields of a value that the columns name.
pub(crate) fn cells(columns: &[Column], value: &impl serde::Serialize) -> Vec<String> {
    let mut object = serde_json::to_value(value).unwrap_or_default();
    let cell = |column: &Column| match object[&*column.name].take() {
        Value::String(text) => text,
        Value::Null => String::new(),
        other => other.to_string(),
    };
    columns.iter().map(cell).collect()
}

pub(crate) fn csv(columns: &[Column], rows: impl Iterator<Item = Vec<String>>) -> String {
    let header = csv_row(&columns.iter().map(|column| &*column.name).collect::<Vec<_>>());
    rows.fold(header, |text, row| text + &csv_row(&row))
}

pub(crate) fn xlsx(
    name: &str,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<String>>,
    language: &str,
) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet().set_name(name)?, columns, rows, language)?;
    Ok(workbook.save_to_buffer()?)
}

/// Programs read the headings, so they keep their names. Notes in a person's `language` explain them.
pub(crate) fn fill(
    sheet: &mut Worksheet,
    columns: &[Column],
    rows: impl Iterator<Item = Vec<String>>,
    language: &str,
) -> Result<()> {
    // With the text format, a number stays whole even when its cell is edited.
    let (bold, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    for (place, column) in (0..).zip(columns) {
        sheet.set_column_width(place, column.width)?.write_string_with_format(
            0,
            place,
            &*column.name,
            &bold,
        )?;
        if let Some(meaning) = messages::words_for(language, &format!("column.{}", column.name)) {
            let note = Note::new(meaning).add_author_prefix(false).set_width(300).set_height(110);
            sheet.insert_note(0, place, &note)?;
        }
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
