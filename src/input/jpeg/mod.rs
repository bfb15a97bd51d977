//! JPEG, straight to luma where the file has it.

mod baseline;
mod huffman;

use super::colour::{Channel, Layout};
use super::error::{Fault, Result};
use super::memory;
use super::page::Page;
use image::metadata::Orientation;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

/// The segment after which zune-jpeg supplies the standard Huffman tables that webcams leave out.
const MOTION_JPEG: &[u8] = b"\xFF\xD8\xFF\xE0\x00\x10AVI1\0\0\0\0\0\0\0\0\0\0";

/// A JPEG stream whose segments have been walked, because the decoder pads a truncated one in silence.
pub(crate) struct Stream {
    bytes: Vec<u8>,
    pub width: usize,
    pub height: usize,
    components: usize,
    progressive: bool,
    /// Whether its channels are sampled and interleaved in a usual way. With any other, zune-jpeg
    /// can give garbage in silence, so a slower decoder takes it.
    pub is_usual: bool,
    /// Whether stray bytes lie between segments, which is harmless but fails a strict decode.
    untidy: bool,
    orientation: Option<Orientation>,
}

pub(crate) fn decode(bytes: Vec<u8>, channel: Channel) -> Result<Page> {
    let stream = Stream::parse(bytes)?;
    // A progressive file's coefficients are all held until its last scan.
    let scratch = if stream.progressive { 2 * stream.components } else { 0 };
    let direct = channel == Channel::Luma && stream.components < 4 && stream.is_usual;
    let scratch = scratch as u64 + if direct { 0 } else { 6 };
    let mut page = Page::new(stream.width as u64, stream.height as u64, scratch, channel)?;
    page.orientation = stream.orientation.unwrap_or(Orientation::NoTransforms);
    page.converter.coloured = stream.components > 1;
    if stream.components == 1 || (direct && stream.colour_space()? == ColorSpace::YCbCr) {
        if !stream.take_short_cut(page.pixels_mut()) {
            stream.decode_into(ColorSpace::Luma, page.pixels_mut())?;
        }
    } else {
        let (layout, samples) = stream.decode_colour()?;
        page.put(0, 0, layout, &samples);
    }
    Ok(page)
}

impl Stream {
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self> {
        if !bytes.starts_with(b"\xFF\xD8") {
            return Err(Fault::corrupt("no JPEG start marker"));
        }
        let mut stream = Self {
            bytes: Vec::new(),
            width: 0,
            height: 0,
            components: 0,
            progressive: false,
            is_usual: true,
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
                0xC3 | 0xC5..=0xC7 => {
                    return Err(Fault::unsupported("lossless or hierarchical JPEG"));
                }
                0xC9..=0xCF => return Err(Fault::unsupported("arithmetic-coded JPEG")),
                0xE1 if body.starts_with(b"Exif\0\0") => {
                    stream.orientation = Orientation::from_exif_chunk(&body[6..]);
                }
                0xDA => {
                    let is_interleaved =
                        body.first().is_some_and(|&count| usize::from(count) == stream.components);
                    stream.is_usual &= is_interleaved || stream.progressive;
                    break;
                }
                _ => {}
            }
        }
        memory::check_size(stream.width as u64, stream.height as u64)?;
        let end = memchr::memmem::find(rest, b"\xFF\xD9").ok_or(Fault::Truncated)?;
        // Even a blank block of 64 pixels takes a bit.
        if end < stream.width * stream.height / (64 * 8) {
            return Err(Fault::Truncated);
        }
        bytes.truncate(bytes.len() - rest.len() + end);
        if !has_tables {
            bytes.splice(..2, MOTION_JPEG.iter().copied());
        }
        // At an end marker the decoder makes up the rest in silence, but without one it notices
        // that the data has run out. The padding is for its reading ahead.
        let close: &[u8] =
            if stream.progressive || !stream.is_usual { b"\xFF\xD9" } else { &[0; 24] };
        bytes.reserve_exact(close.len());
        bytes.extend(close);
        Ok(Self { bytes, ..stream })
    }

    fn read_frame_header(&mut self, marker: u8, body: &[u8]) -> Result<()> {
        let [precision, h1, h0, w1, w0, components, ..] = *body else {
            return Err(Fault::corrupt("the JPEG frame header is too short"));
        };
        if precision != 8 {
            return Err(Fault::unsupported(format!("{precision}-bit JPEG")));
        }
        (self.width, self.height) =
            (u16::from_be_bytes([w1, w0]).into(), u16::from_be_bytes([h1, h0]).into());
        let sampling: Vec<u8> = body[6..].iter().skip(1).step_by(3).copied().collect();
        self.is_usual = matches!(
            sampling[..],
            [_] | [0x11 | 0x21 | 0x22, 0x11, 0x11] | [0x11, 0x11, 0x11, 0x11]
        );
        (self.components, self.progressive) = (components.into(), marker == 0xC2);
        Ok(())
    }

    fn decoder(&self, output: ColorSpace) -> JpegDecoder<ZCursor<&[u8]>> {
        let options = DecoderOptions::default()
            .set_max_width(self.width)
            .set_max_height(self.height)
            .set_strict_mode(!self.untidy)
            .jpeg_set_out_colorspace(output);
        JpegDecoder::new_with_options(ZCursor::new(self.bytes.as_slice()), options)
    }

    /// The colour space in which the samples are stored.
    pub fn colour_space(&self) -> Result<ColorSpace> {
        let mut decoder = self.decoder(ColorSpace::RGB);
        decoder.decode_headers().map_err(fault)?;
        decoder.input_colorspace().ok_or_else(|| Fault::corrupt("no JPEG colour space"))
    }

    /// The picture's colours, however they are stored.
    pub fn decode_colour(&self) -> Result<(Layout, Vec<u8>)> {
        if self.is_usual {
            return Ok((Layout::Rgb, self.decode(ColorSpace::RGB)?));
        }
        let samples =
            jpeg_decoder::Decoder::new(self.bytes.as_slice()).decode().map_err(Fault::corrupt)?;
        let layout = if self.components == 4 { Layout::Cmyk } else { Layout::Rgb };
        let is_whole = samples.len() == self.width * self.height * layout.samples();
        is_whole
            .then_some((layout, samples))
            .ok_or_else(|| Fault::unsupported("JPEG with these channels"))
    }

    pub fn decode(&self, output: ColorSpace) -> Result<Vec<u8>> {
        let mut samples = memory::zeroed(self.width * self.height * output.num_components())?;
        self.decode_into(output, &mut samples)?;
        Ok(samples)
    }

    /// Gives whether the first channel could be decoded the quick way.
    pub fn take_short_cut(&self, pixels: &mut [u8]) -> bool {
        self.is_usual && !self.progressive && baseline::decode_luma(&self.bytes, pixels).is_some()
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
        DecodeErrors::ExhaustedData | DecodeErrors::FormatStatic("Premature end of buffer") => {
            Fault::Truncated
        }
        other => Fault::corrupt(other.to_string().replace('"', "")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(name: &str) -> Stream {
        Stream::parse(std::fs::read(format!("testdata/{name}")).unwrap()).unwrap()
    }

    #[test]
    fn the_short_cut_gives_the_general_decoders_pixels() {
        for name in [
            "covers/back.jpg",
            "covers/blurred.jpg",
            "formats/restarts-422.jpg",
            "formats/exif-turned.jpg",
            "formats/grey.jpg",
        ] {
            let stream = open(name);
            let expected = stream.decode(ColorSpace::Luma).unwrap();
            let mut pixels = vec![0; expected.len()];
            assert!(stream.take_short_cut(&mut pixels), "{name}");
            let worst = pixels.iter().zip(&expected).map(|(a, b)| a.abs_diff(*b)).max();
            assert!(worst <= Some(2), "{name}: {worst:?}");
        }
    }

    #[test]
    fn the_short_cut_gives_up_on_too_little_data_or_too_much() {
        let mut stream = open("covers/back.jpg");
        let (whole, mut pixels) = (stream.bytes.clone(), vec![0; stream.width * stream.height]);
        for bytes in [whole[..whole.len() - 500].to_vec(), [&whole[..], &[7; 500]].concat()] {
            stream.bytes = bytes;
            assert!(!stream.take_short_cut(&mut pixels));
        }
    }
}
