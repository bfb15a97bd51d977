//! Walks a JPEG's segments, and writes them out again as the standard has them.

use crate::input::error::{Fault, Result};
use crate::input::memory;
use image::metadata::Orientation;

/// The segment after which zune-jpeg supplies the standard Huffman tables that webcams leave out.
const MOTION_JPEG: &[u8] = b"\xFF\xD8\xFF\xE0\x00\x10AVI1\0\0\0\0\0\0\0\0\0\0";
const END: u8 = 0xD9;
/// A sheet feeder does not know the height until the sheet has passed, and then writes this marker.
const LINES: u8 = 0xDC;

#[derive(Default)]
pub(crate) struct Stream {
    /// With no stray bytes, the true height if the file gives it, and no end marker or trailer.
    pub bytes: Vec<u8>,
    pub width: usize,
    pub height: usize,
    pub components: usize,
    pub progressive: bool,
    /// Whether its channels are sampled and interleaved in a usual way. With any other, zune-jpeg
    /// can give garbage in silence, so a slower decoder takes it.
    pub is_usual: bool,
    /// Whether the file itself was as the standard has it, so that any decoder will do.
    pub is_tidy: bool,
    /// Whether it had its end marker.
    pub is_closed: bool,
    pub orientation: Option<Orientation>,
    /// Where `bytes` has the height.
    height_at: usize,
}

impl Stream {
    pub fn parse(file: &[u8]) -> Result<Self> {
        let mut rest =
            file.strip_prefix(b"\xFF\xD8").ok_or_else(|| Fault::corrupt("no JPEG start marker"))?;
        let mut stream = Self { is_tidy: true, ..Self::default() };
        stream.bytes.reserve_exact(file.len() + 64);
        stream.bytes.extend(b"\xFF\xD8");
        let (mut has_tables, mut has_scan, mut height_at) = (false, false, None);
        let (mut ids, mut ids_at) = (Vec::new(), 0);
        while !rest.is_empty() {
            if has_scan && let [0xFF, END | 0xD8, ..] = rest {
                stream.is_closed = true;
                break;
            }
            let [0xFF, marker @ (0xC0..=0xCF | 0xDA..=0xFE), high, low, ..] = *rest else {
                (rest, stream.is_tidy) = (&rest[1..], false);
                continue;
            };
            let length = usize::from(u16::from_be_bytes([high, low])).max(2);
            let Some((segment, after)) = rest.split_at_checked(2 + length) else { break };
            let body = &segment[4..];
            rest = after;
            match (marker, body) {
                (0xC4, _) => has_tables = true,
                (0xC0..=0xC2, _) if height_at.is_none() => {
                    stream.read_frame_header(marker, body)?;
                    height_at = Some(stream.bytes.len() + 5);
                }
                (0xC0..=0xC2, _) => return Err(Fault::corrupt("the JPEG has two frame headers")),
                (0xC3 | 0xC5..=0xC7, _) => {
                    return Err(Fault::unsupported("lossless or hierarchical JPEG"));
                }
                (0xC9..=0xCF, _) => return Err(Fault::unsupported("arithmetic-coded JPEG")),
                (0xF7, _) => return Err(Fault::unsupported("JPEG-LS")),
                (0xE1, [b'E', b'x', b'i', b'f', 0, 0, exif @ ..]) => {
                    stream.orientation = Orientation::from_exif_chunk(exif)
                }
                (LINES, &[high, low]) => {
                    (stream.height, stream.is_tidy) =
                        (u16::from_be_bytes([high, low]).into(), false);
                    continue;
                }
                _ => {}
            }
            let body_at = stream.bytes.len() + 4;
            stream.bytes.extend(segment);
            match marker {
                0xC0..=0xC2 => (ids, ids_at) = (component_ids(body, 6, 3), body_at + 6),
                0xDA => stream.renumber(&ids, ids_at, &component_ids(body, 1, 2), body_at + 1),
                _ => {}
            }
            if marker == 0xDA {
                let is_interleaved =
                    body.first().is_some_and(|&count| usize::from(count) == stream.components);
                stream.is_usual &= is_interleaved || stream.progressive;
                let length = stream.coded_length(rest, is_interleaved && !stream.progressive);
                stream.bytes.extend(&rest[..length]);
                (rest, has_scan) = (&rest[length..], true);
            }
        }
        stream.height_at = height_at.filter(|_| has_scan).ok_or(Fault::Truncated)?;
        if stream.height == 0 {
            // The data will tell.
            (stream.height, stream.is_tidy) = (u16::MAX.into(), false);
        }
        memory::check_size(stream.width as u64, stream.height as u64)?;
        stream.set_height(stream.height);
        if !has_tables {
            stream.bytes.splice(..2, MOTION_JPEG.iter().copied());
            stream.height_at += MOTION_JPEG.len() - 2;
        }
        stream.is_tidy &= stream.is_closed;
        Ok(stream)
    }

    pub(super) fn set_height(&mut self, height: usize) {
        self.height = height;
        self.bytes[self.height_at..][..2].copy_from_slice(&(height as u16).to_be_bytes());
    }

    /// Numbers the components anew if two share a number, which decoders refuse. As in libjpeg,
    /// a scan's second use of a number means the second component that has it.
    fn renumber(&mut self, ids: &[u8], ids_at: usize, scanned: &[u8], scanned_at: usize) {
        if (1..ids.len()).all(|index| !ids[..index].contains(&ids[index])) {
            return;
        }
        self.is_tidy = false;
        (0..ids.len()).for_each(|index| self.bytes[ids_at + 3 * index] = index as u8 + 1);
        for (place, id) in scanned.iter().enumerate() {
            let uses = scanned[..place].iter().filter(|earlier| *earlier == id).count();
            if let Some(index) = (0..ids.len()).filter(|&index| ids[index] == *id).nth(uses) {
                self.bytes[scanned_at + 2 * place] = index as u8 + 1;
            }
        }
    }

    /// How far a scan's coded data goes. In the only scan, a marker that does not end it is damage.
    fn coded_length(&mut self, coded: &[u8], is_only: bool) -> usize {
        let ends_scan = |&at: &usize| match coded[at + 1..] {
            [] | [0 | 0xD0..=0xD7 | 0xFF, ..] => false,
            [END, ..] | [LINES, 0, 4, ..] | [0xD8, 0xFF, ..] => true,
            [0xC0..=0xFE, ..] if !is_only => true,
            _ => {
                self.is_tidy = false;
                false
            }
        };
        memchr::memchr_iter(0xFF, coded).find(ends_scan).unwrap_or(coded.len())
    }

    fn read_frame_header(&mut self, marker: u8, body: &[u8]) -> Result<()> {
        let [precision, h1, h0, w1, w0, components, ..] = *body else {
            return Err(Fault::corrupt("the JPEG frame header is too short"));
        };
        if precision != 8 {
            return Err(Fault::unsupported(format!("{precision}-bit JPEG")));
        }
        (self.width, self.height) =
            (u16::from_be_bytes([w1, w0]).into(), u16::from_be_bytes([h1, h0]).into());
        let sampling: Vec<u8> = body[6..].iter().skip(1).step_by(3).copied().collect();
        self.is_usual = matches!(
            sampling[..],
            [_] | [0x11 | 0x21 | 0x22, 0x11, 0x11] | [0x11, 0x11, 0x11, 0x11]
        );
        (self.components, self.progressive) = (components.into(), marker == 0xC2);
        Ok(())
    }
}

/// The numbers in a header's list of components, which starts at `first`, just after its count.
fn component_ids(body: &[u8], first: usize, step: usize) -> Vec<u8> {
    let count = body.get(first - 1).map_or(0, |&count| count.min(4).into());
    body.iter().skip(first).step_by(step).take(count).copied().collect()
}
