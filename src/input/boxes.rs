//! The boxes that HEIC and JPEG 2000 files are made of.

use super::error::{Fault, Result};

/// The file without any trailer that a phone has added after the picture's data.
pub(super) fn whole(file: &[u8]) -> Result<&[u8]> {
    let (mut rest, mut has_data) = (file, false);
    while let [a, b, c, d, name @ ..] = rest
        && let Some((name, after)) = name.split_first_chunk::<4>()
    {
        let length = match u32::from_be_bytes([*a, *b, *c, *d]) {
            0 if !has_data => return Ok(file),
            1 => after.first_chunk().map_or(u64::MAX, |&long| u64::from_be_bytes(long)),
            length => length.into(),
        };
        let is_data = matches!(name, b"mdat" | b"jp2c");
        rest = match usize::try_from(length).ok().and_then(|length| rest.get(length..)) {
            Some(after) if length >= 8 => after,
            _ if has_data && !is_data && name != b"meta" => break,
            _ => return Err(Fault::Truncated),
        };
        has_data |= is_data;
    }
    Ok(&file[..file.len() - rest.len()])
}
