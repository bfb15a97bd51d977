//! JPEG 2000, as archives keep their masters.

use super::boxes;
use super::error::{Fault, Result};
use super::page::Page;
use super::source::Source;
use crate::colour::{Channel, Layout};
use hayro_jpeg2000::{ColorSpace, DecodeSettings, DecoderContext, Image};

pub(super) fn decode(source: &Source, channel: Channel) -> Result<Page> {
    let bytes = source.bytes()?;
    let bytes = if bytes.starts_with(b"\xFF\x4F") { &bytes } else { boxes::whole(&bytes)? };
    // The size marker's capabilities say so in their second bit.
    let start = memchr::memmem::find(bytes, b"\xFF\x4F\xFF\x51");
    if start.and_then(|start| bytes.get(start + 6)).is_some_and(|high| high & 0x40 != 0) {
        let advice = "convert it with `ojph_expand -i FILE -o out.tif`";
        return Err(Fault::Unsupported { name: "high-throughput JPEG 2000".into(), advice });
    }
    // The format is made to decode from any prefix, so only the end marker shows truncation.
    memchr::memmem::rfind(bytes, b"\xFF\xD9").ok_or(Fault::Truncated)?;
    let image = Image::new(bytes, &DecodeSettings::default()).map_err(Fault::corrupt)?;
    let samples = usize::from(image.color_space().num_channels()) + usize::from(image.has_alpha());
    let layout = match image.color_space() {
        ColorSpace::CMYK if samples == 4 => Some(Layout::Cmyk),
        _ => Layout::with_samples(samples),
    };
    let layout =
        layout.ok_or_else(|| Fault::unsupported(format!("JPEG 2000 with {samples} channels")))?;
    // The decoder works on two copies in floating point.
    let mut page =
        Page::new(image.width().into(), image.height().into(), 9 * samples as u64, channel)?;
    let mut context = DecoderContext::default();
    let decoded = image.decode(&mut context).map_err(Fault::corrupt)?.data_u8();
    if decoded.len() != page.width * page.height * samples {
        return Err(Fault::corrupt("the image is not the size that its header gives"));
    }
    page.put_all(layout, decoded);
    Ok(page)
}
