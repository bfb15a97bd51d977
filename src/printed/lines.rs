//! Chains blobs into lines of text, across the image and down it.

use super::blobs::Blob;
use std::ops::Range;

/// The heights in pixels that a level is searched for; the first takes smaller ones too.
const HEIGHTS: Range<f32> = 11.0..25.0;
const LEAST_HEIGHT: f32 = 6.0;
const LEAST_GLYPH: f32 = 4.0;
/// The rest are in heights. A dash between spaces, or a guard, leaves the widest gap.
const MAX_GAP: f32 = 2.4;
const MAX_STEP: f32 = 0.42;
const MAX_HEIGHT_RATIO: f32 = 2.2;
const MAX_WORD: f32 = 22.0;
/// An `M` and nine condensed digits.
const MIN_LENGTH: f32 = 5.0;
/// Open chains are kept in bands of this many pixels, more than any step.
const BAND: f32 = 20.0;

/// A blob as its line sees it.
#[derive(Clone, Copy)]
pub(super) struct Glyph {
    pub left: f32,
    pub right: f32,
    pub top: f32,
    pub bottom: f32,
    blob: usize,
}

impl Glyph {
    pub fn width(&self) -> f32 {
        self.right - self.left
    }

    pub fn height(&self) -> f32 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> (f32, f32) {
        (0.5 * (self.left + self.right), 0.5 * (self.top + self.bottom))
    }
}

/// Glyphs from left to right, in the pixels of their level. If the line is `vertical`, they are
/// those of the image turned a quarter to the left, where `x` is the image's `y` and `y` is `-x`.
pub(super) struct Line {
    pub glyphs: Vec<Glyph>,
    pub vertical: bool,
    /// Whether it is lighter than its ground.
    pub is_light: bool,
    /// The size of a pixel.
    pub scale: f32,
    /// While it grows, of its latest glyphs; then of its tall ones.
    pub height: f32,
    /// While it grows: the centre of its latest glyphs.
    middle: (f32, f32),
    right: f32,
}

/// The value that a share of the glyphs' width lies below, so that thin bars count for little.
pub(super) fn quantile(glyphs: &[Glyph], share: f32, of: impl Fn(&Glyph) -> f32) -> f32 {
    let mut values: Vec<_> = glyphs.iter().map(|glyph| (of(glyph), glyph.width())).collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * glyphs.iter().map(Glyph::width).sum::<f32>();
    let reached = values.iter().find(|(_, width)| {
        left -= width;
        left <= 0.0
    });
    reached.or(values.last()).map_or(0.0, |(value, _)| *value)
}

impl Line {
    pub fn span(&self) -> Range<f32> {
        self.glyphs[0].left..self.right
    }

    /// In heights.
    pub fn length(&self) -> f32 {
        (self.right - self.glyphs[0].left) / self.height
    }

    /// Whether a number could start in it. A shorter one may only end a number.
    pub fn is_long(&self) -> bool {
        self.glyphs.len() >= 2 && self.length() >= MIN_LENGTH
    }

    /// Where one of its points lies in the whole image.
    pub fn in_image(&self, x: f32, y: f32) -> [f32; 2] {
        (if self.vertical { [-y, x] } else { [x, y] }).map(|value| value * self.scale)
    }

    /// The share of it that its glyphs cover.
    fn density(&self) -> f32 {
        self.glyphs.iter().map(Glyph::width).sum::<f32>() / (self.length() * self.height)
    }

    /// From 0 to 1: how near most of its glyphs are to the next, whatever a table's wide gaps.
    fn closeness(&self) -> f32 {
        let mut gaps: Vec<f32> =
            self.glyphs.windows(2).map(|pair| pair[1].left - pair[0].right).collect();
        gaps.sort_by(f32::total_cmp);
        self.height / (self.height + gaps.get(gaps.len() / 2).map_or(0.0, |gap| gap.max(0.0)))
    }

    /// The share of its glyphs that have its full height, as most digits do.
    pub fn evenness(&self) -> f32 {
        let is_full = |glyph: &&Glyph| (glyph.height() / self.height - 1.0).abs() < 0.15;
        self.glyphs.iter().filter(is_full).count() as f32 / self.glyphs.len() as f32
    }

    /// Where its middle will be further on, if it keeps the slope that it has shown.
    fn level_at(&self, x: f32) -> f32 {
        let (first, (last_x, last_y)) = (self.glyphs[0].centre(), self.middle);
        last_y + (x - last_x) * (last_y - first.1) / (last_x - first.0).max(4.0 * self.height)
    }

    /// How badly a glyph would continue it, if it can.
    fn misfit(&self, glyph: &Glyph) -> Option<f32> {
        let (low, high) = (self.height.min(glyph.height()), self.height.max(glyph.height()));
        let (gap, step) =
            (glyph.left - self.right, (glyph.centre().1 - self.level_at(glyph.centre().0)).abs());
        (gap < MAX_GAP * high && step < MAX_STEP * high && high < MAX_HEIGHT_RATIO * low).then(
            || {
                (0.3 * gap.max(0.0) + step + high - low) / high
                    - 0.1 * self.glyphs.len().min(5) as f32
            },
        )
    }

    fn push(&mut self, glyph: Glyph) {
        let weight = (glyph.width() / self.height).clamp(0.15, 0.5);
        let ((x, y), (to_x, to_y)) = (self.middle, glyph.centre());
        self.middle = (x + weight * (to_x - x), y + weight * (to_y - y));
        self.height += 0.6 * weight * (glyph.height() - self.height);
        self.right = self.right.max(glyph.right);
        self.glyphs.push(glyph);
    }
}

/// The lines among the blobs of one level of the pyramid.
pub(super) fn find(blobs: &[Blob], level: usize, is_first: bool) -> Vec<Line> {
    let mut lines = chain(blobs, false, level);
    lines.extend(chain(blobs, true, level));
    // A block of text has columns too, but they are sparser than its rows.
    let mut closest = vec![[0.0; 2]; blobs.len()];
    for line in lines.iter().filter(|line| line.is_long()) {
        let closeness = line.closeness();
        line.glyphs
            .iter()
            .for_each(|glyph| closest[glyph.blob][usize::from(line.vertical)] = closeness);
    }
    let least = if is_first { LEAST_HEIGHT } else { HEIGHTS.start };
    lines.retain(|line| {
        let own = usize::from(line.vertical);
        let is_taken = |glyph: &&Glyph| closest[glyph.blob][1 - own] > closest[glyph.blob][own];
        (least..HEIGHTS.end).contains(&line.height)
            && 2 * line.glyphs.iter().filter(is_taken).count() < line.glyphs.len()
    });
    lines
}

fn chain(blobs: &[Blob], vertical: bool, level: usize) -> Vec<Line> {
    let glyph = |(blob, Blob { start, end }): (usize, &Blob)| {
        let ([left, top], [right, bottom]) = (start.map(|n| n as f32), end.map(|n| n as f32));
        match vertical {
            false => Glyph { left, right, top, bottom, blob },
            true => Glyph { left: top, right: bottom, top: -right, bottom: -left, blob },
        }
    };
    let mut glyphs: Vec<Glyph> = blobs.iter().enumerate().map(glyph).collect();
    glyphs
        .retain(|glyph| glyph.height() >= LEAST_GLYPH && glyph.width() < MAX_WORD * glyph.height());
    glyphs.sort_by(|a, b| a.left.total_cmp(&b.left));
    let band = |glyph: &Glyph| (glyph.centre().1.abs() / BAND) as usize + 1;
    let mut open = vec![Vec::<usize>::new(); glyphs.iter().map(band).max().unwrap_or(0) + 2];
    let mut lines: Vec<Line> = Vec::new();
    for glyph in glyphs {
        let band = band(&glyph);
        let reach = |line: &Line| line.right + MAX_GAP * MAX_HEIGHT_RATIO * line.height;
        open[band].retain(|&index| glyph.left < reach(&lines[index]));
        let near = open[band - 1..=band + 1].iter().flatten();
        let fits = near.filter_map(|&index| Some((index, lines[index].misfit(&glyph)?)));
        let index = match fits.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, _)) => {
                lines[index].push(glyph);
                index
            }
            None => {
                let (height, middle, right) = (glyph.height(), glyph.centre(), glyph.right);
                let (glyphs, scale) = (vec![glyph], (1 << level) as f32);
                lines.push(Line {
                    glyphs,
                    vertical,
                    is_light: false,
                    scale,
                    height,
                    middle,
                    right,
                });
                lines.len() - 1
            }
        };
        if !open[band].contains(&index) {
            open[band].push(index);
        }
    }
    lines.iter_mut().for_each(|line| line.height = quantile(&line.glyphs, 0.7, Glyph::height));
    lines.retain(|line| line.density() > 0.3);
    lines
}
