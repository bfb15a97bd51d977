//! Walks a page's content without drawing it, to learn what resolution it needs.

use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps,
    InterpreterCache, InterpreterSettings, SoftMask, interpret_page,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Rect};

struct Survey<F> {
    has_drawing: bool,
    on_image: F,
}

/// Calls `on_image` with each image and the map from its pixels to points on the upright page.
/// Gives whether the page has visible paths or text besides.
pub(super) fn walk<'a>(page: &'a Page<'a>, on_image: impl FnMut(Image<'a, '_>, Affine)) -> bool {
    let (width, height) = page.render_dimensions();
    let (transform, area) =
        (page.initial_transform(true).to_kurbo(), Rect::new(0.0, 0.0, width.into(), height.into()));
    let cache = InterpreterCache::new();
    let mut context =
        Context::new(transform, area, &cache, page.xref(), InterpreterSettings::default());
    let mut survey = Survey { has_drawing: false, on_image };
    interpret_page(page, &mut context, &mut survey);
    survey.has_drawing
}

impl<'a, F: FnMut(Image<'a, '_>, Affine)> Device<'a> for Survey<F> {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        (self.on_image)(image, props.transform);
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.has_drawing = true;
    }

    // A barcode may be set in a font, but the invisible text of a searchable scan is no drawing.
    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, mode: &DrawMode) {
        self.has_drawing |= !matches!(mode, DrawMode::Invisible);
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}
