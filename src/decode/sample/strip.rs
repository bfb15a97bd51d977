//! Grey profiles cut across the bars.

use super::spans::Span;
use super::straighten::{self, Slant};
use crate::decode::geometry::{Band, Point};
use crate::decode::math::{dot, quantile, similarity};
use crate::decode::pixels::Pyramid;
use crate::decode::pixels::line::{self, detail};
use std::ops::Range;

/// How far a profile runs on beyond each side, as a share of the band's width.
/// It must reach the quiet zones even if the band covers only part of the symbol.
const OVERSHOOT: f32 = 0.45;
/// Even between its pixels, a black-and-white scan is mostly within this many grey levels of black
/// or white.
const PURE: f32 = 25.0;
const MIN_PURE_SHARE: f32 = 0.6;

/// Lines across a band, shifted so that each bar falls on the same sample in all of them.
pub(in crate::decode) struct Strip {
    pub band: Band,
    /// Pixels from one sample to the next.
    pub step: f32,
    /// The samples that lie within the band.
    pub core: Range<usize>,
    slant: Slant,
    lines: Vec<Vec<f32>>,
    /// How far each line can be trusted to cross only bars.
    weights: Vec<f32>,
}

/// How much a stretch of a strip resembles bars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::decode) enum Texture {
    /// The same stripes from top to bottom and from end to end.
    Uniform,
    /// Nearly so, as with worn or noisy bars.
    Grainy,
    /// Stripes, but disturbed in places.
    Patchy,
    /// Text, notes or blank paper for the most part.
    Mixed,
}

impl Strip {
    pub fn cut(pyramid: &Pyramid<'_>, band: Band, step: f32, max_lines: usize) -> Self {
        let (inner, padding) =
            ((band.width / step) as usize, (OVERSHOOT * band.width / step) as usize);
        let (length, core) = (inner + 2 * padding, padding..padding + inner);
        let count = ((band.height / step.max(1.0)) as usize).clamp(4, max_lines);
        let spacing = band.height / count as f32;
        let cut_line = |i: usize| {
            let middle = band.point(0.0, (i as f32 - 0.5 * (count - 1) as f32) * spacing);
            line::cut(pyramid, middle, band.across * step, length).0
        };
        let raw: Vec<Vec<f32>> = (0..count).map(cut_line).collect();
        let (lines, slant) = straighten::straighten(&raw, core.clone(), spacing / step);
        let weights = vec![1.0; count];
        let mut strip = Self { band, step, core, slant, lines, weights };
        strip.distrust_outliers();
        strip
    }

    /// Lines that cross digits, a sticker or glare differ from the rest and should count less.
    fn distrust_outliers(&mut self) {
        let overall = detail(&self.profile()[self.core.clone()]);
        let likeness: Vec<f32> = (self.lines.iter())
            .map(|line| similarity(&detail(&line[self.core.clone()]), &overall))
            .collect();
        let usual = 1.02 - quantile(likeness.iter().copied(), 0.75);
        let weight = |likeness: &f32| (1.5 * usual / (1.02 - likeness)).min(1.0).powi(3);
        self.weights = likeness.iter().map(weight).collect();
    }

    /// The mean of all the lines.
    pub fn profile(&self) -> Vec<f32> {
        self.mean_of(0..self.lines.len())
    }

    /// At each sample, the grey that this share of the lines are darker than.
    pub fn quantile(&self, share: f32) -> Vec<f32> {
        let at = |sample: usize| quantile(self.lines.iter().map(|line| line[sample]), share);
        (0..self.lines[0].len()).map(at).collect()
    }

    /// Returns whether the strip is from a black-and-white scan.
    pub fn is_bilevel(&self) -> bool {
        let middle = &self.lines[self.lines.len() / 2][self.core.clone()];
        let pure = middle.iter().filter(|grey| !(PURE..255.0 - PURE).contains(grey));
        pure.count() as f32 > MIN_PURE_SHARE * middle.len() as f32
    }

    /// The means of `count` separate groups of lines.
    pub fn rows(&self, count: usize) -> impl Iterator<Item = Vec<f32>> {
        let lines = self.lines.len();
        let group =
            move |i: usize| i * lines / count..((i + 1) * lines / count).max(i * lines / count + 1);
        (0..count).map(move |i| self.mean_of(group(i)))
    }

    /// Compares the upper half of the strip with the lower, in eight blocks of a span.
    pub fn texture(&self, span: &Span) -> Texture {
        let [from, to] = span.cover.unwrap_or([span.end; 2]).map(|at| at as usize);
        let shown =
            |row: Vec<f32>| [&row[span.start as usize..from], &row[to..span.end as usize]].concat();
        let halves: Vec<Vec<f32>> = self.rows(2).map(|row| detail(&shown(row))).collect();
        let blocks = || eighths(&halves[0], &halves[1]);
        let likeness = |share| quantile(blocks().map(|(a, b)| similarity(a, b)), share);
        let strength = |share| quantile(blocks().map(|(a, b)| dot(a, b).max(0.0).sqrt()), share);
        if likeness(0.3) < 0.75 || likeness(0.6) < 0.9 || strength(0.3) < 0.35 * strength(0.85) {
            Texture::Mixed
        } else if likeness(0.0) > 0.97 {
            Texture::Uniform
        } else if likeness(0.0) > 0.85 {
            Texture::Grainy
        } else {
            Texture::Patchy
        }
    }

    /// Returns how alike the strip's top and bottom are, in the eighth of the band where they
    /// differ most.
    pub fn least_likeness(&self) -> f32 {
        let rows: Vec<Vec<f32>> = self.rows(4).map(|row| detail(&row[self.core.clone()])).collect();
        let blocks = eighths(&rows[0], &rows[2]).chain(eighths(&rows[1], &rows[3]));
        blocks.map(|(a, b)| similarity(a, b)).fold(1.0, f32::min)
    }

    fn mean_of(&self, lines: Range<usize>) -> Vec<f32> {
        let total: f32 = self.weights[lines.clone()].iter().sum();
        let mut mean = vec![0.0; self.lines[0].len()];
        for i in lines {
            let share = self.weights[i] / total;
            mean.iter_mut().zip(&self.lines[i]).for_each(|(sum, grey)| *sum += share * grey);
        }
        mean
    }

    /// Where the bar at `sample` is, `along` pixels from the middle of the band.
    pub fn point(&self, sample: f32, along: f32) -> Point {
        let across = (sample - 0.5 * (self.lines[0].len() - 1) as f32) * self.step;
        self.band.point(across + self.slant.at(sample) * along, along)
    }
}

/// Pairs each eighth of one row with the same eighth of another.
fn eighths<'a>(upper: &'a [f32], lower: &'a [f32]) -> impl Iterator<Item = (&'a [f32], &'a [f32])> {
    let size = (upper.len() / 8).max(1);
    upper.chunks_exact(size).zip(lower.chunks_exact(size))
}
