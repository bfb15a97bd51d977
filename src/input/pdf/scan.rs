//! A page that is just one scan, taken as it was scanned.

use super::mend::jpeg_data;
use super::survey::{self, Placed, Survey, Visitor};
use crate::colour::{Channel, Layout};
use crate::input::error::Result;
use crate::input::page::Page;
use crate::input::{bits, jpeg};
use hayro::hayro_interpret::{Image, ImageData};
use hayro::hayro_syntax::object::{Array, Dict, Name, Stream};
use hayro::hayro_syntax::{Filter, page};
use hayro_ccitt::{DecodeSettings, EncodingMode};
use image::metadata::Orientation;

/// The pixels of a page's only image, unless it needs drawing to look right.
pub(super) fn extract<'a>(
    page: &'a page::Page<'a>,
    survey: &Survey,
    channel: Channel,
) -> Result<Option<Page>> {
    let is_plain = !survey.has_drawing && !survey.has_effects;
    let (true, [only]) = (is_plain, &survey.images[..]) else { return Ok(None) };
    let Some(orientation) = orientation_as_page(only) else { return Ok(None) };
    let mut extractor = Extractor { channel, scan: None };
    survey::walk(page, &mut extractor)?;
    let mut scan = extractor.scan.transpose()?;
    scan.iter_mut().for_each(|scan| scan.orientation = orientation);
    Ok(scan)
}

/// How the image is turned, if it has square pixels and all of it shows, square to the page.
fn orientation_as_page(image: &Placed) -> Option<Orientation> {
    let [a, b, c, d, ..] =
        image.transform.as_coeffs().map(|value| (value * image.density() * 4.0).round() as i32);
    let exif = match (a, b, c, d) {
        (4, 0, 0, 4) => 1,
        (-4, 0, 0, 4) => 2,
        (-4, 0, 0, -4) => 3,
        (4, 0, 0, -4) => 4,
        (0, 4, 4, 0) => 5,
        (0, 4, -4, 0) => 6,
        (0, -4, -4, 0) => 7,
        (0, -4, 4, 0) => 8,
        _ => return None,
    };
    Orientation::from_exif(exif)
        .filter(|_| image.clip.inflate(2.0, 2.0).contains_rect(image.area()))
}

fn is_unmasked(stream: &Stream<'_>) -> bool {
    !stream.dict().contains_key(b"SMask") && !stream.dict().contains_key(b"Mask")
}

struct Extractor {
    channel: Channel,
    scan: Option<Result<Page>>,
}

impl<'a> Visitor<'a> for Extractor {
    fn image(&mut self, image: &Image<'a, '_>) {
        let Image::Raster(raster) = image else { return };
        let stream = raster.stream();
        if !is_unmasked(stream) {
            return;
        }
        // Light bars read as well as dark ones, so a /Decode array makes no difference.
        if let Some(Ok(scan)) = jpeg_data(stream).map(|bytes| jpeg::decode(&bytes, self.channel)) {
            self.scan = Some(Ok(scan));
        } else if let Some(scan) =
            black_and_white(stream, [raster.width(), raster.height()], self.channel)
        {
            self.scan = Some(scan);
        } else {
            let scratch =
                if stream.dict().get::<u8>(b"BitsPerComponent") == Some(1) { 2 } else { 6 };
            let filled = |mut scan| {
                let mut is_filled = false;
                raster.with_rgba(
                    |data, alpha| is_filled = alpha.is_none() && fill(&mut scan, &data),
                    None,
                );
                is_filled.then_some(scan)
            };
            self.scan =
                Page::new(raster.width().into(), raster.height().into(), scratch, self.channel)
                    .map(filled)
                    .transpose();
        }
    }
}

/// A whole, plain one-bit image, without the two copies in bytes that the interpreter would make.
fn black_and_white(
    stream: &Stream<'_>,
    [width, height]: [u32; 2],
    channel: Channel,
) -> Option<Result<Page>> {
    let dict = stream.dict();
    let is_grey = dict.get::<Name<'_>>(b"ColorSpace").is_some_and(|name| &*name == b"DeviceGray");
    if !is_grey || dict.get::<u8>(b"BitsPerComponent") != Some(1) {
        return None;
    }
    let first = dict.get::<Array<'_>>(b"Decode").and_then(|range| range.iter::<f32>().next());
    let zero = if first.is_some_and(|grey| grey > 0.5) { 255 } else { 0 };
    let mut scan = match Page::new(width.into(), height.into(), 0, channel) {
        Ok(scan) => scan,
        error => return Some(error),
    };
    let rows = match stream.filters()[..] {
        [Filter::CcittFaxDecode] => {
            let listed = || dict.get::<Array<'_>>(b"DecodeParms")?.iter::<Dict<'_>>().next();
            let options = dict.get::<Dict<'_>>(b"DecodeParms").or_else(listed)?;
            let settings = fax_settings(&options, height);
            let white = if options.get(b"BlackIs1").unwrap_or(false) { zero } else { !zero };
            let rows = scan.pixels_mut().chunks_exact_mut(width as usize);
            (settings.columns == width)
                .then(|| bits::fax(&stream.raw_data(), settings, [white, !white], rows))?
        }
        [] | [Filter::FlateDecode | Filter::LzwDecode | Filter::RunLengthDecode] => {
            let packed = stream.decoded().ok()?;
            let rows = scan.pixels_mut().chunks_exact_mut(width as usize);
            let rows = rows.zip(packed.chunks_exact(width.div_ceil(8) as usize));
            rows.map(|(greys, packed)| bits::spread(packed, zero, greys)).count()
        }
        _ => return None,
    };
    (rows == scan.height).then_some(Ok(scan))
}

fn fax_settings(options: &Dict<'_>, rows: u32) -> DecodeSettings {
    DecodeSettings {
        columns: options.get(b"Columns").unwrap_or(1728),
        rows,
        end_of_block: options.get(b"EndOfBlock").unwrap_or(true),
        end_of_line: options.get(b"EndOfLine").unwrap_or(false),
        rows_are_byte_aligned: options.get(b"EncodedByteAlign").unwrap_or(false),
        encoding: match options.get::<i32>(b"K").unwrap_or(0) {
            ..0 => EncodingMode::Group4,
            0 => EncodingMode::Group3_1D,
            1.. => EncodingMode::Group3_2D,
        },
        strict: false,
    }
}

fn fill(scan: &mut Page, data: &ImageData) -> bool {
    let (layout, samples) = match data {
        ImageData::Rgb(rgb) => (Layout::Rgb, &rgb.data),
        ImageData::Luma(luma) => (Layout::Grey, &luma.data),
    };
    scan.put(0, 0, layout, samples);
    data.width() as usize == scan.width
        && samples.len() == scan.width * scan.height * layout.samples()
}
