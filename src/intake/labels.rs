//! Labels: the library's own barcode on each copy.

use super::Entry;
use super::log::{Copies, refuse};
use crate::messages::message;
use crate::{Kind, number};
use anyhow::Result;

/// Koha's column for an item's barcode is this wide.
const MAX_LABEL_CHARS: usize = 20;
/// A shorter run of digits could be a count.
const MIN_LABEL_CHARS: usize = 5;
/// Where labels have the shape of a score's number, they must share this many characters with the
/// example.
const SHARED_START: usize = 4;

impl Copies<'_> {
    /// The copy that has a label, in any case.
    pub fn labelled(&self, label: &str) -> Result<Option<Entry>> {
        let find =
            "SELECT id FROM entries WHERE upper(item) = upper(?) AND item != '' AND NOT removed";
        Ok(self.value(find, [label])?.map(|id| self.get(id)).transpose()?.flatten())
    }

    /// Refuses a label that no library would use, or that a copy other than `owner` has.
    pub(super) fn check_label(&self, label: &str, owner: Option<i64>) -> Result<()> {
        if label.is_empty() {
            return Ok(());
        }
        check_form(label)?;
        match self.labelled(label)?.filter(|entry| Some(entry.id) != owner) {
            Some(entry) => refuse(
                "item",
                message!("label.in_use", label = entry.item, name = entry.names().heading()),
            ),
            None => Ok(()),
        }
    }
}

fn check_form(label: &str) -> Result<()> {
    if label.len() > MAX_LABEL_CHARS || !label.bytes().all(|byte| byte.is_ascii_graphic()) {
        return refuse("item", message!("label.bad_form", most = MAX_LABEL_CHARS));
    }
    match number::product(label).ok().filter(|ean| ean.kind() != Kind::Other && label.len() >= 13) {
        Some(ean) => refuse("item", message!("label.is_number", kind = ean.kind().to_string())),
        None => Ok(()),
    }
}

/// Refuses an example by which labels could not be told from counts or from scores.
pub(crate) fn check_example(example: &str) -> Result<()> {
    check_form(example)?;
    let is_too_short = example.len() < MIN_LABEL_CHARS
        && example.trim_matches(['x', 'X', '*']).bytes().all(|byte| byte.is_ascii_digit());
    if is_too_short || is_like_score(example) {
        return refuse("settings", message!("label.bad_example"));
    }
    Ok(())
}

/// Whether some text is meant as an ISMN or an ISBN, even if it has a digit too many or too few.
fn is_like_score(text: &str) -> bool {
    text.len() >= 12 && ["978", "979"].iter().any(|start| text.starts_with(start))
}

/// The label that some text is, in the example's case. It must be as long, with the same letters,
/// and digits where that has digits. The last character may be any, as a check character can be.
pub(crate) fn like(text: &str, example: &str) -> Option<String> {
    let same =
        |(a, b): (u8, u8)| a.eq_ignore_ascii_case(&b) || (a.is_ascii_digit() && b.is_ascii_digit());
    let digits = example.bytes().filter(u8::is_ascii_digit).count();
    let is_like_number = match example.starts_with(['M', 'm']) {
        true => digits + 1 == example.len() && digits >= 8,
        false => digits + 1 >= example.len() && (9..=13).contains(&example.len()),
    };
    let has_start = || {
        text.as_bytes()[..SHARED_START].eq_ignore_ascii_case(&example.as_bytes()[..SHARED_START])
    };
    let is_like = !text.is_empty()
        && text.len() == example.len()
        && text.bytes().zip(example.bytes()).rev().skip(1).all(same)
        && (!is_like_number || has_start())
        && !is_like_score(text);
    let in_case = |(own, theirs): (char, char)| {
        if theirs.is_ascii_lowercase() {
            own.to_ascii_lowercase()
        } else {
            own.to_ascii_uppercase()
        }
    };
    is_like.then(|| text.chars().zip(example.chars()).map(in_case).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_be_a_score_or_a_count_is_no_label() {
        assert_eq!(like("mus00002", "MUS00001").as_deref(), Some("MUS00002"));
        assert_eq!(like("M000012389", "M000012345").as_deref(), Some("M000012389"));
        for (text, example) in [
            ("M260000437", "M000012345"),
            ("0306406152", "3100012345"),
            ("9790260000437", "3100012345678"),
            ("97902600000438", "31000123456789"),
            ("40", ""),
        ] {
            assert_eq!(like(text, example), None, "{text}");
        }
        assert!(
            ["", "40", "x40", "9790260000437"]
                .iter()
                .all(|example| check_example(example).is_err())
        );
    }
}
