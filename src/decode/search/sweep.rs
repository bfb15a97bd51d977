//! Sweeps a region with thin lines, for a sharp symbol that averaging would smear.

use super::plan::Plan;
use super::state::{SearchState, Symbol};
use super::suspicion::Clue;
use crate::decode::Evidence;
use crate::decode::geometry::{Band, Point};
use crate::decode::pixels::{Pyramid, line};
use crate::decode::sample::{Strip, outline};
use crate::decode::sharp::{Outcome, Votes};
use crate::decode::symbology::MODULES;

/// The heights in a region at which it is probed for guards.
const PROBES: [f32; 5] = [0.0, -0.2, 0.2, -0.4, 0.4];
/// A crease or a shadow can leave a region with a third of its symbol.
const PROBE_LENGTH: f32 = 3.0;
/// The lines of a sweep.
const LINES: usize = 24;
/// Slopes against the band. On a cylinder or at a slant, no line along it may cross every bar.
const TILTS: [f32; 7] = [0.0, 0.05, -0.05, 0.12, -0.12, 0.22, -0.22];
/// Lines are this much longer than the symbol seems, since perspective can hide a third of it.
const LENGTH: f32 = 1.9;
const SAMPLES_A_MODULE: f32 = 4.0;
/// In pixels.
const FINEST_STEP: f32 = 0.3;
/// Each edge is looked for again this many samples above and below its line, and at least so many
/// pixels, where the grain is different.
const BESIDE: f32 = 3.0;
const LEAST_BESIDE: f32 = 1.6;
/// A region's height is only a guess, so the lines cover this much of it.
const OVERREACH: f32 = 1.3;
/// The next tilt is tried only if this one showed halves of a symbol this often.
const MIN_HINTS: usize = 4;

/// The lines that must agree: of the probes, to spare the sweep, and of a sweep. With plenty,
/// more would change nothing.
const PROBES_TO_AGREE: usize = 3;
const LINES_TO_AGREE: usize = 3;
const PLENTY_OF_LINES: usize = 12;

/// Where other lines have clearly spelt a wrong check digit, trying again and again would at last
/// mend a misprint by chance. So there a reading needs this much more.
const MARGIN_IN_DISPUTE: f32 = 8.0;

pub(super) fn try_lines(pyramid: &Pyramid<'_>, plan: &Plan, state: &mut SearchState) {
    let band = plan.band;
    let step = (band.width / plan.symbols / 300.0).clamp(0.35 * plan.scale, 0.8 * plan.scale);
    let count = if plan.is_likely { LENGTH } else { PROBE_LENGTH } * band.width / step;
    let mut probed = Votes::default();
    for (index, height) in PROBES.into_iter().enumerate() {
        add_line(pyramid, &mut probed, &band, height * band.height, band.across * step, count);
        if index + 1 == PROBES_TO_AGREE
            && record(pyramid, &band, &probed.outcomes(PROBES_TO_AGREE), state)
        {
            break;
        }
    }
    for [start, end] in probed.hints() {
        let centre = band.point(sideways(&band, (start + end) * 0.5 - band.centre), 0.0);
        let symbol = Band { centre, width: sideways(&band, end - start), ..band };
        if state.begin_sweep(&symbol) {
            sweep(pyramid, &symbol, state);
        }
    }
}

/// How much of a distance lies across a band's bars.
fn sideways(band: &Band, apart: Point) -> f32 {
    apart.cross(band.along) / band.across.cross(band.along)
}

/// Adds the line of `count` samples, `step` apart, at a height in a band.
fn add_line(
    pyramid: &Pyramid<'_>,
    votes: &mut Votes,
    band: &Band,
    height: f32,
    step: Point,
    count: f32,
) {
    let cut = |height: f32| line::cut(pyramid, band.point(0.0, height), step, count as usize).0;
    let (greys, apart) = (cut(height), (BESIDE * step.length()).max(LEAST_BESIDE));
    let first = band.point(0.0, height) - step * (0.5 * (greys.len() as f32 - 1.0));
    let beside = || {
        let pairs = cut(height - apart).into_iter().zip(cut(height + apart));
        pairs.map(|(above, below)| 0.5 * (above + below)).collect()
    };
    votes.add(&greys, beside, |sample| first + step * sample);
}

/// Enters the numbers that were read, and gives whether there were any.
fn record(
    pyramid: &Pyramid<'_>,
    band: &Band,
    outcomes: &[Outcome],
    state: &mut SearchState,
) -> bool {
    let mut has_read = false;
    for outcome in outcomes.iter().filter(|outcome| outcome.spare_margin > 0.0) {
        let middle = (outcome.ends[0] + outcome.ends[1]) * 0.5;
        let trace = || outline::along(pyramid, outcome.ends, band.along);
        let is_disputed = state.disputed.iter().any(|other| other.contains(middle));
        match outcome.ean {
            Some(_) if is_disputed && outcome.spare_margin < MARGIN_IN_DISPUTE => {}
            Some(ean) => {
                let quad = trace();
                state.add(
                    pyramid,
                    Symbol { ean, quad, evidence: Evidence::Bars, is_flawed: outcome.is_flawed },
                );
                has_read = true;
            }
            None => state.disputed.push(trace()),
        }
    }
    has_read
}

fn sweep(pyramid: &Pyramid<'_>, band: &Band, state: &mut SearchState) {
    let step = (band.width / (SAMPLES_A_MODULE * MODULES as f32)).max(FINEST_STEP);
    let (mut votes, mut outcomes) = (Votes::default(), Vec::new());
    for (round, tilt) in TILTS.into_iter().enumerate() {
        let (direction, seen) = ((band.across + band.along * tilt) * step, votes.hints().count());
        for index in 0..LINES {
            let height = OVERREACH * ((index as f32 + 0.5) / LINES as f32 - 0.5) * band.height;
            add_line(pyramid, &mut votes, band, height, direction, LENGTH * band.width / step);
        }
        if round == 0 {
            // Specks and dropped dots spoil every thin line, but average out.
            let strip = Strip::cut(pyramid, band.slice(0.0, 0.85), step, 32);
            for row in strip.rows(8) {
                votes.add(&row, || strip.profile(), |sample| strip.point(sample, 0.0));
            }
        }
        outcomes = votes.outcomes(LINES_TO_AGREE);
        if record(pyramid, band, &outcomes, state) {
            return;
        }
        // What nearly every line spells clearly, with a wrong check digit, is what was printed.
        if let [Outcome { ean: None, spare_margin, lines: LINES.., ends, .. }] = outcomes[..]
            && spare_margin > 0.0
        {
            return state.misprinted.push(outline::along(pyramid, ends, band.along));
        }
        if outcomes.iter().any(|outcome| outcome.lines >= PLENTY_OF_LINES)
            || votes.hints().count() < seen + MIN_HINTS
        {
            break;
        }
    }
    let wholes = outcomes.iter().map(|outcome| (outcome.ends, Clue::Edges(outcome.scatter)));
    let half = votes.clearest_half().map(|(ends, lines)| (ends, Clue::Halves(lines)));
    if let Some((ends, _)) = wholes.chain(half).find(|(_, clue)| clue.shows_symbol()) {
        // The line that showed it may have been a tilted one.
        let level = ends.map(|end| band.point(sideways(band, end - band.centre), 0.0));
        state.unreadable.push(outline::along(pyramid, level, band.along));
    }
}
