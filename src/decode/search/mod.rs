//! What to try next, and within what budget: regions in, findings out.

mod ledger;
mod plan;
mod slices;
mod suspicion;
mod sweep;

use crate::decode::Findings;
use crate::decode::locate::Region;
use crate::decode::pixels::Pyramid;
pub(super) use ledger::Budget;
use ledger::Ledger;
use plan::Plan;

pub(in crate::decode) fn read_regions(
    pyramid: &Pyramid<'_>,
    regions: &[Region],
    budget: Budget,
) -> Findings {
    let mut ledger = Ledger::default();
    ledger.budget = budget;
    // Every region gets its first try before any gets a second.
    let mut open = Vec::new();
    for (rank, region) in regions.iter().enumerate() {
        if let Some(plan) = Plan::new(pyramid, region, rank, &ledger) {
            if plan.sweep {
                sweep::try_lines(pyramid, &plan, &mut ledger);
            }
            if plan.slices && !ledger.is_settled(&plan.band) {
                open.push((slices::try_main(pyramid, &plan, &mut ledger), plan));
            }
        }
    }
    for (lead, plan) in open {
        slices::try_others(pyramid, &plan, lead, &mut ledger);
    }
    ledger.into_findings()
}
