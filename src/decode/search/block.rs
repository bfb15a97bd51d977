//! Bars, whatever they spell: are they a damaged EAN-13, another symbology, or no barcode at all?

use crate::decode::geometry::Band;
use crate::decode::locate::Region;
use crate::decode::math::{mean, quantile, similarity};
use crate::decode::pixels::{Pyramid, edges, line};
use crate::decode::sample::Strip;
use crate::decode::sharp::read;
use crate::decode::symbology::EDGES;
use std::ops::Range;

/// The share that is dark. Staves and words have less, and a copy of a copy reaches either end.
const INK: Range<f32> = 0.22..0.85;
/// Undamaged bars of any kind have about half. Outside this, a copier has lost the narrow ones.
const CLEAN_INK: Range<f32> = 0.38..0.66;
/// Staves with their notes, beams and slurs have had nearly so much.
const STAVES_INK: f32 = 0.43;
/// A third of a symbol whose narrow bars have gone; and a whole one with a few bars merged.
const MIN_EDGES: usize = 13;
const WHOLE_EDGES: usize = 42;
/// In modules. Lower stripes are letters.
const MIN_HEIGHT: f32 = 10.0;
/// Each row of scuffed bars is so like the rest. A table's digits line up too, but with paper between.
const UNBROKEN: f32 = 0.3;
/// Upper and lower lines are as alike as the first. Under a scribble they fall to the second, as
/// on carpets and brick walls, which have less contrast than ink on paper.
const ALIKE: f32 = 0.85;
const SCRIBBLED: f32 = 0.55;
const INK_CONTRAST: f32 = 0.58;
/// Scuffs leave this much ink. With less, stripes that are so unlike have been beams and slurs.
const SCRIBBLED_INK: f32 = 0.3;
/// A JPEG's ringing on blank paper has less.
const MIN_CONTRAST: f32 = 0.08;
/// More of the stripes of hatching and grilles are equally far apart, and of staves among notes.
const MAX_REGULARITY: f32 = 0.6;
const STAVES_REGULARITY: f32 = 0.4;
/// Bars are undamaged if they are so alike and have so little grey. A double image has more.
const CLEAN: f32 = 0.98;
const MAX_CLEAN_GREY: f32 = 0.3;
/// A label over the middle leaves this many digits on one side.
const MIN_DIGITS: usize = 3;
/// A UPC-E and an EAN-8 begin as an EAN-13 does.
const UPC_E_EDGES: usize = 34;
const EAN_8_EDGES: usize = 44;

/// The bars in the middle of a strip.
pub(super) struct Block {
    /// In samples.
    pub ends: [f32; 2],
    /// From its first bar on, in what would be an EAN-13's modules.
    edges: Vec<f32>,
    /// In pixels.
    module: f32,
    /// The share of it that is dark, and that is neither dark nor light.
    ink: f32,
    grey: f32,
    /// Between its darkest and its lightest, as a share of the latter.
    contrast: f32,
    /// How alike its upper and lower lines are.
    likeness: f32,
    /// The share of the distances from bar to bar that are the usual one.
    regularity: f32,
}

/// The darkness of each grey from 0 to 1, and their contrast.
fn darkness(greys: &[f32]) -> (Vec<f32>, f32) {
    let [low, high] = [0.05, 0.95].map(|share| quantile(greys.iter().copied(), share));
    (
        greys.iter().map(|grey| (high - grey) / (high - low).max(1.0)).collect(),
        (high - low) / high.max(1.0),
    )
}

impl Block {
    /// A cheap look at three lines, which spares most regions a strip.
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

    pub fn of(strip: &Strip) -> Option<Self> {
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
        // A copier that loses narrow bars or spaces doubles the pitch, and thins those that are left.
        let width = |first: usize| {
            quantile(
                run[first..].chunks_exact(2).map(|pair| pair[1].position - pair[0].position),
                0.5,
            )
        };
        let narrower = width(0).min(width(1));
        let from_bar = run.iter().skip_while(|edge| edge.rise > 0.0);
        Some(Self {
            ends,
            edges: from_bar.map(|edge| (edge.position - ends[0]) / module).collect(),
            module: module.min(narrower) * strip.step,
            ink: mean(&dark),
            grey: dark.iter().filter(|dark| (0.3..0.7).contains(*dark)).count() as f32
                / dark.len() as f32,
            contrast,
            likeness: similarity(&halves[0], &halves[1]),
            regularity: regular as f32 / (run.len() - 2) as f32,
        })
    }

    /// Whether it is a barcode of some kind. It lies in `strip`.
    pub fn may_be_symbol(&self, pyramid: &Pyramid<'_>, strip: &Strip) -> bool {
        let is_scribbled =
            self.likeness > SCRIBBLED && self.contrast > INK_CONTRAST && self.ink > SCRIBBLED_INK;
        let max_regularity = if self.ink < STAVES_INK { STAVES_REGULARITY } else { MAX_REGULARITY };
        (self.likeness > ALIKE || is_scribbled)
            && self.edges.len() >= MIN_EDGES
            && self.contrast > MIN_CONTRAST
            && INK.contains(&self.ink)
            && self.regularity < max_regularity
            && self.is_tall(pyramid, strip)
    }

    /// Lines of text one above the other are tall too, but not unbroken. Scuffs leave a region with
    /// only a part of the bars' height, so they may go on beyond it.
    fn is_tall(&self, pyramid: &Pyramid<'_>, strip: &Strip) -> bool {
        let least = MIN_HEIGHT * self.module;
        if self.likeness > ALIKE && strip.band.height >= least {
            return true;
        }
        let detail =
            |greys: Vec<f32>| line::detail(&greys[self.ends[0] as usize..self.ends[1] as usize]);
        let own = detail(strip.profile());
        [-0.6, 0.6].into_iter().any(|shift| {
            let centre = strip.band.point(0.0, shift * least);
            let part =
                Strip::cut(pyramid, Band { centre, height: least, ..strip.band }, strip.step, 12);
            part.rows(6).all(|row| similarity(&own, &detail(row)) > UNBROKEN)
        })
    }

    /// Whether rxing reads it as another kind.
    pub fn is_other_symbology(&self) -> bool {
        read::is_other_symbology(&self.edges)
    }

    pub fn is_whole(&self) -> bool {
        self.edges.len() >= WHOLE_EDGES
    }

    /// Whether its bars are undamaged, and neither end is an EAN-13's.
    pub fn is_foreign(&self) -> bool {
        let backwards: Vec<f32> = self.edges.iter().rev().map(|edge| -edge).collect();
        let digits = [digits_from_start(&self.edges), digits_from_start(&backwards)];
        let is_kin = match self.edges.len() {
            UPC_E_EDGES => digits.contains(&6),
            EAN_8_EDGES => digits == [4, 4],
            _ => false,
        };
        // A sheet feeder distorts every digit, but loses no edge.
        self.edges.len() != EDGES
            && self.likeness > CLEAN
            && self.grey < MAX_CLEAN_GREY
            && CLEAN_INK.contains(&self.ink)
            && (digits[0].max(digits[1]) < MIN_DIGITS || is_kin)
    }
}

/// How many digits of seven modules follow a guard at the start of some edges.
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
            let block = Block::of(&strip)?;
            Some([block.may_be_symbol(&pyramid, &strip), block.is_foreign()])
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
