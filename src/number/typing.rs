//! Undoes what keyboards, web pages and spreadsheets do to a number.

use std::borrow::Cow;

/// What the keys 0 to 9 give unshifted on French, Belgian, Czech and Slovak keyboards.
/// A hand scanner set up for an American keyboard types these.
pub(super) const DIGIT_ROWS: [&str; 4] = ["à&é\"'(-è_ç", "à&é\"'(§è!ç", "é+ěščřžýáí", "é+ľščťžýáí"];

/// What the `M` of a ten-character ISMN stands for.
pub(super) const M_DIGITS: &str = "9790";

/// What may stand before a number, `]E0` and `]E3` being a scanner's names for the symbology.
const LABELS: [&str; 7] = ["urn:", "ismn", "isbn", "ean", "gtin", "]e0", "]e3"];

/// Rewrites look-alike digits, dashes and spaces in ASCII and drops invisible marks.
pub(super) fn normalise(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let plain: String = text.chars().filter_map(plain_char).collect();
    retype(plain.trim()).unwrap_or(plain).into()
}

/// The zeros of the Arabic, Persian, Devanagari, Bengali and Thai digits.
const ZEROS: [char; 5] = ['\u{660}', '\u{6F0}', '\u{966}', '\u{9E6}', '\u{E50}'];

pub(crate) fn plain_char(c: char) -> Option<char> {
    match c {
        '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => None,
        '\u{FEFF}' | '\u{AD}' => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{30FC}' | '\u{B7}' => Some('-'),
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(c) - 0xFEE0),
        '\u{2018}' | '\u{2019}' | '\u{201C}'..='\u{201E}' => Some('"'),
        // The Cyrillic and Greek letters that look like M.
        '\u{41C}' | '\u{39C}' => Some('M'),
        c if c.is_whitespace() => Some(' '),
        c => ZEROS
            .iter()
            .find_map(|&zero| char::from_digit(u32::from(c).checked_sub(zero.into())?, 10))
            .or(Some(c)),
    }
}

fn retype(text: &str) -> Option<String> {
    if text.chars().count() < 12 {
        return None;
    }
    DIGIT_ROWS.iter().find_map(|row| {
        let digit = |c| row.chars().position(|key| key == c).map(|d| char::from(b'0' + d as u8));
        text.chars().map(digit).collect()
    })
}

/// Skips the labels, quotes and spreadsheet guards before a number.
pub(super) fn skip_labels(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || "=\"':#([".contains(c));
        let starts_with =
            |label: &&str| text.get(..label.len()).is_some_and(|t| t.eq_ignore_ascii_case(label));
        let Some(label) = LABELS.into_iter().find(starts_with) else { return text };
        let rest = text[label.len()..].trim_start_matches(['-', '.']);
        let sized = rest.strip_prefix("13").or_else(|| rest.strip_prefix("10"));
        text = sized.filter(|after| after.starts_with([' ', ':'])).unwrap_or(rest);
    }
}

/// Writes the `M` that begins an old-style number as the digits that it stands for.
#[cfg(feature = "printed")]
pub(crate) fn expand_m(text: &str) -> Cow<'_, str> {
    text.strip_prefix(['M', 'm']).map_or(text.into(), |rest| [M_DIGITS, rest].concat().into())
}
