//! A first guess at the digits and where they lie, by dynamic programming in which every digit
//! may stretch a little. One pass covers any perspective or curve.

use super::trace::{Curve, MARGIN, POINTS, RATE, Trace, WARP_TERMS, module_at, polynomials};
use crate::decode::math::{LeastSquares, dot, mean, normal};
use crate::decode::symbology::{
    CENTRE_GUARD, GLYPHS, Glyph, MODULES, Pattern, SET_A, SET_B, SET_C, SIDE_GUARD, shape,
};
use multiversion::multiversion;
use std::ops::Range;

/// The shifts of a glyph from its even place that are tried, in grid points: eight modules each way.
const SHIFTS: usize = 64;
/// The most that a digit may stretch, in grid points.
const MAX_STRETCH: usize = 6;
/// The cost of what cannot be.
const NEVER: f32 = f32::MAX / 4.0;
const PIECES: usize = 15;
/// Room in the running sums for the largest shift and stretch.
const PADDING: usize = 24;
/// What it costs to move an end by a module from where the span has it.
const END_STIFFNESS: f32 = 0.03;

/// A value for each shift.
type Lanes = [f32; SHIFTS];

/// The glyphs that each piece of a symbol can be.
fn choices(piece: usize) -> Range<Glyph> {
    match piece {
        0 | 14 => SIDE_GUARD..SIDE_GUARD + 1,
        1 => SET_A..SET_B,
        2..7 => SET_A..SET_C,
        7 => CENTRE_GUARD..CENTRE_GUARD + 1,
        _ => SET_C..SIDE_GUARD,
    }
}

/// The products of blurred glyphs with themselves and their neighbours, for one blur.
pub(super) struct Overlaps {
    pub blur: f32,
    own: [f32; GLYPHS],
    /// Doubled, as they enter a squared sum; by earlier and then later glyph.
    next: [[f32; GLYPHS]; GLYPHS],
}

impl Overlaps {
    pub fn new(blur: f32) -> Self {
        let spread = blur * std::f32::consts::SQRT_2;
        let ramps: [f32; 29] = std::array::from_fn(|i| {
            let z = (i as f32 - 14.0) / spread;
            let (density, share) = normal(z);
            spread * (z * share + density)
        });
        let product = |a: Glyph, b: Glyph, apart: usize| -> f32 {
            let ramp = |x: usize, y: usize| ramps[14 + x - y - apart];
            let pairs = shape(a).1.into_iter().flat_map(|a| shape(b).1.map(|b| (a, b)));
            pairs.map(|([a, b], [c, d])| ramp(b, c) - ramp(b, d) - ramp(a, c) + ramp(a, d)).sum()
        };
        Self {
            blur,
            own: std::array::from_fn(|glyph| product(glyph, glyph, 0)),
            next: std::array::from_fn(|a| std::array::from_fn(|b| 2.0 * product(a, b, shape(a).0))),
        }
    }
}

/// How freely digits may stretch.
#[derive(Clone, Copy)]
pub(super) struct Elasticity {
    /// In grid points, up to [`MAX_STRETCH`].
    pub max_stretch: i32,
    /// The cost of a stretch of one point; it grows with the square.
    pub stiffness: f32,
}

/// Where a guess takes the paper's brightness from.
#[derive(Clone, Copy)]
pub(super) enum Light {
    /// All the bars together, with the slope that the quiet zones show.
    Even,
    /// The bars nearby, which follows glare and shadow but is misled by a run of dark digits.
    Patchy,
}

/// What a guess assumes.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub overlaps: &'static Overlaps,
    pub elasticity: Elasticity,
    pub light: Light,
    /// The share of the symbol that is inked.
    pub coverage: f32,
}

pub(super) struct Guess {
    /// Its parity may be one that no symbol has.
    pub pattern: Pattern,
    pub warp: [f32; WARP_TERMS],
    /// The share of the profile's variance that the guess leaves unexplained.
    pub misfit: f32,
}

struct Costs<'a> {
    /// Running sums of the blurred ink, so that a bar's product with it is one difference.
    sums: Vec<f32>,
    overlaps: &'a Overlaps,
    elasticity: Elasticity,
}

/// Where edge `edge` of a piece that starts at module `start` lies in the running sums at the
/// least shift: an index, and how far it is towards the next.
#[inline(always)]
fn edge_at(start: usize, edge: usize, width: usize, stretch: i32) -> (usize, f32) {
    let even = MARGIN + PADDING + (start + edge) * RATE - SHIFTS / 2;
    let position = even as f32 + (stretch * edge as i32) as f32 / width as f32;
    (position as usize, position.fract())
}

impl Costs<'_> {
    /// The running sum at each edge of a piece, for each shift of its end.
    #[inline(always)]
    fn fill_edges(&self, edges: &mut [Lanes; 8], start: usize, width: usize, stretch: i32) {
        for (edge, lanes) in edges.iter_mut().enumerate().take(width + 1) {
            let (index, fraction) = edge_at(start, edge, width, stretch);
            let sums = &self.sums[(index as i32 - stretch) as usize..][..=SHIFTS];
            for i in 0..SHIFTS {
                lanes[i] = sums[i] + (sums[i + 1] - sums[i]) * fraction;
            }
        }
    }

    /// The part of a glyph's cost that does not depend on the profile.
    #[inline(always)]
    fn fixed(&self, glyph: Glyph, stretch: i32) -> f32 {
        let (width, stretch) = (shape(glyph).0 as f32, stretch as f32);
        self.overlaps.own[glyph] * (1.0 + stretch / (width * RATE as f32))
            + self.elasticity.stiffness * stretch * stretch * 7.0 / width
    }

    #[inline(always)]
    fn stretches(&self, width: usize) -> std::ops::RangeInclusive<i32> {
        let most = (self.elasticity.max_stretch * width as i32 + 3) / 7;
        -most..=most
    }
}

/// The ink on the grid, from 0 to 1, if the profile is of typical bars under this blur.
#[inline(always)]
fn ink(trace: &Trace, start: &Start) -> (Curve, f32) {
    // The deviation of random bars under blur, fitted to simulated symbols.
    let deviation = 0.5 / (1.0 + 1.25 * start.overlaps.blur.powf(1.4));
    let mut ink = trace.resample(&[]);
    let [before, after] = trace.paper.map(|paper| paper.min(-0.5));
    for (point, ink) in ink.iter_mut().enumerate() {
        let share = module_at(point) / MODULES as f32;
        let (paper, middle) = (before + (after - before) * share, 0.5 * (before + after));
        let estimate = match start.light {
            Light::Even => start.coverage + (*ink - paper + middle) * deviation,
            Light::Patchy => {
                start.coverage + (*ink - trace.local_mean[point]) * trace.weights[point] * deviation
            }
        };
        let beyond = ((share - 0.5).abs() - 0.5) * MODULES as f32;
        *ink = match (trace.weights[point] > 0.0, beyond) {
            (true, ..2.0) => estimate.clamp(-0.1, 1.1),
            (false, ..0.0) => start.coverage,
            _ => 0.0,
        };
    }
    let bars = &ink[MARGIN..POINTS - MARGIN];
    (ink, (dot(bars, bars) - bars.len() as f32 * mean(bars).powi(2)) / RATE as f32)
}

#[inline(always)]
fn running_sums(ink: &[f32; POINTS], blur: f32) -> Vec<f32> {
    let mut blurred = [0.0; POINTS + 2 * PADDING];
    for tap in 0..=2 * PADDING {
        let share =
            |offset: f32| normal((tap as f32 - PADDING as f32 + offset) / (blur * RATE as f32)).1;
        let weight = 2.0 * (share(0.5) - share(-0.5)) / RATE as f32;
        if weight > 1e-4 {
            blurred[tap..].iter_mut().zip(ink).for_each(|(sum, ink)| *sum += weight * ink);
        }
    }
    let mut total = 0.0;
    let running = blurred.iter().map(|value| {
        total += value;
        total
    });
    [0.0].into_iter().chain(running).collect()
}

fn end_cost(shift: usize) -> f32 {
    END_STIFFNESS * ((shift as f32 - (SHIFTS / 2) as f32) / RATE as f32).powi(2)
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn guess(trace: &Trace, start: &Start) -> Guess {
    let Start { overlaps, elasticity, .. } = *start;
    let (ink, variance) = ink(trace, start);
    let costs = Costs { sums: running_sums(&ink, overlaps.blur), overlaps, elasticity };
    // For each piece and choice of glyph, the least cost up to its start and up to its end.
    let mut entries: Vec<Vec<Lanes>> = Vec::with_capacity(PIECES);
    let mut exits: Vec<Vec<Lanes>> = Vec::with_capacity(PIECES);
    let (mut start, mut edges) = (0, vec![[[0.0; SHIFTS]; 8]; 2 * MAX_STRETCH + 1]);
    let mut padded = [NEVER; SHIFTS + 2 * MAX_STRETCH];
    for piece in 0..PIECES {
        let width = shape(choices(piece).start).0;
        for (stretch, edges) in costs.stretches(width).zip(&mut edges) {
            costs.fill_edges(edges, start, width, stretch);
        }
        let count = choices(piece).len();
        let (mut entry, mut exit) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for glyph in choices(piece) {
            let mut best = [NEVER; SHIFTS];
            match exits.last() {
                None => best = std::array::from_fn(end_cost),
                Some(last) => {
                    for (before, last) in choices(piece - 1).zip(last) {
                        let overlap = overlaps.next[before][glyph];
                        for i in 0..SHIFTS {
                            best[i] = best[i].min(last[i] + overlap);
                        }
                    }
                }
            }
            entry.push(best);
            padded[MAX_STRETCH..][..SHIFTS].copy_from_slice(&best);
            let ([[a, b], [c, d]], mut best) = (shape(glyph).1, [NEVER; SHIFTS]);
            for (stretch, edges) in costs.stretches(width).zip(&edges) {
                let (a, b, c, d) = (&edges[a], &edges[b], &edges[c], &edges[d]);
                let from = &padded[(MAX_STRETCH as i32 - stretch) as usize..][..SHIFTS];
                let fixed = costs.fixed(glyph, stretch);
                for i in 0..SHIFTS {
                    best[i] = best[i].min(from[i] + fixed - (b[i] - a[i]) - (d[i] - c[i]));
                }
            }
            exit.push(best);
        }
        entries.push(entry);
        exits.push(exit);
        start += width;
    }
    let (mut guess, cost) = trace_back(&costs, &entries, &exits);
    // No digit matches the even grey that stands in for a covered stretch.
    let hidden =
        trace.weights[MARGIN..POINTS - MARGIN].iter().filter(|&&weight| weight == 0.0).count();
    guess.misfit =
        (cost + dot(&ink, &ink) / RATE as f32) / variance - 0.7 * hidden as f32 / trace.counted;
    guess
}

fn cheapest<T>(options: impl Iterator<Item = (T, f32)>) -> (T, f32) {
    options.min_by(|a, b| a.1.total_cmp(&b.1)).expect("every piece has a choice")
}

/// Recovers the cheapest path, and smooths its shifts into a warp.
#[inline(always)]
fn trace_back(costs: &Costs<'_>, entries: &[Vec<Lanes>], exits: &[Vec<Lanes>]) -> (Guess, f32) {
    let (mut shift, cost) =
        cheapest((0..SHIFTS).map(|i| (i, exits[PIECES - 1][0][i] + end_cost(i))));
    let mut smooth = LeastSquares::new([0.0, 0.0, 0.01, 0.1, 1.0, 3.0, 10.0, 10.0]);
    let mut note = |module: usize, shift: usize| {
        smooth.observe(
            polynomials(module as f32),
            (shift as f32 - (SHIFTS / 2) as f32) / RATE as f32,
            1.0,
        );
    };
    let (mut glyphs, mut start) = ([SIDE_GUARD; PIECES], MODULES);
    note(start, shift);
    for piece in (0..PIECES).rev() {
        let glyph = glyphs[piece];
        let (width, [[a, b], [c, d]]) = shape(glyph);
        start -= width;
        let entry = &entries[piece][glyph - choices(piece).start];
        (shift, _) = cheapest(costs.stretches(width).filter_map(|stretch| {
            let from = shift.checked_add_signed(-stretch as isize).filter(|&from| from < SHIFTS)?;
            let sum = |edge: usize| {
                let (index, fraction) = edge_at(start, edge, width, stretch);
                let sums = &costs.sums[index..];
                sums[from] + (sums[from + 1] - sums[from]) * fraction
            };
            Some((
                from,
                entry[from] + costs.fixed(glyph, stretch) - (sum(b) - sum(a)) - (sum(d) - sum(c)),
            ))
        }));
        note(start, shift);
        if let Some(before) = piece.checked_sub(1) {
            let options = choices(before).zip(&exits[before]);
            (glyphs[before], _) =
                cheapest(options.map(|(g, exit)| (g, exit[shift] + costs.overlaps.next[g][glyph])));
        }
    }
    let pattern = Pattern(std::array::from_fn(|place| glyphs[place + 1 + place / 6]));
    (Guess { pattern, warp: smooth.solve().unwrap_or_default(), misfit: 0.0 }, cost)
}
