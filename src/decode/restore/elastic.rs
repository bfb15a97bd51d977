//! A first guess at the digits and where they lie, by dynamic programming in which every digit
//! may stretch a little. One pass covers any perspective or curve.

use super::costs::{
    Cost, Costs, Elasticity, MAX_STRETCH, NEVER, Overlaps, PARTS, SHIFTS, end_cost, extend,
};
use super::trace::{BORDER, Curve, POINTS, RATE, Trace, WARP_TERMS, module_at, polynomials};
use crate::decode::math::{Aligned, LeastSquares, dot, mean};
use crate::decode::symbology::{
    CENTRE_GUARD, GLYPHS, Glyph, MODULES, Pattern, SET_A, SET_B, SET_C, SIDE_GUARD, shape,
};
use multiversion::multiversion;
use std::ops::Range;

const PIECES: usize = 15;
/// The [`choices`] of all the pieces together.
const STATES: usize = 3 + 10 + 5 * 20 + 6 * 10;
/// A value for each shift.
type Lanes = Aligned<[Cost; SHIFTS]>;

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
    /// The guessed glyphs. Their sequence of sets may be one that no symbol has.
    pub pattern: Pattern,
    pub warp: [f32; WARP_TERMS],
    /// The share of the profile's variance that the guess leaves unexplained.
    pub misfit: f32,
}

/// Estimates the ink at each grid point, from 0 to 1, assuming typical bars under the start's blur.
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
    let bars = &ink[BORDER..POINTS - BORDER];
    (ink, (dot(bars, bars) - bars.len() as f32 * mean(bars).powi(2)) / RATE as f32)
}

/// The least cost up to a glyph's start, from the `exits` of the piece before and their `overlaps`.
#[inline(always)]
fn enter(exits: &[Lanes], overlaps: &[[Cost; GLYPHS]], glyph: Glyph) -> [Cost; SHIFTS] {
    let mut best = [NEVER; SHIFTS];
    for (&Aligned(exit), overlaps) in exits.iter().zip(overlaps) {
        let overlap = overlaps[glyph];
        for i in 0..SHIFTS {
            best[i] = best[i].min(exit[i].wrapping_add(overlap));
        }
    }
    best
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn guess(trace: &Trace, start: &Start) -> Guess {
    let Start { overlaps, elasticity, .. } = *start;
    let (ink, variance) = ink(trace, start);
    let costs = Costs::new(&ink, overlaps, elasticity);
    // For each piece and choice of glyph, the least cost up to its start and up to its end.
    let (mut entries, mut exits) =
        (Vec::with_capacity(STATES), Vec::<Lanes>::with_capacity(STATES));
    let (mut start, mut edges) = (0, [[Aligned([0; SHIFTS]); 8]; 2 * MAX_STRETCH + 1]);
    let mut padded = [[NEVER; SHIFTS + 2 * MAX_STRETCH]; SET_C];
    for piece in 0..PIECES {
        let width = shape(choices(piece).start).0;
        for (glyph, padded) in choices(piece).zip(&mut padded) {
            let best = match piece.checked_sub(1).map(choices) {
                None => std::array::from_fn(end_cost),
                Some(last) => {
                    enter(&exits[exits.len() - last.len()..], &overlaps.next[last], glyph)
                }
            };
            entries.push(Aligned(best));
            padded[MAX_STRETCH..][..SHIFTS].copy_from_slice(&best);
        }
        for (stretch, edges) in costs.stretches(width).zip(&mut edges) {
            for (edge, lanes) in edges.iter_mut().enumerate().take(width + 1) {
                let sum = costs.at_edge(start, width, stretch, edge);
                for i in 0..SHIFTS {
                    lanes.0[i] = sum(i);
                }
            }
        }
        for (glyph, padded) in choices(piece).zip(&padded) {
            let ([[a, b], [c, d]], mut best) = (shape(glyph).1, [NEVER; SHIFTS]);
            for (stretch, edges) in costs.stretches(width).zip(&edges) {
                let from = &padded[(MAX_STRETCH as i32 - stretch) as usize..][..SHIFTS];
                let (a, b, c, d) = (&edges[a].0, &edges[b].0, &edges[c].0, &edges[d].0);
                let fixed = costs.fixed(glyph, stretch);
                for i in 0..SHIFTS {
                    best[i] = best[i].min(extend(from[i], fixed, [a[i], b[i], c[i], d[i]]));
                }
            }
            exits.push(Aligned(best));
        }
        start += width;
    }
    let (mut guess, cost) = trace_back(&costs, &entries, &exits);
    // No digit matches the even grey that stands in for a covered stretch.
    let hidden =
        trace.weights[BORDER..POINTS - BORDER].iter().filter(|&&weight| weight == 0.0).count();
    guess.misfit =
        (cost + dot(&ink, &ink) / RATE as f32) / variance - 0.7 * hidden as f32 / trace.counted;
    guess
}

#[inline(always)]
fn cheapest<T>(options: impl Iterator<Item = (T, Cost)>) -> (T, Cost) {
    options.min_by_key(|option| option.1).expect("every piece has a choice")
}

/// Recovers the cheapest path, and smooths its shifts into a warp.
#[inline(always)]
fn trace_back(costs: &Costs<'_>, entries: &[Lanes], exits: &[Lanes]) -> (Guess, f32) {
    // `first` is the index of the current piece's first state.
    let mut first = STATES - 1;
    let (mut shift, cost) =
        cheapest((0..SHIFTS).map(|i| (i, exits[first].0[i].saturating_add(end_cost(i)))));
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
        let (entry, mut best) = (&entries[first + glyph - choices(piece).start], (shift, NEVER));
        for stretch in costs.stretches(width) {
            let from = shift.wrapping_add_signed(-stretch as isize);
            let Some(&before) = entry.0.get(from) else { continue };
            let sum = |edge| costs.at_edge(start, width, stretch, edge)(shift);
            let cost =
                extend(before, costs.fixed(glyph, stretch), [sum(a), sum(b), sum(c), sum(d)]);
            best = if cost < best.1 { (from, cost) } else { best };
        }
        shift = best.0;
        note(start, shift);
        if let Some(before) = piece.checked_sub(1) {
            first -= choices(before).len();
            let options = choices(before).zip(&exits[first..]);
            (glyphs[before], _) =
                cheapest(options.map(|(g, exit)| {
                    (g, exit.0[shift].wrapping_add(costs.overlaps.next[g][glyph]))
                }));
        }
    }
    let pattern = Pattern(std::array::from_fn(|place| glyphs[place + 1 + place / 6]));
    (
        Guess { pattern, warp: smooth.solve().unwrap_or_default(), misfit: 0.0 },
        f32::from(cost) / PARTS,
    )
}
