//! TIFF. The `tiff` crate reads the directories; it cannot unpack palettes, Group 3 or reversed
//! bits, so the strips and tiles are unpacked here.

mod compression;
mod description;
mod samples;

use super::colour::Channel;
use super::error::{Fault, Result};
use super::jpeg;
use super::page::Page;
use super::source::Source;
use description::{Description, OLD_JPEG};
use std::collections::HashSet;
use std::io::{Read, Seek, SeekFrom};
use tiff::decoder::Decoder;
use tiff::tags::{IfdPointer, Tag};
use tiff::{TiffError, TiffUnsupportedError};

/// Where each page of a TIFF is described.
pub(super) struct Directories {
    pages: Vec<IfdPointer>,
}

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => error.into(),
            TiffError::UnsupportedError(TiffUnsupportedError::UnknownInterpretation) => {
                Self::unsupported("TIFF with an unknown colour model")
            }
            TiffError::UnsupportedError(error) => Self::unsupported(format!("this TIFF ({error})")),
            other => Self::corrupt(other),
        }
    }
}

impl Directories {
    pub fn list(source: &Source) -> Result<Self> {
        let mut decoder = Decoder::new(source.reader()?)?;
        let (mut pages, mut seen) = (Vec::new(), HashSet::new());
        let first = decoder.ifd_pointer();
        let mut next = first;
        while let Some(pointer) = next.filter(|pointer| seen.insert(pointer.0)) {
            // A broken directory stays in the list, to be reported as that page's error.
            let Ok(directory) = decoder.read_directory(pointer) else {
                pages.push(pointer);
                break;
            };
            let kind = decoder
                .read_directory_tags(&directory)
                .find_tag_unsigned::<u32>(Tag::NewSubfileType);
            let is_thumbnail_or_mask = kind.is_ok_and(|kind| kind.unwrap_or(0) & 0b101 != 0);
            if !is_thumbnail_or_mask {
                pages.push(pointer);
            }
            next = directory.next();
        }
        if pages.is_empty() {
            pages.push(first.ok_or_else(|| Fault::corrupt("the TIFF has no pages"))?);
        }
        Ok(Self { pages })
    }

    pub fn count(&self) -> usize {
        self.pages.len()
    }

    pub fn decode(&self, source: &Source, index: usize, channel: Channel) -> Result<Page> {
        let mut decoder = Decoder::new(source.reader()?)?;
        let directory = decoder.read_directory(self.pages[index])?;
        let order = decoder.byte_order();
        let image = Description::read(&mut decoder.read_directory_tags(&directory), order)?;
        let (file, length) = (decoder.inner(), source.len()?);
        let mut read = |[offset, count]: [u64; 2]| {
            if offset.saturating_add(count) > length {
                return Err(Fault::Truncated);
            }
            let mut bytes = super::memory::zeroed(count as usize)?;
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(&mut bytes)?;
            Ok(bytes)
        };
        if image.compression == OLD_JPEG {
            let start = image.old_jpeg_start.unwrap_or(image.chunks[0][0]);
            let end =
                image.chunks.iter().map(|[offset, count]| offset.saturating_add(*count)).max();
            let whole = read([start, end.unwrap_or(0).saturating_sub(start)])?;
            return jpeg::decode(whole, channel)
                .map_err(|_| Fault::unsupported("old-style JPEG in TIFF"));
        }
        let [wide, tall] = image.pixel_shape;
        let (width, height) = (image.width as u64, image.height as u64);
        let mut page =
            Page::new(width * wide as u64, height * tall as u64, image.scratch_a_pixel(), channel)?;
        page.orientation = image.orientation;
        let per_plane = image.chunks.len() / image.planes();
        for index in 0..per_plane {
            let [x, y, columns, rows] = image.chunk_area(index);
            let plane = |plane| {
                compression::unpack(&image, read(image.chunks[plane * per_plane + index])?, rows)
            };
            let planes = (0..image.planes()).map(plane).collect::<Result<Vec<_>>>()?;
            let mut pixels = samples::Pixels::new(&image);
            for row in 0..rows {
                let (layout, samples) = pixels.row(&planes, row, columns);
                page.put(x, (y + row) * tall, layout, samples);
            }
        }
        square_pixels(&mut page, wide, tall);
        Ok(page)
    }
}

/// Repeats each pixel of a fax, whose rows were put at the start of their places.
fn square_pixels(page: &mut Page, wide: usize, tall: usize) {
    let width = page.width;
    for rows in page.pixels_mut().chunks_exact_mut(width * tall) {
        if wide > 1 {
            (0..width).rev().for_each(|x| rows[x] = rows[x / wide]);
        }
        (1..tall).for_each(|copy| rows.copy_within(..width, copy * width));
    }
}
