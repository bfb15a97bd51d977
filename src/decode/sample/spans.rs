//! Where in a profile a symbol may start and end.

use crate::decode::math::{greater, lesser, quantile};
use crate::decode::pixels::edges::{self, Edge};
use crate::decode::symbology::MODULES;
use std::ops::Range;

/// Of a symbol's 60 edges, the worst readable blur leaves about this many.
const MIN_EDGES: usize = 22;
/// Noise and ringing add a few edges, so a span may have up to this many.
const MAX_EDGES: usize = 84;
/// Edges weaker than these shares of a strong one are ignored. Noise calls for the first,
/// a blurred guard for the second.
const WEAK_EDGES: [f32; 2] = [0.3, 0.13];
/// A frame line may come this close to a guard, in modules.
const MIN_QUIET: f32 = 1.5;
/// The two quiet zones together must have this many modules, which is more than two spaces usually
/// have.
const MIN_BOTH_QUIET: f32 = 5.0;
/// A quiet zone counts for no more beyond this many modules.
const FULL_QUIET: f32 = 7.0;
/// A flat stretch of this many modules may be something that covers the bars. It is wider than any
/// bar or space, and leaves most digits in view.
const COVER: Range<f32> = 7.0..32.0;
/// Spans worse than this have no quiet zones to speak of.
const MIN_SCORE: f32 = 6.0;
/// With fewer pixels a module than this, even a perfect scan has lost the narrow bars.
const MIN_MODULE: f32 = 0.85;

/// A stretch of a profile with bars inside and a quiet zone on both sides.
#[derive(Clone, Copy, Debug)]
pub(in crate::decode) struct Span {
    /// The outer edges of the guards, in samples.
    pub start: f32,
    pub end: f32,
    /// The quiet zones before and after, in modules.
    pub quiet: [f32; 2],
    /// Whether the bars are light on a dark ground.
    pub inverted: bool,
    pub edges: usize,
    /// A flat stretch, in samples: something hides the bars there, or blur has merged narrow ones.
    pub cover: Option<[f32; 2]>,
    /// Up to 14 for a symbol with full quiet zones.
    pub score: f32,
}

impl Span {
    pub fn module(&self) -> f32 {
        (self.end - self.start) / MODULES as f32
    }

    /// Estimates the blur in modules from the steepest edge, whatever the bars spell.
    pub fn softness(&self, profile: &[f32]) -> f32 {
        let (module, reach) = (self.module(), (0.25 * self.module()).round().max(1.0) as usize);
        let near = &profile[(self.start - 3.0 * module) as usize
            ..((self.end + 3.0 * module) as usize).min(profile.len())];
        let bars = &profile
            [(self.start - module) as usize..((self.end + module) as usize).min(profile.len())];
        let steepest =
            bars.iter().zip(&bars[2 * reach..]).map(|(a, b)| (a - b).abs()).fold(1e-3, greater);
        let range =
            |greys: &[f32], sign: f32| greys.iter().map(|grey| sign * grey).fold(f32::MIN, greater);
        let (sign, quiet) = (if self.inverted { -1.0 } else { 1.0 }, (3.0 * module) as usize);
        let paper = 0.5 * (range(&near[..quiet], sign) + range(&near[near.len() - quiet..], sign));
        (paper + range(bars, -sign)) * (2 * reach) as f32
            / (module * steepest * std::f32::consts::TAU.sqrt())
    }

    /// Whether it has as many edges as a symbol keeps under its blur.
    pub fn has_enough_edges(&self, profile: &[f32]) -> bool {
        let shown =
            self.cover.map_or(1.0, |[from, to]| 1.0 - (to - from) / (self.end - self.start));
        self.edges as f32 >= shown * (46.0 - 20.0 * self.softness(profile).max(0.45))
    }

    pub fn has_full_quiet(&self) -> bool {
        self.quiet.iter().all(|&quiet| quiet > FULL_QUIET - 1.0)
    }

    fn is_like(&self, other: &Self) -> bool {
        let apart = (self.start - other.start).abs().max((self.end - other.end).abs());
        self.inverted == other.inverted && apart < 1.2 * self.module()
    }
}

/// The spans that overlap `core`, best first. Samples are `step` pixels apart.
pub(in crate::decode) fn find(profile: &[f32], core: Range<usize>, step: f32) -> Vec<Span> {
    let all = edges::steepest(profile);
    let inside = all.iter().filter(|edge| core.contains(&(edge.position as usize)));
    let strong = quantile(inside.map(|edge| edge.rise.abs()), 0.85);
    let sums: Vec<f32> = [0.0]
        .iter()
        .chain(profile)
        .scan(0.0, |sum, grey| {
            *sum += grey;
            Some(*sum)
        })
        .collect();
    let mut spans: Vec<Span> = Vec::new();
    for share in WEAK_EDGES {
        let edges: Vec<Edge> =
            all.iter().copied().filter(|e| e.rise.abs() > share * strong).collect();
        let gaps = gaps(&edges, profile.len());
        for first in 0..edges.len() {
            for last in first + MIN_EDGES - 1..edges.len().min(first + MAX_EDGES) {
                let (start, end) = (edges[first].position, edges[last].position);
                let module = (end - start) / MODULES as f32;
                if gaps[first] < MIN_QUIET * module {
                    break;
                }
                if gaps[last + 1] < MIN_QUIET * module
                    || gaps[first] + gaps[last + 1] < MIN_BOTH_QUIET * module
                {
                    continue;
                }
                let overlap = lesser(end, core.end as f32) - greater(start, core.start as f32);
                if overlap > 0.45 * (end - start)
                    && (end - start) * step > MIN_MODULE * MODULES as f32
                {
                    let beyond_line = [first.checked_sub(2), Some(last + 3)]
                        .map(|i| *i.and_then(|i| gaps.get(i)).unwrap_or(&0.0));
                    spans.extend(rate(
                        &sums,
                        &edges[first..=last],
                        &gaps[first..=last + 1],
                        beyond_line,
                    ));
                }
            }
        }
    }
    spans.retain(|span| span.score >= MIN_SCORE);
    spans.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut distinct: Vec<Span> = Vec::new();
    for span in spans {
        if !distinct.iter().any(|kept| kept.is_like(&span)) {
            distinct.push(span);
        }
    }
    distinct
}

/// The distance before each edge, and after the last.
fn gaps(edges: &[Edge], length: usize) -> Vec<f32> {
    let positions = || edges.iter().map(|edge| edge.position);
    let (before, after) =
        ([0.0].into_iter().chain(positions()), positions().chain([length as f32]));
    before.zip(after).map(|(before, after)| after - before).collect()
}

/// Scores a run of edges as a span, or returns `None` if it cannot be one. `sums` are the profile's
/// running sums, and `beyond_line` are the gaps past the next bar on each side.
fn rate(sums: &[f32], edges: &[Edge], gaps: &[f32], beyond_line: [f32; 2]) -> Option<Span> {
    let (first, last) = (edges[0], edges[edges.len() - 1]);
    let module = (last.position - first.position) / MODULES as f32;
    let quiet = [gaps[0], gaps[edges.len()]].map(|gap| lesser(gap / module, FULL_QUIET));
    if first.rise * last.rise > 0.0 {
        return None;
    }
    let inverted = first.rise > 0.0;
    let grey = |from: f32, to: f32| {
        let [from, to] = [from, to].map(|at| (at as usize).min(sums.len() - 2));
        (sums[to + 1] - sums[from]) / (to + 1 - from) as f32 * if inverted { -1.0 } else { 1.0 }
    };
    // A quiet zone is lighter than the bars and spaces beside it, taken together.
    let before = grey(first.position - 1.5 * module, first.position - module);
    let after = grey(last.position + module, last.position + 1.5 * module);
    if before < grey(first.position, first.position + 12.0 * module)
        || after < grey(last.position - 12.0 * module, last.position)
    {
        return None;
    }
    let inner = &gaps[1..edges.len()];
    // Gaps are not negative, so their bits are in their order. Whole numbers vectorise.
    let widest_bits = inner.iter().map(|gap| gap.to_bits() as i32).max()?;
    if f32::from_bits(widest_bits as u32) > COVER.end * module {
        return None;
    }
    let widest = 1 + inner.iter().position(|gap| gap.to_bits() as i32 == widest_bits)?;
    let [from, to] = [edges[widest - 1].position, edges[widest].position];
    let cover = COVER.contains(&(gaps[widest] / module)).then_some([from, to]);
    // No bar or space is wider than four modules, though blur can hide a few edges.
    let void = |i: usize| lesser(gaps[i] / module - 5.5, if i == widest { 2.5 } else { 3.5 });
    let voids: f32 = (1..edges.len()).filter(|&i| gaps[i] > 5.5 * module).map(void).sum();
    let surplus = edges.len().saturating_sub(60) as f32;
    let scarcity = 40_usize.saturating_sub(edges.len()) as f32;
    // A single line with calm beyond it is a frame, and takes little from a quiet zone.
    let calm = |side: usize| {
        let most = lesser(quiet[side] + 3.0, FULL_QUIET - 0.5);
        greater(quiet[side], lesser(beyond_line[side] / module - 1.0, most))
    };
    // A span with few edges and more bars close by is a part of something longer.
    let is_part = edges.len() < 38 && lesser(calm(0), calm(1)) < 6.0;
    let score = calm(0) + calm(1)
        - 2.0 * f32::from(is_part)
        - voids
        - 0.4 * surplus
        - 0.12 * scarcity
        - f32::from(inverted);
    Some(Span {
        start: first.position,
        end: last.position,
        quiet,
        inverted,
        edges: edges.len(),
        cover,
        score,
    })
}
