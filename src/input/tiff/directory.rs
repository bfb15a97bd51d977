//! A TIFF's directories of tags, read as leniently as libtiff reads them.

use crate::input::error::{Fault, Result};
use crate::input::source::{Reader, Source};
use std::collections::HashMap;
use std::io::{Read, Seek, SeekFrom};

/// No tag that is used here needs more: four million strips, or a full 16-bit palette.
const MAX_TAG_BYTES: u64 = 32 << 20;

pub(super) struct Tiff<'a> {
    reader: Box<dyn Reader + 'a>,
    pub length: u64,
    pub little_endian: bool,
    /// The bytes of an offset: four, or eight in a BigTIFF.
    word: usize,
    /// The offset of the first directory.
    pub first: u64,
}

struct Entry {
    #[cfg(feature = "cli")]
    kind: u16,
    /// The bytes of one value.
    size: usize,
    /// The bytes of all its values, and either those or their offset.
    length: u64,
    field: Vec<u8>,
}

pub(super) struct Directory {
    entries: HashMap<u16, Entry>,
    /// Zero after the last.
    pub next: u64,
}

#[cfg(feature = "cli")]
impl Directory {
    /// Each tag in order, with its type and the count of its values.
    pub fn tags(&self) -> Vec<(u16, u16, u64)> {
        let tag = |(&tag, Entry { kind, size, length, .. }): (&u16, &Entry)| {
            let parts = if [5, 10].contains(kind) { 2 } else { 1 };
            (tag, *kind, length / (parts * *size as u64))
        };
        let mut all = Vec::from_iter(self.entries.iter().map(tag));
        all.sort_unstable();
        all
    }
}

impl<'a> Tiff<'a> {
    pub fn open(source: &'a Source) -> Result<Self> {
        let mut tiff = Self {
            reader: source.reader()?,
            length: source.len()?,
            little_endian: true,
            word: 4,
            first: 0,
        };
        let head = tiff.read(0, 16)?;
        tiff.little_endian = head.starts_with(b"II");
        tiff.word = if head.get(2..4).is_some_and(|version| version.contains(&43)) { 8 } else { 4 };
        tiff.first = tiff.number(head.get(tiff.word..2 * tiff.word).ok_or(Fault::Truncated)?);
        Ok(tiff)
    }

    /// As many of `count` bytes as the file has.
    pub fn read(&mut self, offset: u64, count: u64) -> Result<Vec<u8>> {
        let (mut bytes, count) = (Vec::new(), count.min(self.length.saturating_sub(offset)));
        if count > 0 {
            bytes.try_reserve_exact(count as usize).map_err(|_| Fault::Memory)?;
            self.reader.seek(SeekFrom::Start(offset))?;
            (&mut self.reader).take(count).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.little_endian { bytes.iter().rfold(0, push) } else { bytes.iter().fold(0, push) }
    }

    pub fn directory(&mut self, offset: u64) -> Result<Directory> {
        let (word, entry) = (self.word, 4 + 2 * self.word);
        let counter = if word == 8 { 8 } else { 2 };
        let head = self.read(offset, counter)?;
        let length = self.number(&head).min(u16::MAX.into()) as usize * entry;
        let bytes = self.read(offset.saturating_add(counter), (length + word) as u64)?;
        let (list, next) = bytes
            .split_at_checked(length)
            .filter(|_| head.len() as u64 == counter)
            .ok_or(Fault::Truncated)?;
        let parse = |bytes: &[u8]| {
            // A ratio counts as two numbers.
            let (size, parts) = match self.number(&bytes[2..4]) {
                1 | 2 | 6 | 7 => (1, 1),
                3 | 8 => (2, 1),
                4 | 9 | 13 => (4, 1),
                5 | 10 => (4, 2),
                16..=18 => (8, 1),
                _ => return None,
            };
            let length = self.number(&bytes[4..4 + word]).saturating_mul(parts * size as u64);
            Some((
                self.number(&bytes[..2]) as u16,
                Entry {
                    #[cfg(feature = "cli")]
                    kind: self.number(&bytes[2..4]) as u16,
                    size,
                    length,
                    field: bytes[4 + word..].to_vec(),
                },
            ))
        };
        // Some writers end the file before the link to the next directory.
        let next = if next.len() == word { self.number(next) } else { 0 };
        Ok(Directory { entries: list.chunks_exact(entry).rev().filter_map(parse).collect(), next })
    }

    /// A tag's values as they are stored; none if it is absent.
    pub fn bytes(&mut self, directory: &Directory, tag: u16) -> Result<Vec<u8>> {
        let Some(Entry { length, field, .. }) = directory.entries.get(&tag) else {
            return Ok(Vec::new());
        };
        if *length > MAX_TAG_BYTES {
            return Err(Fault::corrupt(format!("the TIFF's tag {tag} is far too long")));
        }
        let bytes = match field.get(..*length as usize) {
            Some(inline) => inline.to_vec(),
            None => self.read(self.number(field), *length)?,
        };
        if bytes.len() as u64 == *length { Ok(bytes) } else { Err(Fault::Truncated) }
    }

    /// A tag's values, whichever type of whole number the writer chose.
    pub fn numbers(&mut self, directory: &Directory, tag: u16) -> Result<Vec<u64>> {
        let size = directory.entries.get(&tag).map_or(1, |entry| entry.size);
        Ok(self.bytes(directory, tag)?.chunks_exact(size).map(|bytes| self.number(bytes)).collect())
    }

    /// A tag's first value.
    pub fn value(&mut self, directory: &Directory, tag: u16, default: u32) -> Result<u32> {
        Ok(self
            .numbers(directory, tag)?
            .first()
            .map_or(default, |&value| value.min(u32::MAX.into()) as u32))
    }
}

/// The numbers of the tags, from TIFF 6.0 and its second technical note.
pub(super) mod tag {
    pub const SUBFILE_TYPE: u16 = 254;
    pub const WIDTH: u16 = 256;
    pub const HEIGHT: u16 = 257;
    pub const BITS: u16 = 258;
    pub const COMPRESSION: u16 = 259;
    pub const PHOTOMETRIC: u16 = 262;
    pub const FILL_ORDER: u16 = 266;
    pub const STRIP_OFFSETS: u16 = 273;
    pub const ORIENTATION: u16 = 274;
    pub const SAMPLES: u16 = 277;
    pub const STRIP_ROWS: u16 = 278;
    pub const STRIP_LENGTHS: u16 = 279;
    pub const RESOLUTIONS: [u16; 2] = [282, 283];
    pub const PLANAR: u16 = 284;
    pub const T4_OPTIONS: u16 = 292;
    pub const PREDICTOR: u16 = 317;
    pub const PALETTE: u16 = 320;
    pub const TILE_WIDTH: u16 = 322;
    pub const TILE_HEIGHT: u16 = 323;
    pub const TILE_OFFSETS: u16 = 324;
    pub const TILE_LENGTHS: u16 = 325;
    pub const EXTRA_SAMPLES: u16 = 338;
    pub const SAMPLE_FORMAT: u16 = 339;
    pub const JPEG_TABLES: u16 = 347;
    pub const OLD_JPEG_START: u16 = 513;
    pub const OLD_JPEG_RESTARTS: u16 = 515;
    /// Quantisers, DC codes and AC codes.
    pub const OLD_JPEG_TABLES: [u16; 3] = [519, 520, 521];
    pub const SUBSAMPLING: u16 = 530;
}
