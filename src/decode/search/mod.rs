//! What to try next, and within what budget: regions in, symbols out.

mod block;
mod examine;
mod judge;
mod plan;
mod slices;
mod sweep;
mod symbols;

use crate::decode::geometry::{Band, Quad};
use crate::decode::locate::{Region, scanlines};
use crate::decode::pixels::{Chroma, Pyramid};
use crate::decode::witness::LineReader;
use plan::Plan;
pub(crate) use symbols::{Symbol, Symbols};

/// As a share of their width: the lowest bars that stickers have.
const NEIGHBOUR_HEIGHT: f32 = 0.13;

/// Bounds on the fruitless work for one image, so that a striped texture cannot stall a scan.
/// Each symbol that is read renews them.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub strips: usize,
    pub fits: usize,
    pub sweeps: usize,
    pub examinations: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { strips: 24, fits: 120, sweeps: 3, examinations: 3 }
    }
}

impl Budget {
    /// The next frame is a better use of time than more work on this one.
    #[cfg(feature = "results")]
    pub const FRAME: Self = Self { strips: 5, fits: 36, sweeps: 1, examinations: 1 };

    /// Enough for the main slice of the best few regions.
    #[cfg(any(feature = "files", feature = "web"))]
    pub const BRIEF: Self = Self { strips: 3, fits: 16, sweeps: 2, examinations: 1 };
}

/// Takes one from a part of the budget, and gives whether there was one left.
fn spend(left: &mut usize) -> bool {
    left.checked_sub(1).map(|rest| *left = rest).is_some()
}

/// One look at one image.
pub(super) struct Search<'a> {
    pyramid: &'a Pyramid<'a>,
    chroma: &'a Chroma,
    reader: Option<LineReader>,
    /// What this look began with, and what is left of it.
    allowance: Budget,
    budget: Budget,
    symbols: &'a mut Symbols,
    /// Where a stage has matched the bars with an EAN-13, and could not settle it.
    suspects: Vec<Quad>,
    /// Where lines have shown half of one, or a strip has shown as many edges as one has.
    halves: Vec<Region>,
    /// The regions in which every slice has been tried.
    exhausted: Vec<Band>,
    /// The suspects that have been examined, and the bars that need no further examination.
    examined: Vec<Band>,
    done: Vec<Quad>,
    restored: Vec<slices::TriedSpan>,
    swept: Vec<Band>,
}

impl<'a> Search<'a> {
    pub fn new(
        pyramid: &'a Pyramid<'a>,
        chroma: &'a Chroma,
        reader: Option<LineReader>,
        budget: Budget,
        symbols: &'a mut Symbols,
    ) -> Self {
        let (suspects, halves, exhausted, examined, done, restored, swept) = Default::default();
        Self {
            pyramid,
            chroma,
            reader,
            allowance: budget,
            budget,
            symbols,
            suspects,
            halves,
            exhausted,
            examined,
            done,
            restored,
            swept,
        }
    }

    pub fn run(mut self, regions: &[Region]) {
        self.try_regions(regions);
        let mut beside: Vec<Region> = self.symbols.settled().flat_map(neighbours).collect();
        beside.retain(|region| scanlines::count_edges(self.pyramid, region) >= plan::MANY_EDGES);
        self.try_regions(&beside);
        self.examine_all(regions, &beside);
    }

    fn try_regions(&mut self, regions: &[Region]) {
        // Every region gets its first try before any gets a second.
        let mut open = Vec::new();
        for (rank, region) in regions.iter().enumerate() {
            if self.budget.strips == 0 || self.is_settled(&region.band) {
                continue;
            }
            let Some(plan) = Plan::new(self.pyramid, region, rank, self.symbols.has_read_any())
            else {
                continue;
            };
            let hints = if plan.sweep { self.probe(&plan) } else { Vec::new() };
            if plan.slices && !self.is_settled(&plan.band) {
                open.push((self.try_main_slice(&plan), plan));
            }
            self.sweep_all(&hints);
        }
        // The printed digits cost less than the other slices, and settle more.
        self.examine_suspects();
        for (follow_up, plan) in open {
            self.try_other_slices(&plan, follow_up);
        }
    }

    /// Whether most of a band has been read, or tried in every way on another level.
    fn is_settled(&self, band: &Band) -> bool {
        let grid = (0..15).map(|i| (0.2 * (i % 5 - 2) as f32, 0.25 * (i / 5 - 1) as f32));
        let points =
            grid.map(|(across, along)| band.point(across * band.width, along * band.height));
        self.symbols.settled().any(|quad| quad.fills(band))
            || points.filter(|&point| self.symbols.is_settled_at(point)).count() >= 10
            || self.exhausted.iter().any(|other| other.is_like(band))
    }
}

/// The places just above and below a symbol. A sticker's bars may nearly touch those under it, and
/// then make one region with them.
fn neighbours(quad: &Quad) -> [Region; 2] {
    let own = quad.band();
    let (width, height) = (1.1 * own.width, NEIGHBOUR_HEIGHT * own.width);
    [-0.5, 0.5].map(|way| {
        let centre = own.point(0.0, way * (own.height + 1.2 * height));
        Region { band: Band { centre, width, height, ..own }, scale: own.width / 300.0, score: 1.0 }
    })
}
