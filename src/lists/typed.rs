//! The quantity on a line of a list without columns, as in an e-mail.

use super::numbers::valid;
use super::words;
use crate::number::plain_char;

const SEPARATORS: [char; 9] = [' ', '\t', '(', ')', ',', ';', ':', '+', '\''];
const TIMES: [char; 3] = ['x', 'X', '×'];
/// A number after one of these names a work or a volume.
const NUMBERING: [&str; 16] = [
    "op", "opus", "no", "nr", "n°", "vol", "bd", "band", "heft", "book", "bwv", "kv", "k", "hob",
    "rv", "d",
];

#[derive(PartialEq, Eq)]
pub(super) enum Count {
    Given(u32),
    /// The line has no small number besides its standard one.
    Absent,
    /// It has one that may or may not be a quantity.
    Unclear,
}

fn small(word: &str) -> Option<u32> {
    let word: String = word.chars().filter_map(plain_char).collect();
    word.parse().ok().filter(|_| word.len() <= 3 && !word.starts_with(['0', '+']))
}

/// A line's text without a quantity that might be taken for more digits, and the quantity.
pub(super) fn split(line: &str) -> (&str, Count) {
    let is_times = |c: char| c == ' ' || TIMES.contains(&c);
    let is_bare = |rest: &&str| rest.ends_with(char::is_numeric) && valid(rest).is_some();
    let first =
        line.split_once(is_times).map(|(count, rest)| (rest.trim_start_matches(is_times), count));
    let last = line.trim_end_matches(is_times).rsplit_once(is_times);
    let last = last.map(|(rest, count)| (rest.trim_end_matches(is_times), count));
    let beside = |(rest, count)| Some((Some(rest).filter(is_bare)?, Count::Given(small(count)?)));
    last.and_then(beside)
        .or_else(|| first.and_then(beside))
        .unwrap_or_else(|| (line, among_words(line)))
}

/// What a line says besides its standard number and its quantity, such as a title.
pub(super) fn words(line: &str) -> String {
    let all: Vec<&str> = line.split_whitespace().collect();
    let bare = |at: usize| all.get(at).map_or("", |word| word.trim_matches(SEPARATORS));
    let is_number = |at: usize| bare(at).matches(char::is_numeric).count() >= 9;
    let is_unit = |at: usize| {
        !bare(at).is_empty()
            && (bare(at).trim_matches(TIMES).is_empty() || words::means_copies(bare(at)))
    };
    let is_small = |at: usize| small(bare(at).trim_matches(TIMES)).is_some();
    let is_count = |at: usize| {
        let near = [at.wrapping_sub(1), at + 1];
        is_small(at) && (bare(at).contains(TIMES) || near.into_iter().any(is_unit))
            || is_unit(at) && near.into_iter().any(is_small)
    };
    let is_word =
        |at: &usize| !is_number(*at) && !is_count(*at) && !["ISMN", "ISBN"].contains(&bare(*at));
    let rest: Vec<&str> = (0..all.len()).filter(is_word).map(|at| all[at]).collect();
    let rest = rest.join(" ");
    // A number that is written with spaces cannot be told from the words around it.
    let is_clear = (0..all.len()).any(is_number) && rest.matches(char::is_alphabetic).count() > 1;
    if is_clear { rest.trim_matches([' ', ',', ';', ':', '-']).into() } else { String::new() }
}

/// Whether some text beside a number says how many copies are wanted.
pub(super) fn has_count(text: &str) -> bool {
    text.contains(char::is_numeric) && matches!(among_words(text), Count::Given(_))
}

fn among_words(line: &str) -> Count {
    let words: Vec<&str> = line.split(SEPARATORS).filter(|word| !word.is_empty()).collect();
    let is_times = |word: &&str| word.trim_matches(TIMES).is_empty();
    let is_digits = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    let (mut given, mut is_unclear) = (Vec::new(), false);
    for (place, word) in words.iter().enumerate() {
        let Some(count) = small(word.trim_matches(TIMES)) else { continue };
        let (before, after) =
            (place.checked_sub(1).map(|before| &words[before]), words.get(place + 1));
        let names_work = before.is_some_and(|word| {
            NUMBERING.contains(&word.trim_end_matches('.').to_lowercase().as_str())
        });
        // A standard number with spaces has such groups too.
        let is_group = (*word == "979" || before.is_some_and(is_digits)) && valid(line).is_some();
        // A size or a scoring has a number on both sides of its x.
        let is_factor = |sign: usize, other: usize| {
            words.get(sign).is_some_and(is_times)
                && words.get(other).and_then(|word| small(word)).is_none()
        };
        if word.contains(TIMES)
            || is_factor(place + 1, place + 2)
            || is_factor(place.wrapping_sub(1), place.wrapping_sub(2))
            || [before, after].into_iter().flatten().any(|word| words::means_copies(word))
        {
            given.push(count);
        } else {
            is_unclear |= !names_work && !is_group;
        }
    }
    match given[..] {
        [count] => Count::Given(count),
        [] if !is_unclear => Count::Absent,
        _ => Count::Unclear,
    }
}
