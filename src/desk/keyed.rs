//! What some keys mean: a score, a count, a label, or none of them. No I/O.

use crate::intake::{Settings, labels};
use crate::number::{self, expand_m, find, keyed};
use crate::server::Failure;
use crate::{Ean13, Ismn, Kind, present};
use axum::Json;
use serde::{Deserialize, Serialize};

const TIMES: [char; 4] = ['x', 'X', '×', '*'];
/// Up to this length, text with a digit is an attempt at a count.
const MAX_COUNT_CHARS: usize = 4;

#[derive(Debug, PartialEq)]
pub(super) enum Meaning {
    /// A score's number, right or wrong.
    Score,
    Count(u32),
    Label(String),
}

pub(super) fn meaning(text: &str, settings: &Settings) -> Result<Meaning, Failure> {
    let example = if settings.labels { &settings.label_example[..] } else { "" };
    let count = text
        .strip_prefix(TIMES)
        .or(text.strip_suffix(TIMES))
        .and_then(|count| count.trim().parse().ok());
    if let Some(meaning) =
        labels::like(text, example).map(Meaning::Label).or(count.map(Meaning::Count))
    {
        return Ok(meaning);
    }
    if has_several(text) {
        return Err(Failure::refusal(
            "several",
            "these are several numbers; enter them one by one, or drop them as a list",
        ));
    }
    let has_words = text.trim_end_matches(TIMES).matches(char::is_alphabetic).count()
        > usize::from(text.starts_with(['M', 'm']));
    let is_number = number(text).is_ok()
        || find::has_any(text)
        || text.starts_with("97")
        || text.starts_with("ISBN");
    let starts_like_label =
        example.get(..2).zip(text.get(..2)).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b));
    let is_like_count = text.chars().count() <= MAX_COUNT_CHARS
        && text.starts_with(|c: char| c.is_ascii_digit() || TIMES.contains(&c));
    let (kind, message): (_, String) = match () {
        () if is_number => return Ok(Meaning::Score),
        () if is_like_count => {
            ("copies", "type a count as x40, or over the one on the card".into())
        }
        () if starts_like_label && !text.contains(' ') => {
            ("item", format!("this is no label like {example}"))
        }
        () if settings.labels && example.is_empty() => {
            ("item", "this is no number; if it is a label, give an example in Settings".into())
        }
        () if has_words => {
            ("unnumbered", "this is no ISMN, but it may be a publisher's number or a title".into())
        }
        () => return Ok(Meaning::Score),
    };
    Err(Failure::refusal(kind, message))
}

/// The number that some keys are, or that they end in.
pub(super) fn number(text: &str) -> Result<Ean13, crate::Error> {
    number::product(text).or_else(|error| keyed::at_end(text).map(|(ean, _)| ean).ok_or(error))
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

#[derive(Serialize)]
struct Scan {
    number: String,
    /// How many of the keys are its own.
    length: usize,
    /// Whether it is an ISMN or an ISBN, and so no label.
    is_score: bool,
}

pub(super) async fn keys(Json(Keys { keys, example }): Json<Keys>) -> Json<KeysRead> {
    let found = keyed::at_end(&keys);
    let is_whole =
        keys.parse::<Ismn>().is_ok() || found.is_some_and(|(ean, _)| ean.kind() != Kind::Other);
    let bare = keys.to_uppercase().replace("ISMN", "").replace(['-', ' '], "");
    let digits = expand_m(bare.trim());
    let is_begun = digits.len() < 13 && (digits.starts_with("97") || keys.contains(['-', ' ']));
    let label = || Scan { number: keys.clone(), length: keys.chars().count(), is_score: false };
    let number = |(ean, length): (Ean13, usize)| Scan {
        number: present::number(ean),
        length,
        is_score: ean.kind() != Kind::Other,
    };
    let scan = found.map(number).or_else(|| labels::like(&keys, &example).map(|_| label()));
    Json(KeysRead { scan, is_whole, is_begun })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_like_the_example_is_a_label() {
        let settings =
            Settings { labels: true, label_example: "MUS00001".into(), ..Settings::default() };
        for (text, expected) in [
            ("mus00002", Ok(Meaning::Label("MUS00002".into()))),
            ("x40", Ok(Meaning::Count(40))),
            ("9790260000437", Ok(Meaning::Score)),
            ("M260000438", Ok(Meaning::Score)),
            ("0306406152", Ok(Meaning::Score)),
            ("40", Err("copies")),
            ("x4o", Err("copies")),
            ("MUS0002", Err("item")),
            ("BA 5102", Err("unnumbered")),
            ("97902600004389790345246805", Err("several")),
            ("9780306406157, 9790345246805", Err("several")),
            ("M-2600-0043-8 9790345246805", Err("several")),
        ] {
            assert_eq!(
                meaning(text, &settings).map_err(|failure| failure.kind),
                expected,
                "{text}"
            );
        }
    }
}
