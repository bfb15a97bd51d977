//! Walks a page's content without drawing it, to learn what it holds.

use super::groups::Groups;
use super::hatching::Hatching;
use super::work::Work;
use crate::input::error::{Fault, Result};
use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::pattern::Pattern;
use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps,
    InterpreterCache, InterpreterSettings, Paint, SoftMask, interpret_page,
};
use hayro::hayro_syntax::object::{Dict, ObjectIdentifier, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Rect, Shape};
use std::panic::{self, AssertUnwindSafe};

/// The interpreter leaves out forms that lie deeper, in silence. Each form clips.
const MAX_DEPTH: usize = 50;

/// An image on a page.
pub(super) struct Placed {
    pub size: [u32; 2],
    /// The pixels of the image or of its mask, whichever has more.
    pub finest: [u32; 2],
    /// From its pixels to points on the upright page.
    pub transform: Affine,
    /// The box that clips it.
    pub clip: Rect,
    /// Its own stream and its mask's.
    pub streams: Vec<ObjectIdentifier>,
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
    /// Whether anything is blended, masked or seen through, or clipped by a shape that is no box.
    pub has_effects: bool,
    pub soft_masks: usize,
    pub groups: Groups,
    pub hatching: Hatching,
    pub is_too_deep: bool,
}

/// Takes what a caller wants from a page as it goes by.
pub(super) trait Visitor<'a> {
    fn image(&mut self, _image: &Image<'a, '_>) {}
    /// Text that is painted, whether or not it shows in the end.
    fn text(&mut self, _run: &GlyphRun<'_, 'a>, _props: &DrawProps<'a>) {}
}

impl Visitor<'_> for () {}

struct Walk<'v, V> {
    survey: Survey,
    visitor: &'v mut V,
    clips: Vec<Rect>,
    sheet: Rect,
    work: Work,
    /// How many soft masks the walk is inside.
    mask_depth: usize,
}

/// Walks a page, and refuses one that is past a limit.
pub(super) fn walk<'a>(page: &'a Page<'a>, visitor: &mut impl Visitor<'a>) -> Result<Survey> {
    let (width, height) = page.render_dimensions();
    let (transform, sheet) =
        (page.initial_transform(true).to_kurbo(), Rect::new(0.0, 0.0, width.into(), height.into()));
    let cache = InterpreterCache::new();
    let mut context =
        Context::new(transform, sheet, &cache, page.xref(), InterpreterSettings::default());
    let (survey, work) = (Survey::default(), Work::new());
    let mut walk = Walk { survey, visitor, clips: Vec::new(), sheet, work, mask_depth: 0 };
    match panic::catch_unwind(AssertUnwindSafe(|| interpret_page(page, &mut context, &mut walk))) {
        Ok(()) => Ok(Survey { soft_masks: walk.work.masks(), ..walk.survey }),
        Err(payload) => {
            Err(*payload.downcast::<Fault>().unwrap_or_else(|other| panic::resume_unwind(other)))
        }
    }
}

/// The interpreter has no way to be stopped but to unwind it.
fn or_stop(result: Result<()>) {
    result.unwrap_or_else(|fault| panic::resume_unwind(Box::new(fault)));
}

/// An image's own mask.
pub(super) fn mask_of<'s>(image: &Stream<'s>) -> Option<Stream<'s>> {
    [&b"SMask"[..], b"Mask"].into_iter().find_map(|key| image.dict().get(key))
}

impl<'a, V: Visitor<'a>> Walk<'_, V> {
    fn clip(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.sheet)
    }

    /// Counts one thing drawn over an area.
    fn mark(&mut self, area: Rect) {
        or_stop(self.work.mark(area.intersect(self.clip()).area() / self.sheet.area()));
    }

    /// Patterns have content of their own.
    fn paint(&mut self, props: &DrawProps<'a>) {
        self.survey.has_drawing = true;
        if let Paint::Pattern(pattern) = &props.paint
            && let Pattern::Tiling(tiling) = &**pattern
        {
            tiling.interpret(self, tiling.matrix, false);
        }
        self.composite(props.soft_mask.as_ref(), props.blend_mode);
    }

    /// Notes how something is laid on the page, and gives whether that is plainly.
    fn composite(&mut self, mask: Option<&SoftMask<'a>>, blend: BlendMode) -> bool {
        if blend != BlendMode::Normal {
            self.survey.groups.blend();
        }
        if let Some(mask) = mask.filter(|mask| self.work.mask(mask.cache_key())) {
            self.mask_depth += 1;
            mask.interpret(self);
            self.mask_depth -= 1;
        }
        let is_plain = mask.is_none() && blend == BlendMode::Normal;
        self.survey.has_effects |= !is_plain;
        is_plain
    }
}

impl<'a, V: Visitor<'a>> Device<'a> for Walk<'_, V> {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let (size, stream) = match &image {
            Image::Raster(raster) => ([raster.width(), raster.height()], raster.stream()),
            Image::Stencil(stencil) => ([stencil.width(), stencil.height()], stencil.stream()),
        };
        let (transform, clip, streams) = (props.transform, self.clip(), vec![stream.obj_id()]);
        let mut placed = Placed { size, finest: size, transform, clip, streams };
        or_stop(self.work.image(stream, size));
        if let Some(mask) = mask_of(stream) {
            let size = [&b"Width"[..], b"Height"].map(|key| mask.dict().get(key).unwrap_or(1));
            or_stop(self.work.image(&mask, size));
            placed.finest = [0, 1].map(|axis| placed.size[axis].max(size[axis]));
            placed.streams.push(mask.obj_id());
        }
        self.mark(placed.area());
        self.composite(props.soft_mask.as_ref(), props.blend_mode);
        self.visitor.image(&image);
        self.survey.images.push(placed);
    }

    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let is_filled = matches!(mode, DrawMode::Fill(_) | DrawMode::FillAndStroke(..));
        if matches!(mode, DrawMode::Stroke(_)) {
            self.survey.hatching.add(path, props.transform);
        }
        self.mark(match is_filled {
            true => props.transform.transform_rect_bbox(path.control_box()),
            false => Rect::ZERO,
        });
        self.paint(&props);
    }

    // A barcode may be set in a font, but the invisible text of a searchable scan is no drawing.
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            return self.mark(Rect::ZERO);
        }
        self.paint(&props);
        self.visitor.text(run, &props);
        for glyph in run.glyphs() {
            self.mark(Rect::ZERO);
            if let Glyph::Type3(drawn) = &**glyph {
                drawn.interpret(self, props.transform, glyph.transform(), &props.paint);
            }
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.mark(Rect::ZERO);
        let bounds = clip.path.bounding_box();
        let is_box =
            clip.path.elements().len() <= 6 && clip.path.area().abs() > 0.999 * bounds.area();
        self.survey.has_effects |= !is_box;
        self.clips.push(self.clip().intersect(bounds));
        self.survey.is_too_deep |= self.clips.len() >= MAX_DEPTH;
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(
        &mut self,
        alpha: f32,
        mask: Option<SoftMask<'a>>,
        blend: BlendMode,
    ) {
        self.mark(Rect::ZERO);
        let is_plain = self.composite(mask.as_ref(), blend) && alpha >= 1.0;
        self.survey.has_effects |= !is_plain;
        self.survey.groups.open(is_plain && self.mask_depth == 0);
    }

    fn pop_transparency_group(&mut self) {
        self.survey.groups.close();
    }

    fn begin_marked_content(&mut self, tag: &[u8], _: Option<&Dict<'_>>) {
        self.survey.groups.mark(tag);
    }
}
