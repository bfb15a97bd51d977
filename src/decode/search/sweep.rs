//! Sweeps a region with thin lines, for a sharp symbol that averaging would smear.

use super::plan::Plan;
use super::{Search, spend};
use crate::decode::geometry::{Band, Point};
use crate::decode::locate::Region;
use crate::decode::pixels::{Pyramid, line};
use crate::decode::sharp::{Sighting, Votes};
use crate::decode::symbology::MODULES;
use crate::decode::witness::Axes;

/// A region is probed for guards at these heights, as shares of its own.
const PROBES: [f32; 5] = [0.0, -0.2, 0.2, -0.4, 0.4];
/// A probe is this many times as long as its region is wide, since a crease or a shadow can leave a
/// region with a third of its symbol.
const PROBE_LENGTH: f32 = 3.0;
/// A sweep has this many lines at each tilt.
const LINES: usize = 24;
/// Lines are tried at these slopes, since on a cylinder or at a slant no level line may cross every
/// bar.
const TILTS: [f32; 7] = [0.0, 0.05, -0.05, 0.12, -0.12, 0.22, -0.22];
/// Lines are this much longer than the symbol seems, since perspective can hide a third of it.
const LENGTH: f32 = 1.9;
const SAMPLES_A_MODULE: f32 = 4.0;
/// Samples are never closer than this many pixels.
const FINEST_STEP: f32 = 0.3;
/// Each edge is looked for again this many samples above and below its line, and at least this many
/// pixels, where the grain is different.
const BESIDE: f32 = 3.0;
const LEAST_BESIDE: f32 = 1.6;
/// A region's height is only a guess, so the lines cover this much of it.
const OVERREACH: f32 = 1.3;
/// The next tilt is tried only if this one showed halves of a symbol this often.
const MIN_HINTS: usize = 4;

/// This many lines must agree before their digits are judged.
const LINES_TO_AGREE: usize = 3;
/// Once this many lines agree, further tilts would change nothing.
const PLENTY_OF_LINES: usize = 12;

impl Search<'_> {
    /// Tries to read a clean symbol from a few lines. Returns the bands in which those lines found
    /// a symbol or half of one, for a full sweep.
    pub(super) fn probe(&mut self, plan: &Plan) -> Vec<Band> {
        let band = plan.band;
        let step = (band.width / plan.symbols / 300.0).clamp(0.35 * plan.scale, 0.8 * plan.scale);
        let count = if plan.is_likely { LENGTH } else { PROBE_LENGTH } * band.width / step;
        let mut votes = Votes::default();
        for (index, height) in PROBES.into_iter().enumerate() {
            add_line(
                self.pyramid,
                &mut votes,
                &band,
                height * band.height,
                band.across * step,
                count,
            );
            if index + 1 == LINES_TO_AGREE
                && self.judge_lines(&band, &votes.sightings(LINES_TO_AGREE))
            {
                break;
            }
        }
        let symbol = |[start, end]: [Point; 2]| {
            let centre = band.point(sideways(&band, (start + end) * 0.5 - band.centre), 0.0);
            Band { centre, width: sideways(&band, end - start), ..band }
        };
        votes.hints().map(symbol).collect()
    }

    pub(super) fn sweep_all(&mut self, hints: &[Band]) {
        for band in hints {
            if !self.symbols.is_settled_at(band.centre)
                && !self.swept.iter().any(|other| other.is_like(band))
                && spend(&mut self.budget.sweeps)
            {
                self.swept.push(*band);
                self.sweep(band);
            }
        }
    }

    fn sweep(&mut self, band: &Band) {
        let step = (band.width / (SAMPLES_A_MODULE * MODULES as f32)).max(FINEST_STEP);
        let mut votes = Votes::default();
        for tilt in TILTS {
            let (direction, seen) =
                ((band.across + band.along * tilt) * step, votes.hints().count());
            for index in 0..LINES {
                let height = OVERREACH * ((index as f32 + 0.5) / LINES as f32 - 0.5) * band.height;
                add_line(
                    self.pyramid,
                    &mut votes,
                    band,
                    height,
                    direction,
                    LENGTH * band.width / step,
                );
            }
            let sightings = votes.sightings(LINES_TO_AGREE);
            if self.judge_lines(band, &sightings)
                || sightings.iter().any(|sighting| sighting.lines >= PLENTY_OF_LINES)
                || votes.hints().count() < seen + MIN_HINTS
            {
                break;
            }
        }
        // Text can resemble half a symbol on one or two lines, but not on this many.
        if votes.hints().count() >= MIN_HINTS {
            self.halves.push(Region { band: *band, scale: band.width / 300.0, score: 1.0 });
        }
    }

    /// Judges each group of agreeing lines, and returns whether any symbol was settled.
    fn judge_lines(&mut self, band: &Band, sightings: &[Sighting]) -> bool {
        let mut is_any_settled = false;
        for &Sighting { ends: [start, end], is_light, ref observations, .. } in sightings {
            let anchors = [start, (start + end) * 0.5, end].map(|point| (point, band.along));
            is_any_settled |= self.judge_bars(Axes::new(anchors, is_light), observations.clone());
        }
        is_any_settled
    }
}

/// Returns the component of a vector that runs across a band's bars.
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
