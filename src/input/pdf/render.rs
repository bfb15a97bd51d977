//! Draws a PDF page finely enough for its bars.

use super::survey::{Placed, Survey};
use crate::colour::{Channel, Layout};
use crate::input::error::{Fault, Result};
use crate::input::memory;
use crate::input::page::{Page, PreviewTest};
use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_interpret::{InterpreterSettings, InterpreterWarning};
use hayro::hayro_syntax::page;
use hayro::kurbo::Affine;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{PixmapMut, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use multiversion::multiversion;
use std::cell::Cell;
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
/// In inches. A longer page that is all one picture has that size only because it was placed at 72
/// ppi.
const LONGEST_PAPER: f64 = 24.0;
/// A page that is cut to its barcode is drawn at least this long, however small it is.
const LEAST_PIXELS: f64 = 400.0;
/// An image with fewer pixels across cannot hold a symbol: it is a rule, a tint or a bullet.
const LEAST_IMAGE: u32 = 95;
/// An image that is enlarged more than this has a pixel a module, which smoothing would blur.
const MAX_SMOOTHED: f64 = 2.5;

/// A preview is drawn at this share of the scale, which is where the search of a page begins.
const PREVIEW: f64 = 0.5;
/// Smaller pages are searched at full size, and are quickly drawn.
const MIN_PREVIEWED_PIXELS: f64 = 2e6;
const MAX_SPARE_BYTES: usize = 40 << 20;
/// The renderer keeps each soft mask at the size of what it draws, so a page with many is drawn in
/// bands, whose masks take no more than this.
const MAX_MASK_BYTES: u64 = 128 << 20;

thread_local! {
    /// The last page's colours. Fresh memory would cost as much as drawing does.
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// The pixels a point to draw with, and the page's flaw if that is too few.
fn choose_scale(page: &page::Page<'_>, survey: &Survey) -> Result<(f64, Option<Fault>)> {
    let (width, height) = page.render_dimensions();
    let unit = page.raw().get::<f64>(b"UserUnit").filter(|unit| *unit > 0.0).unwrap_or(1.0)
        / POINTS_AN_INCH;
    let [wide, tall] = [width, height].map(|points| f64::from(points) * unit);
    let pictures =
        || survey.images.iter().filter(|image| image.finest[0].max(image.finest[1]) >= LEAST_IMAGE);
    let dpi_of = |image: &Placed| (image.density() / unit).min(MOST_DPI);
    let finest = pictures().map(dpi_of).fold(0.0, f64::max);
    // On a page that is sized in pixels, an inch means nothing, so only the photo can set the
    // scale.
    let is_photo = |image: &&Placed| {
        wide.max(tall) > LONGEST_PAPER
            && image.area().area() > 0.8 * f64::from(width * height)
            && image.size[0] > 1000
    };
    let photo = pictures().filter(is_photo).map(dpi_of).reduce(f64::max);
    let has_pixel_bars = pictures().any(|image| image.size[0].min(image.size[1]) < LEAST_IMAGE);
    let (wanted, least) = match photo {
        Some(photo) => (finest, photo.min(LEAST_DPI)),
        None if finest == 0.0 || has_pixel_bars || survey.has_drawing => {
            (finest.max(DRAWING_DPI).max(LEAST_PIXELS / wide.max(tall)), LEAST_DPI)
        }
        None => (finest, finest.min(LEAST_DPI)),
    };
    let dpi = wanted.min((MAX_DRAWN_PIXELS / (wide * tall)).sqrt()).min(60_000.0 / wide.max(tall));
    let too_large = Fault::HugePage(2.54 * wide as f32, 2.54 * tall as f32);
    if dpi < 0.5 * least {
        Err(too_large)
    } else {
        Ok((dpi * unit, (dpi < least).then_some(too_large)))
    }
}

/// Draws a page, or gives only a preview of it if `preview_test` finds nothing in that. With it
/// comes its scale, in pixels a point.
pub(super) fn draw<'a>(
    page: &'a page::Page<'a>,
    survey: &Survey,
    channel: Channel,
    preview_test: Option<PreviewTest>,
) -> Result<(Page, f64)> {
    let ((scale, flaw), cache) = (choose_scale(page, survey)?, RenderCache::new());
    let (width, height) = page.render_dimensions();
    // Images need their own fineness, and cost as much to decode for a preview.
    if let Some(is_wanted) = preview_test
        && survey.images.is_empty()
        && !survey.has_effects
        && !survey.hatching.is_found()
        && flaw.is_none()
        && f64::from(width * height) * scale * scale > MIN_PREVIEWED_PIXELS
    {
        let mut preview = draw_at(page, survey, channel, PREVIEW * scale, &cache)?;
        preview.is_preview = true;
        // Bars in colour can be too faint in grey to show at half the size.
        if !preview.converter.coloured && !is_wanted(preview.luma()) {
            return Ok((preview, PREVIEW * scale));
        }
    }
    let mut drawn = draw_at(page, survey, channel, scale, &cache)?;
    drawn.flaw = flaw.or(drawn.flaw.take());
    Ok((drawn, scale))
}

fn draw_at<'a>(
    page: &'a page::Page<'a>,
    survey: &Survey,
    channel: Channel,
    scale: f64,
    cache: &RenderCache<'a>,
) -> Result<Page> {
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
    let is_broken = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_broken);
    let warning_sink = Arc::new(move |warning| {
        flag.fetch_or(matches!(warning, InterpreterWarning::ImageDecodeFailure), Ordering::Relaxed);
    });
    let is_enlarged = |image: &Placed| {
        image.size[0].max(image.size[1]) >= LEAST_IMAGE && scale > MAX_SMOOTHED * image.density()
    };
    let interpreter = InterpreterSettings { warning_sink, ..InterpreterSettings::default() };
    let settings = RenderSettings {
        force_image_interpolation: !survey.images.iter().any(is_enlarged),
        hinting: false,
        ..RenderSettings::default()
    };
    let band = match survey.soft_masks as u64 {
        0 => height,
        masks => (MAX_MASK_BYTES / (masks * width)).max(1),
    };
    let to_pixels = Affine::scale(scale) * page.initial_transform(true).to_kurbo();
    for top in (0..height).step_by(band as usize) {
        let mut scene = RenderContext::new(width as u16, band.min(height - top) as u16);
        let transform = Affine::translate((0.0, -(top as f64))) * to_pixels;
        hayro::render_into(page, cache, &interpreter, &settings, &mut scene, transform);
        rasterise(scene, top as usize, &mut drawn)?;
    }
    let broken = || Fault::corrupt("an image on this page cannot be decoded");
    drawn.flaw = is_broken.load(Ordering::Relaxed).then(broken);
    Ok(drawn)
}

/// Fills the page's rows from `top` on.
fn rasterise(mut scene: RenderContext, top: usize, drawn: &mut Page) -> Result<()> {
    let (mut colours, length) = (SPARE.take(), 4 * drawn.width * usize::from(scene.height()));
    if colours.len() < length {
        colours = memory::zeroed(length)?;
    }
    let pixmap = PixmapMut::new(scene.width(), scene.height(), &mut colours[..length]);
    let settings =
        RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..Default::default() };
    scene.flush();
    scene.render_with(pixmap.ok_or(Fault::Memory)?, &mut Resources::default(), settings);
    for (y, row) in (top..).zip(colours[..length].chunks_exact(4 * drawn.width)) {
        let start = y * drawn.width;
        if !take_greys(row, &mut drawn.pixels_mut()[start..]) {
            drawn.put(0, y, Layout::Rgba, row);
        }
    }
    if colours.len() <= MAX_SPARE_BYTES {
        SPARE.set(colours);
    }
    Ok(())
}

/// Copies opaque pixels as if they had no colour, as on most pages, and gives whether that is so.
#[multiversion(targets("x86_64+avx2"))]
fn take_greys(colours: &[u8], greys: &mut [u8]) -> bool {
    let mut differences = 0;
    for (grey, &pixel) in greys.iter_mut().zip(colours.as_chunks().0) {
        let pixel = u32::from_le_bytes(pixel);
        *grey = pixel as u8;
        differences |= pixel ^ (pixel >> 8);
    }
    differences & 0xFFFF == 0
}
