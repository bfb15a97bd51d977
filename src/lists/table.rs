//! What each row of one table orders.

use super::error::{ListError, Question, column_name};
use super::layout::Layout;
use super::line::{Columns, Line};
use super::numbers::{is_standard, valid};
use super::order::Order;
use super::quantities::Quantities;
use super::row::{Cell, Row};
use super::typed::{self, Count};
use super::words::{self, Role};
use crate::number::{self, find};
use crate::{Ean13, Kind};

/// What became of one row.
enum Taken {
    Lines(Vec<Line>),
    NotOrdered,
    PassedOver,
    Fault(String),
}

pub(super) struct Table<'a> {
    layout: &'a Layout,
    quantities: Option<Quantities>,
    /// Whether the user has said that each line is one copy.
    is_one_each: bool,
    columns: Columns<'a>,
}

/// The column of a row's own number: its ISMN, or else its ISBN or product code.
fn number_column(layout: &Layout, row: &Row) -> Option<usize> {
    let has_number =
        |column: &usize| is_standard(&row.text(*column)) || *row.cell(*column) == Cell::Uncomputed;
    layout.ismn_column(row).or_else(|| layout.numbers.iter().copied().find(has_number))
}

impl<'a> Table<'a> {
    pub fn new(layout: &'a Layout, rows: &[Row], wanted: Option<&str>) -> Result<Self, ListError> {
        let mut items: Vec<&Row> =
            rows.iter().filter(|row| number_column(layout, row).is_some()).collect();
        if items.is_empty() {
            items = rows.iter().collect();
        }
        let columns = Columns::of(layout, &items);
        // There, `copies` counts the whole title's.
        let wanted = wanted.or(columns.is_per_copy.then_some("none"));
        let quantities =
            if items.is_empty() { None } else { Quantities::find(layout, &items, wanted)? };
        Ok(Self {
            layout,
            is_one_each: wanted.is_some() && quantities.is_none(),
            quantities,
            columns,
        })
    }

    pub fn add_to(&self, order: &mut Order, rows: &[Row], prefix: &str) -> Result<(), ListError> {
        let (start, mut not_ordered, mut copies) = (order.lines.len(), 0, 0_u64);
        let mentions = self.layout.headings.iter().filter(|row| find::has_any(&row.quote()));
        order.notes.extend(mentions.map(|row| {
            format!("{prefix}line {} was taken for a heading: {}", row.line, row.quote())
        }));
        for row in rows {
            let place = || format!("{prefix}line {}", row.line);
            if self.quantities.is_none() && !self.is_one_each && self.has_stray_count(row) {
                let problem =
                    format!("line {} seems to give a quantity outside a column of them", row.line);
                return Err(self.layout.undecided(Question::Quantities, problem));
            }
            let sum = (order.lines.len() > start + 1 && !self.columns.is_own).then_some(copies);
            match self.take(row, sum)? {
                Taken::Lines(lines) => {
                    if lines.iter().any(|line| line.ean.is_none()) {
                        order.notes.push(format!(
                            "{} has no ISMN or ISBN, and counts all the same: {}",
                            place(),
                            row.quote()
                        ));
                    }
                    copies += lines.iter().map(|line| u64::from(line.quantity)).sum::<u64>();
                    order
                        .lines
                        .extend(lines.into_iter().map(|line| Line { place: place(), ..line }));
                }
                Taken::NotOrdered => not_ordered += 1,
                // A rule of dashes.
                Taken::PassedOver if !row.quote().contains(char::is_alphanumeric) => {}
                Taken::PassedOver => {
                    order.notes.push(format!("{} was passed over: {}", place(), row.quote()))
                }
                Taken::Fault(fault) => order.faults.push(format!("{}: {fault}", place())),
            }
        }
        let counted = |count: u64, one: &str, many: &str| {
            format!("{count} {}", if count == 1 { one } else { many })
        };
        let lines = (order.lines.len() - start) as u64;
        let mut parts = Vec::from_iter(self.layout.describe());
        parts.push(match &self.quantities {
            Some(found) => {
                format!("quantities from column {}", column_name(found.column, &self.layout.names))
            }
            None if copies > lines => "quantities from beside the numbers".into(),
            None => "no quantities, so one copy each".into(),
        });
        parts.push(format!(
            "{}, {}",
            counted(lines, "line", "lines"),
            counted(copies, "copy", "copies")
        ));
        parts.extend((not_ordered > 0).then(|| {
            format!("{} without a quantity, so not ordered", counted(not_ordered, "row", "rows"))
        }));
        order.understood.push(format!("{prefix}{}", parts.join("; ")));
        if order.columns.is_empty() {
            order.columns.clone_from(&self.layout.labels);
        }
        Ok(())
    }

    /// Whether a title begins with "40 x", or a line between numbers is only a quantity.
    fn has_stray_count(&self, row: &Row) -> bool {
        let (title, text) = (self.columns.line(row, None, 1).title, row.quote());
        let is_count = |word: &str| word.trim_end_matches(['x', '×']).parse::<u32>().is_ok();
        let mut words = title.split_whitespace();
        let in_title = words.next().is_some_and(|word| {
            is_count(word)
                && (word.ends_with(['x', '×']) || matches!(words.next(), Some("x" | "×")))
        });
        let is_between = number_column(self.layout, row).is_none()
            && text.contains(char::is_numeric)
            && !text.contains(char::is_lowercase);
        in_title || is_between && Role::of(&text) == Role::Quantity
    }

    /// `sum` is that of the quantities above, which a row of totals would repeat.
    fn take(&self, row: &Row, sum: Option<u64>) -> Result<Taken, ListError> {
        let Some(column) = number_column(self.layout, row) else {
            return self.take_unnumbered(row, sum);
        };
        let used = [Some(column), self.quantities.as_ref().map(|found| found.column)];
        if used.iter().flatten().any(|&column| *row.cell(column) == Cell::Uncomputed) {
            return Err(ListError::Uncomputed(row.line));
        }
        // One line whose title takes two rows.
        if used.iter().flatten().all(|column| row.merged.contains(column)) {
            return Ok(Taken::Lines(Vec::new()));
        }
        if self.layout.has_slipped(row) && self.quantities.is_some() {
            return Ok(Taken::Fault(format!("it has more cells than the header: {}", row.quote())));
        }
        let whole = row.text(column);
        let (text, beside) = typed::split(&whole);
        let quantity = match (&self.quantities, beside) {
            (Some(quantities), _) => quantities.of(row),
            (None, _) if self.is_one_each => Ok(1),
            (None, Count::Given(count)) => Ok(count),
            (None, Count::Absent) => Ok(1),
            (None, Count::Unclear) => {
                let problem = format!(
                    "line {} may or may not give a quantity; write it as \"2 x\"",
                    row.line
                );
                return Err(self.layout.undecided(Question::Quantities, problem));
            }
        };
        Ok(match (quantity, self.numbers(row, text)) {
            (Ok(0), _) => Taken::NotOrdered,
            (Err(fault), _) | (_, Err(fault)) => Taken::Fault(fault),
            (Ok(quantity), Ok(numbers))
                if numbers.len() > 1 && (quantity > 1 || self.layout.labels.len() > 1) =>
            {
                Taken::Fault(format!("it has several numbers; give each a line of its own: {text}"))
            }
            (Ok(quantity), Ok(numbers)) => Taken::Lines(
                numbers
                    .into_iter()
                    .map(|ean| self.columns.line(row, Some(ean), quantity))
                    .collect(),
            ),
        })
    }

    /// The different ISMNs in a row's columns of numbers, or else the number that `text` is.
    fn numbers(&self, row: &Row, text: &str) -> Result<Vec<Ean13>, String> {
        let found: Result<Vec<Ean13>, _> = match find::has_any(text) {
            true => {
                find::all(text).into_iter().map(|found| found.map(|(ismn, _)| ismn.ean())).collect()
            }
            false => number::product(text).map(|ean| vec![ean]),
        };
        let mut numbers = found.map_err(|error| format!("{text} is invalid: {error}"))?;
        for other in self.layout.numbers.iter().filter_map(|&column| valid(&row.text(column))) {
            if other.kind() == Kind::Ismn && !numbers.contains(&other) {
                numbers.push(other);
            }
        }
        Ok(numbers)
    }

    fn take_unnumbered(&self, row: &Row, sum: Option<u64>) -> Result<Taken, ListError> {
        let line = self.columns.line(row, None, 1);
        let is_named = !line.publisher_number.is_empty() || !line.title.is_empty();
        let is_charge = row.filled().any(|(column, cell)| {
            self.layout.roles.get(column) != Some(&Role::Remark) && words::is_no_item(&cell.text())
        });
        if !is_named
            || (is_charge && line.composer.is_empty() && !self.columns.is_own)
            || row.filled().count() < 2
        {
            return Ok(Taken::PassedOver);
        }
        let Some(quantities) = &self.quantities else { return Ok(Taken::Lines(vec![line])) };
        if *row.cell(quantities.column) == Cell::Uncomputed {
            return Err(ListError::Uncomputed(row.line));
        }
        Ok(match quantities.of(row) {
            Ok(0) => Taken::PassedOver,
            Ok(count)
                if line.publisher_number.is_empty()
                    && line.composer.is_empty()
                    && sum == Some(count.into()) =>
            {
                Taken::PassedOver
            }
            Ok(quantity) => Taken::Lines(vec![Line { quantity, ..line }]),
            Err(_) if !row.cell(quantities.column).has_digit() => Taken::PassedOver,
            Err(fault) => Taken::Fault(fault),
        })
    }
}
