//! TIFF 6.0's own way to hold JPEG: bare coded data in the strips, and its tables elsewhere.

use super::directory::{Directory, Tiff, tag};
use crate::input::error::Result;

/// More than any tables take.
const MAX_HEADER_BYTES: u64 = 1 << 16;

fn segment(marker: u8, body: &[u8]) -> Vec<u8> {
    [&[0xFF, marker], &(body.len() as u16 + 2).to_be_bytes()[..], body].concat()
}

/// The segments that go before the data of each strip or tile of this width, with the height left
/// at zero.
pub(super) fn header(
    tiff: &mut Tiff<'_>,
    tags: &Directory,
    width: usize,
    samples: usize,
) -> Result<Vec<u8>> {
    let (mut header, mut scan) = (b"\xFF\xD8".to_vec(), None);
    let start = tiff.value(tags, tag::OLD_JPEG_START, 0)?;
    let stored = tiff.read(start.into(), if start == 0 { 0 } else { MAX_HEADER_BYTES })?;
    let mut rest = stored.strip_prefix(b"\xFF\xD8").unwrap_or_default();
    let (mut ids, mut has_tables): (Vec<u8>, _) = (Vec::new(), false);
    while scan.is_none()
        && let [0xFF, marker, high, low, ..] = *rest
        && let Some((whole, after)) =
            rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))
    {
        let mut whole = whole.to_vec();
        match marker {
            0xC0 | 0xC1 if whole.len() > 10 => {
                whole[5..7].fill(0);
                let stated = usize::from(u16::from_be_bytes([whole[7], whole[8]]));
                // A tiled file's header may give the width of the whole picture.
                if stated > width + 16 {
                    whole[7..9].copy_from_slice(&(width as u16).to_be_bytes());
                }
                ids = whole[10..].iter().step_by(3).copied().collect();
            }
            0xC4 => has_tables = true,
            0xDA => scan = Some(std::mem::take(&mut whole)),
            _ => {}
        }
        header.extend(whole);
        rest = after;
    }
    if !has_tables {
        for (kind, tag) in tag::OLD_JPEG_TABLES.into_iter().enumerate() {
            let offsets = tiff.numbers(tags, tag)?;
            for slot in 0..samples.min(4) {
                let Some(&offset) = offsets.get(slot).or(offsets.last()) else { break };
                let table = tiff.read(offset, 16 + 256)?;
                let codes: usize = table.iter().take(16).map(|&count| usize::from(count)).sum();
                let (marker, class, length) =
                    if kind == 0 { (0xDB, 0, 64) } else { (0xC4, kind as u8 - 1, 16 + codes) };
                header.extend(segment(
                    marker,
                    &[&[class << 4 | slot as u8], &table[..length.min(table.len())]].concat(),
                ));
            }
        }
    }
    if ids.is_empty() {
        let sampling = match tiff.numbers(tags, tag::SUBSAMPLING)?[..] {
            _ if samples == 1 => 0x11,
            [wide @ 1..=4, tall @ 1..=4] => (wide << 4 | tall) as u8,
            _ => 0x22,
        };
        ids = (1..=samples.min(4) as u8).collect();
        let channels =
            ids.iter().flat_map(|&id| [id, if id == 1 { sampling } else { 0x11 }, id - 1]);
        let frame =
            [8, 0, 0].into_iter().chain((width as u16).to_be_bytes()).chain([ids.len() as u8]);
        header.extend(segment(0xC0, &frame.chain(channels).collect::<Vec<_>>()));
        let interval = tiff.value(tags, tag::OLD_JPEG_RESTARTS, 0)? as u16;
        header.extend(segment(0xDD, &interval.to_be_bytes()));
    }
    let usual_scan = || {
        let table = |channel: usize| if has_tables { channel.min(1) } else { channel % 4 } as u8;
        let coding =
            ids.iter().take(4).enumerate().flat_map(|(channel, &id)| [id, 0x11 * table(channel)]);
        segment(
            0xDA,
            &[ids.len() as u8].into_iter().chain(coding).chain([0, 63, 0]).collect::<Vec<_>>(),
        )
    };
    Ok([header, scan.unwrap_or_else(usual_scan)].concat())
}

/// One strip as a JPEG of its own.
pub(super) fn wrap(header: &[u8], strip: &[u8], rows: usize) -> Vec<u8> {
    let data = match strip {
        [0xFF, 0xD8, ..] => return strip.to_vec(),
        [0xFF, 0xDA, _, length, ..] => strip.get(2 + usize::from(*length)..).unwrap_or_default(),
        [0xFF, 0xD0..=0xD7, data @ ..] => data,
        _ => strip,
    };
    let data = data.strip_suffix(b"\xFF\xD9").unwrap_or(data);
    [header, data, &segment(0xDC, &(rows as u16).to_be_bytes()), b"\xFF\xD9"].concat()
}
