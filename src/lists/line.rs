//! One line of a list of scores, and the columns that describe it.

use super::layout::Layout;
use super::numbers::valid;
use super::row::Row;
use super::words::{self, Detail, Role};
use crate::Ean13;

/// How the headers of the desk's own exports begin: a row for each copy, and for each title.
const OWN_COPIES: [&str; 6] = ["id", "ismn", "ean", "legacy", "time", "copies"];
const OWN_TITLES: [&str; 5] = ["ismn", "ean", "publisher_number", "composer", "title"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    /// None for a score that has only a publisher's number or a title.
    pub ean: Option<Ean13>,
    /// Its ISBN or product code, if it has that beside an ISMN.
    pub other_ean: Option<Ean13>,
    pub publisher_number: String,
    pub quantity: u32,
    pub composer: String,
    pub title: String,
    pub publisher: String,
    pub year: String,
    pub location: String,
    /// Only the desk's own export of copies has these four.
    pub batch: String,
    pub item: String,
    pub note: String,
    pub qualifier: String,
    /// Where it stands in its file, in words.
    pub place: String,
}

/// One row of a list, and what became of it.
pub(crate) struct Item {
    pub line: Line,
    pub verdict: Verdict,
    /// Enough of the row for a person to know it by.
    pub text: String,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Verdict {
    Counted,
    NotOrdered,
    /// It names no score.
    PassedOver,
    Fault(String),
}

pub(super) struct Columns<'a> {
    layout: &'a Layout,
    title: Option<usize>,
    reference: Option<usize>,
    details: [Option<usize>; 4],
    /// Whether the desk wrote the table, and whether with a row for each copy.
    pub is_own: bool,
    pub is_per_copy: bool,
}

impl<'a> Columns<'a> {
    /// `items` are rows that name scores.
    pub fn of(layout: &'a Layout, items: &[&Row]) -> Self {
        let starts = |names: &[&str]| layout.names.iter().take(names.len()).eq(names);
        let details = [Detail::Composer, Detail::Publisher, Detail::Year, Detail::Location]
            .map(|detail| layout.detail(detail));
        let with = |role| {
            let is_free = move |column: &usize| {
                !layout.numbers.contains(column) && !details.contains(&Some(*column))
            };
            (0..layout.roles.len())
                .filter(move |&column| layout.roles[column] == role)
                .filter(is_free)
        };
        let letters = |column: &usize| -> usize {
            items
                .iter()
                .take(200)
                .map(|row| row.text(*column).matches(char::is_alphabetic).count())
                .sum()
        };
        let wordiest = with(Role::Unknown).filter(|column| letters(column) > 0).max_by_key(letters);
        Self {
            layout,
            title: with(Role::Title).next().or(wordiest),
            reference: with(Role::Reference)
                .min_by_key(|&column| !words::is_publishers(&layout.names[column])),
            details,
            is_own: starts(&OWN_COPIES) || starts(&OWN_TITLES),
            is_per_copy: starts(&OWN_COPIES),
        }
    }

    /// Whether its title or a `used` cell is struck out, or another cell says that it is cancelled.
    pub fn is_withdrawn<'c>(&self, row: &Row, used: impl Iterator<Item = &'c usize>) -> bool {
        let is_title = |column: usize| self.layout.roles.get(column) == Some(&Role::Title);
        let mut others = row.filled().filter(|(column, _)| !is_title(*column));
        used.copied().chain(self.title).any(|column| row.struck.contains(&column))
            || !self.is_own && others.any(|(_, cell)| words::says_cancelled(&cell.text()))
    }

    pub fn line(&self, row: &Row, ean: Option<Ean13>, quantity: u32) -> Line {
        let text = |column: Option<usize>| {
            let text = column.map(|column| row.text(column)).unwrap_or_default();
            // The desk's CSV puts an apostrophe before what a spreadsheet would take for a formula.
            let is_formula =
                |rest: &&str| self.is_own && rest.trim_start().starts_with(['=', '+', '-', '@']);
            text.strip_prefix('\'')
                .filter(is_formula)
                .unwrap_or(&text)
                .chars()
                .take(500)
                .collect::<String>()
        };
        let mut numbers = self.layout.numbers.iter().filter_map(|&column| valid(&row.text(column)));
        // Suppliers also put a publisher's number where the ISMN would be.
        let mut references = self
            .reference
            .into_iter()
            .chain(self.layout.numbers.iter().copied().filter(|_| ean.is_none()));
        let [composer, publisher, year, location] = self.details.map(text);
        let own = |name| {
            text(self.layout.names.iter().position(|own| own == name).filter(|_| self.is_per_copy))
        };
        let is_year = year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit());
        Line {
            ean,
            other_ean: ean.and_then(|own| numbers.find(|other| other.kind() != own.kind())),
            quantity,
            publisher_number: text(
                references.find(|&column| self.is_own || row.cell(column).has_digit()),
            ),
            composer,
            title: text(self.title),
            publisher,
            year: if is_year { year } else { String::new() },
            location,
            batch: own("batch"),
            item: own("item"),
            note: own("note"),
            qualifier: own("qualifier"),
            place: String::new(),
        }
    }
}
