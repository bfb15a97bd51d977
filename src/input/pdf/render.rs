//! Draws a PDF page finely enough for its bars.

use super::paste::Picture;
use super::survey::{Placed, Survey};
use crate::input::colour::{Channel, Layout};
use crate::input::error::{Fault, Result};
use crate::input::page::Page;
use hayro::hayro_interpret::{InterpreterSettings, InterpreterWarning};
use hayro::hayro_syntax::page;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const POINTS_AN_INCH: f64 = 72.0;
/// The smallest standard symbol has three pixels a module at the first, and two at the second.
const DRAWING_DPI: f64 = 300.0;
const LEAST_DPI: f64 = 200.0;
/// Finer images have nothing more to show.
const MOST_DPI: f64 = 600.0;
/// A0 at the least resolution has 62 million.
const MAX_DRAWN_PIXELS: f64 = 80e6;
/// In inches. A longer page that is all one picture has that size only because it was placed at 72 ppi.
const LONGEST_PAPER: f64 = 24.0;
/// A page that is cut to its barcode is drawn at least this long, however small it is.
const LEAST_PIXELS: f64 = 400.0;
/// An image with fewer pixels across cannot hold a symbol: it is a rule, a tint or a bullet.
const LEAST_IMAGE: u32 = 95;
/// An image that is enlarged more than this has a pixel a module, which smoothing would blur.
const MAX_SMOOTHED: f64 = 2.5;

/// The pixels a point to draw with, and the page's flaw if that is too few.
fn choose_scale(page: &page::Page<'_>, survey: &Survey) -> Result<(f64, Option<Fault>)> {
    let (width, height) = page.render_dimensions();
    let unit = page.raw().get::<f64>(b"UserUnit").filter(|unit| *unit > 0.0).unwrap_or(1.0)
        / POINTS_AN_INCH;
    let [wide, tall] = [width, height].map(|points| f64::from(points) * unit);
    let pictures =
        || survey.images.iter().filter(|image| image.finest[0].max(image.finest[1]) >= LEAST_IMAGE);
    let finest = (pictures().map(Placed::density).fold(0.0, f64::max) / unit).min(MOST_DPI);
    let is_photo = wide.max(tall) > LONGEST_PAPER
        && pictures().any(|image| {
            image.area().area() > 0.8 * f64::from(width * height) && image.size[0] > 1000
        });
    let has_pixel_bars = pictures().any(|image| image.size[0].min(image.size[1]) < LEAST_IMAGE);
    let (wanted, least) = match finest == 0.0 || has_pixel_bars || (survey.has_drawing && !is_photo)
    {
        true => (finest.max(DRAWING_DPI).max(LEAST_PIXELS / wide.max(tall)), LEAST_DPI),
        false => (finest, finest.min(LEAST_DPI)),
    };
    let dpi = wanted.min((MAX_DRAWN_PIXELS / (wide * tall)).sqrt()).min(60_000.0 / wide.max(tall));
    let too_large = Fault::HugePage(2.54 * wide as f32, 2.54 * tall as f32);
    if dpi < 0.5 * least {
        Err(too_large)
    } else {
        Ok((dpi * unit, (dpi < least).then_some(too_large)))
    }
}

pub(super) fn draw<'a>(
    page: &'a page::Page<'a>,
    survey: &Survey,
    channel: Channel,
) -> Result<Page> {
    let (scale, flaw) = choose_scale(page, survey)?;
    // Before the page claims its memory, since a thread may hold only one claim.
    let odd: Vec<(&Placed, Picture)> = survey
        .images
        .iter()
        .filter_map(|image| Some((image, Picture::decode(image, channel)?)))
        .collect();
    let (width, height) = page.render_dimensions();
    let [width, height] = [width, height].map(|points| (points * scale as f32) as u64);
    let image_pixels = survey
        .images
        .iter()
        .map(|image| u64::from(image.finest[0]) * u64::from(image.finest[1]))
        .max();
    let mut drawn = Page::new(
        width,
        height,
        4 + 4 * image_pixels.unwrap_or(0) / (width * height).max(1),
        channel,
    )?;
    let failures = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&failures);
    let warning_sink = Arc::new(move |warning| {
        counter.fetch_add(
            matches!(warning, InterpreterWarning::ImageDecodeFailure).into(),
            Ordering::Relaxed,
        );
    });
    let is_enlarged = |image: &Placed| {
        image.size[0].max(image.size[1]) >= LEAST_IMAGE && scale > MAX_SMOOTHED * image.density()
    };
    let pixmap = hayro::render(
        page,
        &RenderCache::new(),
        &InterpreterSettings { warning_sink, ..InterpreterSettings::default() },
        &RenderSettings {
            force_image_interpolation: !survey.images.iter().any(is_enlarged),
            ..RenderSettings::default()
        },
        &PixmapSettings { x_scale: scale as f32, y_scale: scale as f32, bg_color: WHITE },
    );
    drawn.put(0, 0, Layout::Rgba, pixmap.data_as_u8_slice());
    let is_broken = failures.load(Ordering::Relaxed) > odd.len();
    drawn.flaw =
        flaw.or(is_broken.then(|| Fault::corrupt("an image on this page cannot be decoded")));
    for (image, picture) in odd {
        picture.paste(image, scale, &mut drawn);
    }
    Ok(drawn)
}
