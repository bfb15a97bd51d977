//! Gathers what many lines across one place show, and merges those that agree.

use super::digits::{self, Best};
use super::flaws::Measurements;
use super::frames::{self, HALF_MODULES};
use super::steps::{Edges, Steps};
use crate::decode::flaw::Flaw;
use crate::decode::geometry::Point;
use crate::decode::math::quantile;
use crate::decode::observations::{Bars, Observations};
use crate::decode::rows;
use crate::decode::rule::{self, Outcome};
use crate::decode::symbology::{DIGIT_MODULES, EDGES, MODULES, Pattern, digit_edge};
use std::cell::LazyCell;

/// A bar must be this deep, as a share of the local contrast. The values are tried in turn: the
/// usual one, one for faint narrow bars, and one for bars among specks.
const SWINGS: [f32; 3] = [0.22, 0.06, 0.45];
/// Lines agree if no bar or space differs by more, in modules. Other digits differ by a whole one.
const MAX_DISAGREEMENT: f32 = 0.85;
/// Lines that agree must also have their ends within this share of the symbol's width of each
/// other.
const MAX_DRIFT: f32 = 0.15;
/// Lines that differ in this many digits cross a sticker's symbol. A blot alters at most three.
const MIN_FOREIGN_DIGITS: usize = 4;
/// In modules: how far blur reaches into a bar whose edges can still be found.
const BLUR_REACH: f32 = 0.9;
/// A double image greys about half of the wide bars and spaces, and a speck only one or two.
const PURER_SHARE: f32 = 0.75;

/// One line's sixty edges.
struct Crossing {
    ends: [Point; 2],
    /// The edges in modules from the first, as if the symbol were flat.
    edges: [f32; EDGES],
    /// Each bar and space in modules, measured against its own digit.
    widths: [f32; EDGES - 1],
    /// How strong each edge is just beside the line.
    rises: [f32; EDGES],
    is_light: bool,
    has_faint_bars: bool,
    /// How far the worse of its wide bars and spaces are from pure ink and paper, and the worst.
    impurity: f32,
    worst_impurity: f32,
    /// The narrower of the two quiet zones, in modules.
    quiet: f32,
}

impl Crossing {
    fn new(line: &Edges<'_>, first: usize, beside: &[f32], point: impl Fn(f32) -> Point) -> Self {
        let run = &line.places[first..first + EDGES];
        let (start, end) = (run[0], run[EDGES - 1]);
        let edges = std::array::from_fn(|i| (run[i] - start) * MODULES as f32 / (end - start));
        let widths = std::array::from_fn(|i| {
            let place = (0..12).rfind(|&place| digit_edge(place) <= i).unwrap_or(0);
            let digit = run[digit_edge(place) + 4] - run[digit_edge(place)];
            (run[i + 1] - run[i]) * DIGIT_MODULES as f32 / digit
        });
        let gap = |outside: usize, guard: f32| {
            line.places.get(outside).map_or(f32::MAX, |edge| (edge - guard).abs())
        };
        let inset = BLUR_REACH * (end - start) / MODULES as f32;
        let impurities: Vec<f32> =
            (first..first + EDGES - 1).filter_map(|edge| line.impurity(edge, inset)).collect();
        Self {
            impurity: quantile(impurities.iter().copied(), PURER_SHARE),
            worst_impurity: quantile(impurities.iter().copied(), 1.0),
            quiet: gap(first.wrapping_sub(1), start).min(gap(first + EDGES, end)) / (end - start)
                * MODULES as f32,
            ends: [point(start), point(end)],
            edges,
            widths,
            rises: std::array::from_fn(|i| line.rise_on(beside, first + i)),
            is_light: line.rises_at(first),
            has_faint_bars: line.swing < SWINGS[0],
        }
    }

    fn differing_digits(&self, other: &Self) -> usize {
        let differs =
            |edge: usize| (self.widths[edge] - other.widths[edge]).abs() >= MAX_DISAGREEMENT;
        (0..12).filter(|&place| (digit_edge(place)..digit_edge(place) + 4).any(differs)).count()
    }

    /// Returns how far this line lies above or below another, in arbitrary units.
    fn height_over(&self, other: &Self) -> f32 {
        let middle = |line: &Self| line.ends[0] + line.ends[1];
        (other.ends[1] - other.ends[0]).cross(middle(self) - middle(other))
    }

    fn agrees_with(&self, other: &Self) -> bool {
        is_same_place(self.ends, other.ends)
            && self.widths.iter().zip(&other.widths).all(|(a, b)| (a - b).abs() < MAX_DISAGREEMENT)
    }
}

fn is_same_place([start, end]: [Point; 2], other: [Point; 2]) -> bool {
    let across = end - start;
    let is_near = |apart: Point| apart.dot(across).abs() < MAX_DRIFT * across.dot(across);
    is_near(other[0] - start) && is_near(other[1] - end)
}

/// The merged reading of the lines that agree on one symbol.
pub(in crate::decode) struct Sighting {
    /// The outer edges of the first and last guard, on one of the lines.
    pub ends: [Point; 2],
    pub is_light: bool,
    pub observations: Observations,
    /// How many lines agree.
    pub lines: usize,
}

#[derive(Default)]
pub(in crate::decode) struct Votes {
    crossings: Vec<Crossing>,
    /// Where a whole symbol would lie, for each half that was seen.
    halves: Vec<[Point; 2]>,
}

impl Votes {
    /// Takes in one line. `beside` gives the greys a little further along the bars, and `point`
    /// says where a sample lies in the image.
    pub fn add(
        &mut self,
        greys: &[f32],
        beside: impl FnOnce() -> Vec<f32>,
        point: impl Fn(f32) -> Point,
    ) {
        let (steps, length) = (Steps::new(greys), greys.len() as f32);
        let beside = LazyCell::new(beside);
        let known = self.crossings.len();
        let whole = |half: &frames::Half| {
            let far = half.outer + (half.inner - half.outer) * MODULES as f32 / HALF_MODULES;
            [half.outer.min(far), half.outer.max(far)].map(&point)
        };
        for edges in steps.edges(SWINGS, frames::HALF_EDGES) {
            self.crossings.extend(
                frames::wholes(&edges.places)
                    .map(|first| Crossing::new(&edges, first, &beside, &point)),
            );
            self.halves.extend(frames::halves(&edges.places, length).iter().map(whole));
            if self.crossings.len() > known {
                break;
            }
        }
    }

    /// Returns the ends of each symbol that the lines suggest, whole ones before halves.
    pub fn hints(&self) -> impl Iterator<Item = [Point; 2]> {
        let wholes = self.crossings.iter().map(|crossing| crossing.ends);
        wholes.chain(self.halves.iter().copied())
    }

    /// Returns the reading of the largest group of agreeing lines in each place, if the group has
    /// at least `min_lines`.
    pub fn sightings(&self, min_lines: usize) -> Vec<Sighting> {
        let mut left: Vec<&Crossing> = self.crossings.iter().collect();
        let mut sightings = Vec::new();
        while let Some(lines) = largest_group(&left, min_lines) {
            let leader = lines[lines.len() / 2];
            let (mut here, elsewhere): (Vec<_>, Vec<_>) =
                left.iter().partition(|other| is_same_place(leader.ends, other.ends));
            left = elsewhere;
            let stacked = stacked_lines(&lines, &here, min_lines);
            here.retain(|line| !stacked.iter().any(|other| std::ptr::eq(*line, *other)));
            left.extend(stacked);
            sightings.extend(merge(&lines, lines.len() as f32 / here.len() as f32));
        }
        sightings
    }
}

fn largest_group<'a>(lines: &[&'a Crossing], min_lines: usize) -> Option<Vec<&'a Crossing>> {
    let group = |leader: &&Crossing| -> Vec<&Crossing> {
        lines.iter().copied().filter(|other| leader.agrees_with(other)).collect()
    };
    lines.iter().map(group).max_by_key(Vec::len).filter(|lines| lines.len() >= min_lines)
}

/// Returns those of `all` the lines that cross another symbol, wholly above or below the `own`
/// lines.
fn stacked_lines<'a>(
    own: &[&Crossing],
    all: &[&'a Crossing],
    min_lines: usize,
) -> Vec<&'a Crossing> {
    let is_foreign =
        |line: &&Crossing| own.iter().all(|ours| line.differing_digits(ours) >= MIN_FOREIGN_DIGITS);
    let foreign: Vec<&Crossing> = all.iter().copied().filter(is_foreign).collect();
    let Some(group) = largest_group(&foreign, min_lines) else { return Vec::new() };
    let above = group
        .iter()
        .flat_map(|line| own.iter().filter(|ours| line.height_over(ours) > 0.0))
        .count();
    // Tilted lines cross each other's heights a little.
    let is_apart = !(0.1..0.9).contains(&(above as f32 / (group.len() * own.len()) as f32));
    if is_apart { foreign } else { Vec::new() }
}

/// Merges agreeing lines into one reading. They make up `share` of all the lines that crossed the
/// symbol.
fn merge(lines: &[&Crossing], share: f32) -> Option<Sighting> {
    let mean = |i| lines.iter().map(|line| line.edges[i]).sum::<f32>() / lines.len() as f32;
    let best = digits::fit(&std::array::from_fn(mean))?;
    let mut ends = lines[lines.len() / 2].ends;
    if best.is_backwards {
        ends.reverse();
    }
    let seen = Measurements {
        best: &best,
        lines: lines.len(),
        share,
        has_faint_bars: 2 * lines.iter().filter(|line| line.has_faint_bars).count() > lines.len(),
        impurity: quantile(lines.iter().map(|line| line.impurity), 0.5),
        worst_impurity: quantile(lines.iter().map(|line| line.worst_impurity), 0.5),
        quiet: quantile(lines.iter().map(|line| line.quiet), 0.5),
        rises: std::array::from_fn(|i| lines.iter().map(|line| line.rises[i]).sum()),
    };
    let mut observations = read_edges(&best, seen.flaws());
    // Edges that were rounded to dots scatter too much for rxing, so the fit's digits are redrawn
    // for it instead. The search for dots is slow, and is made only where finding them would settle
    // the symbol.
    if rule::decide(&observations) == Outcome::Weak {
        let fitted = Observations::new(Bars::spelling(best.pattern, best.leads), seen.flaws());
        let on_dots = Observations { is_on_dots: true, ..fitted };
        if rule::decide(&on_dots) != Outcome::Weak && seen.is_on_dots() {
            observations = on_dots;
        }
    }
    Some(Sighting { ends, is_light: lines[0].is_light, observations, lines: lines.len() })
}

/// Has rxing read the edges once the fit has taken out the warp and the ink spread. Those digits
/// are the bars' reading, and the fit's leads say how sure each is.
fn read_edges(best: &Best, flaws: Vec<Flaw>) -> Observations {
    let straight: [f32; EDGES] = std::array::from_fn(|i| best.modules[i] - best.errors[i]);
    let row = rows::measured(&straight, best.is_backwards);
    let pattern = row.map(Pattern::spell);
    let bars = Bars::spelling(pattern.unwrap_or(best.pattern), best.leads);
    let mut observations = Observations { row, ..Observations::new(bars, flaws) };
    observations.note(Flaw::AmbiguousEdges, pattern != Some(best.pattern));
    observations
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::testing::{DIGITS, edges};

    /// What comes of a fit that is sure of `DIGITS`, if the edges lie as given.
    fn outcome(measured: &[f32]) -> (Option<[usize; 13]>, Outcome) {
        let pattern = Pattern::spell(DIGITS);
        let modules: [f32; EDGES] = std::array::from_fn(|i| edges(pattern)[i]);
        let errors = std::array::from_fn(|i| modules[i] - measured[i]);
        let best = Best { pattern, is_backwards: false, leads: [99.0; 12], modules, errors };
        let observations = read_edges(&best, Vec::new());
        (observations.row, rule::decide(&observations))
    }

    #[test]
    fn sharp_bars_are_read_only_as_rxing_reads_them() {
        let mut own = edges(Pattern::spell(DIGITS));
        assert!(matches!(outcome(&own), (Some(DIGITS), Outcome::Read(..))));
        let next = [9, 7, 9, 0, 2, 6, 0, 0, 0, 0, 4, 4, 5];
        assert_eq!(outcome(&edges(Pattern::spell(next))), (Some(next), Outcome::Weak));
        // Without its first bar, rxing finds no guard.
        own[0] = own[1];
        assert_eq!(outcome(&own), (None, Outcome::Weak));
    }
}
