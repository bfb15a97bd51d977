//! Takes each located region through the later stages, with as much effort as it deserves.

mod ledger;

use crate::decode::Findings;
use crate::decode::geometry::Band;
use crate::decode::locate::Region;
use crate::decode::locate::glance;
use crate::decode::pixels::Pyramid;
use crate::decode::pixels::line;
use crate::decode::restore::{self, Effort, Verdict};
use crate::decode::sample::outline;
use crate::decode::sample::spans::{self, Span};
use crate::decode::sample::{Strip, Texture};
use crate::decode::sharp::addon;
use crate::decode::sharp::rows::{self, Reading};
use ledger::Ledger;

/// The slice of a region that is tried first, as its middle and height.
const MAIN_SLICE: (f32, f32) = (0.0, 0.66);
/// Slices within it, for glare and creases.
const INNER_SLICES: [(f32, f32); 3] = [(-0.24, 0.24), (0.24, 0.24), (0.0, 0.2)];
/// Slices beyond it, for a sticker that covers all of it.
const OUTER_SLICES: [(f32, f32); 2] = [(-0.42, 0.14), (0.38, 0.14)];
/// The lines in the main slice of a likely region, and in any other.
const MANY_LINES: usize = 32;
const FEW_LINES: usize = 12;

/// Regions of less promise are passed over.
const MIN_PROMISE: f32 = 0.25;
const FAIR_PROMISE: f32 = 0.4;
const HIGH_PROMISE: f32 = 0.55;
/// Once a symbol has shown that the image is good enough to read, a region needs a step more.
const PROMISE_STEP: f32 = 0.15;
/// Noise and short bars lower a symbol's promise, so the best few regions get a bonus until one reads.
const BEST_REGIONS: usize = 3;
const BEST_BONUS: f32 = 0.25;

/// A symbol with half its width in a region still shows this many edges through any blur.
const MIN_EDGES: usize = 14;
/// A whole one shows this many, which two staves do not.
const MANY_EDGES: usize = 24;
/// Little but a barcode shows this many, and it raises a region's promise by a step.
const ALL_EDGES: usize = 44;
/// One symbol has 60, and a frame or a label adds a few.
const TOO_MANY_EDGES: usize = 68;
const MAX_SYMBOLS: f32 = 3.0;
/// On the level that showed the region.
const MIN_TALL_PIXELS: f32 = 30.0;

/// The spans to try in the main slice of a likely region: frames and add-ons make several plausible.
const MAX_SPANS: usize = 6;
/// In a region of low promise, only one span is tried, and only if it is this good.
const GOOD_SPAN_SCORE: f32 = 9.0;
/// A span with both quiet zones in full and no doubt about its ends.
const CLEAR_SPAN_SCORE: f32 = 11.9;
/// A span much worse than the best is a part of it, or runs on into something else.
const MAX_SCORE_DROP: f32 = 5.0;
/// A region this many times wider than tall may hold several symbols, each with too few samples.
const WIDE_REGION: f32 = 2.6;
const MIN_SAMPLES_A_MODULE: f32 = 2.5;
/// Bars shorter than this many modules are more likely to be letters.
const MIN_BAR_MODULES: f32 = 10.0;
/// Bars this soft, in modules, could be any symbology, so they are worth another scan.
const TOO_SOFT: f32 = 1.1;

/// Bounds on the fruitless work for one image, so that a striped texture cannot stall a scan.
/// Each symbol that is read renews them.
const MAX_STRIPS: usize = 40;
const MAX_FITS: usize = 130;
/// No strip starts another span after using this many, so that one decoy cannot use them all.
const MAX_FITS_A_STRIP: usize = 24;

/// Which other slices of a region are worth a try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Retry {
    None,
    Outer,
    All,
}

/// Why a strip is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Main,
    OtherSlice,
    /// A closer look at one span of a wide region.
    CloseUp,
}

struct Search<'a> {
    pyramid: &'a Pyramid<'a>,
    ledger: Ledger,
    strips_left: usize,
    fits_left: usize,
}

pub(in crate::decode) fn read_regions(pyramid: &Pyramid<'_>, regions: &[Region]) -> Findings {
    let mut search =
        Search { pyramid, ledger: Ledger::default(), strips_left: MAX_STRIPS, fits_left: MAX_FITS };
    // Every region gets its first try before any gets a second.
    let first_try = |(rank, &region): (usize, &Region)| {
        let is_best = rank < BEST_REGIONS && !search.ledger.has_read_any();
        let mut region =
            Region { promise: region.promise + if is_best { BEST_BONUS } else { 0.0 }, ..region };
        let retry = search.first_try(&mut region);
        (region, retry)
    };
    let tried: Vec<(Region, Retry)> = regions.iter().enumerate().map(first_try).collect();
    for (region, retry) in tried.into_iter().filter(|(_, retry)| *retry != Retry::None) {
        let inner = INNER_SLICES.into_iter().filter(|_| retry == Retry::All);
        for (middle, height) in inner.chain(OUTER_SLICES) {
            if !search.ledger.is_settled(&region.band) {
                search.try_band(&region, region.band.slice(middle, height), Cut::OtherSlice);
            }
        }
        if region.promise > HIGH_PROMISE {
            search.ledger.exhausted.push(region.band);
        }
    }
    search.ledger.into_findings()
}

impl Search<'_> {
    fn first_try(&mut self, region: &mut Region) -> Retry {
        let (band, has_read) = (region.band, self.ledger.has_read_any());
        if self.strips_left == 0
            || region.promise < MIN_PROMISE
            || self.ledger.is_settled(&band)
            || self.ledger.is_dismissed(&band)
        {
            return Retry::None;
        }
        let edges = glance::count_edges(self.pyramid, region);
        let needed = match region.promise - if has_read { PROMISE_STEP } else { 0.0 } {
            FAIR_PROMISE.. => MIN_EDGES,
            MIN_PROMISE.. => MANY_EDGES,
            _ => ALL_EDGES,
        };
        if edges < needed {
            return Retry::None;
        }
        if edges > TOO_MANY_EDGES && band.width > WIDE_REGION * band.height {
            region.symbols = (edges as f32 / ALL_EDGES as f32).min(MAX_SYMBOLS);
        }
        // A line of narrow capitals is striped too, but low.
        let is_tall = band.height > MIN_TALL_PIXELS * region.scale;
        if edges >= ALL_EDGES && is_tall {
            region.promise += PROMISE_STEP;
        }
        let retry = self.try_band(region, band.slice(MAIN_SLICE.0, MAIN_SLICE.1), Cut::Main);
        let is_likely = region.promise > HIGH_PROMISE
            && edges >= MANY_EDGES
            && band.height > 0.2 * band.width
            && is_tall;
        retry.unwrap_or(if is_likely { Retry::All } else { Retry::None })
    }

    /// Reads what one band holds. Gives `None` if it says nothing about the other slices.
    fn try_band(&mut self, region: &Region, band: Band, cut: Cut) -> Option<Retry> {
        self.strips_left = self.strips_left.checked_sub(1)?;
        let lines = if region.promise > HIGH_PROMISE && cut != Cut::OtherSlice {
            MANY_LINES
        } else {
            FEW_LINES
        };
        let symbol_width = band.width / if cut == Cut::CloseUp { 1.0 } else { region.symbols };
        let strip =
            Strip::cut(self.pyramid, band, line::step_for(symbol_width, region.scale), lines);
        let mut retry = None;
        for reading in rows::read_rows(&rows::binarise(&strip)) {
            self.accept(&strip, reading);
            retry = Some(Retry::None);
        }
        let profile = strip.profile();
        let (max_spans, floor) = match region.promise {
            HIGH_PROMISE.. if cut == Cut::Main => (MAX_SPANS, 0.0),
            FAIR_PROMISE.. => (2, 0.0),
            _ => (1, GOOD_SPAN_SCORE),
        };
        let (mut tried, mut min_score, fits_at_start) = (0, floor, self.fits_left);
        for span in spans::find(&profile, strip.core.clone(), strip.step) {
            if span.score < min_score
                || tried == max_spans
                || self.fits_left + MAX_FITS_A_STRIP < fits_at_start
            {
                break;
            }
            if self.ledger.overlaps_symbol(&strip, &span) {
                retry = retry.max(Some(Retry::None));
                continue;
            }
            min_score = min_score.max(span.score - MAX_SCORE_DROP);
            if cut != Cut::CloseUp && needs_close_up(region, &strip, &span) {
                let centre = strip.point(0.5 * (span.start + span.end), 0.0);
                let width = 1.1 * (span.end - span.start) * strip.step;
                retry =
                    retry.max(self.try_band(region, Band { centre, width, ..band }, Cut::CloseUp));
            } else if span.has_enough_edges(&profile) && !self.is_scrap(&strip, &span) {
                let is_whole = tried == 0 && cut != Cut::CloseUp && span.has_full_quiet();
                retry = retry.max(self.try_span(region, &strip, &profile, &span, is_whole));
            } else {
                continue;
            }
            let was_read = self.ledger.overlaps_symbol(&strip, &span);
            (tried, min_score) = if was_read { (0, floor) } else { (tried + 1, min_score) };
        }
        retry
    }

    /// `is_whole` says that the span is surely all of whatever it is.
    fn try_span(
        &mut self,
        region: &Region,
        strip: &Strip,
        profile: &[f32],
        span: &Span,
        is_whole: bool,
    ) -> Option<Retry> {
        let texture = strip.texture(span);
        if texture == Texture::Mixed || !self.ledger.begin(strip, span) {
            return None;
        }
        let is_tall = region.band.height > MIN_BAR_MODULES * span.module() * strip.step;
        let effort = match is_tall && (texture == Texture::Uniform || region.promise > HIGH_PROMISE)
        {
            true if !self.ledger.has_read_any() && region.promise > HIGH_PROMISE + BEST_BONUS => {
                Effort::Utmost
            }
            true => Effort::Usual,
            false => Effort::Glance,
        };
        let outline = |ends| outline::trace(self.pyramid, strip, ends);
        let elsewhere = if texture == Texture::Uniform { Retry::Outer } else { Retry::All };
        match restore::restore(profile, span, effort, &mut self.fits_left) {
            Verdict::Read(reading) => {
                self.accept(strip, reading);
                Some(Retry::None)
            }
            Verdict::Misprint(ends) if texture == Texture::Uniform => {
                self.ledger.misprinted.push(outline(ends));
                Some(Retry::None)
            }
            Verdict::Misprint(ends) | Verdict::Unreadable(ends) => {
                self.ledger.unreadable.push(outline(ends));
                Some(elsewhere)
            }
            Verdict::Doubtful if effort > Effort::Glance => {
                let fills_region = span.end - span.start > 0.7 * strip.core.len() as f32;
                if is_whole && fills_region && span.softness(profile) > TOO_SOFT {
                    self.ledger.unreadable.push(outline([span.start, span.end]));
                }
                (effort == Effort::Utmost || is_whole).then_some(elsewhere)
            }
            _ if effort == Effort::Utmost => {
                Some(if texture == Texture::Uniform { Retry::None } else { Retry::All })
            }
            Verdict::Foreign
                if is_whole && span.score > CLEAR_SPAN_SCORE && texture != Texture::Patchy =>
            {
                self.ledger.dismissed.push(outline([span.start, span.end]));
                Some(Retry::None)
            }
            _ => (texture != Texture::Patchy).then_some(Retry::None),
        }
    }

    /// Whether a span is a mere part of bars that are no EAN-13. A symbol within them would have
    /// its quiet zones or, inside a frame, most of its edges.
    fn is_scrap(&self, strip: &Strip, span: &Span) -> bool {
        let middle = strip.point(0.5 * (span.start + span.end), 0.0);
        span.edges < ALL_EDGES
            && !span.has_full_quiet()
            && self.ledger.dismissed.iter().any(|quad| quad.contains(middle))
    }

    fn accept(&mut self, strip: &Strip, reading: Reading) {
        let quad = outline::trace(self.pyramid, strip, reading.ends);
        if self.ledger.add(reading.ean, quad, || addon::read_beside(self.pyramid, &quad)) {
            (self.strips_left, self.fits_left) = (MAX_STRIPS, MAX_FITS);
        }
    }
}

fn needs_close_up(region: &Region, strip: &Strip, span: &Span) -> bool {
    region.promise > FAIR_PROMISE
        && region.band.width > WIDE_REGION * region.band.height
        && span.module() < MIN_SAMPLES_A_MODULE
        && span.has_full_quiet()
        && strip.step > 0.5
        && strip.texture(span) == Texture::Uniform
}
