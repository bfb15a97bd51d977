//! Which columns of a table hold its numbers, and which of them is a row's own.

use super::error::{ListError, Question, column_name};
use super::header::{self, Header};
use super::numbers::{is_ismn_like, is_number_like, is_standard, valid};
use super::row::{Cell, Row};
use super::sheet::{Hints, Purpose};
use super::words::{Detail, Heading};
use crate::Kind;
use crate::messages::{Message, message};
use crate::number::find;

/// A stray cell may lie further out, but no column does.
pub(super) const MAX_COLUMNS: usize = 1024;

#[derive(Default)]
pub(crate) struct Layout {
    /// The header's names, or none.
    pub(super) names: Vec<String>,
    /// What the user can know each column by: its name, or else its first cell.
    pub(super) labels: Vec<String>,
    pub(super) meanings: Vec<Heading>,
    /// The columns of numbers, those of ISMNs first.
    pub(super) numbers: Vec<usize>,
    /// The rows above the table, but for its header.
    pub headings: Vec<Row>,
    /// The header's rows, which come again on each page of a long table.
    pub(super) header: Vec<Row>,
    /// Whether a row with too many cells has had one split at a delimiter.
    pub(super) can_slip: bool,
    /// The columns that its workbook hides.
    pub(super) hidden: Vec<usize>,
    /// Why its numbers could not be found, which a person's choice of roles may settle.
    pub(super) question: Option<ListError>,
}

impl Layout {
    /// A list with one number a line.
    pub(super) fn bare() -> Self {
        Self { numbers: vec![0], labels: vec![String::new()], ..Self::default() }
    }

    /// Takes what is not data off the start of `rows`.
    pub(super) fn of(
        rows: &mut Vec<Row>,
        hints: &Hints,
        purpose: Purpose,
    ) -> Result<Self, ListError> {
        let wanted = hints.column.as_deref();
        let found = header::find(rows, wanted.or(hints.heading.as_deref()));
        let found = found.filter(|_| !hints.has_no_header);
        let has_header = found.is_some();
        let Header { rows: own, names } = found.unwrap_or_default();
        let data = &rows[own.end..];
        let width = data
            .iter()
            .map(|row| row.cells.len())
            .fold(names.len().max(1), usize::max)
            .min(MAX_COLUMNS);
        let example = header::first_number(data)
            .or((!data.is_empty()).then_some(0))
            .map(|place| &data[place]);
        let label = |column: usize| match names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => name.clone(),
            None => example.map(|row| row.text(column).into_owned()).unwrap_or_default(),
        };
        let meaning = |column: usize| {
            names.get(column).map_or(Heading::Unknown, |name| header::meaning(name))
        };
        let (labels, meanings) =
            ((0..width).map(label).collect(), (0..width).map(meaning).collect());
        let mut layout = Self { names, labels, meanings, ..Self::default() };
        let has_numbers = || data.iter().any(|row| is_number_like(&row.text(0)));
        let numbers = match wanted {
            Some(wanted) => Ok(vec![layout.column_called(wanted, Question::Numbers)?]),
            None if width == 1 && (!purpose.has_roles() || has_numbers()) => Ok(vec![0]),
            None => layout.find_numbers(data, purpose == Purpose::Holdings),
        };
        match numbers {
            Ok(numbers) => layout.numbers = numbers,
            Err(question) if purpose.has_roles() => layout.question = Some(question),
            Err(error) => return Err(error),
        }
        let is_data =
            |row: &Row| layout.numbers.iter().any(|&column| is_number_like(&row.text(column)));
        let start = match (has_header, hints.has_no_header) {
            (true, _) => own.end,
            (_, true) => 0,
            _ => rows.iter().position(is_data).unwrap_or(0),
        };
        layout.headings = rows.drain(..start).collect();
        layout.header = layout.headings.drain(own).collect();
        Ok(layout)
    }

    pub(super) fn undecided(&self, of: Question, problem: Message) -> ListError {
        ListError::Undecided { of, problem, choices: self.labels.clone() }
    }

    /// The column with this name, or with this number from 1.
    pub(super) fn column_called(&self, wanted: &str, of: Question) -> Result<usize, ListError> {
        let is_wanted = |column: &usize| header::is_called(&self.names[*column], wanted);
        let named: Vec<usize> =
            (0..self.names.len().min(self.labels.len())).filter(is_wanted).collect();
        match (&named[..], wanted.parse::<usize>()) {
            ([column], _) => Ok(*column),
            ([], Ok(number @ 1..)) if number <= self.labels.len() => Ok(number - 1),
            ([], _) => Err(self.undecided(of, message!("list.no_column", name = wanted))),
            _ => Err(self.undecided(of, message!("list.several_called", name = wanted))),
        }
    }

    /// With `takes_all`, a row may have several numbers of one kind.
    fn find_numbers(&self, rows: &[Row], takes_all: bool) -> Result<Vec<usize>, ListError> {
        let count = |column: usize, test: &dyn Fn(&str) -> bool| {
            rows.iter()
                .filter(|row| row.cell(column).has_digit() && test(&row.text(column)))
                .count()
        };
        let by_content = |column: usize| {
            let has =
                |kind| count(column, &|text| valid(text).is_some_and(|ean| ean.kind() == kind)) > 0;
            // One article number in ten is a valid product code by chance.
            let is_most =
                2 * count(column, &|text| valid(text).is_some()) > count(column, &|_| true);
            match () {
                () if has(Kind::Ismn) => Some((Heading::Ismn, column)),
                () if is_most && has(Kind::Isbn) => Some((Heading::Isbn, column)),
                () => is_most.then_some((Heading::Ean, column)),
            }
        };
        let differ = |a: usize, b: usize| {
            let mut pairs =
                rows.iter().filter_map(|row| valid(&row.text(a)).zip(valid(&row.text(b))));
            !takes_all && pairs.any(|(a, b)| a != b && a.kind() == b.kind())
        };
        let all = || self.meanings.iter().copied().zip(0..);
        let named: Vec<(Heading, usize)> =
            all().filter(|(meaning, _)| meaning.is_number()).collect();
        let any_named = |test| named.iter().any(|&(_, column)| count(column, test) > 0);
        let may_hold = |&(meaning, column): &(Heading, usize)| {
            meaning != Heading::Remark || self.labels[column].to_lowercase().contains("ismn")
        };
        let candidates = || all().filter(may_hold).map(|(_, column)| column);
        let mut columns = named.clone();
        if any_named(&is_standard) {
            let lacks_ismns = !any_named(&is_ismn_like);
            for (kind, column) in candidates().filter_map(by_content) {
                let fills_gaps = kind != Heading::Ean
                    && self.meanings[column] != Heading::Remark
                    && !columns.iter().any(|&(_, known)| differ(known, column));
                if !self.meanings[column].is_number()
                    && (fills_gaps || kind == Heading::Ismn && lacks_ismns)
                {
                    columns.push((kind, column));
                }
            }
        } else {
            let mut found: Vec<_> = candidates().filter_map(by_content).collect();
            if found.iter().all(|(kind, _)| *kind != Heading::Ismn) {
                let mentions = candidates().filter(|&column| count(column, &is_ismn_like) > 0);
                found.extend(mentions.map(|column| (Heading::Ismn, column)));
            }
            // A named column that is empty so far may be filled further down.
            columns = if found.is_empty() { columns } else { found };
        }
        columns.sort_unstable();
        match columns.windows(2).find(|pair| pair[0].0 == pair[1].0 && differ(pair[0].1, pair[1].1))
        {
            Some([(Heading::Ismn, _), _]) => {
                Err(self.undecided(Question::Numbers, message!("list.several_ismn_columns")))
            }
            Some(_) => {
                Err(self.undecided(Question::Numbers, message!("list.several_number_columns")))
            }
            None => Ok(columns.into_iter().map(|(_, column)| column).collect()),
        }
    }

    /// A note on each row above the table that names an ISMN, or is nearly as full as the table's.
    pub(super) fn notes_on_headings(&self) -> impl Iterator<Item = Message> {
        let may_be_score = |row: &&Row| {
            find::has_any(&row.quote()) || 2 * row.filled().count() > self.labels.len().max(4)
        };
        let note = |row: &Row| message!("list.heading_line", line = row.line, text = row.quote());
        self.headings.iter().filter(may_be_score).map(note)
    }

    pub(super) fn detail(&self, detail: Detail) -> Option<usize> {
        let fitting =
            (0..self.names.len()).filter(|&at| Detail::of(&self.names[at]) == Some(detail));
        fitting.min_by_key(|&at| super::words::is_second_best(&self.names[at]))
    }

    /// Whether a delimiter within a cell has pushed the rest of a row to the right.
    pub(super) fn has_slipped(&self, row: &Row) -> bool {
        self.can_slip && row.filled().any(|(column, _)| column >= self.names.len())
    }

    /// The column of a row's ISMN, right or wrong.
    pub(super) fn ismn_column(&self, row: &Row) -> Option<usize> {
        let first = *self.numbers.first()?;
        let pushed = first + 1
            ..=first + if self.has_slipped(row) { row.cells.len() - self.names.len() } else { 0 };
        // A row that has lost its other cells still has its number.
        let alone = (row.cells.len() == 1 && valid(&row.text(0)).is_some()).then_some(0);
        let mut columns = self.numbers.iter().copied().chain(pushed).chain(alone);
        columns.find(|&column| find::has_any(&row.text(column)))
    }

    /// The column of a row's own number: its ISMN, or else its ISBN or product code.
    pub(super) fn number_column(&self, row: &Row) -> Option<usize> {
        let has_number = |column: &usize| {
            is_standard(&row.text(*column)) || *row.cell(*column) == Cell::Uncomputed
        };
        self.ismn_column(row).or_else(|| self.numbers.iter().copied().find(has_number))
    }

    /// The text that `check` takes for a row's ISMN. A section's heading has none.
    pub fn ismn_text<'r>(
        &self,
        row: &'r Row,
    ) -> Result<Option<std::borrow::Cow<'r, str>>, ListError> {
        let is_table = self.labels.len() > 1;
        let first = self.numbers.first().copied().unwrap_or(0);
        let column = if is_table { self.ismn_column(row).unwrap_or(first) } else { first };
        let cell = row.cell(column);
        if *cell == Cell::Uncomputed {
            return Err(ListError::uncomputed(row.line));
        }
        let is_heading = is_table && !cell.has_digit() && row.filled().count() == 1;
        Ok((!cell.is_empty() && !is_heading && !row.merged.contains(&column)).then(|| cell.text()))
    }

    /// Where the numbers are taken from, in words. Nothing need be said of a plain list.
    pub fn describe(&self) -> Option<String> {
        let names: Vec<_> =
            self.numbers.iter().map(|&column| column_name(column, &self.names)).collect();
        let word = if names.len() == 1 { "column" } else { "columns" };
        (self.labels.len() > 1 && !names.is_empty())
            .then(|| format!("numbers from {word} {}", names.join(", ")))
    }
}
