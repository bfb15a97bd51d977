//! PNG, a row at a time, so that a large colour scan is never held in colour.

use super::common;
use super::error::{Fault, Result};
use super::memory;
use super::page::Page;
use super::source::Source;
use crate::colour::{Channel, Layout};
use image::ImageFormat;
use image::metadata::Orientation;
use png::{BitDepth, DecodingError, InterlaceInfo, Transformations};

pub(super) fn decode(source: &Source, channel: Channel) -> Result<Page> {
    let mut decoder = png::Decoder::new(source.reader()?);
    decoder.set_transformations(Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(fault)?.size();
    memory::check_size(width.into(), height.into())?;
    let mut reader = decoder.read_info().map_err(fault)?;
    let layout = Layout::with_samples(reader.output_color_type().0.samples())
        .ok_or_else(|| Fault::corrupt("unknown PNG colour type"))?;
    let mut page = Page::new(width.into(), height.into(), 0, channel)?;
    let exif = reader.info().exif_metadata.as_deref();
    page.orientation = exif.and_then(Orientation::from_exif_chunk).unwrap_or(page.orientation);
    let (mut y, mut greys) = (0, Vec::new());
    let is_deep = reader.info().bit_depth == BitDepth::Sixteen;
    let is_interlaced = reader.info().interlaced;
    if is_interlaced {
        page.pixels_mut().fill(255);
    }
    while let Some(row) = reader.next_interlaced_row().unwrap_or_else(|error| {
        page.flaw = Some(fault(error));
        None
    }) {
        if let InterlaceInfo::Adam7(pass) = row.interlace() {
            greys.resize(row.data().len() / layout.samples(), 0);
            page.converter.convert(layout, row.data(), &mut greys);
            png::expand_interlaced_row(page.pixels_mut(), width as usize, &greys, pass, 8);
        } else {
            page.put(0, y, layout, row.data());
        }
        y += 1;
    }
    // An animation's first frame may be smaller than the header says.
    if !is_interlaced {
        // A file that stops after its last row has lost nothing.
        page.flaw = (y < page.height).then(|| page.flaw.take().unwrap_or(Fault::Truncated));
        page.height = y;
    }
    if is_deep && page.flaw.is_none() && page.bits_in_use().is_some() {
        drop(page);
        return common::decode(source, ImageFormat::Png, 0, channel);
    }
    Ok(page)
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::IoError(error) => error.into(),
        DecodingError::LimitsExceeded => Fault::Memory,
        other => Fault::corrupt(other),
    }
}
