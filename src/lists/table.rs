//! What each row of one table orders.

use super::error::{ListError, Question, column_name};
use super::layout::Layout;
use super::line::{Columns, Item, Line, Verdict};
use super::numbers::{is_standard, valid};
use super::quantities::Quantities;
use super::row::{Cell, Row};
use super::typed::{self, Count};
use super::words::{self, Role};
use crate::number::{self, find};
use crate::{Ean13, Kind};

pub(super) struct Table<'a> {
    layout: &'a Layout,
    pub quantities: Option<Quantities>,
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
        let mut scores: Vec<&Row> =
            rows.iter().filter(|row| number_column(layout, row).is_some()).collect();
        if scores.is_empty() {
            scores = rows.iter().collect();
        }
        let columns = Columns::of(layout, &scores);
        // In the desk's export of copies, `copies` counts the whole title's.
        let wanted = wanted.or(columns.is_per_copy.then_some("none"));
        let quantities =
            if scores.is_empty() { None } else { Quantities::find(layout, &scores, wanted)? };
        Ok(Self {
            layout,
            is_one_each: wanted.is_some() && quantities.is_none(),
            quantities,
            columns,
        })
    }

    /// `prefix` names the sheet.
    pub fn items(&self, rows: &[Row], prefix: &str) -> Result<Vec<Item>, ListError> {
        if self.quantities.is_none() && !self.is_one_each {
            self.check_no_stray_count(rows)?;
        }
        let (mut items, mut lines, mut copies) = (Vec::new(), 0, 0);
        // A rule of dashes is no row.
        for row in rows.iter().filter(|row| row.quote().contains(char::is_alphanumeric)) {
            let number = number_column(self.layout, row);
            let used = [number, self.quantities.as_ref().map(|found| found.column)];
            let used = || used.iter().flatten();
            if used().any(|&column| *row.cell(column) == Cell::Uncomputed) {
                return Err(ListError::Uncomputed(row.line));
            }
            let sum = (lines > 1 && !self.columns.is_own).then_some(copies);
            let taken = match number {
                // This is the second row of a long title.
                Some(_) if used().all(|column| row.merged.contains(column)) => continue,
                Some(column) => self.take(row, column)?,
                None => vec![self.take_unnumbered(row, sum)],
            };
            for (line, mut verdict) in taken {
                if verdict == Verdict::Counted && self.columns.is_withdrawn(row, used()) {
                    verdict =
                        Verdict::Fault(format!("it is struck out or cancelled: {}", row.quote()));
                } else if verdict == Verdict::Counted {
                    (lines, copies) = (lines + 1, copies + u64::from(line.quantity));
                }
                let line = Line { place: format!("{prefix}line {}", row.line), ..line };
                items.push(Item { line, verdict, text: row.quote() });
            }
        }
        Ok(items)
    }

    /// Its columns and its totals, in words.
    pub fn account(&self, items: &[Item]) -> String {
        let with = |verdict: Verdict| items.iter().filter(move |item| item.verdict == verdict);
        let counted =
            |count: usize, one, many| format!("{count} {}", if count == 1 { one } else { many });
        let (lines, not_ordered) =
            (with(Verdict::Counted).count(), with(Verdict::NotOrdered).count());
        let copies = with(Verdict::Counted).map(|item| item.line.quantity as usize).sum();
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
        if not_ordered > 0 {
            parts.push(counted(not_ordered, "row", "rows") + " without a quantity, so not ordered");
        }
        parts.join("; ")
    }

    /// One copy is not assumed while a title, a remark or a line between seems to give a count.
    fn check_no_stray_count(&self, rows: &[Row]) -> Result<(), ListError> {
        let has_own_count = |row: &Row| {
            let column = number_column(self.layout, row);
            column.map(|column| typed::split(&row.text(column)).1 != Count::Absent)
        };
        let has_stray = |row: &&Row| {
            let own = number_column(self.layout, row);
            row.filled().any(|(column, cell)| Some(column) != own && typed::has_count(&cell.text()))
        };
        let assumes_one = rows.iter().any(|row| has_own_count(row) == Some(false))
            || rows.iter().all(|row| has_own_count(row).is_none());
        match rows.iter().filter(|_| assumes_one).find(has_stray) {
            Some(row) => Err(self.ask(row, "seems to give a quantity outside a column of them")),
            None => Ok(()),
        }
    }

    fn ask(&self, row: &Row, problem: &str) -> ListError {
        self.layout.undecided(Question::Quantities, format!("line {} {problem}", row.line))
    }

    /// A row that does not count keeps what is known of it, since a person may want it after all.
    fn take(&self, row: &Row, column: usize) -> Result<Vec<(Line, Verdict)>, ListError> {
        let whole = row.text(column);
        let (text, beside) = typed::split(&whole);
        let quantity = match (&self.quantities, beside) {
            (Some(_), _) if self.layout.has_slipped(row) => {
                Err(format!("it has more cells than the header: {}", row.quote()))
            }
            (Some(quantities), _) => quantities.of(row),
            (None, _) if self.is_one_each => Ok(1),
            (None, Count::Given(count)) => Ok(count),
            (None, Count::Absent) => Ok(1),
            (None, Count::Unclear) => {
                return Err(self.ask(row, "may or may not give a quantity; write it as \"2 x\""));
            }
        };
        let numbers = self.numbers(row, text);
        let verdict = match (&quantity, &numbers) {
            (Ok(0), _) => Verdict::NotOrdered,
            (Err(fault), _) | (_, Err(fault)) => Verdict::Fault(fault.clone()),
            (Ok(count), Ok(all))
                if all.len() > 1 && (*count > 1 || self.layout.labels.len() > 1) =>
            {
                Verdict::Fault(format!(
                    "it has several numbers; give each a line of its own: {text}"
                ))
            }
            _ => Verdict::Counted,
        };
        let numbers = numbers.map_or(vec![None], |all| all.into_iter().map(Some).collect());
        let quantity = quantity.unwrap_or(0);
        let take = |ean| (self.columns.line(row, ean, quantity), verdict.clone());
        Ok(numbers.into_iter().map(take).collect())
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

    /// `sum` is that of the quantities above, which a row of totals would repeat.
    fn take_unnumbered(&self, row: &Row, sum: Option<u64>) -> (Line, Verdict) {
        let quantity = self.quantities.as_ref().map_or(Ok(1), |column| column.of(row));
        let line = self.columns.line(row, None, quantity.clone().unwrap_or(0));
        let is_named = !line.publisher_number.is_empty() || !line.title.is_empty();
        let says_charge = row.filled().any(|(column, cell)| {
            self.layout.roles.get(column) != Some(&Role::Remark) && words::is_no_item(&cell.text())
        });
        let is_charge = says_charge && line.composer.is_empty() && !self.columns.is_own;
        let is_total = line.publisher_number.is_empty()
            && line.composer.is_empty()
            && self.quantities.is_some()
            && sum == Some(line.quantity.into());
        let has_digit = |column: &Quantities| row.cell(column.column).has_digit();
        let verdict = match quantity {
            _ if !is_named || is_charge || is_total || row.filled().count() < 2 => {
                Verdict::PassedOver
            }
            Ok(1..) => Verdict::Counted,
            Err(fault) if self.quantities.as_ref().is_some_and(has_digit) => Verdict::Fault(fault),
            _ => Verdict::PassedOver,
        };
        (line, verdict)
    }
}
