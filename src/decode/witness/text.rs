//! Finds the lines of text under and above a symbol's bars.

use super::axes::{Axes, HALVES, between_halves};
use crate::decode::geometry::Point;
use crate::decode::math::quantile;
use crate::decode::pixels::{Pyramid, line};
use std::ops::Range;

// In modules. The standard's digits are 8 high, and captions are seldom lower than 4.
const STEP: f32 = 0.5;
const REACH: f32 = 22.0;
const HEIGHTS: Range<f32> = 3.0..11.5;
const MAX_GAP: f32 = 9.0;
/// A row is measured in parts of this many samples, each as wide as a digit.
const PART: usize = 13;
/// A row is in the text if it changes this much, as a share of the text's busiest rows.
const IN_TEXT: f32 = 0.45;
/// Print has at least this share of the changes that its bars have; paper grain has less.
const MIN_ACTIVITY: f32 = 0.1;

/// A line of text for the line reader.
#[cfg_attr(not(feature = "printed"), allow(dead_code, reason = "only a line reader looks"))]
pub(crate) struct TextBox {
    /// Each end of the line is a point on the baseline, and a step from there to the height of a
    /// capital.
    start: [Point; 2],
    end: [Point; 2],
    /// The length at which the line is to be drawn, in capital heights.
    pub capitals: f32,
    pub is_light: bool,
}

impl TextBox {
    /// A level line of dark text.
    #[cfg(all(test, feature = "printed", feature = "files"))]
    pub fn level(xs: Range<f32>, baseline: f32, capital: f32) -> Self {
        let end = |x: f32| [Point { x, y: baseline }, Point { x: 0.0, y: -capital }];
        let capitals = (xs.end - xs.start) / capital;
        Self { start: end(xs.start), end: end(xs.end), capitals, is_light: false }
    }

    /// The place at a share of its length, and so many capitals above its baseline.
    #[cfg(feature = "printed")]
    pub fn point(&self, along: f32, up: f32) -> [f32; 2] {
        let [from, to] = [self.start, self.end].map(|[base, rise]| base + rise * up);
        let Point { x, y } = from + (to - from) * along;
        [x, y]
    }
}

/// Where a line of text lies in a symbol's modules.
#[derive(Clone, Copy)]
pub(super) struct TextLine {
    /// The baseline's `y` in the middle of each half.
    baseline: [f32; 2],
    pub capital: f32,
}

impl TextLine {
    /// Finds the line of text next to the bars' upper (0) or lower (1) ends.
    pub fn find(pyramid: &Pyramid<'_>, axes: &Axes, side: usize) -> Option<Self> {
        let way = if side == 0 { -1.0 } else { 1.0 };
        let band = |half: usize| {
            let xs = &HALVES[half];
            let activity = |out: f32| {
                let ys = [xs.start, xs.end].map(|x| axes.end_at(side, x) + way * out);
                let changes = line::detail(&axes.row(pyramid, xs, ys));
                // A pen stroke adds changes to only a part of a row.
                quantile(
                    changes
                        .chunks_exact(PART)
                        .map(|part| part.iter().map(|change| change.abs()).sum()),
                    0.5,
                )
            };
            let rows: Vec<f32> =
                (1..(REACH / STEP) as usize).map(|row| activity(STEP * row as f32)).collect();
            text_rows(&rows, MIN_ACTIVITY * activity(-3.0))
        };
        let bands = match [band(0), band(1)] {
            [Some(left), Some(right)] if (left[1] - right[1]).abs() < 2.5 => [left, right],
            [Some(left), Some(right)] => [if left[1] < right[1] { left } else { right }; 2],
            [left, right] => [left.or(right)?; 2],
        };
        let baseline = [0, 1].map(|half| axes.ends[half][side] + way * bands[half][side]);
        Some(Self {
            baseline,
            capital: 0.5 * bands.iter().map(|[near, far]| far - near).sum::<f32>(),
        })
    }

    /// Returns the box for a stretch of the line, scaled by `zoom` about its middle and raised by
    /// `rise` capital heights.
    pub fn cut(
        &self,
        axes: &Axes,
        xs: &Range<f32>,
        [zoom, rise]: [f32; 2],
        capitals: f32,
    ) -> TextBox {
        let capital = self.capital / zoom;
        let end = |x: f32| {
            let y =
                between_halves(self.baseline, x) + 0.5 * (capital - self.capital) + rise * capital;
            [axes.point(x, y), axes.point(x, y - capital) - axes.point(x, y)]
        };
        TextBox { start: end(xs.start), end: end(xs.end), capitals, is_light: axes.is_light }
    }
}

/// How far from the bars the first line of text starts and ends.
fn text_rows(rows: &[f32], floor: f32) -> Option<[f32; 2]> {
    let (least, most) = ((HEIGHTS.start / STEP) as usize, (HEIGHTS.end / STEP) as usize);
    let ground = rows.iter().copied().fold(f32::MAX, f32::min);
    // The least in a run of rows, so that the bars' own ends or a rule cannot set the level.
    let run = |window: &[f32]| window.iter().copied().fold(f32::MAX, f32::min);
    let level = rows[..((MAX_GAP + HEIGHTS.start) / STEP) as usize]
        .windows(least)
        .map(run)
        .fold(0.0, f32::max);
    if level - ground < floor {
        return None;
    }
    let is_lively = |row: &f32| *row > ground + IN_TEXT * (level - ground);
    let first = rows.windows(least).position(|window| window.iter().all(is_lively))?;
    let mut count = rows[first..].iter().take_while(|row| is_lively(row)).count();
    if count > most {
        // Another line follows closely.
        count = (2 * least..=most).min_by(|a, b| rows[first + a].total_cmp(&rows[first + b]))?;
    }
    Some([first, first + count].map(|row| STEP * (row as f32 + 0.5)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_is_found_past_a_rule_and_not_in_grain() {
        let rows = |runs: &[(usize, f32)]| -> Vec<f32> {
            runs.iter()
                .flat_map(|&(count, value)| vec![value; count])
                .chain([1.0; 44])
                .take(43)
                .collect()
        };
        assert_eq!(
            text_rows(&rows(&[(2, 1.0), (16, 50.0), (4, 1.0), (14, 60.0)]), 9.0),
            Some([1.25, 9.25])
        );
        assert_eq!(text_rows(&rows(&[(2, 200.0), (4, 1.0), (10, 50.0)]), 9.0), Some([3.25, 8.25]));
        assert_eq!(text_rows(&rows(&[(2, 1.0), (16, 5.0)]), 9.0), None);
    }
}
