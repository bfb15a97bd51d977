//! Any JPEG, through zune-jpeg or, for unusual layouts, jpeg-decoder.

use super::stream::Stream;
use crate::colour::Layout;
use crate::input::error::{Fault, Result};
use crate::input::memory;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

impl Stream {
    fn decoder<'a>(&self, bytes: &'a [u8], output: ColorSpace) -> JpegDecoder<ZCursor<&'a [u8]>> {
        let options = DecoderOptions::default()
            .set_max_width(self.width)
            .set_max_height(self.height)
            .set_strict_mode(self.is_closed || !self.progressive)
            .jpeg_set_out_colorspace(output);
        JpegDecoder::new_with_options(ZCursor::new(bytes), options)
    }

    /// The stream with an end marker, without which the decoders take it for unfinished. In its
    /// strict mode, zune-jpeg notices a marker that comes before the picture's end.
    fn ended(&self) -> Result<Vec<u8>> {
        // Even a blank block of 64 pixels takes a bit.
        if self.bytes.len() < self.width * self.height / (64 * 8) {
            return Err(Fault::Truncated);
        }
        Ok([&self.bytes[..], b"\xFF\xD9"].concat())
    }

    /// Whether its decoder cannot tell from the data alone where the picture ends.
    pub(super) fn needs_end_marker(&self) -> bool {
        self.progressive || !self.is_usual || self.components == 4
    }

    /// The colour space in which the samples are stored.
    pub fn colour_space(&self) -> Result<ColorSpace> {
        let mut decoder = self.decoder(&self.bytes, ColorSpace::RGB);
        decoder.decode_headers().map_err(fault)?;
        decoder.input_colorspace().ok_or_else(|| Fault::corrupt("no JPEG colour space"))
    }

    /// The picture's colours, however they are stored.
    pub fn decode_colour(&self) -> Result<(Layout, Vec<u8>)> {
        let (layout, mut samples) = self.decode_as_adobe()?;
        if layout == Layout::Cmyk && is_inverted(&samples) {
            samples.iter_mut().for_each(|ink| *ink = !*ink);
        }
        Ok((layout, samples))
    }

    /// The same, but inks are taken to be stored as their absence, as Adobe's programs have it.
    pub(super) fn decode_as_adobe(&self) -> Result<(Layout, Vec<u8>)> {
        if self.is_usual && self.components < 4 {
            return Ok((Layout::Rgb, self.decode(ColorSpace::RGB)?));
        }
        let samples = jpeg_decoder::Decoder::new(&self.ended()?[..]).decode().map_err(|error| {
            if self.is_closed { Fault::corrupt(error) } else { Fault::Truncated }
        })?;
        let layout = if self.components == 4 { Layout::Cmyk } else { Layout::Rgb };
        if samples.len() != self.width * self.height * layout.samples() {
            return Err(Fault::unsupported("JPEG with these channels"));
        }
        Ok((layout, samples))
    }

    pub fn decode(&self, output: ColorSpace) -> Result<Vec<u8>> {
        let mut samples = memory::zeroed(self.width * self.height * output.num_components())?;
        self.decode_into(output, &mut samples)?;
        Ok(samples)
    }

    pub(super) fn decode_into(&self, output: ColorSpace, samples: &mut [u8]) -> Result<()> {
        // Where the data stops early the decoder may leave the rest alone, which would show the
        // previous page. A mark at the end tells.
        let mark: Vec<u8> = (0..samples.len().min(64)).map(|i| (i * 151) as u8).collect();
        let end = samples.len() - mark.len();
        samples[end..].copy_from_slice(&mark);
        self.decoder(&self.ended()?, output).decode_into(samples).map_err(fault)?;
        if end > 0 && samples[end..] == mark { Err(Fault::Truncated) } else { Ok(()) }
    }
}

/// Some programs store ink and others its absence, and the file does not say which. Taken the wrong
/// way, a picture has far more ink than any press could print.
pub(super) fn is_inverted(inks: &[u8]) -> bool {
    let pixels = || inks.as_chunks::<4>().0.iter().step_by(61);
    let total = |pixel: &[u8; 4]| pixel.iter().map(|&ink| u32::from(ink)).sum::<u32>();
    let black = |ink: fn(u8) -> u8| {
        pixels()
            .filter(|pixel| ink(pixel[3]) > 240 || pixel[..3].iter().all(|&part| ink(part) > 240))
            .count()
    };
    match black(|ink| ink).cmp(&black(|ink| !ink)) {
        std::cmp::Ordering::Equal => {
            pixels().filter(|pixel| total(pixel) > 2 * 255).count() > pixels().count() / 2
        }
        order => order.is_gt(),
    }
}

fn fault(error: DecodeErrors) -> Fault {
    match error {
        DecodeErrors::ExhaustedData
        | DecodeErrors::FormatStatic("Premature marker in JPEG scan") => Fault::Truncated,
        other => Fault::corrupt(other.to_string().replace('"', "")),
    }
}
