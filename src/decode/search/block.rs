//! Classifies bars without reading them: as a damaged EAN-13, another symbology, or no barcode.

use crate::decode::locate::Region;
use crate::decode::math::{mean, quantile, similarity};
use crate::decode::pixels::{Pyramid, edges, line};
use crate::decode::rows;
use crate::decode::sample::Strip;
use crate::decode::symbology::EDGES;
use crate::decode::witness::Axes;
use std::ops::Range;

/// The dark share of a block must lie in this range. Staves and words have less ink, and a bad
/// photocopy may have very little or very much.
const INK: Range<f32> = 0.22..0.85;
/// Undamaged bars of any kind are about half ink. Outside this range, a copier has lost the narrow
/// bars or spaces.
const CLEAN_INK: Range<f32> = 0.38..0.66;
/// A third of a symbol has at least this many edges, even without its narrow bars.
const MIN_EDGES: usize = 14;
/// A whole symbol has at least this many edges, even if a few bars have merged.
const WHOLE_EDGES: usize = 42;
/// Bars are straight if this share of their edges run through all their height. Letters, slurs
/// and the rows of a stacked code have fewer.
const STRAIGHT: f32 = 0.9;
/// The height of bars, in modules, lies in this range. A line of letters is lower, and staves run
/// on further. Bars that are not straight must be somewhat higher than the minimum.
const HEIGHT: Range<f32> = 11.0..66.0;
/// Scuffed bars align with an EAN-13 with fewer than this many modules of the wrong colour. The
/// limit is halved if their upper and lower lines are less alike than `ALIKE`, or if they have as
/// little ink as staves.
pub(super) const MAX_COST: f32 = 8.0;
const ALIKE: f32 = 0.8;
/// Ink on paper has at least this much contrast. Carpets and brick walls have less.
const INK_CONTRAST: f32 = 0.58;
/// Less contrast than this is only a JPEG's ringing on blank paper.
const MIN_CONTRAST: f32 = 0.08;
/// If more than this share of the lines are equally far apart, they are staves or hatching. For
/// clean bars the limit is half as high again.
const MAX_REGULARITY: f32 = 0.4;
/// Bars count as undamaged if their upper and lower lines are this alike, and at most this share of
/// them is grey. A double image has more grey.
const CLEAN: f32 = 0.98;
const MAX_CLEAN_GREY: f32 = 0.3;
/// An EAN-13 shows at least this many digits at one end, even with a label over its middle.
const MIN_DIGITS: usize = 3;

/// The bars in the middle of a strip.
pub(super) struct Block {
    /// The positions of the first and last edge, in samples.
    pub ends: [f32; 2],
    /// The edges from the first bar on, in the modules that an EAN-13 would have.
    edges: Vec<f32>,
    /// The share of the block that is dark.
    ink: f32,
    /// The share that is neither dark nor light.
    grey: f32,
    /// The difference between the lightest and darkest grey, as a share of the lightest.
    contrast: f32,
    /// How alike its upper and lower lines are.
    likeness: f32,
    /// The share of the distances from bar to bar that are the usual one.
    regularity: f32,
    /// The share of its edges that show at nearly every height.
    straightness: f32,
    /// How far the longer half of its bars run, in the modules of an EAN-13 with as many edges.
    height: f32,
}

/// Returns the darkness of each grey, from about 0 to 1, and the contrast of them all.
fn darkness(greys: &[f32]) -> (Vec<f32>, f32) {
    let [low, high] = [0.05, 0.95].map(|share| quantile(greys.iter().copied(), share));
    (
        greys.iter().map(|grey| (high - grey) / (high - low).max(1.0)).collect(),
        (high - low) / high.max(1.0),
    )
}

impl Block {
    /// Returns whether three lines across a region suggest bars. This is cheap, and saves cutting a
    /// strip from most regions.
    pub fn may_be_in(pyramid: &Pyramid<'_>, Region { band, scale, score }: &Region) -> bool {
        let step = 1.5 * line::step_for(band.width, *scale);
        let has_bars = |share: &f32| {
            let middle = band.point(0.0, share * band.height);
            let (dark, contrast) = darkness(
                &line::cut(pyramid, middle, band.across * step, (band.width / step) as usize).0,
            );
            INK.contains(&mean(&dark))
                && (contrast > INK_CONTRAST || *score > 0.5)
                && edges::alternating(&dark, 0.2).len() >= 8
        };
        band.height > 0.1 * band.width && [-0.3, 0.0, 0.3].into_iter().filter(has_bars).count() >= 2
    }

    pub fn of(pyramid: &Pyramid<'_>, strip: &Strip) -> Option<Self> {
        let profile = strip.profile();
        let middle =
            profile.len() / 2 - strip.core.len() / 4..profile.len() / 2 + strip.core.len() / 4;
        let all = edges::alternating(&profile, 0.18 * edges::contrast(&profile, middle.clone()));
        let is_inside = |edge: &edges::Edge| middle.contains(&(edge.position as usize));
        let pitch = |near: &[edges::Edge]| near[2].position - near[0].position;
        let module =
            quantile(all.windows(3).filter(|near| is_inside(&near[1])).map(pitch), 0.5) / 3.0;
        let runs = all.chunk_by(|a, b| b.position - a.position < 8.0 * module);
        let run = runs
            .max_by_key(|run| run.iter().filter(|edge| is_inside(edge)).count())
            .filter(|run| run.len() >= 8)?;
        let ends = [run[0].position, run[run.len() - 1].position];
        let span = ends[0] as usize..ends[1] as usize;
        let (dark, contrast) = darkness(&profile[span.clone()]);
        let halves: Vec<Vec<f32>> =
            strip.rows(2).map(|row| line::detail(&row[span.clone()])).collect();
        let usual = quantile(run.windows(3).map(pitch), 0.5);
        let regular = run.windows(3).filter(|near| (pitch(near) / usual - 1.0).abs() < 0.1).count();
        let axes = Axes::in_strip(strip, [ends[0], 0.5 * (ends[0] + ends[1]), ends[1]], false);
        let [left, right] = axes.traced(pyramid, true).ends.map(|[top, bottom]| bottom - top);
        let from_bar = run.iter().skip_while(|edge| edge.rise > 0.0);
        Some(Self {
            ends,
            edges: from_bar.map(|edge| (edge.position - ends[0]) / module).collect(),
            ink: mean(&dark),
            grey: dark.iter().filter(|dark| (0.3..0.7).contains(*dark)).count() as f32
                / dark.len() as f32,
            contrast,
            likeness: similarity(&halves[0], &halves[1]),
            regularity: regular as f32 / (run.len() - 2) as f32,
            straightness: straightness(strip, run),
            height: left.max(right) * run.len().min(EDGES) as f32 / EDGES as f32,
        })
    }

    /// Returns whether the block is worth aligning with an EAN-13 and reading the print for.
    pub fn may_be_symbol(&self) -> bool {
        self.edges.len() >= MIN_EDGES
            && self.contrast > MIN_CONTRAST
            && INK.contains(&self.ink)
            && self.is_uneven()
            && self.has_ends()
            && (self.is_straight() || self.likeness > 0.55 && self.ink > 0.3)
    }

    /// Returns whether to report the block as an unreadable symbol. `cost` is that of its best
    /// alignment with an EAN-13.
    pub fn is_symbol(&self, cost: f32) -> bool {
        let suits = cost
            < MAX_COST
                * if self.likeness > ALIKE && self.ink > 0.9 * CLEAN_INK.start { 1.0 } else { 0.5 };
        let is_scuffed =
            suits && self.edges.len() > WHOLE_EDGES / 2 && self.height > 1.4 * HEIGHT.start;
        let is_plain = self.is_straight() && self.height > HEIGHT.start;
        self.is_uneven() && self.has_ends() && (is_plain || is_scuffed)
    }

    /// Returns whether the bars end as a symbol's do, unlike staves. A stretched symbol is too tall
    /// as well, but passes by being whole and straight.
    fn has_ends(&self) -> bool {
        self.height < HEIGHT.end || self.is_whole() && self.is_straight()
    }

    fn is_straight(&self) -> bool {
        self.straightness >= STRAIGHT
    }

    fn is_uneven(&self) -> bool {
        let is_clean = self.likeness > CLEAN && self.ink > CLEAN_INK.start;
        self.regularity < MAX_REGULARITY * if is_clean { 1.5 } else { 1.0 }
    }

    /// Returns whether rxing reads the edges as another symbology.
    pub fn is_other_symbology(&self) -> bool {
        rows::is_other_symbology(&self.edges)
    }

    pub fn is_whole(&self) -> bool {
        self.edges.len() >= WHOLE_EDGES
    }

    /// Returns whether the bars are undamaged and yet not an EAN-13. If scan lines have seen its
    /// guards, an EAN-13 may be off by a bar or two.
    pub fn is_foreign(&self, has_guards: bool) -> bool {
        let backwards: Vec<f32> = self.edges.iter().rev().map(|edge| -edge).collect();
        let digits = [digits_from_start(&self.edges), digits_from_start(&backwards)];
        // A UPC-E has 34 edges and an EAN-8 has 44. So can an EAN-13 that is half hidden, but its
        // first digit is never in set B, as a UPC-E's is.
        let is_short_symbology = match self.edges.len() {
            34 => [&self.edges, &backwards]
                .iter()
                .any(|edges| digits_from_start(edges) == 6 && starts_in_set_b(edges)),
            44 => digits == [4, 4],
            _ => false,
        };
        // A sheet feeder distorts every digit, but loses no edge.
        self.edges.len().abs_diff(EDGES) > if has_guards { 4 } else { 0 }
            && self.likeness > CLEAN
            && self.grey < MAX_CLEAN_GREY
            && CLEAN_INK.contains(&self.ink)
            && (digits[0].max(digits[1]) < MIN_DIGITS || is_short_symbology)
    }
}

/// Returns the share of the edges that keep half of their strength at all heights but one.
fn straightness(strip: &Strip, edges: &[edges::Edge]) -> f32 {
    let rows: Vec<Vec<f32>> = strip.rows(8).collect();
    let is_straight = |near: &&[edges::Edge]| {
        let [before, after] =
            [0, 1].map(|at| (0.5 * (near[at].position + near[at + 1].position)).round() as usize);
        let rises = || rows.iter().map(|row| (row[after] - row[before]) * near[1].rise.signum());
        quantile(rises(), 0.15) > 0.5 * quantile(rises(), 0.8)
    };
    edges.windows(3).filter(is_straight).count() as f32 / (edges.len() - 2) as f32
}

/// Returns whether the first digit is in set B, where the two distances from an edge to the next of
/// its kind add up to an odd number of modules.
fn starts_in_set_b(edges: &[f32]) -> bool {
    let both = edges[5] - edges[3] + edges[6] - edges[4];
    (7.0 * both / (edges[7] - edges[3])).round() % 2.0 == 1.0
}

/// Counts the digits of seven modules that follow a guard at the start of the edges.
fn digits_from_start(edges: &[f32]) -> usize {
    let width = |digit: usize| Some(edges.get(7 + 4 * digit)? - edges[3 + 4 * digit]);
    let Some(first) = width(0) else { return 0 };
    let is_guard = (0..2).all(|at| (7.0 * (edges[at + 2] - edges[at]) / first - 2.0).abs() < 0.5);
    (0..6)
        .take_while(|&digit| {
            is_guard && width(digit).is_some_and(|own| (own / first - 1.0).abs() < 0.1)
        })
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::geometry::Quad;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile, with_image};

    /// Whether it may be a symbol, and whether it is foreign.
    fn judge(greys: &[f32]) -> Option<[bool; 2]> {
        let band = Quad::from([[40, 60], [300, 60], [300, 140], [40, 140]]).band();
        with_image(greys, |image| {
            let pyramid = Pyramid::new(image);
            let strip = Strip::cut(&pyramid, band, 0.7, 12);
            let block = Block::of(&pyramid, &strip)?;
            Some([block.may_be_symbol(), block.is_foreign(false)])
        })
    }

    #[test]
    fn part_of_a_symbol_is_one_but_hatching_and_other_bars_are_not() {
        let mut greys = profile(Pattern::spell(DIGITS), 3.0);
        greys[190..].fill(230.0);
        assert_eq!(judge(&greys), Some([true, false]));
        let stripes = |widths: &[usize]| -> Vec<f32> {
            let runs = widths.iter().cycle().take(59).enumerate();
            runs.flat_map(|(index, width)| vec![[230.0, 30.0][index % 2]; 3 * width])
                .chain([230.0; 60])
                .collect()
        };
        assert_eq!(judge(&stripes(&[2])).map(|[may_be, _]| may_be), Some(false));
        assert_eq!(judge(&stripes(&[3, 2, 1, 1, 3, 1, 1])), Some([true, true]));
        // Two staves, with a beam and a slur.
        let staves = [4, 1, 4, 1, 4, 1, 4, 1, 4, 1, 3, 3, 6, 1, 2, 2, 7, 1];
        assert_eq!(judge(&stripes(&staves)).map(|[may_be, _]| may_be), Some(false));
        // A dark copy has lost its narrow spaces.
        assert_eq!(judge(&stripes(&[1, 6, 2, 3, 1, 9, 2, 4])), Some([true, false]));
    }
}
