//! The lines of text that a page shows.

use super::survey::{self, Visitor};
use crate::input::error::Result;
use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{DrawProps, Image, Paint};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, Point, Rect};

/// Glyphs are measured in thousandths of their size, and so are these.
const USUAL_ADVANCE: f64 = 550.0;
const MIN_SPACE: f64 = 200.0;
const MAX_SPACE: f64 = 2500.0;
const MAX_RISE: f64 = 500.0;

#[derive(Default)]
struct Lines {
    /// Each with where it starts.
    lines: Vec<(String, Point)>,
    /// From the page to the latest glyph's own space, and its advance.
    pen: Option<(Affine, f64)>,
}

/// Text that is invisible, or lies under a scan, is left out: it is another program's guess.
pub(super) fn lines<'a>(page: &'a Page<'a>) -> Result<Vec<String>> {
    let mut lines = Lines::default();
    survey::walk(page, &mut lines)?;
    Ok(lines.lines.into_iter().map(|(text, _)| text).collect())
}

impl<'a> Visitor<'a> for Lines {
    fn image(&mut self, _: &Image<'a, '_>, area: Rect) {
        self.lines.retain(|(_, start)| !area.contains(*start));
        self.pen = None;
    }

    fn text(&mut self, run: &GlyphRun<'_, 'a>, props: &DrawProps<'a>, clip: Rect) {
        if matches!(&props.paint, Paint::Color(colour) if colour.to_rgba().to_rgba8()[3] == 0) {
            return;
        }
        for glyph in run.glyphs() {
            let transform = props.transform * glyph.transform();
            let origin = transform * Point::ZERO;
            if !clip.inflate(2.0, 2.0).contains(origin) {
                continue;
            }
            let gap = self.pen.and_then(|(to_last, advance)| {
                let Point { x, y } = to_last * origin;
                (y.abs() < MAX_RISE && x > 0.0 && x - advance < MAX_SPACE).then_some(x - advance)
            });
            if gap.is_none() {
                self.lines.push((String::new(), origin));
            }
            let Some((line, _)) = self.lines.last_mut() else { continue };
            line.extend(gap.filter(|gap| *gap > MIN_SPACE).map(|_| ' '));
            match glyph.as_unicode() {
                Some(BfString::Char(character)) => line.push(character),
                Some(BfString::String(text)) => line.push_str(&text),
                None => line.push(char::REPLACEMENT_CHARACTER),
            }
            let advance = match &**glyph {
                Glyph::Outline(outline) => outline.advance_width(),
                Glyph::Type3(drawn) => drawn.advance_width(),
            };
            self.pen = Some((transform.inverse(), advance.map_or(USUAL_ADVANCE, f64::from)));
        }
    }
}
