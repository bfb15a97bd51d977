//! Tries a region's slices: each is averaged into a strip, whose spans are restored.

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

/// The slice of a region that is tried first, as its middle and height.
const MAIN_SLICE: (f32, f32) = (0.0, 0.66);
/// Slices within it, for glare and creases.
const INNER_SLICES: [(f32, f32); 3] = [(-0.24, 0.24), (0.24, 0.24), (0.0, 0.2)];
/// Slices beyond it, for a sticker that covers all of it.
const OUTER_SLICES: [(f32, f32); 2] = [(-0.42, 0.14), (0.38, 0.14)];
/// The lines in the main slice of a likely region, and in any other.
const MANY_LINES: usize = 32;
const FEW_LINES: usize = 12;
/// A photocopy's narrow bars may be left in any row, and its guards outside the region.
const PHOTOCOPY_LINES: usize = 96;
const PHOTOCOPY_HEIGHT: f32 = 0.95;
const PHOTOCOPY_WIDTH: f32 = 1.3;
/// In a photocopy, a swing of this many greys counts as a bar or a space. The first takes what a
/// single row shows. If that was dust, the second takes only what three rows show.
const PHOTOCOPY_SWINGS: [u8; 2] = [1, 6];

/// The spans to try in the main slice of a likely region: frames and add-ons make several plausible.
const MAX_SPANS: usize = 6;
/// In a region of poor priority, only one span is tried, and only if it is this good.
const GOOD_SPAN_SCORE: f32 = 9.0;
/// A span much worse than the best is a part of it, or runs on into something else.
const MAX_SCORE_DROP: f32 = 5.0;
/// Blur in modules, under which every edge still shows.
const SHARP: f32 = 0.5;
/// Bars with more blur than this cannot be told from other symbologies, so they are reported as
/// unreadable.
const TOO_SOFT: f32 = 1.0;
/// No strip starts another span after using this many, so that one decoy cannot use them all.
const MAX_FITS_A_STRIP: usize = 24;

/// What one slice says about the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FollowUp {
    Inconclusive,
    /// They would show the same.
    Unneeded,
    OuterSlices,
    AllSlices,
}

/// Why a strip is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Main,
    OtherSlice,
    /// All of a region in black and white. How much is left of a narrow bar there is chance, so
    /// every swing of this many greys counts in full.
    Photocopy(u8),
}

impl Cut {
    fn photocopy_swing(self) -> Option<u8> {
        if let Self::Photocopy(swing) = self { Some(swing) } else { None }
    }
}

/// A span that restoration was given.
pub(super) struct TriedSpan {
    ends: [Point; 2],
    /// That of its strip.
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

    /// Reads what one band holds.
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

    /// `is_whole` says that the span is surely all of whatever it is.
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
        // Faded ink suits no model, and has too little contrast to be examined for its own sake.
        if cut == Cut::Main && span.edges == EDGES {
            self.halves.push(Region { band, scale: plan.scale, score: 1.0 });
        }
        let mut restore =
            |span, effort| restore::restore(profile, span, effort, &mut self.budget.fits);
        let bare = Span { cover: None, ..*span };
        let mut restored = restore(&bare, effort);
        // Without a flat stretch that may hide some digits, the rest can still show an EAN-13.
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

    /// Notes that a span is being tried, and gives whether it is for the first time. Taken as a copy,
    /// the same bars have another profile for each swing.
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
