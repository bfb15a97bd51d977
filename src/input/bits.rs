//! Black-and-white images, which go from bits or run lengths straight into a page's greys.

use hayro_ccitt::{DecodeSettings, DecoderContext};

/// Each byte's bits as greys.
static SPREAD: [u64; 256] = {
    let (mut table, mut index) = ([0; 256], 0);
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        table[byte] |= ((byte as u64 >> (7 - bit) & 1) * 255) << (8 * bit);
        index += 1;
    }
    table
};

/// Unpacks a row, where a clear bit is the grey `zero`.
pub(super) fn spread(bits: &[u8], zero: u8, greys: &mut [u8]) {
    let eight = |byte: u8| SPREAD[usize::from(byte ^ zero)].to_le_bytes();
    let (whole, rest) = greys.as_chunks_mut();
    whole.iter_mut().zip(bits).for_each(|(greys, &byte)| *greys = eight(byte));
    if let Some(&byte) = bits.get(whole.len()) {
        rest.copy_from_slice(&eight(byte)[..rest.len()]);
    }
}

/// Gives each row of a fax to a function, as the places where its colour changes.
struct Rows<F>(F);

impl<F: FnMut(&[u32])> hayro_ccitt::Decoder for Rows<F> {
    fn push_row(&mut self, changes: &[u32]) {
        (self.0)(changes);
    }
}

/// Decodes a fax into `rows`, with these greys for its two colours, and gives how many were filled.
pub(super) fn fax<'a>(
    data: &[u8],
    settings: DecodeSettings,
    [white, black]: [u8; 2],
    mut rows: impl Iterator<Item = &'a mut [u8]>,
) -> usize {
    let mut count = 0;
    let mut fill = Rows(|changes: &[u32]| {
        let Some(row) = rows.next() else { return };
        row.fill(white);
        for run in changes.chunks(2) {
            let end = run.get(1).map_or(row.len(), |&end| row.len().min(end as usize));
            row[end.min(run[0] as usize)..end].fill(black);
        }
        count += 1;
    });
    // The rows before any damage are good.
    hayro_ccitt::decode(data, &mut fill, &mut DecoderContext::new(settings)).ok();
    count
}
