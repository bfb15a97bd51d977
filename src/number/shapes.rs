//! What has exactly the shape of an ISMN or a thirteen-digit ISBN in a line of print. Nobody has
//! said that the line holds a number, so this is stricter than what `check` takes.

use super::{Ean13, Ismn};
use std::ops::Range;

/// A number has five parts at most, and ` - ` is the longest mark between them.
const MAX_MARKS: usize = 4;
const MAX_MARK_BYTES: usize = 3;

/// A number whose check digit has not been looked at.
pub(crate) struct Shape {
    pub span: Range<usize>,
    /// Thirteen digits, or `M` and nine.
    pub digits: String,
    /// Whether a dash or a guard shows that it ends here, whatever follows a space.
    pub is_closed: bool,
    /// As printed, if only its hyphens tell it from a plate number.
    unlabelled: Option<String>,
}

impl Shape {
    pub fn verify(&self) -> Option<Ean13> {
        let ean = Ean13::verify(self.digits.replace('M', "9790").as_bytes()).ok()?;
        let is_usual = |printed: &String| {
            Ismn::try_from(ean).is_ok_and(|ismn| printed.ends_with(&ismn.legacy()[2..]))
        };
        self.unlabelled.as_ref().is_none_or(is_usual).then_some(ean)
    }
}

fn is_mark(byte: &u8) -> bool {
    matches!(byte, b'-' | b'.' | b' ' | b'|')
}

/// The shapes in text whose dashes and spaces are plain. A `|` is a symbol's guard.
pub(crate) fn find(text: &str) -> Vec<Shape> {
    (0..text.len()).filter_map(|start| shape_at(text.as_bytes(), start)).collect()
}

/// The numbers in any text.
#[cfg(feature = "files")]
pub(crate) fn verified(text: &str) -> Vec<Ean13> {
    find(&super::typing::normalise(text)).iter().filter_map(Shape::verify).collect()
}

fn shape_at(text: &[u8], start: usize) -> Option<Shape> {
    let before = &text[..start];
    let length = match (text[start], before) {
        (_, [.., b'0'..=b'9'] | [.., b'0'..=b'9', b'-' | b'.']) => return None,
        (b'9', _) => 13,
        (b'M', _) => 10,
        _ => return None,
    };
    let (mut digits, mut end, mut marks) = (String::from(char::from(text[start])), start + 1, 0);
    while digits.len() < length {
        let mark = text[end..].iter().take(MAX_MARK_BYTES).take_while(|byte| is_mark(byte)).count();
        digits.push(char::from(*text.get(end + mark).filter(|byte| byte.is_ascii_digit())?));
        (end, marks) = (end + mark + 1, marks + usize::from(mark > 0));
    }
    let ends_alone = is_mark(&text[end - 2]);
    let is_closed = matches!(text[end - 2], b'-' | b'.') || text.get(end) == Some(&b'|');
    let goes_on = match text[end..] {
        [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..] => true,
        // An old-style 1 looks like an I.
        [b' ', b'0'..=b'9', ..] | [b' ', b'I'] | [b' ', b'I', b' ', ..] => !is_closed,
        _ => false,
    };
    let most_marks = if length == 13 { MAX_MARKS } else { MAX_MARKS - 1 };
    // In a number with parts the check digit stands alone, or a misprint has pushed it along.
    let is_parted_well = marks <= most_marks && (marks + 1 < most_marks || ends_alone);
    let has_prefix = ["978", "979", "M"].iter().any(|prefix| digits.starts_with(prefix));
    let is_labelled =
        before[start.saturating_sub(8)..].windows(3).any(|part| part.eq_ignore_ascii_case(b"SMN"));
    let unlabelled = (length == 10 && !is_labelled).then(|| {
        let parts = text[start..end].split(is_mark).filter(|part| !part.is_empty());
        parts.map(String::from_utf8_lossy).collect::<Vec<_>>().join("-")
    });
    (has_prefix && !goes_on && is_parted_well).then_some(Shape {
        span: start..end,
        digits,
        is_closed,
        unlabelled,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_numbers_are_taken_from_print() {
        let count = |text: &str| find(text).iter().filter_map(Shape::verify).count();
        for text in [
            "2012 979-0-2600-0043-8 BA 12",
            "9 790260 000438",
            "M-2600-0043-8",
            "ISMN M260000438",
            "ISBN 978-0-306-40615-7.",
        ] {
            assert_eq!(count(text), 1, "{text}");
        }
        for text in [
            "979-0-2600-0043-9",
            "979-0-2600-0043-81",
            "1-979-0-2600-0043-8",
            "M 260000438",
            "979-0-26-00-0043 8",
            "979 02600 00438 8",
            "979 026000043 8 8",
            "979-0-2600-00438",
            "é",
        ] {
            assert_eq!(count(text), 0, "{text}");
        }
    }
}
