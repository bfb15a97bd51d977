//! The segments of a baseline JPEG, and its coded data.

use super::huffman::Table;

/// For the bit reader's looking ahead.
pub(super) const PADDING: usize = 16;

/// What a file's segments say.
#[derive(Default)]
pub(super) struct Header<'a> {
    pub width: usize,
    /// For each channel its id, its sampling and its quantiser, as the frame header has them.
    pub channels: &'a [[u8; 3]],
    /// For each channel its id and its Huffman tables, as the scan header has them.
    pub coding: &'a [[u8; 2]],
    pub quantisers: [Option<&'a [u8; 64]>; 4],
    /// By class (DC or AC) and number.
    pub tables: [[Option<Box<Table>>; 4]; 2],
    pub restart_interval: usize,
}

impl Header<'_> {
    /// Each channel's tables, for its means and for its other coefficients.
    pub fn tables_in_use(&self) -> Option<Vec<[&Table; 2]>> {
        let table = |class: usize, at: u8| self.tables[class].get(usize::from(at))?.as_deref();
        let pair = |&[_, both]: &[u8; 2]| Some([table(0, both >> 4)?, table(1, both & 15)?]);
        self.coding.iter().map(pair).collect()
    }
}

/// Gives the header and the coded data after it.
pub(super) fn read_header(bytes: &[u8]) -> Option<(Header<'_>, &[u8])> {
    let (mut header, mut rest) = (Header::default(), bytes.get(2..)?);
    loop {
        let [0xFF, marker, high, low, ..] = *rest else { return None };
        let (segment, after) =
            rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))?;
        let mut body = segment.get(4..)?;
        let number =
            |at: usize| Some(usize::from(u16::from_be_bytes(*body.get(at..)?.first_chunk()?)));
        match marker {
            0xC2 => return None,
            0xC0 | 0xC1 => {
                (header.width, header.channels) = (number(3)?, body.get(6..)?.as_chunks().0)
            }
            0xDD => header.restart_interval = number(0)?,
            0xDB => {
                while let [slot, more @ ..] = body {
                    let (values, more) = more.split_first_chunk()?;
                    (*header.quantisers.get_mut(usize::from(*slot))?, body) = (Some(values), more);
                }
            }
            0xC4 => {
                while let Some((&[slot, ref counts @ ..], more)) = body.split_first_chunk::<17>() {
                    let (symbols, more) =
                        more.split_at_checked(counts.iter().copied().map(usize::from).sum())?;
                    let place = header
                        .tables
                        .get_mut(usize::from(slot >> 4))?
                        .get_mut(usize::from(slot & 15))?;
                    (*place, body) = (Some(Box::new(Table::new(counts, symbols)?)), more);
                }
            }
            0xDA => {
                header.coding = body.get(1..=2 * usize::from(*body.first()?))?.as_chunks().0;
                let same_order =
                    header.coding.iter().map(|c| c[0]).eq(header.channels.iter().map(|c| c[0]));
                return same_order.then_some((header, after));
            }
            _ => {}
        }
        rest = after;
    }
}

/// Copies coded data up to the next restart marker, without the zeros that follow each 0xFF in it.
/// Gives what comes after the marker.
pub(super) fn unstuff<'a>(mut coded: &'a [u8], plain: &mut Vec<u8>) -> &'a [u8] {
    plain.clear();
    while let Some(at) = memchr::memchr(0xFF, coded) {
        let next = coded.get(at + 1).copied().unwrap_or(0xFF);
        plain.extend_from_slice(&coded[..at + usize::from(!matches!(next, 0xD0..=0xD7 | 0xFF))]);
        coded = &coded[at + if next == 0xFF { 1 } else { 2 }..];
        if let 0xD0..=0xD7 = next {
            return coded;
        }
    }
    plain.extend_from_slice(coded);
    &[]
}
