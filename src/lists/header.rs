//! Finds the row or two that name a table's columns.

use super::numbers::{is_ismn_like, valid};
use super::row::Row;
use super::words::{Detail, Heading};
use crate::Kind;
use crate::number::find;
use std::ops::Range;

/// Longer text is a sentence, whatever words it has.
const MAX_NAME_CHARS: usize = 60;

#[derive(Default)]
pub(super) struct Header {
    /// Its places among the rows that it was found in.
    pub rows: Range<usize>,
    pub names: Vec<String>,
}

pub(super) fn meaning(name: &str) -> Heading {
    let is_name =
        name.chars().nth(MAX_NAME_CHARS).is_none() && name.matches(char::is_numeric).count() < 6;
    if is_name { Heading::of(name) } else { Heading::Unknown }
}

fn meanings(row: &Row) -> Vec<Heading> {
    let all = row.filled().map(|(_, cell)| meaning(&cell.text()));
    all.filter(|&meaning| meaning != Heading::Unknown).collect()
}

pub(super) fn is_name_of_numbers(text: &str) -> bool {
    text.split_whitespace().count() <= 3 && meaning(text).is_number()
}

fn is_all_words(row: &Row) -> bool {
    row.filled().all(|(_, cell)| cell.text().contains(char::is_alphabetic) || !cell.has_digit())
}

/// Whether a row among the data starts a table of its own.
pub(super) fn is_header(row: &Row) -> bool {
    // "No ISMN" may stand in a row too, but hardly beside a word for a quantity or a title.
    is_all_words(row)
        && row.filled().any(|(_, cell)| is_name_of_numbers(&cell.text()))
        && meanings(row).iter().any(|meaning| meaning.is_quantity() || *meaning == Heading::Title)
}

/// The first row with a number. A letterhead may have a product code, or name an ISMN in passing.
pub(super) fn first_number(rows: &[Row]) -> Option<usize> {
    let tests: [fn(&str) -> bool; 3] = [
        |text| {
            text.len() >= 10
                && valid(text).is_some_and(|ean| {
                    ean.kind() == Kind::Ismn || (ean.kind() == Kind::Isbn && text.contains("97"))
                })
        },
        is_ismn_like,
        |text| valid(text).is_some(),
    ];
    tests.iter().find_map(|test| {
        rows.iter().position(|row| row.filled().any(|(_, cell)| test(&cell.text())))
    })
}

/// `wanted` is a column's name, if the user has given one.
pub(super) fn find(rows: &[Row], wanted: Option<&str>) -> Option<Header> {
    let first = first_number(rows);
    let above = &rows[..first.unwrap_or(rows.len()).min(200)];
    let data = first.map(|first| &rows[first]);
    let width = data.map_or(2, |row| row.filled().count());
    // A title can mention ISMNs too, but a header knows more words, fills more cells and stands
    // lower.
    let rate = |(place, row): (usize, &Row)| {
        let (meanings, filled) = (meanings(row), row.filled().count());
        let is_wanted =
            wanted.is_some_and(|name| row.filled().any(|(_, cell)| is_called(&cell.text(), name)));
        let names_number = meanings.iter().any(|meaning| meaning.is_number());
        let is_over_number = data.is_none_or(|data| {
            data.filled().any(|(column, cell)| cell.has_digit() && !row.cell(column).is_empty())
        });
        let is_wide = filled >= 2 && 2 * filled >= width;
        let is_possible = is_wanted
            || (names_number && (filled >= 2 || width == 1))
            || (is_wide && is_over_number && is_all_words(row));
        let has_ismn = row.filled().any(|(_, cell)| find::has_any(&cell.text()));
        let details = row.filled().filter(|(_, cell)| Detail::of(&cell.text()).is_some()).count();
        let known = meanings.len() + details;
        (is_possible && !has_ismn).then_some(((is_wanted, names_number, known, filled), place))
    };
    let rated: Vec<_> = above.iter().enumerate().filter_map(rate).collect();
    let (best, lowest) = *rated.iter().max()?;
    // Among rows of scores without numbers, a word may be known by chance. Their header is the
    // first.
    let is_as_full = |&&((.., filled), _): &&((bool, bool, usize, usize), usize)| filled >= best.3;
    let is_among_scores = first.is_none() || rated.iter().filter(is_as_full).count() > 2;
    let is_clear = best.0 || best.1 || best.2 >= 2;
    let widest = rated.iter().map(|((.., filled), _)| *filled).max().unwrap_or(0);
    let place = match is_among_scores && !is_clear {
        true => rated.iter().find(|((.., filled), _)| *filled == widest)?.1,
        false => lowest,
    };
    let is_part = |other: usize| {
        above.get(other).filter(|row| {
            row.line.abs_diff(above[place].line) <= 2
                && !meanings(row).is_empty()
                && !row.filled().any(|(_, cell)| cell.has_digit())
        })
    };
    // A lone cell is a title above, or a section's heading below, unless it completes a name.
    let completes = |row: &&Row, is_below: bool| {
        let is_alone = row.filled().count() == 1;
        !is_alone
            || row.filled().all(|(column, cell)| {
                above[place].cell(column).is_empty()
                    || (is_below && meaning(&cell.text()).is_quantity())
            })
    };
    let upper = place.checked_sub(1).and_then(is_part).filter(|row| completes(row, false));
    // Under the header, a row that says more than a heading or two would is a score without a
    // number.
    let is_all_names = |row: &&Row| {
        let is_last_above = first == Some(place + 2);
        is_last_above || 2 * meanings(row).len() > row.filled().count()
    };
    let lower = is_part(place + 1).filter(|row| completes(row, true)).filter(is_all_names);
    let rows = place - usize::from(upper.is_some())..place + 1 + usize::from(lower.is_some());
    let width = above[rows.clone()].iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let name = |column: usize| {
        let own = above[place].text(column);
        // Only a quantity's name is changed by a word above or below it.
        let is_settled =
            !matches!(meaning(&own), Heading::Unknown | Heading::Quantity | Heading::Shipped);
        let mut parts: Vec<_> = above[rows.clone()].iter().map(|row| row.text(column)).collect();
        parts.dedup();
        let whole = if is_settled { own.into_owned() } else { parts.join(" ") };
        whole.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    Some(Header { names: (0..width).map(name).collect(), rows })
}

/// Whether a column has the name that the user typed.
pub(super) fn is_called(name: &str, typed: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().split_whitespace().collect::<String>();
    plain(name) == plain(typed)
}
