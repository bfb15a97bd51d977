//! Tries a region's slices: each is averaged into a strip, whose spans are restored.

use super::plan::{Plan, Prospect};
use super::state::{SearchState, Symbol};
use super::suspicion::Clue;
use crate::decode::Evidence;
use crate::decode::geometry::Band;
use crate::decode::pixels::{Pyramid, edges, line};
use crate::decode::restore::{Effort, Restorer, Verdict};
use crate::decode::sample::{Span, Strip, Texture, outline, spans};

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
const COPY_LINES: usize = 96;
const COPY_HEIGHT: f32 = 0.95;
const COPY_WIDTH: f32 = 1.3;
/// In greys: what counts as a bar or space in a copy. First what one row shows, and then, in case
/// that was dust, only what three do.
const COPY_SWINGS: [u8; 2] = [1, 6];

/// The spans to try in the main slice of a likely region: frames and add-ons make several plausible.
const MAX_SPANS: usize = 6;
/// In a region of poor prospect, only one span is tried, and only if it is this good.
const GOOD_SPAN_SCORE: f32 = 9.0;
/// A span with both quiet zones in full and no doubt about its ends.
const CLEAR_SPAN_SCORE: f32 = 11.9;
/// A span much worse than the best is a part of it, or runs on into something else.
const MAX_SCORE_DROP: f32 = 5.0;
/// A symbol inside a frame, with no quiet zones, still shows this many edges.
const FRAMED_EDGES: usize = 44;
/// Blur in modules, under which every edge still shows.
const SHARP: f32 = 0.5;
const MIN_SAMPLES_A_MODULE: f32 = 2.5;
/// Bars shorter than this many modules are more likely to be letters.
const MIN_BAR_MODULES: f32 = 10.0;
/// No strip starts another span after using this many, so that one decoy cannot use them all.
const MAX_FITS_A_STRIP: usize = 24;

/// What one slice says about the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lead {
    Nothing,
    /// They would show the same.
    Closed,
    OuterSlices,
    AllSlices,
}

/// Why a strip is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Main,
    OtherSlice,
    /// A closer look at one span of a wide region.
    CloseUp,
    /// All of a region in black and white. How much is left of a narrow bar there is chance, so
    /// every swing of this many greys counts in full.
    Copy(u8),
}

impl Cut {
    fn copy_swing(self) -> Option<u8> {
        if let Self::Copy(swing) = self { Some(swing) } else { None }
    }
}

struct Attempt<'a> {
    pyramid: &'a Pyramid<'a>,
    plan: &'a Plan,
    state: &'a mut SearchState,
}

pub(super) fn try_main(pyramid: &Pyramid<'_>, plan: &Plan, state: &mut SearchState) -> Lead {
    let band = plan.band.slice(MAIN_SLICE.0, MAIN_SLICE.1);
    Attempt { pyramid, plan, state }.try_band(band, Cut::Main)
}

pub(super) fn try_others(pyramid: &Pyramid<'_>, plan: &Plan, lead: Lead, state: &mut SearchState) {
    let mut attempt = Attempt { pyramid, plan, state };
    if plan.prospect >= Prospect::High && !attempt.state.is_settled(&plan.band) {
        attempt.try_as_copy();
    }
    let inner: &[(f32, f32)] = match lead {
        Lead::Nothing if plan.is_likely => &INNER_SLICES,
        Lead::Nothing | Lead::Closed => return,
        Lead::OuterSlices => &[],
        Lead::AllSlices => &INNER_SLICES,
    };
    for &(middle, height) in inner.iter().chain(&OUTER_SLICES) {
        if !attempt.state.is_settled(&plan.band) {
            attempt.try_band(plan.band.slice(middle, height), Cut::OtherSlice);
        }
    }
    if plan.prospect >= Prospect::High {
        state.exhausted.push(plan.band);
    }
}

impl Attempt<'_> {
    fn try_as_copy(&mut self) {
        let band = self.plan.band;
        let step = line::step_for(band.width, self.plan.scale);
        if !Strip::cut(self.pyramid, band, step, 4).is_bilevel() {
            return;
        }
        let whole = Band { width: COPY_WIDTH * band.width, ..band.slice(0.0, COPY_HEIGHT) };
        let mut strip = None;
        for cut in COPY_SWINGS.map(Cut::Copy) {
            if !self.state.is_settled(&band) && self.spend_strip() {
                let strip = strip.get_or_insert_with(|| self.cut_strip(whole, cut));
                self.try_spans(strip, cut);
            }
        }
    }

    /// Reads what one band holds.
    fn try_band(&mut self, band: Band, cut: Cut) -> Lead {
        if !self.spend_strip() {
            return Lead::Nothing;
        }
        let strip = self.cut_strip(band, cut);
        self.try_spans(&strip, cut)
    }

    /// Gives whether the budget had one left.
    fn spend_strip(&mut self) -> bool {
        let had_one = self.state.budget.strips > 0;
        self.state.budget.strips -= usize::from(had_one);
        had_one
    }

    fn cut_strip(&self, band: Band, cut: Cut) -> Strip {
        let plan = self.plan;
        let lines = match cut {
            Cut::Copy(_) => COPY_LINES,
            Cut::Main | Cut::CloseUp if plan.prospect >= Prospect::High => MANY_LINES,
            _ => FEW_LINES,
        };
        let symbol_width = band.width / if cut == Cut::CloseUp { 1.0 } else { plan.symbols };
        Strip::cut(self.pyramid, band, line::step_for(symbol_width, plan.scale), lines)
    }

    fn try_spans(&mut self, strip: &Strip, cut: Cut) -> Lead {
        let (max_spans, floor) = match self.plan.prospect {
            Prospect::High | Prospect::Top if matches!(cut, Cut::Main | Cut::Copy(_)) => {
                (MAX_SPANS, 0.0)
            }
            Prospect::Poor => (1, GOOD_SPAN_SCORE),
            _ => (2, 0.0),
        };
        let profile = match cut.copy_swing() {
            Some(swing) => edges::equalised(&strip.profile(), swing.into()),
            None => strip.profile(),
        };
        let mut lead = Lead::Nothing;
        let (mut tried, mut min_score, fits_at_start) = (0, floor, self.state.budget.fits);
        for span in spans::find(&profile, strip.core.clone(), strip.step) {
            if span.score < min_score
                || tried == max_spans
                || self.state.budget.fits + MAX_FITS_A_STRIP < fits_at_start
            {
                break;
            }
            if self.state.overlaps_symbol(strip, &span) {
                lead = lead.max(Lead::Closed);
                continue;
            }
            min_score = min_score.max(span.score - MAX_SCORE_DROP);
            if cut != Cut::CloseUp && self.needs_close_up(strip, &span) {
                let centre = strip.point(0.5 * (span.start + span.end), 0.0);
                let width = 1.1 * (span.end - span.start) * strip.step;
                lead = lead.max(self.try_band(Band { centre, width, ..strip.band }, Cut::CloseUp));
            } else if span.has_enough_edges(&profile) && !self.is_scrap(strip, &span) {
                let is_whole = tried == 0 && cut != Cut::CloseUp && span.has_full_quiet();
                lead = lead.max(self.try_span(strip, &profile, &span, cut, is_whole));
            } else {
                continue;
            }
            let was_read = self.state.overlaps_symbol(strip, &span);
            (tried, min_score) = if was_read { (0, floor) } else { (tried + 1, min_score) };
        }
        lead
    }

    /// `is_whole` says that the span is surely all of whatever it is.
    fn try_span(
        &mut self,
        strip: &Strip,
        profile: &[f32],
        span: &Span,
        cut: Cut,
        is_whole: bool,
    ) -> Lead {
        let texture = strip.texture(span);
        if texture == Texture::Mixed || !self.state.begin(strip, span, cut.copy_swing()) {
            return Lead::Nothing;
        }
        let (effort, is_uniform) = (self.effort(strip, span, texture), texture == Texture::Uniform);
        let outline = |ends| outline::trace(self.pyramid, strip, ends);
        let elsewhere = if is_uniform { Lead::OuterSlices } else { Lead::AllSlices };
        let shows_symbol = |residual| Clue::Fit(residual).shows_symbol();
        let fits_left = &mut self.state.budget.fits;
        let (verdict, misfit) = Restorer { effort, fits_left, shows_symbol }.restore(profile, span);
        let fills_region = span.end - span.start > 0.7 * strip.core.len() as f32;
        if is_whole
            && fills_region
            && effort > Effort::Quick
            && matches!(verdict, Verdict::Doubtful | Verdict::NoSymbol)
            && (Clue::Whole { edges: span.edges, softness: span.softness(profile), misfit })
                .shows_symbol()
        {
            self.state.unreadable.push(outline([span.start, span.end]));
        }
        match verdict {
            Verdict::Read(ean, ends) => {
                // Had sharp bars been whole, the lines would have read them.
                let is_flawed = span.softness(profile) < SHARP;
                self.state.add(
                    self.pyramid,
                    Symbol { ean, quad: outline(ends), evidence: Evidence::Bars, is_flawed },
                );
                Lead::Closed
            }
            Verdict::Misprint(ends) if is_uniform => {
                self.state.misprinted.push(outline(ends));
                Lead::Closed
            }
            Verdict::Misprint(ends) | Verdict::Unreadable(ends) => {
                self.state.unreadable.push(outline(ends));
                elsewhere
            }
            Verdict::Doubtful if effort > Effort::Quick => {
                if effort == Effort::Utmost || is_whole {
                    elsewhere
                } else {
                    Lead::Nothing
                }
            }
            _ if effort == Effort::Utmost && is_uniform => Lead::Closed,
            _ if effort == Effort::Utmost => Lead::AllSlices,
            _ if texture == Texture::Patchy => Lead::Nothing,
            Verdict::Foreign if is_whole && span.score > CLEAR_SPAN_SCORE => {
                self.state.dismissed.push(outline([span.start, span.end]));
                Lead::Closed
            }
            _ => Lead::Closed,
        }
    }

    fn effort(&self, strip: &Strip, span: &Span, texture: Texture) -> Effort {
        let is_tall = self.plan.band.height > MIN_BAR_MODULES * span.module() * strip.step;
        match self.plan.prospect {
            _ if !is_tall => Effort::Quick,
            Prospect::Top if !self.state.has_read_any() => Effort::Utmost,
            Prospect::Poor | Prospect::Fair if texture != Texture::Uniform => Effort::Quick,
            _ => Effort::Usual,
        }
    }

    fn needs_close_up(&self, strip: &Strip, span: &Span) -> bool {
        self.plan.prospect >= Prospect::Fair
            && self.plan.is_wide
            && span.module() < MIN_SAMPLES_A_MODULE
            && span.has_full_quiet()
            && strip.step > 0.5
            && strip.texture(span) == Texture::Uniform
    }

    /// Whether a span is a mere part of bars that are no EAN-13. A symbol within them would have
    /// its quiet zones or, inside a frame, most of its edges.
    fn is_scrap(&self, strip: &Strip, span: &Span) -> bool {
        let middle = strip.point(0.5 * (span.start + span.end), 0.0);
        span.edges < FRAMED_EDGES
            && !span.has_full_quiet()
            && self.state.dismissed.iter().any(|quad| quad.contains(middle))
    }
}
