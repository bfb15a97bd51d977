//! Whether a cell is meant as a standard number.

use crate::number::{self, find};
use crate::{Ean13, ErrorKind, Ismn};

fn digit_count(text: &str) -> usize {
    text.matches(char::is_numeric).count()
}

/// The number that a cell begins with, if it is a valid one of any kind.
pub(super) fn valid(text: &str) -> Option<Ean13> {
    number::product(text).ok()
}

/// Whether a spreadsheet has made `9,79026E+12` of it.
pub(super) fn is_rounded(text: &str) -> bool {
    text.parse::<Ismn>().is_err_and(|error| error.kind() == ErrorKind::ScientificNotation)
}

/// Whether a cell has an ISMN, or a mistyped one.
pub(super) fn is_ismn_like(text: &str) -> bool {
    if find::has_any(text) {
        return true;
    }
    // Among digits, these letters are slips of the hand or of a text reader.
    let as_digit = |c: char| match c {
        'O' | 'o' => Some('0'),
        'I' | 'l' => Some('1'),
        _ => c.is_ascii_digit().then_some(c),
    };
    let parts = text.split([' ', ':']).filter(|part| part.contains(|c: char| c.is_ascii_digit()));
    let digits: String = parts
        .flat_map(|part| part.trim_start_matches("ISMN").chars())
        .filter_map(as_digit)
        .collect();
    let after_label = text.trim_start_matches("ISMN").trim_start_matches([' ', ':']);
    let is_old_form = after_label.strip_prefix(['M', 'm']).is_some_and(|rest| {
        rest.trim_start_matches(['-', ' ']).starts_with(|c| as_digit(c).is_some())
    });
    let is_begun = is_old_form || (digits.starts_with("9790") || is_rounded(text));
    digits.len() >= 6 && is_begun || text.parse::<Ismn>().is_ok()
}

/// Whether a cell is meant as a number, however wrong, and so is no heading.
pub(super) fn is_number_like(text: &str) -> bool {
    is_ismn_like(text)
        || valid(text).is_some()
        || digit_count(text) > 2 * text.matches(char::is_alphabetic).count()
}

/// Whether it is too long for a publisher's own number, and so a standard one, right or wrong.
pub(super) fn is_standard(text: &str) -> bool {
    is_ismn_like(text) || (digit_count(text) >= 9 && is_number_like(text))
}

/// Every valid number in a cell. A catalogue joins a record's numbers, and adds words to each.
pub(super) fn all_valid(text: &str) -> Vec<Ean13> {
    let ismns = find::all(text).into_iter().flatten().map(|(ismn, _)| ismn.ean());
    let pieces = text.split([';', '|', ',', '\n', '/']);
    let words = text.split(|c: char| c.is_whitespace() || ";|,/()".contains(c));
    let mut all: Vec<Ean13> =
        ismns.chain(pieces.chain(words).take(200).filter_map(valid)).collect();
    let mut seen = std::collections::HashSet::new();
    all.retain(|ean| seen.insert(*ean));
    all
}
