//! What some keys mean: a score, a count, a label, or none of them. No I/O.

use crate::intake::labels;
use crate::messages::message;
use crate::number::{self, expand_m, find, keyed};
use crate::server::Failure;
use crate::{Ean13, Ismn, Kind, present};
use axum::Json;
use serde::{Deserialize, Serialize};

const TIMES: [char; 4] = ['x', 'X', '×', '*'];
const MAX_COUNT_DIGITS: usize = 4;
/// A run of so many digits was meant as a barcode's number, even if it is no valid one.
const MIN_NUMBER_DIGITS: usize = 12;

#[derive(Debug, PartialEq)]
pub(super) enum Meaning {
    /// A score's number, right or wrong.
    Score,
    Count(u32),
    Label(String),
}

fn as_count(text: &str) -> Option<u32> {
    let digits = text.strip_prefix(TIMES).or(text.strip_suffix(TIMES))?.trim();
    digits.parse().ok().filter(|_| digits.len() <= MAX_COUNT_DIGITS)
}

/// `example` is one of the library's labels, or empty if copies get none.
pub(super) fn meaning(text: &str, example: &str) -> Result<Meaning, Failure> {
    let label = labels::like(text, example).map(Meaning::Label);
    if let Some(meaning) = label.or(as_count(text).map(Meaning::Count)) {
        return Ok(meaning);
    }
    if has_several(text) {
        return Err(Failure::refusal("several", message!("keys.several")));
    }
    let has_words = text.trim_end_matches(TIMES).matches(char::is_alphabetic).count()
        > usize::from(text.starts_with(['M', 'm']));
    let is_number = number(text).is_ok()
        || find::has_any(text)
        || text.starts_with("97")
        || text.starts_with("ISBN");
    let starts_like_label =
        example.get(..2).zip(text.get(..2)).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b));
    let is_short = text.chars().count() <= MAX_COUNT_DIGITS;
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let (kind, reason) = match () {
        () if text.len() < 4 && !text.starts_with('0') && text.parse::<u32>().is_ok() => {
            ("bare_count", message!("keys.count_form"))
        }
        () if is_number => return Ok(Meaning::Score),
        () if is_short && has_digit && text.starts_with(TIMES) => {
            ("count_form", message!("keys.count_form"))
        }
        () if starts_like_label && has_digit && !text.contains(' ') => {
            ("item", message!("label.unlike", example = example))
        }
        () if has_words || text.starts_with("M ") => ("unnumbered", message!("keys.words")),
        () => return Ok(Meaning::Score),
    };
    Err(Failure::refusal(kind, reason))
}

/// The number that some keys are, or that they end in.
pub(super) fn number(text: &str) -> Result<Ean13, crate::Error> {
    // A UPC-A has twelve digits, and its add-on five.
    let upc = || {
        text.get(..12)
            .filter(|_| text.len() == 17 && !text.starts_with("97"))
            .map(number::product)?
            .ok()
    };
    number::product(text)
        .or_else(|error| keyed::at_end(text).map(|(ean, _)| ean).or_else(upc).ok_or(error))
}

/// The keys that came before a scan without an Enter, such as a count.
pub(super) fn unused(text: &str) -> String {
    let length =
        keyed::at_end(text).filter(|_| number::product(text).is_err()).map(|(_, length)| length);
    let front =
        text.chars().take(length.map_or(0, |length| text.chars().count().saturating_sub(length)));
    String::from_iter(front).trim().into()
}

fn has_several(text: &str) -> bool {
    let front = keyed::at_end(text).map(|(_, length)| {
        String::from_iter(text.chars().take(text.chars().count().saturating_sub(length)))
    });
    let is_score = |front: String| {
        find::all(&front).iter().any(Result::is_ok)
            || number(front.trim_end_matches([' ', ',', ';']))
                .is_ok_and(|ean| ean.kind() != Kind::Other)
    };
    find::all(text).iter().flatten().count() > 1 || front.is_some_and(is_score)
}

#[derive(Deserialize)]
pub(super) struct Keys {
    keys: String,
    /// One of the library's labels, if those count as scans.
    example: String,
}

#[derive(Serialize)]
pub(super) struct KeysRead {
    /// The scan that they end in.
    scan: Option<Scan>,
    /// Whether they are a whole number, and whether they are the start of one.
    is_whole: bool,
    is_begun: bool,
}

#[derive(Debug, PartialEq, Serialize)]
struct Scan {
    number: String,
    /// How many of the keys are its own.
    length: usize,
    /// Whether it is an ISMN or an ISBN, and so no label.
    is_score: bool,
}

/// A scan is known by its value: a score's number, a label, or a run of digits that is neither.
fn scan_at_end(keys: &str, example: &str) -> Option<Scan> {
    let keys = keys.trim_end();
    let tail = |start: usize, is_score| Scan {
        number: keys[start..].into(),
        length: keys[start..].chars().count(),
        is_score,
    };
    let barcode = keyed::at_end(keys).map(|(ean, length)| Scan {
        number: present::number(ean),
        length,
        is_score: ean.kind() != Kind::Other,
    });
    let label = || {
        let start = keys.len().checked_sub(example.len())?;
        labels::like(keys.get(start..)?, example).map(|_| tail(start, false))
    };
    let run = keys.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-').len();
    let digits = keys[run..].matches(|c: char| c.is_ascii_digit()).count();
    let is_score = keys[run..].starts_with("97");
    let old_form = run
        .checked_sub(1)
        .filter(|&at| keys.get(at..).is_some_and(|it| it.parse::<Ismn>().is_ok()));
    barcode
        .filter(|scan| scan.is_score)
        .or_else(|| old_form.map(|start| tail(start, true)))
        .or_else(|| label().filter(|_| !(is_score && digits >= MIN_NUMBER_DIGITS)))
        .or_else(|| (digits >= MIN_NUMBER_DIGITS).then(|| tail(run, is_score)))
}

pub(super) async fn keys(Json(Keys { keys, example }): Json<Keys>) -> Json<KeysRead> {
    let is_whole = keys.parse::<Ismn>().is_ok()
        || keyed::at_end(&keys).is_some_and(|(ean, _)| ean.kind() != Kind::Other);
    let bare = keys.to_uppercase().replace("ISMN", "").replace(['-', ' '], "");
    let digits = expand_m(bare.trim());
    let is_begun = digits.len() < 13 && (digits.starts_with("97") || keys.contains(['-', ' ']));
    Json(KeysRead { scan: scan_at_end(&keys, &example), is_whole, is_begun })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_like_the_example_is_a_label() {
        for (text, expected) in [
            ("mus00002", Ok(Meaning::Label("MUS00002".into()))),
            ("x40", Ok(Meaning::Count(40))),
            ("9790260000437", Ok(Meaning::Score)),
            ("M260000438", Ok(Meaning::Score)),
            ("0306406152", Ok(Meaning::Score)),
            ("080442957X", Ok(Meaning::Score)),
            ("0537", Ok(Meaning::Score)),
            ("40", Err("bare_count")),
            ("x4o", Err("count_form")),
            ("MUS0002", Err("item")),
            ("Musica", Err("unnumbered")),
            ("BA 5102", Err("unnumbered")),
            ("97902600004389790345246805", Err("several")),
            ("9780306406157, 9790345246805", Err("several")),
            ("M-2600-0043-8 9790345246805", Err("several")),
        ] {
            assert_eq!(
                meaning(text, "MUS00001").map_err(|failure| failure.kind),
                expected,
                "{text}"
            );
        }
    }

    #[test]
    fn text_that_ends_in_a_scan_is_known_by_its_value() {
        for (text, length) in [
            ("FauréMUS00202", Some(8)),
            ("Shelf 2 9790260000437", Some(13)),
            ("see 979-0-2600-0043-8", Some(18)),
            ("see M-2600-0043-8", Some(13)),
            ("Shelf 2", None),
            ("Spring 2026-03-01", None),
            ("é", None),
        ] {
            assert_eq!(scan_at_end(text, "MUS00001").map(|scan| scan.length), length, "{text}");
        }
    }

    #[test]
    fn an_add_on_and_a_forgotten_count_do_not_spoil_a_number() {
        assert_eq!(number("88468812345551299").unwrap().as_str(), "0884688123455");
        assert_eq!(["x409790260000438", "]E09790260000438"].map(unused), ["x40", ""]);
    }
}
