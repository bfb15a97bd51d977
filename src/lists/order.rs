//! A supplier's list of what was ordered, and an account of how it was understood.

use super::error::{ListError, Question};
use super::header::is_called;
pub(crate) use super::line::{Item, Line, Verdict};
use super::table::Table;
use super::{List, Purpose, Sheet};
use std::collections::HashSet;
use std::io::Read;

const MAX_ROWS: usize = 100_000;
const MAX_CELLS: usize = 3_000_000;

/// What the user has named. `none` for the quantities means one copy each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice<'a> {
    pub column: Option<&'a str>,
    pub quantity: Option<&'a str>,
    /// The one sheet to read, by name or counted from 1; or `all`.
    pub sheet: Option<&'a str>,
}

#[derive(Default)]
pub(crate) struct Order {
    /// Every row, whether it counts or not. A number may come more than once.
    pub items: Vec<Item>,
    /// For each table, its columns and its totals.
    pub understood: Vec<String>,
    /// What the user must know of the file as a whole.
    pub notes: Vec<String>,
    /// What the columns of the first table, and the sheets, can be known by.
    pub columns: Vec<String>,
    pub sheets: Vec<String>,
}

impl Order {
    /// Those that count.
    pub fn lines(&self) -> Vec<Line> {
        let counted = self.items.iter().filter(|item| item.verdict == Verdict::Counted);
        counted.map(|item| item.line.clone()).collect()
    }

    /// The rows whose number or quantity is wrong.
    pub fn faults(&self) -> Vec<String> {
        let fault = |Item { line, verdict, .. }: &Item| match verdict {
            Verdict::Fault(fault) => Some(format!("{}: {fault}", line.place)),
            _ => None,
        };
        let mut faults: Vec<String> = self.items.iter().filter_map(fault).collect();
        // A row with several numbers is several items.
        faults.dedup();
        faults
    }
}

pub(crate) fn read(reader: impl Read, choice: Choice<'_>) -> Result<Order, ListError> {
    let List { mut sheets, notes } = List::open(reader, choice.column, Purpose::Order)?;
    let names: Vec<String> = sheets.iter().filter_map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = choice.sheet {
        let named = names.iter().position(|name| is_called(name, wanted));
        let counted = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        match named.or(counted.filter(|&place| place < sheets.len())) {
            Some(place) => sheets = vec![sheets.swap_remove(place)],
            None if is_called("all", wanted) => {}
            None => return Err(ListError::NoSheet(wanted.into())),
        }
    }
    let (mut order, mut size) = (Order { notes, sheets: names, ..Order::default() }, [0; 2]);
    let (mut earlier_numbers, mut earlier_have_quantities) = (HashSet::new(), None);
    for mut sheet in sheets {
        let start = order.items.len();
        let has_quantities = add_sheet(&mut sheet, choice.quantity, &mut size, &mut order)
            .map_err(|error| sheet.blame(error))?;
        let counted = order.items[start..].iter().filter(|item| item.verdict == Verdict::Counted);
        let numbers: Vec<_> = counted.filter_map(|item| item.line.ean).collect();
        if numbers.is_empty() || choice.sheet.is_some() {
            continue;
        }
        // One sheet may be the shop's catalogue, or an older state of the order.
        let problem = if numbers.iter().any(|ean| earlier_numbers.contains(ean)) {
            "several sheets have the same number"
        } else if earlier_have_quantities.replace(has_quantities) == Some(!has_quantities) {
            "only some sheets have quantities"
        } else {
            earlier_numbers.extend(numbers);
            continue;
        };
        let (of, choices) = (Question::Sheets, order.sheets);
        return Err(ListError::Undecided { of, problem: problem.into(), choices });
    }
    let is_score = |item: &Item| matches!(item.verdict, Verdict::Counted | Verdict::Fault(_));
    if order.items.iter().any(is_score) { Ok(order) } else { Err(ListError::NoNumbers) }
}

/// `size` counts the whole file's rows and cells. Gives whether the sheet has a column of quantities.
fn add_sheet(
    sheet: &mut Sheet<'_>,
    quantity: Option<&str>,
    size: &mut [usize; 2],
    order: &mut Order,
) -> Result<bool, ListError> {
    let (prefix, tables, mut has_quantities) = (sheet.prefix(), order.understood.len(), false);
    while let Some(layout) = sheet.next_table()? {
        let mut rows = Vec::new();
        while let Some(row) = sheet.next_row(&layout)? {
            *size = [size[0] + 1, size[1] + row.cells.len()];
            if size[0] > MAX_ROWS || size[1] > MAX_CELLS {
                return Err(ListError::TooLarge("100,000 lines or three million cells"));
            }
            rows.push(row);
        }
        let table = Table::new(&layout, &rows, quantity)?;
        let items = table.items(&rows, &prefix)?;
        has_quantities |= table.quantities.is_some();
        order.understood.push(format!("{prefix}{}", table.account(&items)));
        order.notes.extend(layout.numbers_in_headings().map(|note| format!("{prefix}{note}")));
        order.items.extend(items);
        if order.columns.is_empty() {
            order.columns = layout.labels;
        }
    }
    if sheet.has_guessed_letters() {
        order.notes.push("it is not in UTF-8, and was read as Western European; if titles look wrong, save it as xlsx".into());
    }
    if order.understood.len() == tables && sheet.name.is_some() {
        order.notes.push(format!("{prefix}passed over: it has no numbers"));
    }
    Ok(has_quantities)
}
