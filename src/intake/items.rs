//! Item labels: the library's own barcode on each copy.

use crate::{Kind, number};
use anyhow::Result;
use rusqlite::{Connection, OptionalExtension};

/// Koha's column for an item's barcode is this wide.
const MAX_LABEL_CHARS: usize = 20;

/// Why a label or a change was not taken. It is the request's fault and not the log's.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Refused(pub String);

/// Refuses a label that no library would use, or that a copy other than `owner` has.
pub(super) fn check(connection: &Connection, label: &str, owner: Option<i64>) -> Result<()> {
    let refuse = |why: String| Err(Refused(why).into());
    if label.is_empty() {
        return Ok(());
    }
    if label.len() > MAX_LABEL_CHARS || !label.bytes().all(|byte| byte.is_ascii_graphic()) {
        return refuse(format!(
            "a label has up to {MAX_LABEL_CHARS} plain letters, digits or signs, and no spaces"
        ));
    }
    if let Some(ean) =
        number::product(label).ok().filter(|ean| ean.kind() != Kind::Other && label.len() >= 13)
    {
        return refuse(format!("that is an {}, not the library's label", ean.kind()));
    }
    let find = "SELECT iif(ean = '', trim(publisher_number || ' ' || own_title), ean) FROM entries
                WHERE item = ? AND item != '' AND NOT removed AND id IS NOT ?";
    match connection.query_row(find, (label, owner), |row| row.get::<_, String>(0)).optional()? {
        Some(name) => refuse(format!(
            "the label {label} is in use, on {}",
            name.parse().map_or(name.clone(), crate::present::number)
        )),
        None => Ok(()),
    }
}

/// Whether a label is as long as the example, with digits where that has digits and the same letters.
/// The last character may be any, as a check character can be.
pub(crate) fn is_like_label(label: &str, example: &str) -> bool {
    let same =
        |(a, b): (u8, u8)| a.eq_ignore_ascii_case(&b) || (a.is_ascii_digit() && b.is_ascii_digit());
    label.len() == example.len() && label.bytes().zip(example.bytes()).rev().skip(1).all(same)
}
