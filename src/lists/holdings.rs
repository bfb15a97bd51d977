//! A list of what a library owns: every standard number in it, however many a row has.

use super::numbers::valid;
use super::{List, ListError, Purpose};
use crate::Ean13;
use crate::number::find;
use std::io::Read;

const MAX_ROWS: usize = 500_000;

#[derive(Default)]
pub(crate) struct Holdings {
    /// Sorted, each once.
    pub numbers: Vec<Ean13>,
    /// For each table, its columns and its totals; then what is hidden.
    pub understood: Vec<String>,
    /// What the columns of the first table can be known by.
    pub columns: Vec<String>,
}

pub(crate) fn read(reader: impl Read, column: Option<&str>) -> Result<Holdings, ListError> {
    let (List { sheets, notes }, mut holdings, mut total) =
        (List::open(reader, column, Purpose::Holdings)?, Holdings::default(), 0);
    for mut sheet in sheets {
        while let Some(layout) = sheet.next_table().map_err(|error| sheet.blame(error))? {
            let (mut with, mut without) = (0, 0);
            while let Some(row) = sheet.next_row(&layout)? {
                let known = holdings.numbers.len();
                for text in layout.numbers.iter().map(|&column| row.text(column)) {
                    holdings
                        .numbers
                        .extend(find::all(&text).into_iter().flatten().map(|(ismn, _)| ismn.ean()));
                    // A catalogue joins a record's numbers in one cell.
                    holdings
                        .numbers
                        .extend(text.split([';', '|', ',', '\n']).take(50).filter_map(valid));
                }
                *if holdings.numbers.len() > known { &mut with } else { &mut without } += 1;
                total += 1;
                if total > MAX_ROWS {
                    return Err(ListError::TooLarge("500,000 lines"));
                }
            }
            let columns = layout.describe().map(|columns| columns + "; ").unwrap_or_default();
            holdings.understood.push(format!(
                "{}{columns}lines with a valid number: {with}, without one: {without}",
                sheet.prefix()
            ));
            if holdings.columns.is_empty() {
                holdings.columns = layout.labels;
            }
        }
    }
    holdings.understood.extend(notes);
    holdings.numbers.sort_unstable();
    holdings.numbers.dedup();
    if holdings.numbers.is_empty() { Err(ListError::NoNumbers) } else { Ok(holdings) }
}
