//! A half-peeled sticker splices two symbols, digits and all. Only the seam tells.

use super::axes::Axes;
use crate::decode::math::{dot, mean, quantile};
use crate::decode::pixels::{Pyramid, line};
use std::ops::Range;

/// In samples, of which a module has two: each block has a space that shows its paper.
const BLOCK: usize = 14;
/// In modules: the symbol, and a block of its quiet zone at each end.
const WHOLE: Range<f32> = -8.5..103.5;
/// Two papers differ by such a share of their tone. A shadow or glare takes or adds more.
const TONE_STEP: Range<f32> = 0.02..0.16;
/// And each is even: no other step is a third as large.
const MAX_OTHER_STEP: f32 = 0.35;
/// In modules: how far a sticker is out of line if both ends of its bars show it, and at most.
const MIN_END_STEP: f32 = 0.7;
const MAX_END_STEP: f32 = 9.0;

/// How much suggests a seam.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::decode) enum Seam {
    None,
    /// The paper's tone changes at one place, as a faint shadow's rim would change it too.
    Possible,
    /// The bars' upper and lower ends step there as well.
    Clear,
}

impl Seam {
    pub fn of(pyramid: &Pyramid<'_>, axes: &Axes) -> Self {
        let row = |side: usize, out: f32| {
            axes.row(pyramid, &WHOLE, [WHOLE.start, WHOLE.end].map(|x| axes.end_at(side, x) + out))
        };
        let rows = [(0, -1.5), (0, -4.0), (0, -7.0), (0, -10.0), (1, 4.0), (1, 8.0), (1, 11.0)]
            .map(|(side, out)| row(side, out));
        let tones = |rows: &[Vec<f32>]| -> Vec<f32> {
            let tone = |block: usize| {
                quantile(rows.iter().flat_map(|row| &row[block * BLOCK..][..BLOCK]).copied(), 0.7)
            };
            (0..rows[0].len() / BLOCK).map(tone).collect()
        };
        let (all, paper) = (steps(&tones(&rows)), mean(&rows[0]).max(1.0));
        let at = (0..all.len()).max_by(|&a, &b| all[a].abs().total_cmp(&all[b].abs())).unwrap_or(0);
        let is_even = (0..all.len()).all(|other| {
            other.abs_diff(at) < 4 || all[other].abs() < MAX_OTHER_STEP * all[at].abs()
        });
        // A tear wanders, but it runs through the whole label.
        let near = at.saturating_sub(2)..all.len().min(at + 3);
        let shows = |rows: &[Vec<f32>]| {
            steps(&tones(rows))[near.clone()]
                .iter()
                .any(|step| (0.6..1.6).contains(&(step / all[at])))
        };
        let step = all[at].abs() / paper;
        if step < TONE_STEP.start || !(1..all.len() - 1).contains(&at) {
            return Self::None;
        }
        let is_paper = is_even && step < TONE_STEP.end && shows(&rows[..4]) && shows(&rows[4..]);
        let axes = axes.traced(pyramid);
        let [upper, lower] = [0, 1].map(|side| {
            let near = steps(&ends(pyramid, &axes, side))[near.clone()].to_vec();
            near.into_iter()
                .fold([0.0_f32; 2], |[least, most], step| [least.min(step), most.max(step)])
        });
        let has_step = |least: f32| {
            (0..2).any(|way| {
                let (a, b) = (upper[way].abs(), lower[way].abs());
                a.min(b) > least.max(0.6 * a.max(b))
            })
        };
        match is_paper {
            true if has_step(MIN_END_STEP) => Self::Clear,
            true => Self::Possible,
            // A crease shades the paper and bends the bars' ends too.
            false if step < 2.0 * TONE_STEP.end && has_step(3.0 * MIN_END_STEP) => Self::Possible,
            false => Self::None,
        }
    }
}

/// For each block, how far its bars reach beyond the line through the ends of the two halves.
fn ends(pyramid: &Pyramid<'_>, axes: &Axes, side: usize) -> Vec<f32> {
    let way = if side == 0 { -1.0 } else { 1.0 };
    let detail = |out: f32| {
        let ys = [WHOLE.start, WHOLE.end].map(|x| axes.end_at(side, x) + way * out);
        line::detail(&axes.row(pyramid, &WHOLE, ys))
    };
    let inset = MAX_END_STEP.min(0.5 * (axes.ends[0][1] - axes.ends[0][0]));
    let rows: Vec<Vec<f32>> =
        (0..4 * MAX_END_STEP as usize).map(|row| detail(0.5 * row as f32 - inset)).collect();
    let end = |block: usize| {
        // The quiet zones and the guards take their neighbours' ends.
        let block = match block {
            0..3 => 2,
            7 => 6,
            8 => 9,
            13.. => 13,
            _ => block,
        };
        let part = |row: &[f32]| row[block * BLOCK..][..BLOCK].to_vec();
        let pattern = part(&rows[0]);
        let shares =
            rows.iter().map(|row| dot(&part(row), &pattern) / dot(&pattern, &pattern).max(1.0));
        way * 0.5 * shares.take_while(|&share| share > 0.3).map(|share| share.min(1.0)).sum::<f32>()
    };
    (0..16).map(end).collect()
}

/// How much the values change across each of them, beyond their usual slope.
fn steps(values: &[f32]) -> Vec<f32> {
    let slope = quantile(values.windows(2).map(|pair| pair[1] - pair[0]), 0.5);
    values.windows(5).map(|near| mean(&near[3..]) - mean(&near[..2]) - 3.0 * slope).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::geometry::Quad;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, HEIGHT, profile, with_image};

    #[test]
    fn a_seam_needs_a_step_in_tone_and_is_clear_with_one_in_height() {
        let seam = |dimming: f32, drop: usize| {
            let pixels = with_image(&profile(Pattern::spell(DIGITS), 3.0), |image| {
                let grey = |(x, y): (usize, usize)| match x > 250 {
                    true => {
                        (f32::from(image.row(y.saturating_sub(drop))[x]) * (1.0 - dimming)) as u8
                    }
                    false => image.row(y)[x],
                };
                (0..HEIGHT)
                    .flat_map(|y| (0..image.width).map(move |x| (x, y)))
                    .map(grey)
                    .collect::<Vec<_>>()
            });
            let image = crate::Luma::new(&pixels, pixels.len() / HEIGHT, HEIGHT).unwrap();
            Seam::of(
                &Pyramid::new(image),
                &Axes::of(&Quad::from([[60, 50], [345, 50], [345, 150], [60, 150]])),
            )
        };
        let cases = [(0.0, 0), (0.5, 0), (0.07, 0), (0.07, 6)];
        assert_eq!(
            cases.map(|(dimming, drop)| seam(dimming, drop)),
            [Seam::None, Seam::None, Seam::Possible, Seam::Clear]
        );
    }
}
