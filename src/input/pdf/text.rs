//! The letters that a drawn page shows.

use super::stencil::{Stencil, Visibility};
use super::survey::{self, Visitor};
use crate::Luma;
use crate::input::Letter;
use crate::input::error::Result;
use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Point, Vec2};
use std::collections::HashMap;

/// Glyphs are measured in thousandths of their size.
const SIZE: f64 = 1000.0;
const USUAL_ADVANCE: f64 = 550.0;

struct Reader<'i> {
    image: Luma<'i>,
    scale: f64,
    stencils: HashMap<u128, Option<Stencil>>,
    letters: Vec<Letter>,
}

/// The letters of a page that `image` is a drawing of, at `scale` pixels a point.
pub(super) fn shown<'a>(page: &'a Page<'a>, image: Luma<'_>, scale: f64) -> Result<Vec<Letter>> {
    let mut reader = Reader { image, scale, stencils: HashMap::new(), letters: Vec::new() };
    survey::walk(page, &mut reader)?;
    Ok(reader.letters)
}

impl<'a> Visitor<'a> for Reader<'_> {
    fn text(&mut self, run: &GlyphRun<'_, 'a>, props: &DrawProps<'a>) {
        for glyph in run.glyphs() {
            let text = match glyph.as_unicode() {
                Some(BfString::Char(character)) => character.to_string(),
                Some(BfString::String(text)) => text,
                None => Letter::UNKNOWN.to_string(),
            };
            let (key, advance) = match &**glyph {
                Glyph::Outline(plain) => (plain.identifier().cache_key(), plain.advance_width()),
                Glyph::Type3(drawn) => (drawn.cache_key(), drawn.advance_width()),
            };
            let stencil =
                self.stencils.entry(key).or_insert_with(|| Stencil::of(&outline(glyph, props)));
            let Some(stencil) = stencil else { continue };
            let transform = Affine::scale(self.scale) * props.transform * glyph.transform();
            let has_digit = text.contains(|character: char| character.is_numeric());
            let misfit = match stencil.look(self.image, transform, has_digit) {
                Visibility::Absent => continue,
                Visibility::Obscured => None,
                Visibility::Shown(misfit) => Some(misfit),
            };
            let origin = transform * Point::ZERO;
            let [along, up] =
                [(1.0, 0.0), (0.0, SIZE)].map(|to| transform * Point::from(to) - origin);
            let advance = advance.map_or(USUAL_ADVANCE, f64::from).max(1.0);
            // A ligature's letters share its width.
            let step: Vec2 = along * advance / text.chars().count() as f64;
            for (index, character) in text.chars().enumerate() {
                let start = origin + step * index as f64;
                self.letters.push(Letter {
                    character: if misfit.is_some() { character } else { Letter::UNKNOWN },
                    origin: [start.x as f32, start.y as f32],
                    advance: [step.x as f32, step.y as f32],
                    size: (along.cross(up) / along.hypot()).abs() as f32,
                    misfit: misfit.unwrap_or(1.0),
                });
            }
        }
    }
}

/// A glyph that is a bitmap has none, and is left to the reading of the pixels.
fn outline<'a>(glyph: &Glyph<'a>, props: &DrawProps<'a>) -> BezPath {
    match glyph {
        Glyph::Outline(plain) => plain.outline(),
        Glyph::Type3(drawn) => {
            let mut fills = Fills(BezPath::new());
            drawn.interpret(&mut fills, Affine::IDENTITY, Affine::IDENTITY, &props.paint);
            fills.0
        }
    }
}

/// Gathers the filled paths of a glyph that is made of drawing commands.
struct Fills(BezPath);

impl<'a> Device<'a> for Fills {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Fill(_) | DrawMode::FillAndStroke(..)) {
            self.0.extend(props.transform * path.clone());
        }
    }

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, _: &DrawMode) {}
    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}
