//! WebP, BMP, GIF, PNM and dim 16-bit PNG, through the `image` crate.

use super::error::{Fault, Result};
use super::memory;
use super::page::Page;
use super::source::Source;
use crate::colour::{Channel, Layout};
use image::{ImageDecoder, ImageError, ImageFormat, ImageReader};
use std::error::Error;
use std::io::{Read, Seek, SeekFrom};

pub(super) fn decode(
    source: &Source,
    format: ImageFormat,
    offset: u64,
    channel: Channel,
) -> Result<Page> {
    check_header(source, format)?;
    let mut bytes = source.reader()?;
    bytes.seek(SeekFrom::Start(offset))?;
    let mut reader = ImageReader::with_format(bytes, format);
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(fault)?;
    let ((width, height), colour) = (decoder.dimensions(), decoder.color_type());
    let layout = Layout::with_samples(colour.channel_count().into())
        .ok_or_else(|| Fault::unsupported(format!("the colour type {colour:?}")))?;
    let mut page =
        Page::new(width.into(), height.into(), colour.bytes_per_pixel().into(), channel)?;
    page.orientation = decoder.orientation().unwrap_or(page.orientation);
    let mut samples = memory::zeroed(decoder.total_bytes() as usize)?;
    // The rows before any damage are in place.
    page.flaw = decoder.read_image(&mut samples).map_err(fault).err();
    if colour.bytes_per_pixel() > colour.channel_count() {
        // Scanners put 10 or 12 bits into the low ones of 16.
        let words = || samples.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair));
        let shift = 8_u32.saturating_sub(words().max().unwrap_or(0).leading_zeros());
        samples = words().map(|word| (word >> shift) as u8).collect();
    }
    page.put_all(layout, samples);
    Ok(page)
}

/// Catches what the decoders pass over or call corrupt.
fn check_header(source: &Source, format: ImageFormat) -> Result<()> {
    let mut header = Vec::new();
    source.reader()?.take(26).read_to_end(&mut header)?;
    let field = |at: usize| {
        header.get(at..).and_then(<[u8]>::first_chunk).map(|&bytes| i32::from_le_bytes(bytes))
    };
    match (format, field(4), field(14), field(18).zip(field(22))) {
        // A lossy decoder reads zeros past the end.
        (ImageFormat::WebP, Some(length), ..) if source.len()? < length.unsigned_abs().into() => {
            Err(Fault::Truncated)
        }
        (ImageFormat::Bmp, _, Some(40..), Some((width, height))) => {
            memory::check_size(width.unsigned_abs().into(), height.unsigned_abs().into()).map(drop)
        }
        _ => Ok(()),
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
