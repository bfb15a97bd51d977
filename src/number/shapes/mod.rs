//! What has exactly the shape of an ISMN or a thirteen-digit ISBN in a line of print. Nobody has
//! said that the line holds a number, so this is stricter than what `check` takes: a number lies
//! within one cell of a table, and has one kind of separator.

mod parts;
#[cfg(test)]
mod tests;

use super::typing::expand_m;
use super::{Ean13, Ismn, Kind};
use parts::{Mark, Part};
use std::ops::Range;

/// In capitals. A wider blank divides columns: a typewriter's space leaves a little less.
pub(crate) const COLUMN_GAP: f32 = 1.35;
/// A number's own spaces differ by less than this, though a 1 leaves more room than an 8.
const UNEVENNESS: f32 = 0.55;
/// A misprint has gained or lost no more than two digits.
const MISPRINT_DIGITS: Range<usize> = 11..16;
/// Behind its label, it may have gained a whole part.
const LABELLED_MISPRINT_DIGITS: Range<usize> = 11..21;
/// How many signs may stand between a label and its number, as in `ISMN-13:`.
const AFTER_LABEL: usize = 4;

/// A character in a line of print. A `|` is a symbol's guard or a rule, and a `?` any letter.
#[derive(Clone, Copy)]
pub(crate) struct Sign {
    pub character: char,
    /// Whether a space comes before it.
    pub is_spaced: bool,
    /// The blank before it, in heights of a capital.
    pub gap: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Valid(Ean13),
    /// Clearly meant as an ISMN, whole, and wrong.
    Misprint,
    /// The start of a number, up to a hyphen that ends its line or its cell.
    Unfinished,
}

pub(crate) struct Shape {
    pub span: Range<usize>,
    /// As they are printed, an `M` too.
    pub digits: String,
    /// Whether it is seen to end here, whatever follows a space.
    pub is_closed: bool,
    pub verdict: Verdict,
}

pub(crate) fn find(signs: &[Sign]) -> Vec<Shape> {
    let (mut shapes, mut start) = (Vec::new(), 0);
    while start < signs.len() {
        let shape = shape_at(signs, start);
        start = shape.as_ref().map_or(start + 1, |shape| shape.span.end);
        shapes.extend(shape);
    }
    shapes
}

/// The number that an unfinished one makes with the word at the start of `rest`, if both are
/// hyphenated just as one number would be. Its span and its digits are those in `rest`.
pub(crate) fn finish(unfinished: &[Sign], rest: &[Sign]) -> Option<Shape> {
    let mut whole = [unfinished, &rest[..rest.len().min(20)]].concat();
    let first = whole.get_mut(unfinished.len())?;
    *first = Sign { character: first.character, is_spaced: false, gap: 0.0 };
    let shape = shape_at(&whole, 0)?;
    let span = 0..shape.span.end.checked_sub(unfinished.len())?;
    let all = parts::from(&whole[..shape.span.end], 0);
    let is_whole = match shape.verdict {
        Verdict::Valid(ean) => is_hyphenated(&whole, &all) && has_usual_parts(ean, &whole, &all),
        // A lone digit might be anything.
        Verdict::Misprint => span.len() > 1,
        Verdict::Unfinished => false,
    };
    let digits = rest[span.clone()].iter().map(|sign| sign.character).filter(char::is_ascii_digit);
    is_whole.then(|| Shape { digits: digits.collect(), span, ..shape })
}

fn shape_at(signs: &[Sign], start: usize) -> Option<Shape> {
    let first = signs[start].character;
    if !(first == 'M' || first.is_ascii_digit()) {
        return None;
    }
    let is_labelled = is_labelled(&signs[..start]);
    if !(matches!(first, 'M' | '9') || is_labelled) || !begins_word(signs, start, is_labelled) {
        return None;
    }
    let all = parts::from(signs, start);
    let shape = |parts: &[Part], end: usize, verdict| Shape {
        span: start..end,
        digits: parts::digits(signs, parts),
        is_closed: is_closed(signs, parts),
        verdict,
    };
    if let Some((count, ean)) = valid(signs, &all, is_labelled) {
        return Some(shape(&all[..count], all[count - 1].signs.end, Verdict::Valid(ean)));
    }
    let own = &all[..alike(signs, &all)];
    let (end, digits) = (own[own.len() - 1].signs.end, parts::digits(signs, own));
    if has_hyphen_at(signs, end) && signs.get(end + 1).is_none_or(|next| next.is_spaced) {
        let is_begun = has_prefix(&digits) && expand_m(&digits).len() < 13;
        let is_dashed = own[1..].iter().all(|part| part.mark == Mark::Dash);
        return (is_begun && is_dashed).then(|| shape(own, end + 1, Verdict::Unfinished));
    }
    is_misprint(signs, own, is_labelled).then(|| shape(own, end, Verdict::Misprint))
}

/// Whether a hyphen there touches the sign before it.
fn has_hyphen_at(signs: &[Sign], at: usize) -> bool {
    signs.get(at).is_some_and(|sign| sign.character == '-' && !sign.is_spaced)
}

fn has_prefix(digits: &str) -> bool {
    ["978", "979", "M"].iter().any(|prefix| digits.starts_with(prefix))
}

fn is_labelled(before: &[Sign]) -> bool {
    let near = &before[before.len().saturating_sub(3 + AFTER_LABEL)..];
    let text: String = near.iter().map(|sign| sign.character.to_ascii_uppercase()).collect();
    text.rsplit_once("SMN").is_some_and(|(_, between)| {
        let between = between.trim_start_matches('-');
        !between.trim_start_matches("13").contains(|c: char| c.is_ascii_digit() || c == 'M')
    })
}

fn begins_word(signs: &[Sign], start: usize, is_labelled: bool) -> bool {
    let is_joined = |index: usize| index > 0 && !signs[index].is_spaced;
    let before = |index: usize| signs[index - 1].character;
    match is_joined(start).then(|| before(start)) {
        Some('0'..='9') => false,
        Some('-' | '.') => !(is_joined(start - 1) && before(start - 1).is_ascii_digit()),
        Some(letter) if letter == '?' || letter.is_alphabetic() => {
            signs[start].character != 'M' || is_labelled
        }
        _ => true,
    }
}

/// The valid number that the first parts make, and how many they are.
fn valid(signs: &[Sign], all: &[Part], is_labelled: bool) -> Option<(usize, Ean13)> {
    let ends = parts::ends(signs, all);
    let count = ends.iter().position(|&end| end == 13)? + 1;
    let (own, cuts, digits) =
        (&all[..count], &ends[..count - 1], parts::digits(signs, &all[..count]));
    let widest = own.iter().map(|part| part.gap).fold(0.0, f32::max);
    let goes_on = all.get(count).is_some_and(|next| match next.mark {
        Mark::Dash | Mark::Dot | Mark::None => true,
        _ => !is_closed(signs, own) && next.gap < widest + UNEVENNESS,
    });
    // Its check digit would stand alone, so this hyphen leads to one that was too faint to see.
    let last = &own[count - 1];
    let is_cut_short =
        last.mark == Mark::Dash && last.signs.len() > 1 && has_hyphen_at(signs, last.signs.end);
    let is_under_symbol = cuts.iter().all(|cut| matches!(cut, 1 | 7));
    if goes_on
        || is_cut_short
        || !has_prefix(&digits)
        || !(is_under_symbol || is_divided_well(signs, own, cuts, is_labelled))
    {
        return None;
    }
    let ean = Ean13::verify(expand_m(&digits).as_bytes()).ok()?;
    // Only its hyphens tell an unlabelled M from a plate number or a price in marks.
    let is_plain = || is_hyphenated(signs, own) && has_usual_parts(ean, signs, own);
    (is_labelled || !digits.starts_with('M') || is_plain()).then_some((count, ean))
}

/// The parts whose marks have to agree. Publishers set off `M` and `979` in many ways.
fn inner<'p>(signs: &[Sign], own: &'p [Part]) -> &'p [Part] {
    let is_free = own.get(1).is_some_and(|second| {
        second.mark != Mark::TrailingDash
            && (signs[own[0].signs.start].character == 'M' || own.len() > 3)
    });
    &own[1 + usize::from(is_free)..]
}

fn is_divided_well(signs: &[Sign], own: &[Part], cuts: &[usize], is_labelled: bool) -> bool {
    let (inner, last) = (inner(signs, own), own[own.len() - 1].mark);
    let narrowest = inner.iter().map(|part| part.gap).fold(f32::MAX, f32::min);
    let is_even = inner.iter().all(|part| part.mark == last && part.gap < narrowest + UNEVENNESS);
    // In a number with parts the check digit stands alone, or a misprint has pushed it along.
    let is_parted = matches!(cuts, [3 | 4, .., 12]) || matches!(cuts, [_, 12]);
    let is_usual = is_parted || cuts.iter().all(|cut| matches!(cut, 3 | 4));
    cuts.len() <= 4
        && own.iter().all(|part| part.gap < COLUMN_GAP && part.mark != Mark::Bar)
        && match last {
            // A stray space is a slip of the typesetter's, as long as a hyphen holds the end.
            Mark::Dash if !is_even => is_parted && cuts.len() >= 3,
            Mark::Dash | Mark::Dot => is_even && (is_usual || cuts.len() < 3 || is_labelled),
            Mark::TrailingDash => false,
            _ => is_even && is_usual,
        }
}

/// Whether all its parts are there, with hyphens between them.
fn is_hyphenated(signs: &[Sign], own: &[Part]) -> bool {
    let count = if signs[own[0].signs.start].character == 'M' { 4 } else { 5 };
    let is_dash = |part: &Part| matches!(part.mark, Mark::Dash | Mark::PaddedDash);
    own.len() == count && inner(signs, own).iter().all(is_dash) && own[count - 1].signs.len() == 1
}

/// Where an ISBN's parts end depends on tables that we do not have.
fn has_usual_parts(ean: Ean13, signs: &[Sign], own: &[Part]) -> bool {
    let ends = parts::ends(signs, own);
    Ismn::try_from(ean).ok().is_none_or(|ismn| ends.ends_with(&[4, ismn.item_start(), 12, 13]))
}

fn is_closed(signs: &[Sign], own: &[Part]) -> bool {
    let last = &own[own.len() - 1];
    let is_guarded = signs.get(last.signs.end).is_some_and(|sign| sign.character == '|');
    let is_complete = matches!(
        parts::ends(signs, own)[..],
        [13] | [1, 7, 13] | [.., 4, _, 12, 13] | [3, _, _, 12, 13]
    );
    is_complete
        || is_guarded
        || (last.signs.len() == 1 && matches!(last.mark, Mark::Dash | Mark::Dot))
}

/// How many of the first parts belong together by their marks, whatever their digits.
fn alike(signs: &[Sign], all: &[Part]) -> usize {
    let is_old = signs[all[0].signs.start].character == 'M';
    let set_off =
        usize::from(is_old && all.get(1).is_some_and(|part| part.mark != Mark::TrailingDash));
    let Some(first) = all.get(1 + set_off) else { return all.len() };
    let has_enough = parts::ends(signs, all)[set_off] >= MISPRINT_DIGITS.start;
    let most = match first.mark {
        Mark::Dash | Mark::PaddedDash | Mark::Dot => all.len(),
        // Nothing but their count tells a number's spaces from those that follow it.
        Mark::Space if !has_enough && is_old => 2,
        Mark::Space if !has_enough => 4,
        _ => 0,
    };
    let is_alike = |part: &&Part| part.mark == first.mark && part.gap < COLUMN_GAP;
    1 + set_off + all[1 + set_off..].iter().take(most).take_while(is_alike).count()
}

fn is_misprint(signs: &[Sign], own: &[Part], is_labelled: bool) -> bool {
    let (last, digits) = (&own[own.len() - 1], parts::digits(signs, own));
    let digits = expand_m(&digits);
    let is_valid = Ean13::verify(digits.as_bytes()).is_ok_and(|ean| ean.kind() != Kind::Other);
    // A letter that touches it may be a digit that is blotted.
    let runs_on = signs.get(last.signs.end).is_some_and(|next| {
        !next.is_spaced && (next.character.is_alphanumeric() || "?-".contains(next.character))
    });
    let has_end = last.signs.len() == 1 || digits.len() >= 13 || last.signs.len() >= 7;
    let is_meant =
        (is_labelled && has_end) || (digits.starts_with("9790") && is_hyphenated(signs, own));
    let lengths = if is_labelled { LABELLED_MISPRINT_DIGITS } else { MISPRINT_DIGITS };
    is_meant && lengths.contains(&digits.len()) && !is_valid && !runs_on
}
