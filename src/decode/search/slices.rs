//! Reads blurred bars from slices of a region. Each slice is averaged into a strip, and a model of
//! an EAN-13 is fitted to the likely spans of that strip.

use super::plan::{MANY_EDGES, Plan, Priority};
use super::{Search, spend};
use crate::decode::flaw::Flaw;
use crate::decode::geometry::{Band, Point};
use crate::decode::locate::Region;
use crate::decode::pixels::{edges, line};
use crate::decode::restore::{self, Effort};
use crate::decode::sample::{Span, Strip, Texture, spans};
use crate::decode::symbology::{EDGES, SURE_QUIET};
use crate::decode::witness::Axes;

/// This slice is tried first. A slice is given as its middle and its height, both as shares of the
/// region's height.
const MAIN_SLICE: (f32, f32) = (0.0, 0.66);
/// These thinner slices lie within the main one, and may avoid glare or a crease.
const INNER_SLICES: [(f32, f32); 3] = [(-0.24, 0.24), (0.24, 0.24), (0.0, 0.2)];
/// These slices lie above and below the main one, and may avoid a sticker that covers it.
const OUTER_SLICES: [(f32, f32); 2] = [(-0.42, 0.14), (0.38, 0.14)];
/// The main slice of a region of high priority averages many lines, and other slices average few.
const MANY_LINES: usize = 32;
const FEW_LINES: usize = 12;
/// A photocopy's strip has more lines and is larger, because a narrow bar may survive in any row
/// and the guards may lie outside the region.
const PHOTOCOPY_LINES: usize = 96;
const PHOTOCOPY_HEIGHT: f32 = 0.95;
const PHOTOCOPY_WIDTH: f32 = 1.3;
/// In a photocopy, a swing of this many grey levels counts as a bar or a space. The first value
/// accepts what a single row shows. In case that was dust, the second needs three rows.
const PHOTOCOPY_SWINGS: [u8; 2] = [1, 6];

/// This many spans are tried in the main slice of a region of high priority, since frames and
/// add-ons make several plausible.
const MAX_SPANS: usize = 6;
/// In a region of the lowest priority, only one span is tried, and only if it scores this much.
const GOOD_SPAN_SCORE: f32 = 9.0;
/// A span that scores this much less than the best is skipped: it is a part of the best, or runs on
/// into something else.
const MAX_SCORE_DROP: f32 = 5.0;
/// With less blur than this, in modules, every edge still shows.
const SHARP: f32 = 0.5;
/// Bars with more blur than this cannot be told from other symbologies, so they are reported as
/// unreadable.
const TOO_SOFT: f32 = 1.0;
/// A strip starts no further span after using this many fits, so that one false candidate cannot
/// use up the budget.
const MAX_FITS_A_STRIP: usize = 24;

/// Which other slices are worth trying after one slice. Of several spans' results, the greatest
/// holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FollowUp {
    /// Nothing was fitted, so other slices are tried only if the region looks like a whole symbol.
    Inconclusive,
    /// The bars are settled, and other slices would show the same.
    Unneeded,
    /// The slice is the same at all heights, so only those above and below it can show more.
    OuterSlices,
    /// The slice varies with height, so thinner ones within it may show more too.
    AllSlices,
}

/// The purpose for which a strip is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Main,
    OtherSlice,
    /// The strip covers a whole region that is pure black and white. How much of a narrow bar
    /// survives there is chance, so every swing of this many grey levels counts in full.
    Photocopy(u8),
}

impl Cut {
    fn photocopy_swing(self) -> Option<u8> {
        if let Self::Photocopy(swing) = self { Some(swing) } else { None }
    }
}

/// A span that has been tried. It is remembered so that the same bars are not fitted twice.
pub(super) struct TriedSpan {
    ends: [Point; 2],
    /// The height of the strip in which it was found.
    height: f32,
    photocopy_swing: Option<u8>,
}

impl Search<'_> {
    pub(super) fn try_main_slice(&mut self, plan: &Plan) -> FollowUp {
        self.try_band(plan, plan.band.slice(MAIN_SLICE.0, MAIN_SLICE.1), Cut::Main)
    }

    pub(super) fn try_other_slices(&mut self, plan: &Plan, follow_up: FollowUp) {
        if plan.priority >= Priority::High && !self.is_settled(&plan.band) {
            self.try_as_photocopy(plan);
        }
        let inner: &[(f32, f32)] = match follow_up {
            FollowUp::Inconclusive if plan.is_likely => &INNER_SLICES,
            FollowUp::Inconclusive | FollowUp::Unneeded => return,
            FollowUp::OuterSlices => &[],
            FollowUp::AllSlices => &INNER_SLICES,
        };
        for &(middle, height) in inner.iter().chain(&OUTER_SLICES) {
            if !self.is_settled(&plan.band) {
                self.try_band(plan, plan.band.slice(middle, height), Cut::OtherSlice);
            }
        }
        if plan.priority >= Priority::High {
            self.exhausted.push(plan.band);
        }
    }

    fn try_as_photocopy(&mut self, plan: &Plan) {
        let band = plan.band;
        let step = line::step_for(band.width, plan.scale);
        if !Strip::cut(self.pyramid, band, step, 4).is_bilevel() {
            return;
        }
        let whole =
            Band { width: PHOTOCOPY_WIDTH * band.width, ..band.slice(0.0, PHOTOCOPY_HEIGHT) };
        let mut strip = None;
        for cut in PHOTOCOPY_SWINGS.map(Cut::Photocopy) {
            if !self.is_settled(&band) && spend(&mut self.budget.strips) {
                let strip = strip.get_or_insert_with(|| self.cut_strip(plan, whole, cut));
                self.try_spans(plan, strip, cut);
            }
        }
    }

    /// Cuts a strip from a band and tries its spans, if the budget allows another strip.
    fn try_band(&mut self, plan: &Plan, band: Band, cut: Cut) -> FollowUp {
        if !spend(&mut self.budget.strips) {
            return FollowUp::Inconclusive;
        }
        let strip = self.cut_strip(plan, band, cut);
        self.try_spans(plan, &strip, cut)
    }

    fn cut_strip(&self, plan: &Plan, band: Band, cut: Cut) -> Strip {
        let lines = match cut {
            Cut::Photocopy(_) => PHOTOCOPY_LINES,
            Cut::Main if plan.priority >= Priority::High => MANY_LINES,
            _ => FEW_LINES,
        };
        let symbol_width = band.width / plan.symbols;
        Strip::cut(self.pyramid, band, line::step_for(symbol_width, plan.scale), lines)
    }

    fn try_spans(&mut self, plan: &Plan, strip: &Strip, cut: Cut) -> FollowUp {
        let (max_spans, floor) = match plan.priority {
            Priority::High | Priority::Top if matches!(cut, Cut::Main | Cut::Photocopy(_)) => {
                (MAX_SPANS, 0.0)
            }
            Priority::Poor => (1, GOOD_SPAN_SCORE),
            _ => (2, 0.0),
        };
        let profile = match cut.photocopy_swing() {
            Some(swing) => edges::equalised(&strip.profile(), swing.into()),
            None => strip.profile(),
        };
        let mut follow_up = FollowUp::Inconclusive;
        let (mut tried, mut min_score, fits_at_start) = (0, floor, self.budget.fits);
        for span in spans::find(&profile, strip.core.clone(), strip.step) {
            if span.score < min_score
                || tried == max_spans
                || self.budget.fits + MAX_FITS_A_STRIP < fits_at_start
            {
                break;
            }
            if self.overlaps_symbol(strip, &span) {
                follow_up = follow_up.max(FollowUp::Unneeded);
                continue;
            }
            min_score = min_score.max(span.score - MAX_SCORE_DROP);
            if !span.has_enough_edges(&profile) {
                continue;
            }
            let is_whole = tried == 0 && span.has_full_quiet();
            follow_up = follow_up.max(self.try_span(plan, strip, &profile, &span, cut, is_whole));
            let was_read = self.overlaps_symbol(strip, &span);
            (tried, min_score) = if was_read { (0, floor) } else { (tried + 1, min_score) };
        }
        follow_up
    }

    /// Fits an EAN-13 to one span and judges the result. `is_whole` is true for a best span with
    /// full quiet zones, which cannot be a part of something longer.
    fn try_span(
        &mut self,
        plan: &Plan,
        strip: &Strip,
        profile: &[f32],
        span: &Span,
        cut: Cut,
        is_whole: bool,
    ) -> FollowUp {
        let texture = strip.texture(span);
        if texture == Texture::Mixed || !self.is_first_try(strip, span, cut) {
            return FollowUp::Inconclusive;
        }
        let is_best = plan.priority == Priority::Top && !self.symbols.has_read_any();
        let (effort, is_uniform) =
            (if is_best { Effort::Utmost } else { Effort::Usual }, texture == Texture::Uniform);
        let elsewhere = if is_uniform { FollowUp::OuterSlices } else { FollowUp::AllSlices };
        let centre = strip.point(0.5 * (span.start + span.end), 0.0);
        let band = Band { centre, width: (span.end - span.start) * strip.step, ..strip.band };
        if is_whole
            && is_uniform
            && !self.symbols.has_read_any()
            && span.edges > MANY_EDGES
            && span.softness(profile) > TOO_SOFT
        {
            self.suspects.push(band.quad());
        }
        // Faded bars fit no model and have too little contrast to be picked for examination, so a
        // span with exactly an EAN-13's edges is queued for it here.
        if cut == Cut::Main && span.edges == EDGES {
            self.halves.push(Region { band, scale: plan.scale, score: 1.0 });
        }
        let mut restore =
            |span, effort| restore::restore(profile, span, effort, &mut self.budget.fits);
        let bare = Span { cover: None, ..*span };
        let mut restored = restore(&bare, effort);
        // A flat stretch may be something that hides digits. With it left out of the fit, the rest
        // can still show that this is an EAN-13.
        if span.cover.is_some() && restored.as_ref().is_none_or(|restored| !restored.is_symbol()) {
            restored = restore(span, Effort::Usual).or(restored);
        }
        let Some(restored) = restored else { return FollowUp::Inconclusive };
        if !restored.is_symbol() {
            return elsewhere;
        }
        let [start, end] = restored.ends;
        let axes = Axes::in_strip(strip, [start, 0.5 * (start + end), end], span.inverted);
        let mut observations = restored.observations;
        observations.note(Flaw::SharpButUnread, span.softness(profile) < SHARP);
        observations.note(Flaw::Crowded, span.quiet.iter().any(|&quiet| quiet < SURE_QUIET));
        if self.judge_bars(axes, observations) { FollowUp::Unneeded } else { elsewhere }
    }

    fn overlaps_symbol(&self, strip: &Strip, span: &Span) -> bool {
        let at = |share: f32| strip.point(span.start + share * (span.end - span.start), 0.0);
        [0.15, 0.5, 0.85].into_iter().any(|share| self.symbols.is_settled_at(at(share)))
    }

    /// Records that a span is being tried, and returns whether this is the first time. In a
    /// photocopy each swing gives another profile, and so counts as a new try.
    fn is_first_try(&mut self, strip: &Strip, span: &Span, cut: Cut) -> bool {
        let (ends, height, photocopy_swing) = (
            [span.start, span.end].map(|at| strip.point(at, 0.0)),
            strip.band.height,
            cut.photocopy_swing(),
        );
        let near = |a: Point, b: Point| {
            (a - b).cross(strip.band.along).abs() < span.module() * strip.step
                && (a - b).length() < 0.25 * height
        };
        let seen = self.restored.iter().any(|other| {
            other.photocopy_swing == photocopy_swing
                && near(other.ends[0], ends[0])
                && near(other.ends[1], ends[1])
                && (0.6..1.6).contains(&(other.height / height))
        });
        self.restored.push(TriedSpan { ends, height, photocopy_swing });
        !seen
    }
}
