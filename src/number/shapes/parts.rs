//! Groups of digits in a line of print, and what divides them.

use super::{COLUMN_GAP, Sign};
use crate::number::typing::expand_m;
use std::ops::Range;

/// No number, however misprinted, has more.
const MAX_PARTS: usize = 7;
/// In capitals. The three groups of digits under a symbol stand up to this far apart.
const MAX_GAP: f32 = 2.0 * COLUMN_GAP;

/// What stands between two groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// Only after an `M`.
    None,
    Dash,
    /// With a space before it.
    PaddedDash,
    /// With a space only after it, as at the end of a cell.
    TrailingDash,
    Dot,
    Space,
    /// The end of a symbol's guard, or a table's rule.
    Bar,
}

pub(super) struct Part {
    pub signs: Range<usize>,
    /// What comes before it, and the widest blank there.
    pub mark: Mark,
    pub gap: f32,
}

/// The groups that follow each other from `start`, the first of which may be an `M`.
pub(super) fn from(signs: &[Sign], start: usize) -> Vec<Part> {
    let end_of = |first: usize| {
        let goes_on = |sign: &&Sign| sign.character.is_ascii_digit() && !sign.is_spaced;
        let rest = signs[first + 1..].iter().take_while(goes_on).count();
        first + 1 + if signs[first].character == 'M' { 0 } else { rest }
    };
    let mut parts = vec![Part { signs: start..end_of(start), mark: Mark::None, gap: 0.0 }];
    while parts.len() < MAX_PARTS {
        let end = parts[parts.len() - 1].signs.end;
        let is_mark = |sign: &&Sign| matches!(sign.character, '-' | '.' | '|');
        let first = end + signs[end..].iter().take(2).take_while(is_mark).count();
        let Some(digit) = signs.get(first).filter(|sign| sign.character.is_ascii_digit()) else {
            break;
        };
        let mark = match (signs[end].character, signs[end].is_spaced, digit.is_spaced) {
            ('-', false, false) => Mark::Dash,
            ('-', false, true) => Mark::TrailingDash,
            ('-', true, _) => Mark::PaddedDash,
            ('.', _, false) => Mark::Dot,
            ('|', ..) => Mark::Bar,
            ('.', ..) => break,
            (_, true, _) => Mark::Space,
            _ => Mark::None,
        };
        let gap = signs[end..=first].iter().map(|sign| sign.gap).fold(0.0, f32::max);
        if gap > MAX_GAP {
            break;
        }
        parts.push(Part { signs: first..end_of(first), mark, gap });
    }
    parts
}

/// Their digits, with an `M` left as it is.
pub(super) fn digits(signs: &[Sign], parts: &[Part]) -> String {
    parts.iter().flat_map(|part| &signs[part.signs.clone()]).map(|sign| sign.character).collect()
}

/// How many digits there are up to the end of each, with an `M` counted as its four.
pub(super) fn ends(signs: &[Sign], parts: &[Part]) -> Vec<usize> {
    (1..=parts.len()).map(|count| expand_m(&digits(signs, &parts[..count])).len()).collect()
}
