//! What to try next, and within what budget: regions in, findings out.

mod block;
mod examine;
mod ledger;
mod plan;
mod slices;
mod suspicion;
mod sweep;

use crate::decode::Findings;
use crate::decode::geometry::{Band, Quad};
use crate::decode::locate::{Region, glance};
use crate::decode::pixels::Pyramid;
use crate::decode::witness::LineReader;
pub(crate) use ledger::Budget;
use ledger::Ledger;
use plan::Plan;

/// As a share of their width: the lowest bars that stickers have.
const NEIGHBOUR_HEIGHT: f32 = 0.13;

pub(in crate::decode) fn read_regions(
    pyramid: &Pyramid<'_>,
    regions: &[Region],
    budget: Budget,
    reader: Option<LineReader>,
) -> Findings {
    let mut ledger = Ledger::default();
    ledger.budget = budget;
    try_regions(pyramid, regions.iter().enumerate(), &mut ledger);
    let mut beside: Vec<Region> =
        ledger.unconfirmed.iter().flat_map(|symbol| neighbours(&symbol.quad)).collect();
    beside.retain(|region| glance::count_edges(pyramid, region) >= plan::MANY_EDGES);
    try_regions(pyramid, beside.iter().enumerate(), &mut ledger);
    examine::all(pyramid, regions, &beside, reader, &mut ledger);
    ledger.into_findings()
}

fn try_regions<'a>(
    pyramid: &Pyramid<'_>,
    ranked: impl Iterator<Item = (usize, &'a Region)>,
    ledger: &mut Ledger,
) {
    // Every region gets its first try before any gets a second.
    let mut open = Vec::new();
    for (rank, region) in ranked {
        if let Some(plan) = Plan::new(pyramid, region, rank, ledger) {
            if plan.sweep {
                sweep::try_lines(pyramid, &plan, ledger);
            }
            if plan.slices && !ledger.is_settled(&plan.band) {
                open.push((slices::try_main(pyramid, &plan, ledger), plan));
            }
        }
    }
    for (lead, plan) in open {
        slices::try_others(pyramid, &plan, lead, ledger);
    }
}

/// The places just above and below a symbol. A sticker's bars may nearly touch those under it, and
/// then make one region with them.
fn neighbours(quad: &Quad) -> [Region; 2] {
    let own = quad.band();
    let (width, height) = (1.1 * own.width, NEIGHBOUR_HEIGHT * own.width);
    [-0.5, 0.5].map(|way| {
        let centre = own.point(0.0, way * (own.height + 1.2 * height));
        Region {
            band: Band { centre, width, height, ..own },
            scale: own.width / 300.0,
            promise: 1.0,
        }
    })
}
