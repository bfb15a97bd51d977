//! A row for each copy, as CSV or as an Excel workbook.

use crate::intake::Entry;
use crate::present::escape::csv_row;
use anyhow::Result;
use rust_xlsxwriter::{Format, Workbook};

/// Each column's name, and its width in Excel.
const COLUMNS: [(&str, u8); 15] = [
    ("id", 7),
    ("ismn", 19),
    ("ean", 16),
    ("legacy", 16),
    ("time", 21),
    ("copies", 8),
    ("batch", 20),
    ("note", 20),
    ("composer", 26),
    ("title", 44),
    ("publisher", 22),
    ("year", 7),
    ("lookup", 10),
    ("source", 9),
    ("file", 30),
];

fn cells(entry: &Entry) -> [String; 15] {
    let Entry {
        id,
        ismn,
        ean,
        legacy,
        time,
        copies,
        batch,
        note,
        composer,
        title,
        publisher,
        year,
        lookup,
        source,
        file,
        ..
    } = entry.clone();
    [
        id.to_string(),
        ismn,
        ean,
        legacy,
        time,
        copies.to_string(),
        batch,
        note,
        composer,
        title,
        publisher,
        year,
        lookup,
        source,
        file,
    ]
}

pub(super) fn csv(entries: &[Entry]) -> String {
    // Without the byte-order mark, Excel mangles accents.
    let header = format!("\u{FEFF}{}", csv_row(&COLUMNS.map(|(name, _)| name)));
    entries
        .iter()
        .fold(header, |text, entry| text + &csv_row(&cells(entry).each_ref().map(String::as_str)))
}

pub(super) fn xlsx(entries: &[Entry]) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Intake")?;
    // With the text format, a number stays whole even when its cell is edited.
    let (bold, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    for (column, (name, width)) in (0..).zip(COLUMNS) {
        sheet.set_column_width(column, width)?.write_string_with_format(0, column, name, &bold)?;
    }
    for (row, entry) in (1..).zip(entries) {
        for ((column, (name, _)), cell) in (0..).zip(COLUMNS).zip(cells(entry)) {
            match name {
                "id" => sheet.write_number(row, column, entry.id as f64)?,
                "copies" => sheet.write_number(row, column, entry.copies as f64)?,
                _ => sheet.write_string_with_format(row, column, cell, &text)?,
            };
        }
    }
    sheet.set_freeze_panes(1, 0)?.autofilter(
        0,
        0,
        entries.len() as u32,
        COLUMNS.len() as u16 - 1,
    )?;
    Ok(workbook.save_to_buffer()?)
}
