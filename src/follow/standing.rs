//! Symbols that stay in their place, as on a shelf behind. Uncovering one is no new showing.

use super::grid::MODULES;
use crate::Ean13;
use crate::decode::{Band, Outcome, Symbol};

/// In modules: both ends of a symbol lie this near to where they lay, if it has not been moved.
/// No hand brings a second copy so near and keeps it there.
const SAME_PLACE: f32 = 1.0;
const MAX_HIDDEN: usize = 32;

/// Whether two outlines of a symbol lie in the same place. Something in front can hide the top or
/// the bottom of the bars, so only the two ends are compared exactly.
pub(super) fn is_same_place(old: &Band, new: &Band) -> bool {
    let apart = new.centre - old.centre;
    let slip = apart.cross(old.along).abs() + 0.5 * (new.width - old.width).abs();
    slip < SAME_PLACE * old.width / MODULES
        && apart.dot(old.along).abs() < 0.5 * old.height.max(new.height)
}

/// The counted symbols that went out of sight without moving.
#[derive(Default)]
pub(super) struct Hidden(Vec<(Ean13, Band)>);

impl Hidden {
    pub fn add(&mut self, ean: Ean13, place: Band) {
        if self.0.len() == MAX_HIDDEN {
            self.0.remove(0);
        }
        self.0.push((ean, place));
    }

    /// Whether a symbol is one of them, seen again.
    pub fn has(&self, symbol: &Symbol) -> bool {
        self.0.iter().any(|known| is_sighting_of(known, symbol))
    }

    /// Keeps only those that are among these `symbols`.
    pub fn keep_seen(&mut self, symbols: &[Symbol]) {
        self.0.retain(|known| symbols.iter().any(|symbol| is_sighting_of(known, symbol)));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn is_sighting_of((ean, place): &(Ean13, Band), symbol: &Symbol) -> bool {
    let is_other = matches!(symbol.outcome, Outcome::Read(other, _) if other != *ean);
    !is_other && is_same_place(place, &symbol.quad.band())
}
