//! HEIC, as phones save their photos.

use super::colour::{Channel, Layout};
use super::error::{Fault, Result};
use super::limits::MAX_PIXELS;
use super::page::Page;
use super::source::Source;
use heic_rs::{DecodeOptions, PixelLayout};

pub(super) fn decode(source: &Source, channel: Channel) -> Result<Page> {
    let bytes = source.bytes()?;
    check_boxes(&bytes)?;
    let info = heic_rs::probe(&bytes).map_err(Fault::corrupt)?;
    let mut page = Page::new(info.width.into(), info.height.into(), 10, channel)?;
    let options =
        DecodeOptions::default().with_layout(PixelLayout::Rgba8).with_max_pixels(Some(MAX_PIXELS));
    let image = heic_rs::decode(&bytes, &options).map_err(Fault::corrupt)?;
    if (image.width, image.height) != (info.width, info.height) {
        return Err(Fault::corrupt("the image is not the size that its header gives"));
    }
    page.put(0, 0, Layout::Rgba, &image.data);
    Ok(page)
}

/// Checks that the boxes of a HEIC or JPEG 2000 file end where the file does.
pub(super) fn check_boxes(mut bytes: &[u8]) -> Result<()> {
    while let [a, b, c, d, _, _, _, _, rest @ ..] = bytes {
        let length = match u32::from_be_bytes([*a, *b, *c, *d]) {
            0 => return Ok(()),
            1 => u64::from_be_bytes(*rest.first_chunk().ok_or(Fault::Truncated)?),
            length => length.into(),
        };
        bytes = bytes.get(length.max(8) as usize..).ok_or(Fault::Truncated)?;
    }
    Ok(())
}
