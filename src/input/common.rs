//! WebP, BMP, GIF and PNM, through the `image` crate.

use super::colour::{Channel, Layout};
use super::error::{Fault, Result};
use super::limits;
use super::page::Page;
use super::source::Source;
use image::{ImageDecoder, ImageError, ImageFormat, ImageReader};
use std::error::Error;

pub(super) fn decode(source: &Source, format: ImageFormat, channel: Channel) -> Result<Page> {
    if format == ImageFormat::WebP {
        check_riff_length(source)?;
    }
    let mut reader = ImageReader::with_format(source.reader()?, format);
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(fault)?;
    let ((width, height), colour) = (decoder.dimensions(), decoder.color_type());
    let layout = Layout::with_samples(colour.channel_count().into())
        .ok_or_else(|| Fault::unsupported(format!("the colour type {colour:?}")))?;
    let mut page =
        Page::new(width.into(), height.into(), colour.bytes_per_pixel().into(), channel)?;
    page.orientation = decoder.orientation().unwrap_or(page.orientation);
    let mut samples = limits::zeroed(decoder.total_bytes() as usize)?;
    decoder.read_image(&mut samples).map_err(fault)?;
    if colour.bytes_per_pixel() > colour.channel_count() {
        samples = samples
            .as_chunks()
            .0
            .iter()
            .map(|&pair| (u16::from_ne_bytes(pair) >> 8) as u8)
            .collect();
    }
    page.put(0, 0, layout, &samples);
    Ok(page)
}

/// A lossy WebP decoder reads zeros past the end, so truncation has to be seen from the header.
fn check_riff_length(source: &Source) -> Result<()> {
    let mut header = [0; 8];
    source.reader()?.read_exact(&mut header)?;
    let [_, _, _, _, length @ ..] = header;
    if source.len()? < u64::from(u32::from_le_bytes(length)) {
        Err(Fault::Truncated)
    } else {
        Ok(())
    }
}

fn fault(error: ImageError) -> Fault {
    let says_so = |cause: &dyn Error| cause.to_string().to_lowercase().contains("end of file");
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(error) => Fault::unsupported(format!("this variant ({error})")),
        other if says_so(&other) => Fault::Truncated,
        other => Fault::corrupt(other),
    }
}
