//! Collects every attempt at the symbols of one page, and turns them into findings.

use crate::decode::geometry::{Point, Quad};
use crate::decode::rule::{self, Outcome};
use crate::decode::symbology::MODULES;
use crate::decode::{Barcode, Findings};

/// The result of one attempt at some bars: a number, or a failure that must be reported.
#[derive(Clone)]
pub(crate) struct Symbol {
    pub quad: Quad,
    pub outcome: Outcome,
    /// Whether no further look could change the outcome.
    pub is_final: bool,
    /// Whether rxing read the measured edges rather than redrawn ones.
    #[cfg_attr(not(feature = "internals"), allow(dead_code, reason = "only a benchmark asks"))]
    pub is_measured: bool,
    pub addon: Option<String>,
}

impl Symbol {
    pub(super) fn weak(quad: Quad) -> Self {
        Self { quad, outcome: Outcome::Weak, is_final: false, is_measured: false, addon: None }
    }

    /// Returns the outline, extended over the add-on if there is one.
    fn with_addon(&self) -> Quad {
        let Some(addon) = &self.addon else { return self.quad };
        // The widest gap, the start pattern, and nine modules a digit.
        let reach = (12 + 2 + 9 * addon.len()) as f32 / MODULES as f32;
        let [a, b, c, d] = self.quad.0;
        Quad([a, b + (b - a) * reach, c + (c - d) * reach, d])
    }

    pub fn barcode(&self) -> Option<Barcode> {
        let Outcome::Read(ean, evidence) = self.outcome else { return None };
        Some(Barcode { ean, addon: self.addon.clone(), corners: self.quad.corners(), evidence })
    }
}

/// The list is kept across all passes over a page, so that a pass in another colour channel cannot
/// bypass an earlier objection.
#[derive(Clone, Default)]
pub(crate) struct Symbols(Vec<Symbol>);

impl Symbols {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns every attempt, with its outcome corrected for objections that other attempts raised
    /// to the same bars.
    pub fn looks(&self) -> impl Iterator<Item = Symbol> {
        self.0.iter().map(|own| {
            let others = self.0.iter().filter(|other| other.quad.shares_bars_with(&own.quad));
            let outcome = rule::among(own.outcome, others.map(|other| other.outcome));
            Symbol { outcome, ..own.clone() }
        })
    }

    pub(super) fn has_read_any(&self) -> bool {
        self.looks().any(|symbol| matches!(symbol.outcome, Outcome::Read(..)))
    }

    pub(super) fn settled(&self) -> impl Iterator<Item = &Quad> {
        self.0.iter().filter(|symbol| symbol.is_final).map(|symbol| &symbol.quad)
    }

    pub(super) fn is_settled_at(&self, point: Point) -> bool {
        self.0.iter().any(|symbol| symbol.is_final && symbol.with_addon().contains(point))
    }

    /// Returns whether these bars have already been read as these digits. One digit may differ,
    /// since two valid numbers differ in at least two.
    pub(super) fn has_read(&self, quad: &Quad, digits: [usize; 13]) -> bool {
        self.0.iter().any(|symbol| {
            let Outcome::Read(ean, _) = symbol.outcome else { return false };
            let read = ean.as_str().bytes().map(|digit| usize::from(digit - b'0'));
            let differences = read.zip(digits).filter(|(read, seen)| read != seen).count();
            differences < 2 && symbol.quad.shares_bars_with(quad)
        })
    }

    /// Returns the outcomes of the earlier attempts that failed to settle these bars.
    pub(super) fn outcomes_at(&self, quad: &Quad) -> impl Iterator<Item = Outcome> {
        let here = self.0.iter().filter(|one| !one.is_final && one.quad.shares_bars_with(quad));
        here.map(|symbol| symbol.outcome)
    }

    /// Returns the outlines of the unsettled symbols, for which another pass may help.
    pub fn open(&self) -> impl Iterator<Item = &Quad> {
        let is_open = |symbol: &&Symbol| {
            !symbol.is_final && !self.settled().any(|quad| quad.shares_bars_with(&symbol.quad))
        };
        self.0.iter().filter(is_open).map(|symbol| &symbol.quad)
    }

    pub(super) fn add(&mut self, symbol: Symbol) {
        self.0.push(symbol);
    }

    pub fn findings(&self) -> Findings {
        let mut read: Vec<(Barcode, Quad)> = Vec::new();
        let mut looks: Vec<Symbol> = self.looks().collect();
        for (barcode, quad) in looks.iter().filter_map(|one| Some((one.barcode()?, one.quad))) {
            if !read
                .iter()
                .any(|(twin, other)| twin.ean == barcode.ean && other.shares_bars_with(&quad))
            {
                read.push((barcode, quad));
            }
        }
        let mut known: Vec<Quad> = read.iter().map(|(_, quad)| *quad).collect();
        let mut findings = Findings::default();
        // Of several looks at the same bars, the one that came furthest gives the reason.
        looks.sort_by_key(|symbol| (!symbol.is_final, symbol.outcome == Outcome::Weak));
        for Symbol { quad, outcome, .. } in &looks {
            let is_new = !known.iter().any(|other| other.shares_bars_with(quad));
            if let Some(doubt) = outcome.doubt().filter(|_| is_new) {
                known.push(*quad);
                findings.unreadable.push(quad.corners());
                findings.doubts.push(doubt);
            }
        }
        read.sort_by(|(_, a), (_, b)| a.centre().y.total_cmp(&b.centre().y));
        // Symbols at about the same height form a row, which reads from the left.
        let level = |(_, a): &(Barcode, Quad), (_, b): &(Barcode, Quad)| {
            b.centre().y - a.centre().y < 0.25 * a.top_edge().length()
        };
        for row in read.chunk_by_mut(level) {
            row.sort_by(|(_, a), (_, b)| a.centre().x.total_cmp(&b.centre().x));
        }
        Findings { barcodes: read.into_iter().map(|(barcode, _)| barcode).collect(), ..findings }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::findings::Basis;
    use crate::decode::rule::Objection;

    #[test]
    fn a_seam_holds_against_a_reading_of_the_same_bars_whichever_comes_first() {
        let symbol = |left: i32, outcome| {
            let quad = Quad::from([[left, 0], [left + 300, 0], [left + 300, 99], [left, 99]]);
            Symbol { outcome, is_final: true, ..Symbol::weak(quad) }
        };
        let read = Outcome::Read("9790260000438".parse().unwrap(), Basis::Bars);
        let seam = Outcome::Contradicted(Objection::Seam, None);
        for (outcomes, shift, count) in
            [([read, seam], 5, 0), ([seam, read], 5, 0), ([seam, read], 400, 1)]
        {
            let mut symbols = Symbols::default();
            symbols.add(symbol(0, outcomes[0]));
            symbols.add(symbol(shift, outcomes[1]));
            let Findings { barcodes, unreadable, .. } = symbols.findings();
            assert_eq!((barcodes.len(), unreadable.len()), (count, 1));
        }
    }
}
