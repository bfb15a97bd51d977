//! Finds the pictures in a PNM file, which scanners' programs write one after another.

use super::error::Result;
use super::source::Source;
use std::io::{Read, Seek, SeekFrom};

/// Room for a header with comments.
const HEAD_BYTES: u64 = 4096;

/// The offset of each picture. One in plain text is taken to be the last.
pub(super) fn list(source: &Source) -> Result<Vec<u64>> {
    let (mut reader, mut offsets, mut next) = (source.reader()?, Vec::new(), Some(0));
    while let Some(offset) = next {
        let mut head = Vec::new();
        reader.seek(SeekFrom::Start(offset))?;
        (&mut reader).take(HEAD_BYTES).read_to_end(&mut head)?;
        let picture @ [b'P', b'1'..=b'7', ..] = head.trim_ascii_start() else { break };
        let start = offset + (head.len() - picture.len()) as u64;
        offsets.push(start);
        let file = source.len()?;
        next =
            length(picture).and_then(|length| start.checked_add(length)).filter(|&end| end < file);
    }
    Ok(offsets)
}

/// The bytes of a binary picture with this header, which they include.
fn length(head: &[u8]) -> Option<u64> {
    let (mut rest, mut numbers) = (&head[2..], Vec::new());
    let wanted = match head[1] {
        b'4' => 2,
        b'5' | b'6' => 3,
        b'7' => usize::MAX,
        _ => return None,
    };
    let mut names = Vec::new();
    while numbers.len() < wanted {
        rest = rest.trim_ascii_start();
        let is_comment = rest.starts_with(b"#");
        let end = rest.iter().position(|&byte| {
            if is_comment { byte == b'\n' } else { byte.is_ascii_whitespace() }
        })?;
        let word = std::str::from_utf8(&rest[..end]).unwrap_or_default();
        rest = &rest[end + 1..];
        match word.parse::<u64>() {
            Ok(number) => numbers.push(number),
            Err(_) if word == "ENDHDR" => break,
            Err(_) => {
                names.extend(["WIDTH", "HEIGHT", "DEPTH", "MAXVAL"].contains(&word).then_some(word))
            }
        }
    }
    let named = |name| numbers.get(names.iter().position(|word| *word == name)?).copied();
    let [width, height, samples, most] = match head[1] {
        b'4' => [numbers.first()?.div_ceil(8), *numbers.get(1)?, 1, 1],
        b'7' => [named("WIDTH")?, named("HEIGHT")?, named("DEPTH")?, named("MAXVAL")?],
        kind => [
            *numbers.first()?,
            *numbers.get(1)?,
            if kind == b'6' { 3 } else { 1 },
            *numbers.get(2)?,
        ],
    };
    let pixels = [height, samples, if most > 255 { 2 } else { 1 }]
        .into_iter()
        .try_fold(width, u64::checked_mul)?;
    pixels.checked_add((head.len() - rest.len()) as u64)
}
