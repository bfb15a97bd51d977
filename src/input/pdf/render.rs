//! A PDF page to pixels: a scan as it was scanned, anything else drawn finely enough for its bars.

use super::survey;
use crate::input::colour::{Channel, Layout};
use crate::input::error::{Fault, Result};
use crate::input::page::Page;
use crate::input::{jpeg, memory};
use hayro::hayro_interpret::{Image, ImageData, InterpreterSettings, InterpreterWarning};
use hayro::hayro_syntax::{Filter, page};
use hayro::kurbo::{Affine, Rect};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use image::metadata::Orientation;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const POINTS_AN_INCH: f64 = 72.0;
/// The smallest standard symbol has three pixels a module at the first, and two at the second.
const DRAWING_DPI: f64 = 300.0;
const LEAST_DPI: f64 = 200.0;
/// Finer images have nothing more to show.
const MOST_DPI: f64 = 600.0;
/// A0 at the least resolution has 62 million.
const MAX_DRAWN_PIXELS: f64 = 80e6;

/// An image on a page.
struct Placed {
    size: [u32; 2],
    transform: Affine,
}

pub(super) fn draw<'a>(page: &'a page::Page<'a>, channel: Channel) -> Result<Page> {
    let mut images = Vec::new();
    let has_drawing = survey::walk(page, |image, transform| {
        images.push(Placed { size: [image.width(), image.height()], transform });
    });
    for Placed { size: [width, height], .. } in &images {
        memory::check_size((*width).max(1).into(), (*height).max(1).into())?;
    }
    if let (false, [only]) = (has_drawing, &images[..])
        && let Some(orientation) = only.orientation_as_page(page)
        && let Some(mut scan) = extract(page, channel).transpose()?
    {
        scan.orientation = orientation;
        return Ok(scan);
    }
    // Too few pixels across for a symbol: a rule, a tint or a bullet.
    let pictures = images.iter().filter(|image| image.size[0].max(image.size[1]) >= 95);
    let finest = pictures.map(Placed::dpi).fold(0.0, f64::max).min(MOST_DPI);
    let (wanted, least) = match has_drawing || finest == 0.0 {
        true => (finest.max(DRAWING_DPI), LEAST_DPI),
        false => (finest, finest.min(LEAST_DPI)),
    };
    let (width, height) = page.render_dimensions();
    let [wide, tall] = [width, height].map(|points| f64::from(points) / POINTS_AN_INCH);
    let dpi = wanted.min((MAX_DRAWN_PIXELS / (wide * tall)).sqrt()).min(60_000.0 / wide.max(tall));
    if dpi < least {
        return Err(Fault::HugePage(2.54 * wide as f32, 2.54 * tall as f32));
    }
    let image_pixels: f64 = images
        .iter()
        .map(|image| f64::from(image.size[0]) * f64::from(image.size[1]))
        .fold(0.0, f64::max);
    rasterise(
        page,
        (dpi / POINTS_AN_INCH) as f32,
        4 + (4.0 * image_pixels / (wide * tall * dpi * dpi)) as u64,
        channel,
    )
}

impl Placed {
    fn dpi(&self) -> f64 {
        let [a, b, c, d, ..] = self.transform.as_coeffs();
        POINTS_AN_INCH / a.hypot(b).min(c.hypot(d))
    }

    /// How the image is turned, if it has square pixels and lies on the page, square to its edges.
    fn orientation_as_page(&self, page: &page::Page<'_>) -> Option<Orientation> {
        let (width, height) = page.render_dimensions();
        let sheet = Rect::new(0.0, 0.0, width.into(), height.into()).inflate(2.0, 2.0);
        let area = self.transform.transform_rect_bbox(Rect::new(
            0.0,
            0.0,
            self.size[0].into(),
            self.size[1].into(),
        ));
        let [a, b, c, d, ..] = self
            .transform
            .as_coeffs()
            .map(|value| (value * self.dpi() / POINTS_AN_INCH * 4.0).round() as i32);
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
        Orientation::from_exif(exif).filter(|_| sheet.contains_rect(area))
    }
}

/// The pixels of a page's only image, unless it needs drawing to look right.
fn extract<'a>(page: &'a page::Page<'a>, channel: Channel) -> Option<Result<Page>> {
    let mut extracted = None;
    survey::walk(page, |image, _| {
        let Image::Raster(raster) = image else { return };
        let stream = raster.stream();
        let is_plain = ["Decode", "SMask", "Mask"]
            .iter()
            .all(|key| !stream.dict().contains_key(key.as_bytes()));
        if is_plain && matches!(stream.filters()[..], [Filter::DctDecode]) {
            extracted = jpeg::decode(stream.raw_data().into_owned(), channel).ok().map(Ok);
        }
        if is_plain && extracted.is_none() {
            let is_bilevel = stream.dict().get::<u8>(b"BitsPerComponent") == Some(1);
            let scan = Page::new(
                raster.width().into(),
                raster.height().into(),
                if is_bilevel { 2 } else { 6 },
                channel,
            );
            extracted = scan
                .map(|mut scan| {
                    let mut filled = false;
                    raster.with_rgba(
                        |data, alpha| filled = alpha.is_none() && fill(&mut scan, &data),
                        None,
                    );
                    filled.then_some(scan)
                })
                .transpose();
        }
    });
    extracted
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

fn rasterise<'a>(
    page: &'a page::Page<'a>,
    scale: f32,
    scratch_a_pixel: u64,
    channel: Channel,
) -> Result<Page> {
    let (width, height) = page.render_dimensions();
    let mut drawn =
        Page::new((width * scale) as u64, (height * scale) as u64, scratch_a_pixel, channel)?;
    let broken = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&broken);
    let warning_sink = Arc::new(move |warning| {
        flag.fetch_or(matches!(warning, InterpreterWarning::ImageDecodeFailure), Ordering::Relaxed);
    });
    let pixmap = hayro::render(
        page,
        &RenderCache::new(),
        &InterpreterSettings { warning_sink, ..InterpreterSettings::default() },
        &RenderSettings { force_image_interpolation: true, ..RenderSettings::default() },
        &PixmapSettings { x_scale: scale, y_scale: scale, bg_color: WHITE },
    );
    if broken.load(Ordering::Relaxed) {
        return Err(Fault::corrupt("an image on this page cannot be decoded"));
    }
    drawn.put(0, 0, Layout::Rgba, pixmap.data_as_u8_slice());
    Ok(drawn)
}
