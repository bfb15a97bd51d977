//! A supplier's list of what was ordered, and an account of how it was understood.

use super::List;
use super::error::ListError;
use super::header::is_called;
pub(crate) use super::line::Line;
use super::table::Table;
use std::io::Read;

const MAX_ROWS: usize = 100_000;
const MAX_CELLS: usize = 3_000_000;

/// The columns that the user has named. `none` for the quantities means one copy each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice<'a> {
    pub column: Option<&'a str>,
    pub quantity: Option<&'a str>,
    /// The one sheet to read, by name or counted from 1.
    pub sheet: Option<&'a str>,
}

#[derive(Default)]
pub(crate) struct Order {
    /// A number may come more than once.
    pub lines: Vec<Line>,
    /// For each table, its columns and its totals.
    pub understood: Vec<String>,
    /// What was passed over, and the lines without a standard number.
    pub notes: Vec<String>,
    /// The rows whose number or quantity is wrong.
    pub faults: Vec<String>,
    /// What the columns of the first table can be known by.
    pub columns: Vec<String>,
}

pub(crate) fn read(reader: impl Read, choice: Choice<'_>) -> Result<Order, ListError> {
    let List { mut sheets, notes } = List::open(reader, choice.column, false)?;
    if let Some(wanted) = choice.sheet {
        let named = sheets
            .iter()
            .position(|sheet| sheet.name.as_ref().is_some_and(|name| is_called(name, wanted)));
        let counted =
            || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&place| place < sheets.len());
        let place = named.or_else(counted).ok_or_else(|| ListError::NoSheet(wanted.into()))?;
        sheets = vec![sheets.swap_remove(place)];
    }
    let (mut order, mut count, mut cells) = (Order { notes, ..Order::default() }, 0, 0);
    for mut sheet in sheets {
        sheet.takes_titles = true;
        let (prefix, tables) = (sheet.prefix(), order.understood.len());
        let mut read_tables = || {
            while let Some(layout) = sheet.next_table()? {
                let mut rows = Vec::new();
                while let Some(row) = sheet.next_row(&layout)? {
                    (count, cells) = (count + 1, cells + row.cells.len());
                    if count > MAX_ROWS || cells > MAX_CELLS {
                        return Err(ListError::TooLarge("100,000 lines or three million cells"));
                    }
                    rows.push(row);
                }
                Table::new(&layout, &rows, choice.quantity)?.add_to(&mut order, &rows, &prefix)?;
            }
            Ok(())
        };
        read_tables().map_err(|error| sheet.blame(error))?;
        if sheet.has_guessed_letters() {
            order.notes.push("it is not in UTF-8, and was read as Western European; if titles look wrong, save it as xlsx".into());
        }
        if order.understood.len() == tables && sheet.name.is_some() {
            order.notes.push(format!("{prefix}passed over: it has no numbers"));
        }
    }
    if order.lines.is_empty() && order.faults.is_empty() {
        Err(ListError::NoNumbers)
    } else {
        Ok(order)
    }
}
