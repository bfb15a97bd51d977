//! Takes each located region through the later stages, and keeps account of what was tried.

use super::geometry::{Band, Point, Quad};
use super::locate::Region;
use super::plain::{self, Reading};
use super::pyramid::Pyramid;
use super::restore::{self, Verdict};
use super::sample::{self, Strip, Texture};
use super::spans::{self, Span};
use super::{Barcode, Findings, addon, edges, line, math, outline};

/// The slice of a region that is tried first, as its middle and height.
const MAIN_SLICE: (f32, f32) = (0.0, 0.66);
/// Slices beyond the main one, for a sticker that covers all of that.
const OUTER_SLICES: [(f32, f32); 2] = [(-0.42, 0.14), (0.38, 0.14)];
/// Slices within it, for glare and creases.
const INNER_SLICES: [(f32, f32); 3] = [(-0.24, 0.24), (0.24, 0.24), (0.0, 0.2)];
/// Regions below the first promise are passed over. Those above the second get more slices even
/// if the first showed nothing.
const MIN_PROMISE: f32 = 0.25;
const FAIR_PROMISE: f32 = 0.4;
const HIGH_PROMISE: f32 = 0.55;
const BEST_REGIONS: usize = 3;
const BEST_BONUS: f32 = 0.25;
/// A symbol with half its width in a region still shows this many edges through any blur.
const MIN_EDGES: usize = 14;
/// A whole one shows this many, which two staves do not.
const MANY_EDGES: usize = 24;
/// Bars shorter than this are more likely to be letters.
const MIN_BAR_MODULES: f32 = 10.0;
/// Bars this soft, in modules, could be any symbology, so they are worth another scan.
const TOO_SOFT: f32 = 1.1;
/// A span with both quiet zones in full and no doubt about its ends.
const CLEAR_SPAN_SCORE: f32 = 11.9;
/// Lines across bars, four modules apart, resemble each other at least this much.
const MIN_LINE_LIKENESS: f32 = 0.7;
/// In a region of low promise, only one span is tried, and only if it is this good.
const GOOD_SPAN_SCORE: f32 = 9.0;
const MAX_SPANS: usize = 3;
/// Within a region, a span much worse than the best is a part of it or runs on into a frame.
const MAX_SCORE_DROP: f32 = 5.0;
/// Bounds on the fruitless work for one image, so that a striped texture cannot stall a scan.
/// Each symbol that is read renews them.
const MAX_STRIPS: usize = 40;
const MAX_FITS: usize = 120;

/// Which other slices of a region are worth a try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Retry {
    None,
    Outer,
    All,
}

struct Search<'a> {
    pyramid: &'a Pyramid<'a>,
    read: Vec<(Barcode, Quad)>,
    unreadable: Vec<Quad>,
    /// The ends of the spans that restoration has failed on, with their strip's height.
    failed: Vec<([Point; 2], f32)>,
    /// The regions in which every slice has been tried.
    exhausted: Vec<Band>,
    /// Clear bars that did not read, such as another symbology. Other levels need not look again.
    dismissed: Vec<Quad>,
    strips_left: usize,
    fits_left: usize,
}

pub(super) fn read_regions(pyramid: &Pyramid<'_>, regions: &[Region]) -> Findings {
    let mut search = Search {
        pyramid,
        read: Vec::new(),
        unreadable: Vec::new(),
        failed: Vec::new(),
        exhausted: Vec::new(),
        dismissed: Vec::new(),
        strips_left: MAX_STRIPS,
        fits_left: MAX_FITS,
    };
    // Every region gets its first try before any gets a second.
    let tried: Vec<(Region, Retry)> = (regions.iter().enumerate())
        .map(|(rank, &region)| {
            // Noise and short bars lower a symbol's promise, but it is still the best there is.
            let is_best = rank < BEST_REGIONS && search.read.is_empty();
            let region = Region { promise: region.promise + if is_best { BEST_BONUS } else { 0.0 }, ..region };
            (region, search.first_try(&region))
        })
        .collect();
    for (region, retry) in tried {
        let inner = INNER_SLICES.iter().filter(|_| retry == Retry::All);
        for slice in inner.chain(OUTER_SLICES.iter().filter(|_| retry != Retry::None)) {
            if !search.is_settled(&region.band) {
                search.try_slice(&region, *slice);
            }
        }
        if retry != Retry::None && region.promise > HIGH_PROMISE {
            search.exhausted.push(region.band);
        }
    }
    search.finish()
}

impl Search<'_> {
    fn first_try(&mut self, region: &Region) -> Retry {
        if self.strips_left == 0 || region.promise < MIN_PROMISE || self.is_settled(&region.band) {
            return Retry::None;
        }
        if self.dismissed.iter().any(|quad| quad.fills(&region.band, 1.3)) {
            return Retry::None;
        }
        let edges = self.count_edges(region);
        if edges < if region.promise > FAIR_PROMISE { MIN_EDGES } else { MANY_EDGES } {
            return Retry::None;
        }
        dbg_line!("region {:.0},{:.0} {:.0}x{:.0} dir {:.2},{:.2} scale {} promise {:.2}", region.band.centre.x, region.band.centre.y, region.band.width, region.band.height, region.band.across.x, region.band.across.y, region.scale, region.promise);
        let likely = region.promise > HIGH_PROMISE && edges >= MANY_EDGES;
        self.try_slice(region, MAIN_SLICE).unwrap_or(if likely { Retry::All } else { Retry::None })
    }

    fn is_in_symbol(&self, point: Point) -> bool {
        self.read.iter().any(|(_, quad)| quad.contains(point))
    }

    /// Whether most of a band has been read, or tried in every way on another level.
    fn is_settled(&self, band: &Band) -> bool {
        let grid = (0..15).map(|i| (0.2 * (i % 5 - 2) as f32, 0.25 * (i / 5 - 1) as f32));
        let points = grid.map(|(across, along)| band.point(across * band.width, along * band.height));
        points.filter(|&point| self.is_in_symbol(point)).count() >= 10
            || self.read.iter().any(|(_, quad)| quad.fills(band, 1.6))
            || self.exhausted.iter().any(|other| other.is_like(band))
    }

    /// A glance along a few pairs of lines: the most edges that both lines of a pair show.
    fn count_edges(&self, region: &Region) -> usize {
        let band = &region.band;
        let step = 1.5 * sample::step_for(band, region.scale);
        let count = (band.width / step) as usize;
        let cut = |along: f32| line::cut(self.pyramid, band.point(0.0, along), band.across * step, count).0;
        let apart = (0.02 * band.width).min(0.15 * band.height);
        let shared_edges = |share: f32| {
            let (upper, lower) = (cut(share * band.height - apart), cut(share * band.height + apart));
            let (a, b) = (line::detail(&upper), line::detail(&lower));
            // The band's angle can be some degrees out.
            let alike = |shift: usize| math::similarity(&a[2..], &b[shift..]) > MIN_LINE_LIKENESS;
            if ![2, 1, 3, 0, 4].into_iter().any(alike) {
                return 0;
            }
            edges::alternating(&upper, 0.15 * edges::contrast(&upper, 0..count)).len()
        };
        [0.0, -0.3, 0.3].into_iter().map(shared_edges).max().unwrap_or(0)
    }

    /// Reads what one slice holds. Gives `None` if it says nothing about the other slices.
    fn try_slice(&mut self, region: &Region, (middle, height): (f32, f32)) -> Option<Retry> {
        self.strips_left = self.strips_left.checked_sub(1)?;
        let step = sample::step_for(&region.band, region.scale);
        let lines = if region.promise > HIGH_PROMISE && height > 0.5 { 32 } else { 12 };
        let strip = Strip::cut(self.pyramid, region.band.slice(middle, height), step, lines);
        dbg_line!(" slice {middle} {height} at {:.0},{:.0}", region.band.centre.x, region.band.centre.y);
        let mut retry = None;
        for reading in plain::read_rows(&plain::binarise(&strip)) {
            dbg_line!("  plain {}", reading.ean);
            self.accept(&strip, reading);
            retry = Some(Retry::None);
        }
        let profile = strip.profile();
        let mut spans = spans::find(&profile, strip.core.clone(), step);
        let (max_spans, floor) = if region.promise > FAIR_PROMISE { (MAX_SPANS, 0.0) } else { (1, GOOD_SPAN_SCORE) };
        let (mut tried, mut min_score) = (0, floor);
        while let Some(span) = spans.pop().filter(|span| span.score >= min_score && tried < max_spans) {
            if self.overlaps_symbol(&strip, &span) {
                retry = retry.max(Some(Retry::None));
                continue;
            }
            retry = retry.max(self.try_span(region, &strip, &profile, &span, tried == 0));
            (tried, min_score) = match self.overlaps_symbol(&strip, &span) {
                true => (0, floor),
                false => (tried + 1, min_score.max(span.score - MAX_SCORE_DROP)),
            };
        }
        retry
    }

    fn try_span(&mut self, region: &Region, strip: &Strip, profile: &[f32], span: &Span, is_best: bool) -> Option<Retry> {
        let texture = strip.texture(span);
        dbg_line!("  span {:.0}-{:.0} core {:?} q {:.1?} inv {} edges {} score {:.1} px/mod {:.2} {:?} {:?}", span.start, span.end, strip.core, span.quiet, span.inverted, span.edges, span.score, span.module()*strip.step, texture, span.cover);
        if texture == Texture::Mixed || self.has_failed(strip, span) {
            return None;
        }
        let is_tall = region.band.height > MIN_BAR_MODULES * span.module() * strip.step;
        let thorough = is_tall && (texture == Texture::Uniform || region.promise > HIGH_PROMISE);
        let is_whole = is_best && span.quiet.iter().all(|&quiet| quiet > 6.0);
        let outline = |ends| outline::trace(self.pyramid, strip, ends);
        let elsewhere = if texture == Texture::Uniform { Retry::Outer } else { Retry::All };
        match restore::restore(profile, span, thorough, &mut self.fits_left) {
            Verdict::Read(reading) => {
                self.accept(strip, reading);
                Some(Retry::None)
            }
            Verdict::Unreadable(ends) => {
                self.unreadable.push(outline(ends));
                Some(elsewhere)
            }
            Verdict::Doubtful if thorough => {
                let fills_region = span.end - span.start > 0.7 * strip.core.len() as f32;
                if is_whole && fills_region && span.softness(profile) > TOO_SOFT {
                    self.unreadable.push(outline([span.start, span.end]));
                }
                Some(elsewhere)
            }
            Verdict::Foreign if is_whole && span.score > CLEAR_SPAN_SCORE && texture != Texture::Patchy => {
                self.dismissed.push(outline([span.start, span.end]));
                Some(Retry::None)
            }
            _ => (texture != Texture::Patchy).then_some(Retry::None),
        }
    }

    fn overlaps_symbol(&self, strip: &Strip, span: &Span) -> bool {
        let at = |share: f32| strip.point(span.start + share * (span.end - span.start), 0.0);
        [0.15, 0.5, 0.85].into_iter().any(|share| self.is_in_symbol(at(share)))
    }

    /// Whether this span was tried before, from another level; if not, notes that it now is.
    fn has_failed(&mut self, strip: &Strip, span: &Span) -> bool {
        let (ends, height) = ([span.start, span.end].map(|at| strip.point(at, 0.0)), strip.band.height);
        let normal = Point { x: strip.band.along.y, y: -strip.band.along.x };
        let near = |a: Point, b: Point| {
            (a - b).dot(normal).abs() < span.module() * strip.step && (a - b).length() < 0.25 * height
        };
        let seen = self.failed.iter().any(|([start, end], other_height)| {
            near(*start, ends[0]) && near(*end, ends[1]) && (0.6..1.6).contains(&(other_height / height))
        });
        self.failed.push((ends, height));
        seen
    }

    fn accept(&mut self, strip: &Strip, reading: Reading) {
        let quad = outline::trace(self.pyramid, strip, reading.ends);
        let known = |(barcode, other): &(Barcode, Quad)| barcode.ean == reading.ean && other.shares_bars_with(&quad);
        let twin = self.read.iter().find(|entry| known(entry)).map(|(barcode, _)| barcode.clone());
        let barcode = twin.unwrap_or_else(|| {
            (self.strips_left, self.fits_left) = (MAX_STRIPS, MAX_FITS);
            let addon = addon::read_beside(self.pyramid, &quad);
            Barcode { ean: reading.ean, addon, corners: quad.corners() }
        });
        self.read.push((barcode, quad));
    }

    fn finish(self) -> Findings {
        let mut findings = Findings::default();
        let mut known: Vec<Quad> = self.read.iter().map(|(_, quad)| *quad).collect();
        for quad in self.unreadable {
            if !known.iter().any(|other| other.shares_bars_with(&quad)) {
                known.push(quad);
                findings.unreadable.push(quad.corners());
            }
        }
        let mut read = self.read;
        read.sort_by(|(_, a), (_, b)| a.centre().y.total_cmp(&b.centre().y));
        // Symbols at about the same height form a row, which reads from the left.
        let level = |(_, a): &(Barcode, Quad), (_, b): &(Barcode, Quad)| {
            b.centre().y - a.centre().y < 0.25 * a.top_edge().length()
        };
        for row in read.chunk_by_mut(level) {
            row.sort_by(|(_, a), (_, b)| a.centre().x.total_cmp(&b.centre().x));
        }
        for (barcode, _) in read {
            if !findings.barcodes.contains(&barcode) {
                findings.barcodes.push(barcode);
            }
        }
        findings
    }
}
