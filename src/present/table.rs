//! Rows of cells, as CSV or as an Excel workbook.

use super::escape::csv_row;
use anyhow::Result;
use rust_xlsxwriter::{Format, IgnoreError, Note, Workbook, Worksheet};
use serde_json::Value;

/// Programs read the headings, so they keep their names. In a workbook, these notes explain them.
const MEANINGS: [(&str, &str); 19] = [
    ("addon", "The digits of a small barcode beside the main one, often a price."),
    ("barcode", "Which barcode on the page this is, counted from 1."),
    (
        "copies",
        "How many copies of this title there are. In the list of titles, how many stand at this location.",
    ),
    ("ean", "The number as its barcode has it: 13 digits without hyphens."),
    ("failed", "The pages that could not be read in full."),
    (
        "how",
        "barcode: read by the program. confirmed: chosen by you. none: you said that it has no ISMN. open: still to be looked at.",
    ),
    ("id", "The copy's running number in the desk's log."),
    ("item", "Your library's own label on this copy."),
    ("kind", "Whether the number is an ISMN, an ISBN or something else."),
    ("legacy", "The same ISMN in the form that was used before 2008, which starts with M."),
    ("lookup", "What came of looking the title up. With several, choose its record at the desk."),
    ("misprints", "Numbers that are printed as an ISMN, but are not valid."),
    ("others", "Barcodes that are no ISMN, such as an ISBN."),
    ("publisher_number", "The publisher's own number for the score, such as BA 5102."),
    ("qualifier", "Whether this is the score, the parts or one volume."),
    (
        "source",
        "Whether the number was typed or scanned by hand, read by the camera, or read from a file.",
    ),
    (
        "status",
        "ismn: its barcode was read. printed: an ISMN was found only as text. unreadable: a barcode could not be read. other: it has only another barcode. none: no barcode was found. error: it could not be opened.",
    ),
    ("suggested", "ISMNs that were seen in this score, but are not settled as its own."),
    ("unreadable", "The pages with a barcode that could not be read."),
];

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
        if let Some((_, meaning)) = MEANINGS.iter().find(|(name, _)| *name == column.name) {
            let note = Note::new(*meaning).add_author_prefix(false).set_width(300).set_height(110);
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
