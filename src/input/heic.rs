//! HEIC, as phones save their photos.

use super::boxes;
use super::error::{Fault, Result};
use super::limits::MAX_PIXELS;
use super::page::Page;
use super::source::Source;
use crate::colour::{Channel, Layout};
use heic_rs::{ChromaFormat, DecodeOptions, Error, PixelLayout};

pub(super) fn decode(source: &Source, channel: Channel) -> Result<Page> {
    let bytes = source.bytes()?;
    let bytes = boxes::whole(&bytes)?;
    let info = heic_rs::probe(bytes).map_err(|error| fault(error, None))?;
    let mut page = Page::new(info.width.into(), info.height.into(), 10, channel)?;
    let options =
        DecodeOptions::default().with_layout(PixelLayout::Rgba8).with_max_pixels(Some(MAX_PIXELS));
    let image =
        heic_rs::decode(bytes, &options).map_err(|error| fault(error, Some(info.chroma)))?;
    if (image.width, image.height) != (info.width, info.height) {
        return Err(Fault::corrupt("the image is not the size that its header gives"));
    }
    page.put_all(Layout::Rgba, image.data);
    Ok(page)
}

/// The decoder takes the variants that it does not know for damage.
fn fault(error: Error, chroma: Option<ChromaFormat>) -> Fault {
    let name = match (error, chroma) {
        (_, Some(ChromaFormat::Yuv422)) => "HEIC with 4:2:2 colour".into(),
        (_, Some(ChromaFormat::Yuv444)) => "HEIC with 4:4:4 colour".into(),
        (Error::Unsupported(what), _) => format!("this HEIC ({what})"),
        (other, _) => return Fault::corrupt(other),
    };
    Fault::Unsupported { name, advice: "convert it with `heif-convert FILE out.png`" }
}
