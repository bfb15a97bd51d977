//! Takes what the bars alone have left in doubt to the witnesses, and tells of what is still unread.

use super::block::Block;
use super::state::{SearchState, Symbol};
use crate::decode::Evidence;
use crate::decode::geometry::{Band, Quad};
use crate::decode::locate::Region;
use crate::decode::pixels::{Pyramid, edges, line};
use crate::decode::routes;
use crate::decode::sample::{Strip, spans};
use crate::decode::sharp::read;
use crate::decode::symbology::{MODULES, Pattern};
use crate::decode::witness::{self, Alignment, Axes, LineReader, Seam};

/// The best regions are looked at, down to a score: a scribble leaves pieces that have 0.2. Once
/// a symbol has been read, only a region that looks like another.
const MAX_REGIONS: usize = 5;
const MIN_SCORE: f32 = 0.12;
const MIN_SCORE_BESIDE_READ: f32 = 0.6;
/// A scribble can leave a region with a third of its symbol.
const WIDENING: f32 = 1.7;
const LINES: usize = 24;
/// The spans of each profile that are aligned.
const MAX_SPANS: usize = 2;
/// In modules of the wrong colour. Letters and patterns cost more than the first, and an alignment
/// under the second has found its symbol, so that no other region need.
const MAX_COST: f32 = 7.0;
const GOOD_COST: f32 = 2.5;
/// Bars under a pen stroke that leans by a module are less alike from top to bottom.
const UNMARKED: f32 = 0.96;

struct Examiner<'a> {
    pyramid: &'a Pyramid<'a>,
    reader: Option<LineReader>,
    state: &'a mut SearchState,
    /// Symbols that have been examined in vain from as good a start as there is.
    settled: Vec<Quad>,
}

/// `beside` are the regions next to symbols that have been read.
pub(super) fn all(
    pyramid: &Pyramid<'_>,
    regions: &[Region],
    beside: &[Region],
    reader: Option<LineReader>,
    state: &mut SearchState,
) {
    for symbol in std::mem::take(&mut state.unconfirmed) {
        if is_vetoed(pyramid, &symbol, reader) {
            state.veto(&symbol);
        }
    }
    let suspects = [&state.misprinted, &state.unreadable, &state.disputed].into_iter().flatten();
    let suspects: Vec<Quad> = suspects.filter(|_| reader.is_some()).copied().collect();
    let mut examiner = Examiner { pyramid, reader, state, settled: Vec::new() };
    let mut seen = Vec::new();
    for quad in suspects {
        let is_new = !seen.iter().any(|other: &Band| other.is_like(&quad.band()));
        if is_new && examiner.is_open(&quad) {
            seen.push(quad.band());
            examiner.examine(quad.band(), None);
        }
    }
    for region in beside {
        if !examiner.state.is_settled(&region.band) {
            examiner.examine(region.band, Some(region));
        }
    }
    for region in regions.iter().take(MAX_REGIONS) {
        let least = if examiner.state.has_read_any() { MIN_SCORE_BESIDE_READ } else { MIN_SCORE };
        if region.score > least
            && examiner.is_open(&region.band.quad())
            && Block::may_be_in(pyramid, region)
        {
            examiner
                .examine(Band { width: WIDENING * region.band.width, ..region.band }, Some(region));
        }
    }
}

fn is_vetoed(pyramid: &Pyramid<'_>, symbol: &Symbol, reader: Option<LineReader>) -> bool {
    let axes = Axes::of(&symbol.quad);
    let seam = Seam::of(pyramid, &axes);
    let is_contradicted = |reader: LineReader| {
        let pattern = Pattern::of(symbol.ean);
        let contradicts = |by_digits: bool| {
            witness::contradicts(pyramid, &axes.traced(pyramid), pattern, by_digits, reader)
        };
        (seam == Seam::Possible && contradicts(false))
            || ((symbol.is_flawed || is_marked(pyramid, &symbol.quad)) && contradicts(true))
    };
    seam == Seam::Clear || reader.is_some_and(is_contradicted)
}

/// Whether something crosses the bars. A few lines can then agree on digits that a pen has made.
fn is_marked(pyramid: &Pyramid<'_>, quad: &Quad) -> bool {
    let band = quad.band().slice(0.0, 0.9);
    Strip::cut(pyramid, band, band.width / (2 * MODULES) as f32, 8).least_likeness() < UNMARKED
}

impl Examiner<'_> {
    fn is_open(&self, quad: &Quad) -> bool {
        !self.state.is_read(quad) && !self.settled.iter().any(|other| other.shares_bars_with(quad))
    }

    /// Without a `region`, an earlier stage has seen a symbol between the band's ends.
    fn examine(&mut self, band: Band, region: Option<&Region>) {
        let Some(left) = self.state.budget.examinations.checked_sub(1) else { return };
        let step = line::step_for(
            region.map_or(band, |region| region.band).width,
            region.map_or(f32::MAX, |region| region.scale),
        );
        let strip = Strip::cut(self.pyramid, band.slice(0.0, 0.85), step, LINES);
        let block = region.and_then(|_| Block::of(&strip));
        // Beside a symbol that has been read there is often an add-on, or a shop's own code.
        let is_second = self.state.has_read_any();
        let is_wanted = |block: &Block| {
            (!is_second || block.is_whole()) && block.may_be_symbol(self.pyramid, &strip)
        };
        if region.is_some() && !block.as_ref().is_some_and(is_wanted) {
            return;
        }
        let own = |block: &Block| {
            let corner = |(at, way): (f32, f32)| strip.point(at, way * 0.5 * band.height);
            let [start, end] = block.ends;
            Quad([(start, -1.0), (end, -1.0), (end, 1.0), (start, 1.0)].map(corner))
        };
        // Other bars are settled as a whole, since a piece of them can pass for a cut-off EAN-13.
        if let Some(other) = block.as_ref().filter(|block| block.is_other_symbology()) {
            return self.settled.push(own(other));
        }
        self.state.budget.examinations = left;
        let aligned = align(
            &strip,
            block
                .as_ref()
                .map_or([strip.core.start as f32, strip.core.end as f32], |block| block.ends),
        );
        let cost = aligned.as_ref().map_or(f32::MAX, |(alignment, _)| alignment.cost);
        let mut outline = None;
        if let (Some((alignment, is_light)), Some(reader)) =
            (aligned.filter(|_| cost < MAX_COST), self.reader)
        {
            match self.weigh(&strip, &alignment, is_light, reader) {
                Ok(symbol) => {
                    routes::note("bars redrawn with the help of the digits");
                    return self.state.add(self.pyramid, symbol);
                }
                Err(quad) => outline = quad,
            }
        }
        self.settled.extend(outline.filter(|_| cost < GOOD_COST));
        let Some(block) = block else { return };
        if outline.is_some() || cost < GOOD_COST || !(is_second || block.is_foreign()) {
            self.state.unreadable.push(outline.unwrap_or_else(|| own(&block)));
        } else if block.is_foreign() {
            self.settled.push(own(&block));
        }
    }

    /// Gives the symbol, or else its outline if an EAN-13's digits stand under it.
    fn weigh(
        &self,
        strip: &Strip,
        alignment: &Alignment,
        is_light: bool,
        reader: LineReader,
    ) -> Result<Symbol, Option<Quad>> {
        for (bars, is_backwards) in alignment.directions() {
            let mut anchors = alignment
                .anchors
                .map(|at| (strip.point(at, 0.0), strip.point(at, 1.0) - strip.point(at, 0.0)));
            if is_backwards {
                anchors.reverse();
            }
            let axes = Axes::new(anchors, is_light).traced(self.pyramid);
            let (print, pattern) = witness::weigh(self.pyramid, &axes, &bars, reader);
            let ean = pattern
                .and_then(read::redrawn)
                .filter(|_| Seam::of(self.pyramid, &axes) == Seam::None);
            match ean {
                Some(ean) => {
                    return Ok(Symbol {
                        ean,
                        quad: axes.quad(),
                        evidence: Evidence::BarsAndDigits,
                        is_flawed: true,
                    });
                }
                None if print.supports(&bars) => return Err(Some(axes.quad())),
                None => {}
            }
        }
        Err(None)
    }
}

/// The best alignment in a strip, between these `ends` or a span's, and whether its bars are light.
fn align(strip: &Strip, ends: [f32; 2]) -> Option<(Alignment, bool)> {
    let mut best: Option<(f32, Vec<f32>, [f32; 2], bool)> = None;
    let mut candidates = vec![(ends, false)];
    // Ink darkens some lines, and scuffs and glare lighten some.
    let mut profiles = vec![strip.profile(), strip.quantile(0.85), strip.quantile(0.15)];
    // A blank profile would fit anything at no cost.
    let contrast = |profile: &[f32]| edges::contrast(profile, strip.core.clone());
    let least = 0.5 * contrast(&profiles[0]);
    profiles.retain(|profile| contrast(profile) >= least);
    for profile in &profiles {
        for span in spans::find(profile, strip.core.clone(), strip.step).iter().take(MAX_SPANS) {
            let is_same = |&([start, end], is_light): &([f32; 2], bool)| {
                is_light == span.inverted
                    && (start - span.start).abs().max((end - span.end).abs()) < 2.0 * span.module()
            };
            if !candidates.iter().any(is_same) {
                candidates.push(([span.start, span.end], span.inverted));
            }
        }
    }
    for (profile, &(ends, is_light)) in
        profiles.iter().flat_map(|profile| candidates.iter().map(move |one| (profile, one)))
    {
        let greys: Vec<f32> =
            profile.iter().map(|&grey| if is_light { -grey } else { grey }).collect();
        let cost = Alignment::rough_cost(&greys, ends);
        if best.as_ref().is_none_or(|best| cost < best.0) {
            best = Some((cost, greys, ends, is_light));
        }
    }
    best.map(|(_, greys, ends, is_light)| (Alignment::of(&greys, ends), is_light))
}
