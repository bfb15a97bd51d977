//! The last stage of the search. It aligns bars that are still unread with an EAN-13, reads the
//! print around them, and reports those that stay unreadable.

use super::block::{Block, MAX_COST};
use super::{Search, Symbol, spend};
use crate::decode::geometry::{Band, Quad};
use crate::decode::locate::Region;
use crate::decode::pixels::{edges, line};
use crate::decode::sample::{Strip, spans};
use crate::decode::witness::Alignment;

/// At most this many of the best regions are examined.
const MAX_REGIONS: usize = 5;
/// A region must score above this, which the pieces of a scribbled symbol still do.
const MIN_SCORE: f32 = 0.12;
/// Once a symbol has been read, a region must score above this instead.
const MIN_SCORE_BESIDE_READ: f32 = 0.6;
/// A region is widened by this factor, since a scribble can leave it with a third of its symbol.
const WIDENING: f32 = 1.7;
const LINES: usize = 24;
/// At most this many spans of each profile are aligned.
const MAX_SPANS: usize = 2;
/// An alignment with fewer modules of the wrong colour than this has found its symbol.
const GOOD_COST: f32 = 2.5;

impl Search<'_> {
    /// Examines the bars that an earlier stage matched with an EAN-13 but could not settle.
    pub(super) fn examine_suspects(&mut self) {
        for quad in std::mem::take(&mut self.suspects) {
            let band = quad.band();
            if !self.examined.iter().any(|other| other.is_like(&band)) && self.is_open(&quad) {
                self.examined.push(band);
                let done = self.examine(band, None, true);
                self.done.extend(done);
            }
        }
    }

    /// Examines everything that is still unsettled, the likeliest first. `beside` holds the regions
    /// just above and below settled symbols.
    pub(super) fn examine_all(&mut self, regions: &[Region], beside: &[Region]) {
        self.examine_suspects();
        for region in beside {
            if !self.is_settled(&region.band) {
                self.examine(region.band, Some(region), false);
            }
        }
        for region in std::mem::take(&mut self.halves) {
            if self.is_open(&region.band.quad()) {
                let done = self.examine(region.band, Some(&region), true);
                self.done.extend(done);
            }
        }
        for region in regions.iter().take(MAX_REGIONS) {
            let least = if self.symbols.has_read_any() { MIN_SCORE_BESIDE_READ } else { MIN_SCORE };
            if region.score > least
                && self.is_open(&region.band.quad())
                && !self.symbols.is_settled_at(region.band.centre)
                && Block::may_be_in(self.pyramid, region)
            {
                let widened = Band { width: WIDENING * region.band.width, ..region.band };
                let done = self.examine(widened, Some(region), false);
                self.done.extend(done);
            }
        }
    }

    /// Returns whether these bars are neither settled nor finished with by an earlier examination.
    fn is_open(&self, quad: &Quad) -> bool {
        !self.symbols.settled().chain(&self.done).any(|other| other.shares_bars_with(quad))
    }

    /// Examines the bars in a band. Returns their outline if trying other starting points cannot
    /// help. `region` is `None` if an earlier stage has seen a whole symbol between the band's
    /// ends, and `has_guards` is true if one has seen at least half a symbol.
    fn examine(&mut self, band: Band, region: Option<&Region>, has_guards: bool) -> Option<Quad> {
        if self.budget.examinations == 0 {
            return None;
        }
        let step = line::step_for(
            region.map_or(band, |region| region.band).width,
            region.map_or(f32::MAX, |region| region.scale),
        );
        let strip = Strip::cut(self.pyramid, band.slice(0.0, 0.85), step, LINES);
        let block = Block::of(self.pyramid, &strip);
        // Beside a symbol that has been read there is often an add-on, or a shop's own code.
        let is_second = self.symbols.has_read_any();
        let is_wanted = |block: &Block| (!is_second || block.is_whole()) && block.may_be_symbol();
        if region.is_some() && !block.as_ref().is_some_and(is_wanted) {
            return None;
        }
        let core = [strip.core.start as f32, strip.core.end as f32];
        let ends = block.as_ref().filter(|_| region.is_some()).map_or(core, |block| block.ends);
        let corner = |(end, way): (usize, f32)| strip.point(ends[end], way * 0.5 * band.height);
        let own = Quad([(0, -1.0), (1, -1.0), (1, 1.0), (0, 1.0)].map(corner));
        // A widened region may have reached a neighbour that needs nothing more.
        if self.symbols.is_settled_at(own.centre()) {
            return None;
        }
        // Another symbology's bars are dismissed as a whole, since a piece of them can pass for a
        // cut-off EAN-13.
        if block.as_ref().is_some_and(Block::is_other_symbology) {
            return Some(own);
        }
        spend(&mut self.budget.examinations);
        let (alignment, is_light) = align(&strip, ends)?;
        let is_good = alignment.cost < GOOD_COST;
        if alignment.cost < MAX_COST
            && let Some(quad) = self.judge_alignment(&strip, &alignment, is_light)
        {
            return is_good.then_some(quad);
        }

        let is_foreign = block.as_ref().is_some_and(|block| block.is_foreign(has_guards));
        let is_symbol = block.is_some_and(|block| block.is_symbol(alignment.cost));
        if is_good || region.is_none() || (is_symbol && !is_second && !is_foreign) {
            // Where the bars do not tell which way they run, the page is taken to be upright.
            let mut quad = own;
            if alignment.is_backwards().unwrap_or(own.top_edge().x < 0.0) {
                quad.0.rotate_left(2);
            }
            self.symbols.add(Symbol::weak(quad));
            return None;
        }
        is_foreign.then_some(own)
    }
}

/// Returns a strip's best alignment with an EAN-13, and whether its bars are light on dark. It
/// tries the given `ends` and those of each profile's best spans.
fn align(strip: &Strip, ends: [f32; 2]) -> Option<(Alignment, bool)> {
    let mut best: Option<(f32, Vec<f32>, [f32; 2], bool)> = None;
    let mut candidates = vec![(ends, false)];
    // Ink darkens some lines and scuffs or glare lighten others, so a light and a dark quantile of
    // the lines are tried too.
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
