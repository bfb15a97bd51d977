//! Finds a table's column of quantities, or says that it cannot.

use super::error::{ListError, Question, column_name};
use super::layout::Layout;
use super::row::{Cell, Row};
use super::words::{self, Detail, Heading};
use crate::messages::{Message, message};
use crate::number::plain_char;

pub(super) const MAX_QUANTITY: u32 = 9999;
/// Under an unknown name, larger numbers are years or article numbers.
const SMALL: f64 = 1000.0;
/// Each column is tried with each pair of the others, on this many rows.
const MAX_FACTORS: usize = 24;
const PRODUCT_ROWS: usize = 200;

pub(super) struct Quantities {
    pub column: usize,
    /// Whether `3,000` is known to be three here, and not three thousand.
    has_three_decimals: bool,
}

impl Quantities {
    /// The column that seems to hold them, among those that are not `taken`. `rows` are those with
    /// a number. Gives `None` if each stands for one copy.
    pub fn propose(
        layout: &Layout,
        rows: &[&Row],
        taken: &[usize],
        have_come: bool,
    ) -> Result<Option<usize>, ListError> {
        let table = Table { layout, rows, taken };
        let is_shipped =
            |&at: &usize| layout.meanings[at] == Heading::Shipped && table.has_counts(at);
        let shipped: Vec<usize> = table.others().filter(|_| have_come).filter(is_shipped).collect();
        match shipped[..] {
            [] => table.choose(table.factor()),
            _ => table.only(&shipped).map(Some).ok_or_else(|| table.ask(&shipped)),
        }
    }

    pub fn at(layout: &Layout, rows: &[&Row], column: usize) -> Result<Self, ListError> {
        let table = Table { layout, rows, taken: &[] };
        if table.cells(column).next().is_none() {
            let problem =
                message!("list.empty_quantities", column = column_name(column, &layout.names));
            return Err(layout.undecided(Question::Quantities, problem));
        }
        let is_padded =
            |cell: &Cell| cell.text().ends_with(",000") || cell.text().ends_with(".000");
        let is_past_limit =
            |cell: &Cell| amount(cell).is_some_and(|count| 1000.0 * count > MAX_QUANTITY.into());
        let has_three_decimals = table.cells(column).all(is_padded)
            && (table.factor() == Some(column) || table.cells(column).any(is_past_limit));
        Ok(Self { column, has_three_decimals })
    }

    /// A blank means that none was ordered.
    pub fn of(&self, row: &Row) -> Result<u32, Message> {
        let text: String = row.text(self.column).chars().filter_map(plain_char).collect();
        let unit = text.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
        if is_blank(row.cell(self.column)) {
            return Ok(0);
        }
        let (whole, decimals) = bare(&text).split_once(['.', ',']).unwrap_or((bare(&text), ""));
        let is_whole = decimals.bytes().all(|digit| digit == b'0')
            && (decimals.len() != 3 || self.has_three_decimals);
        let count = whole
            .parse()
            .ok()
            .filter(|&count| count <= MAX_QUANTITY && is_whole && words::is_unit(unit));
        count.ok_or_else(|| message!("list.bad_quantity", text = text, most = MAX_QUANTITY))
    }
}

fn is_blank(cell: &Cell) -> bool {
    matches!(&*cell.text(), "" | "-" | "–" | "—")
}

/// Without a unit, a currency or a spreadsheet's guards.
fn bare(text: &str) -> &str {
    text.trim_start_matches(['x', '×', '\'', '=', '"', '+', '€', '£', '$', ' '])
        .trim_end_matches(|c: char| !c.is_ascii_digit())
}

/// A price or a count, with either kind of decimal mark.
fn amount(cell: &Cell) -> Option<f64> {
    let text = cell.text();
    let text = bare(text.trim_start_matches("EUR").trim_start_matches("CHF"));
    if text.is_empty() {
        return None;
    }
    let (whole, decimals) = text.rsplit_once(['.', ',']).unwrap_or((text, "0"));
    let whole: String = whole.chars().filter(|c| !".,' \u{A0}\u{202F}".contains(*c)).collect();
    let is_plain = whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit());
    format!("{whole}.{decimals}").parse().ok().filter(|_| is_plain)
}

struct Table<'a> {
    layout: &'a Layout,
    rows: &'a [&'a Row],
    /// The columns that the user has given another role.
    taken: &'a [usize],
}

impl Table<'_> {
    fn cells(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !is_blank(cell))
    }

    /// Whether at least half of a column's cells are small whole numbers, or might be.
    fn has_counts(&self, column: usize) -> bool {
        let is_count = |cell: &&Cell| {
            **cell == Cell::Uncomputed
                || amount(cell).is_some_and(|count| count.fract() == 0.0 && count < SMALL)
        };
        let has_fractions = self.cells(column).filter_map(amount).any(|value| value.fract() != 0.0);
        let is_price = has_fractions && !self.layout.meanings[column].is_quantity();
        !is_price
            && 2 * self.cells(column).filter(is_count).count() >= self.cells(column).count().max(1)
    }

    /// Whether it is the first column, and rises as rows are numbered.
    fn numbers_rows(&self, column: usize) -> bool {
        let values: Vec<f64> = self.cells(column).filter_map(amount).collect();
        let is_first = (0..column).all(|before| self.cells(before).next().is_none());
        let is_step = |pair: &[f64]| pair[1] - pair[0] == values[0];
        is_first
            && values.len() >= 3
            && [1.0, 10.0].contains(&values[0])
            && values.windows(2).all(is_step)
    }

    /// The columns that may hold the quantities. A hidden one does only if no other is named so.
    fn others(&self) -> impl Iterator<Item = usize> {
        let Layout { meanings, numbers, hidden, .. } = self.layout;
        let shows_quantity =
            (0..meanings.len()).any(|at| meanings[at].is_quantity() && !hidden.contains(&at));
        (0..meanings.len()).filter(move |at| {
            !(numbers.contains(at)
                || self.taken.contains(at)
                || shows_quantity && hidden.contains(at))
        })
    }

    /// The one column whose values times another's give a third's, in any language.
    fn factor(&self) -> Option<usize> {
        let values = |column: usize| -> Vec<Option<f64>> {
            self.rows.iter().take(PRODUCT_ROWS).map(|row| amount(row.cell(column))).collect()
        };
        let columns = self.others().map(|column| (column, values(column)));
        let columns: Vec<_> = columns
            .filter(|(_, values)| values.iter().any(Option::is_some))
            .take(MAX_FACTORS)
            .collect();
        let multiply = |counts: &[Option<f64>], prices: &[Option<f64>], totals: &[Option<f64>]| {
            let rows = || {
                (0..counts.len()).filter_map(|row| Some([counts[row]?, prices[row]?, totals[row]?]))
            };
            rows()
                .all(|[count, price, total]| (count * price - total).abs() < 0.006 * count + 0.005)
                && rows().any(|[count, price, _]| count > 1.0 && price > 1.0)
        };
        let is_factor = |(column, counts): &&(usize, Vec<Option<f64>>)| {
            let meaning = self.layout.meanings[*column];
            let rest = || columns.iter().filter(|other| other.0 != *column);
            (meaning.is_quantity() || meaning == Heading::Unknown)
                && self.has_counts(*column)
                && rest().any(|price| {
                    rest().any(|total| price.0 != total.0 && multiply(counts, &price.1, &total.1))
                })
        };
        self.only(&columns.iter().filter(is_factor).map(|(column, _)| *column).collect::<Vec<_>>())
    }

    /// The first of some columns, if they all say the same.
    fn only(&self, columns: &[usize]) -> Option<usize> {
        let agrees = |other: &usize| {
            self.rows.iter().all(|row| amount(row.cell(*other)) == amount(row.cell(columns[0])))
        };
        columns.first().copied().filter(|_| columns.iter().all(agrees))
    }

    fn choose(&self, proven: Option<usize>) -> Result<Option<usize>, ListError> {
        let Layout { meanings, names, .. } = self.layout;
        let with = |meaning: Heading| -> Vec<usize> {
            self.others()
                .filter(|&column| meanings[column] == meaning && self.has_counts(column))
                .collect()
        };
        let mut unknown = with(Heading::Unknown);
        unknown.retain(|&column| {
            let named = [Detail::Composer, Detail::Location].map(|it| self.layout.detail(it));
            !self.numbers_rows(column) && !named.contains(&Some(column))
        });
        // An invoice's sums are of what was shipped. What was ordered is as much, or in some rows
        // more.
        let may_be_ordered = |invoiced: usize, other: usize| {
            let pairs =
                || self.rows.iter().map(|row| [invoiced, other].map(|at| amount(row.cell(at))));
            pairs().all(|[a, b]| a <= b) && pairs().any(|[a, b]| a == b)
        };
        let mut by_sums = [with(Heading::Quantity), unknown.clone()].concat();
        by_sums.retain(|&other| {
            proven.is_some_and(|at| meanings[at] != Heading::Shipped && may_be_ordered(at, other))
        });
        let shipped = [with(Heading::Shipped), unknown].concat();
        let ranks = [
            with(Heading::Ordered),
            by_sums,
            with(Heading::Quantity),
            shipped,
            with(Heading::OtherCount),
        ];
        let Some((rank, columns)) =
            ranks.into_iter().enumerate().find(|(_, columns)| !columns.is_empty())
        else {
            // Its cells will be refused one by one, or its being empty.
            return Ok(self
                .others()
                .find(|&at| meanings[at].is_quantity() && !words::is_dated(&names[at])));
        };
        let column = self.only(&columns);
        let is_bare_pair = names.is_empty()
            && self.others().filter(|&other| self.cells(other).next().is_some()).count() == 1;
        let has_unit = |column: usize| {
            self.cells(column).any(|cell| Heading::of(&cell.text()) == Heading::Quantity)
        };
        let is_all_ones =
            |column: usize| self.rows.iter().all(|row| amount(row.cell(column)) == Some(1.0));
        match column {
            Some(column) if rank <= 2 || meanings[column] == Heading::Shipped => Ok(Some(column)),
            Some(column) if rank == 3 && (is_bare_pair || has_unit(column)) => Ok(Some(column)),
            Some(column) if is_all_ones(column) => Ok(None),
            _ => Err(self.ask(&columns)),
        }
    }

    fn ask(&self, columns: &[usize]) -> ListError {
        let names =
            columns.iter().map(|&at| Message::verbatim(column_name(at, &self.layout.names)));
        let any =
            names.reduce(|first, second| message!("list.either", first = first, second = second));
        self.layout
            .undecided(Question::Quantities, message!("list.which_quantities", columns = any))
    }
}
