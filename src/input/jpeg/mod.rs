//! JPEG, straight to luma where the file has it.

mod baseline;
mod general;
mod header;
mod huffman;
mod samples;
mod stream;
mod transform;
pub(super) mod window;

pub(crate) use stream::Stream;

use super::error::{Fault, Result};
use super::kept::Kept;
use super::page::Page;
use crate::colour::Channel;
use baseline::{Colours, Ending};
use image::metadata::Orientation;
use zune_jpeg::zune_core::colorspace::ColorSpace;

pub(crate) fn decode(bytes: &[u8], channel: Channel) -> Result<Page> {
    let stream = Stream::parse(bytes)?;
    // A progressive file's coefficients are all held until its last scan.
    let scratch = if stream.progressive { 2 * stream.components } else { 0 };
    let is_direct = channel == Channel::Luma
        && stream.components < 4
        && stream.is_usual
        && !(stream.progressive && stream.components > 1);
    let scratch = scratch as u64 + if is_direct { 0 } else { 6 };
    let mut page = Page::new(stream.width as u64, stream.height as u64, scratch, channel)?;
    page.orientation = stream.orientation.unwrap_or(Orientation::NoTransforms);
    page.converter.coloured = stream.components > 1;
    if stream.components == 1 {
        (page.height, page.flaw) = stream.decode_luma(page.pixels_mut())?;
        return Ok(page);
    }
    let mut colours = Colours::default();
    if is_direct
        && stream.colour_space()? == ColorSpace::YCbCr
        && let Some(decoded) = stream.short_cut(page.pixels_mut(), &mut colours)
    {
        (page.height, page.flaw) = decoded;
        (page.chroma, page.converter.hidden_edges) = (colours.chroma, colours.hidden_edges);
        page.kept = Kept::Jpeg(stream.bytes);
        return Ok(page);
    }
    match stream.decode_colour() {
        Ok((layout, samples)) => {
            page.put_all(layout, samples);
            page.flaw = stream.flaw();
        }
        // One channel of what is there is better than nothing.
        Err(fault) if stream.components == 3 => {
            (page.height, page.flaw) = stream.take_short_cut(page.pixels_mut()).ok_or(fault)?;
        }
        Err(fault) => return Err(fault),
    }
    Ok(page)
}

impl Stream {
    /// Decodes the first channel. Gives the rows that there are, and what is wrong with them.
    pub fn decode_luma(&self, pixels: &mut [u8]) -> Result<(usize, Option<Fault>)> {
        match self.take_short_cut(pixels) {
            Some(decoded) => Ok(decoded),
            None if self.is_usual => {
                self.decode_into(ColorSpace::Luma, pixels).map(|()| (self.height, self.flaw()))
            }
            None => {
                let (layout, samples) = self.decode_colour()?;
                // Green stands in for luma.
                pixels
                    .iter_mut()
                    .zip(samples.chunks_exact(layout.samples()))
                    .for_each(|(grey, rgb)| *grey = rgb[1]);
                Ok((self.height, self.flaw()))
            }
        }
    }

    /// As [`Self::decode_luma`], if that can be done the quick way.
    pub fn take_short_cut(&self, pixels: &mut [u8]) -> Option<(usize, Option<Fault>)> {
        self.short_cut(pixels, &mut Colours::default())
    }

    fn short_cut(
        &self,
        pixels: &mut [u8],
        colours: &mut Colours,
    ) -> Option<(usize, Option<Fault>)> {
        let (rows, ending) =
            baseline::decode_luma(&self.bytes, pixels, colours).filter(|(rows, _)| *rows > 0)?;
        let flaw = match ending {
            Ending::Whole => None,
            // A sheet feeder's page was shorter than its header allowed for.
            Ending::AtRow if self.is_closed => None,
            Ending::AtRow | Ending::Cut => Some(Fault::Truncated),
            Ending::Damaged => Some(Fault::corrupt("part of the JPEG's data is damaged")),
        };
        Some((rows, flaw))
    }

    /// Only its end marker shows that a file of several scans has them all.
    fn flaw(&self) -> Option<Fault> {
        (!self.is_closed && self.needs_end_marker()).then_some(Fault::Truncated)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(name: &str) -> Stream {
        Stream::parse(&std::fs::read(format!("testdata/{name}")).unwrap()).unwrap()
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
            assert!(matches!(stream.take_short_cut(&mut pixels), Some((_, None))), "{name}");
            let worst = pixels.iter().zip(&expected).map(|(a, b)| a.abs_diff(*b)).max();
            assert!(worst <= Some(2), "{name}: {worst:?}");
            let excess: i32 =
                pixels.iter().zip(&expected).map(|(&a, &b)| i32::from(a) - i32::from(b)).sum();
            let bias = excess as f32 / pixels.len() as f32;
            assert!(bias.abs() < 0.05, "{name}: {bias}");
        }
    }

    #[test]
    fn a_window_has_the_general_decoders_red_and_blue() {
        for name in ["covers/back.jpg", "formats/restarts-422.jpg"] {
            let bytes = std::fs::read(format!("testdata/{name}")).unwrap();
            let page = decode(&bytes, Channel::Luma).unwrap();
            let (columns, rows) = (21..page.width, page.height / 3..page.height - 5);
            let window = crate::input::Window { columns, rows };
            let own = page.red_and_blue(&window).unwrap();
            for (own, channel) in own.iter().zip([Channel::Red, Channel::Blue]) {
                let whole = decode(&bytes, channel).unwrap();
                let rows =
                    window.rows.clone().map(|y| &whole.luma().row(y)[window.columns.clone()]);
                let errors = rows.flatten().zip(own).map(|(a, b)| usize::from(a.abs_diff(*b)));
                assert!(errors.sum::<usize>() < own.len(), "{name}, {channel:?}");
            }
        }
    }

    #[test]
    fn the_short_cut_notices_too_little_data_or_too_much() {
        let mut stream = open("covers/back.jpg");
        let (whole, mut pixels) = (stream.bytes.clone(), vec![0; stream.width * stream.height]);
        for bytes in [whole[..whole.len() - 500].to_vec(), [&whole[..], &[7; 500]].concat()] {
            stream.bytes = bytes;
            assert!(matches!(stream.take_short_cut(&mut pixels), Some((_, Some(_)))));
        }
    }
}
