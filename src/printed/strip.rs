//! Cuts a stretch of a line out of the image, level and at the size that the network knows.

use super::lines::{Glyph, Line, quantile};
use super::network::{FRAME_STEP, FRAME_WIDTH, ROWS};
use super::paper;
use super::row::overlap;
use crate::decode::Pyramid;
use crate::{Corners, Luma};
use std::ops::Range;

/// In a strip: the height of a capital, the baseline, and how much wider it is drawn.
pub(super) const CAPITAL: f32 = 14.0;
const BASELINE: f32 = 19.0;
pub(super) const STRETCH: f32 = 1.1;
/// In capitals, before and after the glyphs.
const PADDING: f32 = 2.2;
/// A hairline is this dark, where type is 1.
const RULE_INK: f32 = 0.3;

/// Where a stretch of a line lies, as it reads in one direction.
#[derive(Clone)]
pub(super) struct Course<'a> {
    line: &'a Line,
    span: Range<f32>,
    slope: f32,
    /// Where the baseline is when `x` is 0.
    baseline: f32,
    pub capital: f32,
    /// How much wider it is drawn.
    stretch: f32,
    /// 1, or -1 if the text is upside down.
    sense: f32,
}

impl<'a> Course<'a> {
    /// Both ways to read the glyphs of a line that reach into `span`.
    pub fn both(line: &'a Line, span: Range<f32>) -> Option<[Self; 2]> {
        let is_inside = |glyph: &&Glyph| glyph.right > span.start && glyph.left < span.end;
        let glyphs: Vec<Glyph> = line.glyphs.iter().filter(is_inside).copied().collect();
        let right = glyphs.iter().map(|glyph| glyph.right).reduce(f32::max)?;
        let (span, slope) =
            (glyphs[0].left.max(span.start)..right.min(span.end), slope(&glyphs, line.height));
        // A slanting word's box is higher than its letters.
        let edge = |glyph: &Glyph, side: f32| {
            let (x, y) = glyph.centre();
            let slack = slope.abs() * (glyph.width() - 0.5 * glyph.height()).max(0.0);
            y - slope * x + 0.5 * side * (glyph.height() - slack)
        };
        Some([1.0, -1.0].map(|sense| {
            let baseline = quantile(&glyphs, 0.35, |glyph| sense * edge(glyph, sense));
            let top = quantile(&glyphs, 0.2, |glyph| sense * edge(glyph, -sense));
            let capital = (baseline - top - 0.5).max(0.5 * line.height);
            Self {
                line,
                span: span.clone(),
                slope,
                baseline: sense * (baseline - 0.25),
                capital,
                stretch: STRETCH,
                sense,
            }
        }))
    }

    /// The same, with the text drawn this many times larger about its middle, and higher by a
    /// share of a capital.
    pub fn varied(&self, zoom: f32, rise: f32) -> Self {
        let capital = self.capital / zoom;
        let baseline =
            self.baseline + self.sense * (0.5 * (capital - self.capital) + rise * capital);
        Self { capital, baseline, ..self.clone() }
    }

    /// The same, drawn this many times wider.
    pub fn widened(&self, factor: f32) -> Self {
        Self { stretch: self.stretch * factor, ..self.clone() }
    }

    /// The same, begun so many capitals earlier.
    pub fn begun_earlier(&self, capitals: f32) -> Self {
        let (Range { start, end }, more) = (self.span.clone(), capitals * self.capital);
        let span = if self.sense > 0.0 { start - more..end } else { start..end + more };
        Self { span, ..self.clone() }
    }

    /// The course of another line, if that lies so many capitals below this one's.
    pub fn beside<'b>(&self, line: &'b Line, leading: Range<f32>) -> Option<Course<'b>> {
        let own = self.line;
        let is_alike =
            (line.vertical, line.is_light, line.scale) == (own.vertical, own.is_light, own.scale);
        let (x, y) = line.glyphs[0].centre();
        let drop = self.sense * (y - self.baseline - self.slope * x) / self.capital + 0.5;
        if !is_alike || !leading.contains(&drop) || !overlap(&line.span(), &own.span()) {
            return None;
        }
        let course = Course::both(line, line.span())?
            .into_iter()
            .find(|course| course.sense == self.sense)?;
        Some(Course { stretch: self.stretch, ..course })
    }

    pub fn columns_a_capital(&self) -> f32 {
        CAPITAL * self.stretch
    }

    /// The `x` of a column of the strip.
    fn column(&self, column: f32) -> f32 {
        let first = if self.sense > 0.0 { self.span.start } else { self.span.end };
        first + self.sense * self.capital * (column / self.columns_a_capital() - PADDING)
    }

    /// Where the middle of one of the network's frames lies, in the direction of reading.
    pub fn place(&self, frame: usize) -> f32 {
        self.sense * self.column((frame * FRAME_STEP + FRAME_WIDTH / 2) as f32)
    }

    /// Where its whole line lies, in the direction of reading.
    pub fn extent(&self) -> Range<f32> {
        let Range { start, end } = self.line.span();
        if self.sense > 0.0 { start..end } else { -end..-start }
    }

    /// The point in the image that lies so far below the baseline at `x`.
    fn point(&self, x: f32, down: f32) -> [f32; 2] {
        let down = self.sense * down;
        self.line.in_image(x - self.slope * down, self.baseline + self.slope * x + down)
    }

    pub fn corners(&self, place: &Range<f32>) -> Corners {
        let (top, bottom) = (-1.3 * self.capital, 0.35 * self.capital);
        [(place.start, top), (place.end, top), (place.end, bottom), (place.start, bottom)].map(
            |(along, down)| self.point(self.sense * along, down).map(|value| value.round() as i32),
        )
    }

    /// The strip for the network.
    pub fn cut(&self, pyramid: &Pyramid<'_>) -> Vec<f32> {
        let capitals = (self.span.end - self.span.start) / self.capital + 2.0 * PADDING;
        let place = |column: f32, up: f32| self.point(self.column(column), -up * self.capital);
        cut(pyramid, (capitals * self.columns_a_capital()) as usize, self.line.is_light, place)
    }
}

/// The darkness of each pixel against its paper, column by column, with the darkest about 1.
/// `place` gives the image's point for a column and a height above the baseline, in capitals.
pub(super) fn cut(
    pyramid: &Pyramid<'_>,
    columns: usize,
    is_light: bool,
    place: impl Fn(f32, f32) -> [f32; 2],
) -> Vec<f32> {
    let ([x, y], [top_x, top_y]) = (place(0.0, 0.0), place(0.0, 1.0));
    let (image, shrink) = pyramid.for_step((top_x - x).hypot(top_y - y) / CAPITAL);
    let mut greys = Vec::with_capacity(columns * ROWS);
    for column in 0..columns {
        let end = |row: usize| {
            let up = (BASELINE - row as f32 - 0.5) / CAPITAL;
            place(column as f32 + 0.5, up).map(|value| value * shrink - 0.5)
        };
        let own: [u8; ROWS] = image.greys_between([end(0), end(ROWS - 1)]);
        greys.extend(own.map(|grey| if is_light { !grey } else { grey }));
    }
    let paper = paper::behind(Luma { pixels: &greys, width: ROWS, height: columns });
    let darkness = |(&paper, &grey): (&u8, &u8)| {
        f32::from(paper.saturating_sub(grey)) / (f32::from(paper) + 1.0)
    };
    let dark: Vec<f32> = paper.iter().zip(&greys).map(darkness).collect();
    let mut peaks: Vec<f32> =
        dark.chunks(ROWS).map(|column| column.iter().copied().fold(0.0, f32::max)).collect();
    peaks.sort_by(f32::total_cmp);
    let gain = 1.0 / peaks[columns * 9 / 10].max(0.1);
    dark.into_iter().map(|dark| dark * gain).collect()
}

/// Takes a table's rules out of a strip, where they would pass for ones. Gives the columns that
/// had one. A symbol's guards end above the foot of the strip, and stay.
pub(super) fn erase_rules(strip: &mut [f32]) -> Vec<usize> {
    let columns = strip.as_chunks_mut::<ROWS>().0;
    let is_rule = |at: &usize| {
        let near = &columns[at.saturating_sub(1)..columns.len().min(at + 2)];
        let is_inked = |row: usize| near.iter().any(|column| column[row] > RULE_INK);
        (0..ROWS - 3).all(is_inked)
            && (1..ROWS - 4).filter(|&row| columns[*at][row] > 0.5 * RULE_INK).count() > ROWS / 2
    };
    let rules: Vec<usize> = (0..columns.len()).filter(is_rule).collect();
    for row in (0..(BASELINE - CAPITAL) as usize - 1).chain(BASELINE as usize + 1..ROWS) {
        if 2 * columns.iter().filter(|column| column[row] > RULE_INK).count() > columns.len() {
            columns.iter_mut().for_each(|column| column[row] = 0.0);
        }
    }
    for &at in &rules {
        let end = columns.len().min(at + 2);
        columns[at.saturating_sub(1)..end].fill([0.0; ROWS]);
    }
    rules
}

/// For each column of a strip, how many before it are blank between the baseline and the capitals.
/// A rule parts two columns as a wide gap does.
pub(super) fn blanks_before(strip: &[f32], rules: &[usize]) -> Vec<usize> {
    let body = (BASELINE - CAPITAL) as usize + 1..BASELINE as usize - 1;
    let count = |blanks: &mut usize, (at, column): (usize, &[f32])| {
        *blanks += usize::from(column[body.clone()].iter().all(|&dark| dark < 0.35));
        *blanks += if rules.contains(&at) { 3 * CAPITAL as usize } else { 0 };
        Some(*blanks)
    };
    strip.chunks(ROWS).enumerate().scan(0, count).collect()
}

/// The slope at which most tops and bottoms line up, near that of the glyphs' middles.
fn slope(glyphs: &[Glyph], height: f32) -> f32 {
    let (first, last) = glyphs.split_at(glyphs.len() / 2);
    let middle =
        |half| (quantile(half, 0.5, |g| g.centre().0), quantile(half, 0.5, |g| g.centre().1));
    let ((x0, y0), (x1, y1)) = (middle(first), middle(last));
    if first.is_empty() || x1 - x0 < height {
        return 0.0;
    }
    let alignment = |slope: f32| {
        let mut sum = 0.0;
        for (index, a) in glyphs.iter().enumerate() {
            for b in glyphs[index..].iter().step_by(1 + glyphs.len() / 24) {
                let rise = slope * (b.centre().0 - a.centre().0);
                let near = |step: f32| (0.5 + 0.08 * height - (step - rise).abs()).max(0.0);
                sum += a.width().min(b.width()) * (near(b.top - a.top) + near(b.bottom - a.bottom));
            }
        }
        (slope, sum)
    };
    let slopes = (-8..=8).map(|turn| (y1 - y0 + 0.04 * height * turn as f32) / (x1 - x0));
    slopes.map(alignment).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(slope, _)| slope)
}
