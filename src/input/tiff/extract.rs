//! Copies some pages into a new TIFF, with their tags and their strips as they are stored.

use super::Directories;
use super::directory::{Directory, Tiff, tag};
use crate::input::error::{Fault, Result};
use crate::input::source::Source;
use std::ops::RangeInclusive;

/// These lead to other places in the old file, and say nothing of the pixels: free space, further
/// pictures, Exif and GPS.
const POINTERS: [u16; 5] = [288, 289, 330, 34665, 34853];
/// An old-style JPEG keeps its tables outside its strips.
const OLD_JPEG: u32 = 6;
const LONG: u16 = 4;
/// The first of the types that only a BigTIFF has.
const LONG_8: u16 = 16;

struct Writer {
    bytes: Vec<u8>,
    little_endian: bool,
}

impl Writer {
    fn number(&self, value: u64, size: usize) -> Result<Vec<u8>> {
        if value >> (8 * size) != 0 {
            return Err(Fault::corrupt("these pages are too large for one TIFF"));
        }
        let mut bytes = value.to_le_bytes()[..size].to_vec();
        if !self.little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    /// Gives its offset, which must be even.
    fn append(&mut self, part: &[u8]) -> u64 {
        self.bytes.resize(self.bytes.len().next_multiple_of(2), 0);
        self.bytes.extend(part);
        (self.bytes.len() - part.len()) as u64
    }

    fn longs(&self, values: Vec<u64>) -> Result<Vec<u8>> {
        let all: Result<Vec<_>> = values.into_iter().map(|value| self.number(value, 4)).collect();
        Ok(all?.concat())
    }

    /// Copies the strips or tiles, and gives their new offsets.
    fn chunks(&mut self, tiff: &mut Tiff<'_>, page: &Directory, tags: [u16; 2]) -> Result<Vec<u8>> {
        let (offsets, lengths) = (tiff.numbers(page, tags[0])?, tiff.numbers(page, tags[1])?);
        if offsets.len() != lengths.len()
            || lengths.iter().try_fold(tiff.length, |left, &it| left.checked_sub(it)).is_none()
        {
            return Err(Fault::corrupt("the TIFF does not say how long its strips are"));
        }
        let mut moved = Vec::new();
        for (offset, length) in offsets.into_iter().zip(lengths) {
            moved.push(self.append(&tiff.read(offset, length)?));
        }
        self.longs(moved)
    }

    /// Copies one page, and gives the offset of its directory.
    fn page(&mut self, tiff: &mut Tiff<'_>, page: &Directory) -> Result<u64> {
        if tiff.value(page, tag::COMPRESSION, 1)? == OLD_JPEG {
            return Err(Fault::corrupt("a TIFF with old-style JPEG cannot be cut; save it again"));
        }
        let mut entries = Vec::new();
        for (name, kind, count) in page.tags().into_iter().filter(|it| !POINTERS.contains(&it.0)) {
            let (kind, mut field) = match name {
                tag::STRIP_OFFSETS => (LONG, self.chunks(tiff, page, [name, tag::STRIP_LENGTHS])?),
                tag::TILE_OFFSETS => (LONG, self.chunks(tiff, page, [name, tag::TILE_LENGTHS])?),
                _ if kind >= LONG_8 => (LONG, self.longs(tiff.numbers(page, name)?)?),
                _ => (kind, tiff.bytes(page, name)?),
            };
            if field.len() > 4 {
                let offset = self.append(&field);
                field = self.number(offset, 4)?;
            }
            field.resize(4, 0);
            let head = [self.number(name.into(), 2)?, self.number(kind.into(), 2)?];
            entries.push([head.concat(), self.number(count, 4)?, field].concat());
        }
        let count = self.number(entries.len() as u64, 2)?;
        Ok(self.append(&[count, entries.concat(), vec![0; 4]].concat()))
    }
}

pub(in crate::input) fn extract(source: &Source, pages: RangeInclusive<usize>) -> Result<Vec<u8>> {
    let (all, mut tiff) = (Directories::list(source)?.pages, Tiff::open(source)?);
    let head = if tiff.little_endian { b"II*\0\0\0\0\0" } else { b"MM\0*\0\0\0\0" };
    let mut writer = Writer { bytes: head.into(), little_endian: tiff.little_endian };
    for &offset in all.get(pages.start() - 1..*pages.end()).ok_or(Fault::Truncated)? {
        // The head and each directory end in the link to the next.
        let (link, page) = (writer.bytes.len() - 4, tiff.directory(offset)?);
        let offset = writer.page(&mut tiff, &page)?;
        let offset = writer.number(offset, 4)?;
        writer.bytes[link..link + 4].copy_from_slice(&offset);
    }
    Ok(writer.bytes)
}
