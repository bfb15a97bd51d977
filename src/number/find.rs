//! ISMNs in running text: citations, catalogue fields, numbered lists and lines of print.

use super::parse::{self, Remark};
use super::{Error, ErrorKind, Ismn, typing};

/// Fewer digits than this after `979-0`, an `M` or the label are a plate number or a page.
const MIN_DIGITS: usize = 4;
const MIN_DIGITS_AFTER_M: usize = 7;

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'-' | b'.' | b' ')
}

/// The first digits of some text, across separators.
fn digits(text: &[u8]) -> impl Iterator<Item = u8> {
    text.iter()
        .take(40)
        .take_while(|byte| byte.is_ascii_digit() || is_separator(byte))
        .copied()
        .filter(u8::is_ascii_digit)
}

/// Where each thing that looks like an ISMN starts, right or wrong, in normalised text.
fn starts(text: &[u8]) -> Vec<usize> {
    let next = |&(at, _): &(usize, usize)| first_from(text, at + parse::length(&text[at..]).max(1));
    std::iter::successors(first_from(text, 0), next).map(|(_, start)| start).collect()
}

/// The first such thing from a place on: where its word starts, and where the ISMN itself does.
fn first_from(text: &[u8], mut at: usize) -> Option<(usize, usize)> {
    while let Some(&byte) = text.get(at) {
        let (before, rest) = text.split_at(at);
        let start = match byte {
            // A GTIN-14 has a zero in front.
            b'0' if rest.starts_with(b"09790")
                && rest.iter().take_while(|b| b.is_ascii_digit()).count() == 14 =>
            {
                Some(at + 1)
            }
            b'9' if digits(rest).take(4).eq(*b"9790") && digits(rest).count() >= 4 + MIN_DIGITS => {
                Some(at)
            }
            b'0'..=b'9' if is_after_label(before) && digits(rest).count() >= MIN_DIGITS_AFTER_M => {
                Some(at)
            }
            // In a catalogue's field it follows the subfield's code.
            b'M' | b'm'
                if !before.last().is_some_and(u8::is_ascii_alphanumeric)
                    || matches!(before, [.., b'$' | b'|', _])
                    || is_after_label(before) =>
            {
                let count = digits(&rest[1..]).count();
                (count >= MIN_DIGITS_AFTER_M && (byte == b'M' || count == 9)).then_some(at)
            }
            _ => None,
        };
        at += match start {
            Some(start) => return Some((at, start)),
            // Another number, such as the ISBN 978-979-0…, is passed over whole.
            None if byte.is_ascii_digit() => {
                rest.iter().take_while(|&&b| b.is_ascii_digit() || b == b'-').count()
            }
            None => 1,
        };
    }
    None
}

fn is_after_label(before: &[u8]) -> bool {
    let marks = before.iter().rev().take(4).take_while(|byte| b" :-=".contains(byte)).count();
    before[..before.len() - marks]
        .last_chunk::<4>()
        .is_some_and(|label| label.eq_ignore_ascii_case(b"ismn"))
}

/// Whether some text has anything like an ISMN in it.
pub(crate) fn has_any(text: &str) -> bool {
    first_from(typing::normalise(text).as_bytes(), 0).is_some()
}

/// Each ISMN in some text, or what is wrong with it. Text without any gives one error.
pub(crate) fn all(text: &str) -> Vec<Result<(Ismn, Option<Remark>), Error>> {
    let whole = parse::parse(text);
    // The parser itself sees a second number only if it is near and of the right length.
    if whole.is_ok() && text.len() < 24 {
        return vec![whole];
    }
    let text = typing::normalise(text);
    let starts = starts(text.as_bytes());
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let mut found: Vec<_> =
        starts.iter().zip(ends).map(|(&start, end)| parse::parse(&text[start..end])).collect();
    // A number that is given in both forms is one number.
    found.dedup_by(|a, b| matches!((a, b), (Ok((a, _)), Ok((b, _))) if a == b));
    let is_kind = |result: &Result<_, Error>, kinds: &[ErrorKind]| {
        result.as_ref().is_err_and(|error| kinds.contains(&error.kind()))
    };
    let is_foreign =
        is_kind(&whole, &[ErrorKind::Isbn, ErrorKind::Prefix, ErrorKind::ScientificNotation]);
    let is_part = found.iter().all(|part| is_kind(part, &[ErrorKind::Length]));
    if found.is_empty() || (is_foreign && is_part) || (whole.is_ok() && found.len() == 1) {
        vec![whole]
    } else {
        found
    }
}
