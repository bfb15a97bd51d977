//! TIFF: a `directory` of tags gives each page's `description`, its strips or tiles are unpacked
//! by `compression`, and their `samples` become pixels. A `fax` needs neither step.

mod compression;
mod description;
mod directory;
#[cfg(feature = "cli")]
mod extract;
mod fax;
mod old_jpeg;
mod samples;

use super::error::{Fault, Result};
use super::jpeg;
use super::page::Page;
use super::source::Source;
use crate::colour::Channel;
use description::{Description, FAX};
use directory::{Tiff, tag};
#[cfg(feature = "cli")]
pub(super) use extract::extract;
use std::collections::HashSet;

/// Where each page of a TIFF is described.
pub(super) struct Directories {
    pages: Vec<u64>,
}

impl Directories {
    pub fn list(source: &Source) -> Result<Self> {
        let mut tiff = Tiff::open(source)?;
        let (mut pages, mut seen, mut next) = (Vec::new(), HashSet::new(), tiff.first);
        while next != 0 && seen.insert(next) {
            // A broken directory stays in the list, to be reported as that page's error.
            let Ok(directory) = tiff.directory(next) else {
                pages.push(next);
                break;
            };
            let is_thumbnail_or_mask =
                tiff.value(&directory, tag::SUBFILE_TYPE, 0).is_ok_and(|kind| kind & 0b101 != 0);
            if !is_thumbnail_or_mask {
                pages.push(next);
            }
            next = directory.next;
        }
        match (pages.is_empty(), tiff.first) {
            (true, 0) => Err(Fault::corrupt("the TIFF has no pages")),
            (true, first) => Ok(Self { pages: vec![first] }),
            _ => Ok(Self { pages }),
        }
    }

    pub fn count(&self) -> usize {
        self.pages.len()
    }

    pub fn decode(&self, source: &Source, index: usize, channel: Channel) -> Result<Page> {
        let mut tiff = Tiff::open(source)?;
        let directory = tiff.directory(self.pages[index])?;
        let mut image = Description::read(&mut tiff, &directory)?;
        let page = unpack(&mut tiff, &image, channel);
        match page {
            // An old-style JPEG's strips may merely point into one whole stream.
            Ok(Page { flaw: Some(_), .. }) | Err(_) if image.old_jpeg_start != 0 => {
                drop(page);
                let whole = tiff.read(
                    image.old_jpeg_start,
                    (4 * image.width * image.height) as u64 + (1 << 16),
                )?;
                let whole = jpeg::decode(&whole, channel).ok().filter(|page| page.flaw.is_none());
                whole.map_or_else(|| unpack(&mut tiff, &image, channel), Ok)
            }
            Ok(page) if image.bits == 16 => {
                let Some(bits) = page.bits_in_use() else { return Ok(page) };
                drop(page);
                image.used_bits = bits;
                unpack(&mut tiff, &image, channel)
            }
            page => page,
        }
    }
}

fn unpack(tiff: &mut Tiff<'_>, image: &Description, channel: Channel) -> Result<Page> {
    let [wide, tall] = image.pixel_shape;
    let (width, height) = (image.width as u64, image.height as u64);
    let mut page =
        Page::new(width * wide as u64, height * tall as u64, image.scratch_a_pixel(), channel)?;
    page.orientation = image.orientation;
    let per_plane = image.chunks.len() / image.planes();
    for index in 0..per_plane {
        let [x, y, columns, rows] = image.chunk_area(index);
        let mut planes = Vec::new();
        for plane in 0..image.planes() {
            let [offset, count] = image.chunks[plane * per_plane + index];
            let mut stored = tiff.read(offset, count)?;
            if image.reversed_bits {
                stored.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            }
            let flaw = if FAX.contains(&image.compression) {
                fax::draw(image, index, &stored, &mut page)
            } else {
                let (bytes, flaw) = compression::unpack(image, stored, rows)?;
                planes.push(bytes);
                flaw
            };
            let is_cut = offset.saturating_add(count) > tiff.length;
            page.flaw =
                page.flaw.take().or(flaw.map(|flaw| if is_cut { Fault::Truncated } else { flaw }));
        }
        let mut pixels = samples::Pixels::new(image);
        for row in (0..rows).filter(|_| !planes.is_empty()) {
            let (layout, samples) = pixels.row(&planes, row, columns);
            page.put(x, (y + row) * tall, layout, samples);
        }
    }
    square_pixels(&mut page, wide, tall);
    Ok(page)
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
