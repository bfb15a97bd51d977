//! What to try next, and within what budget: regions in, findings out.

mod block;
mod examine;
mod plan;
mod slices;
mod state;
mod suspicion;
mod sweep;

use crate::decode::Findings;
use crate::decode::geometry::{Band, Quad};
use crate::decode::locate::{Region, scanlines};
use crate::decode::pixels::Pyramid;
use crate::decode::witness::LineReader;
use plan::Plan;
pub(crate) use state::Budget;
use state::SearchState;

/// As a share of their width: the lowest bars that stickers have.
const NEIGHBOUR_HEIGHT: f32 = 0.13;

pub(in crate::decode) fn read_regions(
    pyramid: &Pyramid<'_>,
    regions: &[Region],
    budget: Budget,
    reader: Option<LineReader>,
) -> Findings {
    let mut state = SearchState::default();
    state.budget = budget;
    try_regions(pyramid, regions.iter().enumerate(), &mut state);
    let mut beside: Vec<Region> =
        state.unconfirmed.iter().flat_map(|symbol| neighbours(&symbol.quad)).collect();
    beside.retain(|region| scanlines::count_edges(pyramid, region) >= plan::MANY_EDGES);
    try_regions(pyramid, beside.iter().enumerate(), &mut state);
    examine::all(pyramid, regions, &beside, reader, &mut state);
    state.into_findings()
}

fn try_regions<'a>(
    pyramid: &Pyramid<'_>,
    ranked: impl Iterator<Item = (usize, &'a Region)>,
    state: &mut SearchState,
) {
    // Every region gets its first try before any gets a second.
    let mut open = Vec::new();
    for (rank, region) in ranked {
        if let Some(plan) = Plan::new(pyramid, region, rank, state) {
            if plan.sweep {
                sweep::try_lines(pyramid, &plan, state);
            }
            if plan.slices && !state.is_settled(&plan.band) {
                open.push((slices::try_main(pyramid, &plan, state), plan));
            }
        }
    }
    for (lead, plan) in open {
        slices::try_others(pyramid, &plan, lead, state);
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
