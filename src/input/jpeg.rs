//! JPEG, straight to luma where the file has it.

use super::colour::{Channel, Layout};
use super::error::{Fault, Result};
use super::limits;
use super::page::Page;
use image::metadata::Orientation;
use std::borrow::Cow;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

/// The segment after which zune-jpeg supplies the standard Huffman tables that webcams leave out.
const MOTION_JPEG: &[u8] = b"\xFF\xD8\xFF\xE0\x00\x10AVI1\0\0\0\0\0\0\0\0\0\0";

/// A JPEG stream whose segments have been walked, because the decoder pads a truncated one in silence.
pub(super) struct Stream<'a> {
    bytes: Cow<'a, [u8]>,
    pub width: usize,
    pub height: usize,
    components: usize,
    progressive: bool,
    /// Whether stray bytes lie between segments, which is harmless but fails a strict decode.
    untidy: bool,
    orientation: Option<Orientation>,
}

pub(crate) fn decode(bytes: &[u8], channel: Channel) -> Result<Page> {
    let stream = Stream::parse(bytes)?;
    // A progressive file's coefficients are all held until its last scan.
    let scratch = if stream.progressive { 2 * stream.components } else { 0 };
    let direct = channel == Channel::Luma && stream.components < 4;
    let scratch = scratch as u64 + if direct { 0 } else { 3 };
    let mut page = Page::new(stream.width as u64, stream.height as u64, scratch, channel)?;
    page.orientation = stream.orientation.unwrap_or(Orientation::NoTransforms);
    let stored = stream.colour_space()?;
    page.converter.coloured = stored != ColorSpace::Luma;
    if stored == ColorSpace::Luma || (stored == ColorSpace::YCbCr && direct) {
        stream.decode_into(ColorSpace::Luma, page.pixels_mut())?;
    } else {
        page.put(0, 0, Layout::Rgb, &stream.decode(ColorSpace::RGB)?);
    }
    Ok(page)
}

impl<'a> Stream<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(b"\xFF\xD8") {
            return Err(Fault::corrupt("no JPEG start marker"));
        }
        let mut stream = Self {
            bytes: bytes.into(),
            width: 0,
            height: 0,
            components: 0,
            progressive: false,
            untidy: false,
            orientation: None,
        };
        let (mut rest, mut has_tables) = (&bytes[2..], false);
        loop {
            let [0xFF, marker @ 0xC0..=0xFE, high, low, ..] = *rest else {
                rest = rest.get(1..).ok_or(Fault::Truncated)?;
                stream.untidy = true;
                continue;
            };
            let length = usize::from(u16::from_be_bytes([high, low])).max(2);
            let body = rest.get(4..2 + length).ok_or(Fault::Truncated)?;
            rest = &rest[2 + length..];
            match marker {
                0xC4 => has_tables = true,
                0xC0..=0xC2 => stream.read_frame_header(marker, body)?,
                0xC3 | 0xC5..=0xC7 => return Err(Fault::unsupported("lossless or hierarchical JPEG")),
                0xC9..=0xCF => return Err(Fault::unsupported("arithmetic-coded JPEG")),
                0xE1 if body.starts_with(b"Exif\0\0") => {
                    stream.orientation = Orientation::from_exif_chunk(&body[6..]);
                }
                0xDA => break,
                _ => {}
            }
        }
        limits::check_size(stream.width as u64, stream.height as u64)?;
        let end = memchr::memmem::find(rest, b"\xFF\xD9").ok_or(Fault::Truncated)?;
        // Even a blank block of 64 pixels takes a bit.
        if end < stream.width * stream.height / (64 * 8) {
            return Err(Fault::Truncated);
        }
        if !has_tables {
            stream.bytes = [MOTION_JPEG, &bytes[2..bytes.len() - rest.len() + end + 2]].concat().into();
        }
        Ok(stream)
    }

    fn read_frame_header(&mut self, marker: u8, body: &[u8]) -> Result<()> {
        let [precision, h1, h0, w1, w0, components, ..] = *body else {
            return Err(Fault::corrupt("the JPEG frame header is too short"));
        };
        if precision != 8 {
            return Err(Fault::unsupported(format!("{precision}-bit JPEG")));
        }
        (self.width, self.height) = (u16::from_be_bytes([w1, w0]).into(), u16::from_be_bytes([h1, h0]).into());
        (self.components, self.progressive) = (components.into(), marker == 0xC2);
        Ok(())
    }

    fn decoder(&self, output: ColorSpace) -> JpegDecoder<ZCursor<&[u8]>> {
        let options = DecoderOptions::default()
            .set_max_width(self.width)
            .set_max_height(self.height)
            .set_strict_mode(!self.untidy)
            .jpeg_set_out_colorspace(output);
        JpegDecoder::new_with_options(ZCursor::new(&self.bytes), options)
    }

    /// The colour space in which the samples are stored.
    pub fn colour_space(&self) -> Result<ColorSpace> {
        let mut decoder = self.decoder(ColorSpace::RGB);
        decoder.decode_headers().map_err(fault)?;
        decoder.input_colorspace().ok_or_else(|| Fault::corrupt("no JPEG colour space"))
    }

    pub fn decode(&self, output: ColorSpace) -> Result<Vec<u8>> {
        let mut samples = limits::zeroed(self.width * self.height * output.num_components())?;
        self.decode_into(output, &mut samples)?;
        Ok(samples)
    }

    fn decode_into(&self, output: ColorSpace, samples: &mut [u8]) -> Result<()> {
        // Where the data stops early the decoder may leave the rest alone, which would show the
        // previous page. A mark at the end tells.
        let mark: Vec<u8> = (0..samples.len().min(64)).map(|i| (i * 151) as u8).collect();
        let end = samples.len() - mark.len();
        samples[end..].copy_from_slice(&mark);
        self.decoder(output).decode_into(samples).map_err(fault)?;
        if end > 0 && samples[end..] == mark { Err(Fault::Truncated) } else { Ok(()) }
    }
}

fn fault(error: DecodeErrors) -> Fault {
    match error {
        DecodeErrors::ExhaustedData => Fault::Truncated,
        other => Fault::corrupt(other.to_string().replace('"', "")),
    }
}
