//! Walks a page's content without drawing it, to learn what it holds and what drawing would cost.

use super::hatching::Hatching;
use super::unpacked;
use crate::input::error::{Fault, Result};
use crate::input::jpeg;
use crate::input::limits::{MAX_COATS, MAX_MARKS, MAX_PIXELS, MAX_SURVEY_TIME};
use crate::input::memory::check_size;
use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::pattern::Pattern;
use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps,
    InterpreterCache, InterpreterSettings, Paint, SoftMask, interpret_page,
};
use hayro::hayro_syntax::object::Stream;
use hayro::hayro_syntax::{Filter, page::Page};
use hayro::kurbo::{Affine, BezPath, Rect, Shape};
use std::collections::HashSet;
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

/// The interpreter leaves out forms that lie deeper, in silence. Each form clips.
const MAX_DEPTH: usize = 50;

/// An image on a page.
pub(super) struct Placed {
    pub size: [u32; 2],
    /// The pixels of the image or of its mask, whichever has more.
    pub finest: [u32; 2],
    /// From its pixels to points on the upright page.
    pub transform: Affine,
    /// Its data, if it is a JPEG that the renderer would get wrong.
    pub odd_jpeg: Option<Vec<u8>>,
    /// For such a one: the area that is not clipped away, and those that are painted over later.
    pub clip: Rect,
    pub covers: Vec<Rect>,
}

impl Placed {
    /// Its finest pixels a point.
    pub fn density(&self) -> f64 {
        let [a, b, c, d, ..] = self.transform.as_coeffs();
        let fineness = |axis: usize| f64::from(self.finest[axis]) / f64::from(self.size[axis]);
        (fineness(0) / a.hypot(b)).max(fineness(1) / c.hypot(d))
    }

    pub fn area(&self) -> Rect {
        self.transform.transform_rect_bbox(Rect::new(
            0.0,
            0.0,
            self.size[0].into(),
            self.size[1].into(),
        ))
    }
}

/// What a page holds.
#[derive(Default)]
pub(super) struct Survey {
    pub images: Vec<Placed>,
    /// Whether there are visible paths or text besides.
    pub has_drawing: bool,
    pub hatching: Hatching,
    pub is_too_deep: bool,
}

/// Takes what a caller wants from a page as it goes by.
pub(super) trait Visitor<'a> {
    fn image(&mut self, _image: &Image<'a, '_>, _area: Rect) {}
    /// Visible text only.
    fn text(&mut self, _run: &GlyphRun<'_, 'a>, _props: &DrawProps<'a>, _clip: Rect) {}
}

impl Visitor<'_> for () {}

struct Walk<'v, V> {
    survey: Survey,
    visitor: &'v mut V,
    clips: Vec<Rect>,
    sheet: Rect,
    /// The work so far: things drawn, the area that they cover, and the pixels of images.
    marks: u64,
    painted: f64,
    pixels: u64,
    started: Instant,
    /// The soft masks that have been walked. The renderer too draws each only once.
    masks: HashSet<u128>,
}

/// Walks a page, and refuses one that is past a limit.
pub(super) fn walk<'a>(page: &'a Page<'a>, visitor: &mut impl Visitor<'a>) -> Result<Survey> {
    let (width, height) = page.render_dimensions();
    let (transform, sheet) =
        (page.initial_transform(true).to_kurbo(), Rect::new(0.0, 0.0, width.into(), height.into()));
    let cache = InterpreterCache::new();
    let mut context =
        Context::new(transform, sheet, &cache, page.xref(), InterpreterSettings::default());
    let (survey, clips, started, masks) =
        (Survey::default(), Vec::new(), Instant::now(), HashSet::new());
    let mut walk =
        Walk { survey, visitor, clips, sheet, marks: 0, painted: 0.0, pixels: 0, started, masks };
    match panic::catch_unwind(AssertUnwindSafe(|| interpret_page(page, &mut context, &mut walk))) {
        Ok(()) => Ok(walk.survey),
        Err(payload) => {
            Err(*payload.downcast::<Fault>().unwrap_or_else(|other| panic::resume_unwind(other)))
        }
    }
}

/// The interpreter has no way to be stopped but to unwind it.
fn stop(fault: Fault) -> ! {
    panic::resume_unwind(Box::new(fault))
}

/// The image's bytes, if it is a JPEG with nothing about it that changes its look.
pub(super) fn plain_jpeg<'s>(stream: &Stream<'s>) -> Option<std::borrow::Cow<'s, [u8]>> {
    (is_unmasked(stream) && matches!(stream.filters()[..], [Filter::DctDecode]))
        .then(|| stream.raw_data())
}

pub(super) fn is_unmasked(stream: &Stream<'_>) -> bool {
    !stream.dict().contains_key(b"SMask") && !stream.dict().contains_key(b"Mask")
}

impl<'a, V: Visitor<'a>> Walk<'_, V> {
    fn clip(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.sheet)
    }

    /// Counts one thing drawn over an area.
    fn mark(&mut self, area: Rect) {
        self.marks += 1;
        self.painted += area.intersect(self.clip()).area();
        if self.marks > MAX_MARKS
            || self.painted > MAX_COATS * self.sheet.area()
            || self.pixels > 2 * MAX_PIXELS
            || (self.marks.is_multiple_of(16) && self.started.elapsed() > MAX_SURVEY_TIME)
        {
            stop(Fault::TooMuchWork);
        }
    }

    fn cover(&mut self, area: Rect) {
        let area = area.intersect(self.clip());
        for image in
            self.survey.images.iter_mut().rev().take(8).filter(|image| image.odd_jpeg.is_some())
        {
            image.covers.push(area);
        }
    }

    /// Patterns and masks have content of their own.
    fn paint(&mut self, paint: &Paint<'a>, mask: Option<&SoftMask<'a>>) {
        self.survey.has_drawing = true;
        if let Paint::Pattern(pattern) = paint
            && let Pattern::Tiling(tiling) = &**pattern
        {
            tiling.interpret(self, tiling.matrix, false);
        }
        self.mask(mask);
    }

    fn mask(&mut self, mask: Option<&SoftMask<'a>>) {
        if let Some(mask) = mask.filter(|mask| self.masks.insert(mask.cache_key())) {
            self.survey.has_drawing = true;
            self.mark(self.sheet);
            mask.interpret(self);
        }
    }

    /// Checks an image and its mask, and gives the size of the larger.
    fn check_image(&mut self, stream: &Stream<'_>, size: [u32; 2]) -> Result<[u32; 2]> {
        let mask = [&b"SMask"[..], b"Mask"]
            .into_iter()
            .find_map(|key| stream.dict().get::<Stream<'_>>(key));
        let size_of = |mask: &Stream<'_>| {
            [&b"Width"[..], b"Height"].map(|key| mask.dict().get(key).unwrap_or(1))
        };
        let mask_size = mask.as_ref().map_or([1, 1], size_of);
        for (stream, [width, height]) in
            [(stream, size)].into_iter().chain(mask.as_ref().zip(Some(mask_size)))
        {
            let (width, height) = check_size(width.max(1).into(), height.max(1).into())?;
            self.pixels += (width * height) as u64;
            unpacked::check_image(stream, (width * height) as u64)?;
        }
        Ok([size[0].max(mask_size[0]), size[1].max(mask_size[1])])
    }
}

impl<'a, V: Visitor<'a>> Device<'a> for Walk<'_, V> {
    fn draw_image(
        &mut self,
        image: Image<'a, '_>,
        ImageDrawProps { transform, .. }: ImageDrawProps<'a>,
    ) {
        let (size, stream) = match &image {
            Image::Raster(raster) => ([raster.width(), raster.height()], raster.stream()),
            Image::Stencil(stencil) => ([stencil.width(), stencil.height()], stencil.stream()),
        };
        let finest = self.check_image(stream, size).unwrap_or_else(|fault| stop(fault));
        let area =
            transform.transform_rect_bbox(Rect::new(0.0, 0.0, size[0].into(), size[1].into()));
        self.mark(area);
        if matches!(image, Image::Raster(_)) && is_unmasked(stream) {
            self.cover(area);
        }
        let is_odd = |bytes: &[u8]| {
            jpeg::Stream::parse(bytes).is_ok_and(|jpeg| {
                !jpeg.is_tidy
                    || !jpeg.is_usual
                    || jpeg.components == 4
                    || jpeg.height != size[1] as usize
            })
        };
        let odd_jpeg = plain_jpeg(stream).filter(|bytes| is_odd(bytes)).map(Into::into);
        self.visitor.image(&image, area.intersect(self.clip()));
        self.survey.images.push(Placed {
            size,
            finest,
            transform,
            odd_jpeg,
            clip: self.clip(),
            covers: Vec::new(),
        });
    }

    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let is_filled = matches!(mode, DrawMode::Fill(_) | DrawMode::FillAndStroke(..));
        if matches!(mode, DrawMode::Stroke(_)) {
            self.survey.hatching.add(path, props.transform);
        }
        let area = if is_filled {
            props.transform.transform_rect_bbox(path.control_box())
        } else {
            Rect::ZERO
        };
        self.mark(area);
        self.cover(area);
        self.paint(&props.paint, props.soft_mask.as_ref());
    }

    // A barcode may be set in a font, but the invisible text of a searchable scan is no drawing.
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            return self.mark(Rect::ZERO);
        }
        self.paint(&props.paint, props.soft_mask.as_ref());
        self.visitor.text(run, &props, self.clip());
        for glyph in run.glyphs() {
            self.mark(Rect::ZERO);
            if let Glyph::Type3(drawn) = &**glyph {
                drawn.interpret(self, props.transform, glyph.transform(), &props.paint);
            }
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.mark(Rect::ZERO);
        self.clips.push(self.clip().intersect(clip.path.bounding_box()));
        self.survey.is_too_deep |= self.clips.len() >= MAX_DEPTH;
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, _: f32, mask: Option<SoftMask<'a>>, _: BlendMode) {
        self.mark(Rect::ZERO);
        self.mask(mask.as_ref());
    }

    fn pop_transparency_group(&mut self) {}
}
