//! The account of what has been found in one image, and what has been tried in vain.

use crate::Ean13;
use crate::decode::geometry::{Band, Point, Quad};
use crate::decode::pixels::Pyramid;
use crate::decode::sample::Strip;
use crate::decode::sample::spans::Span;
use crate::decode::sharp::addon;
use crate::decode::{Barcode, Evidence, Findings};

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
        Self { strips: 40, fits: 130, sweeps: 6, examinations: 4 }
    }
}

impl Budget {
    /// Enough for the main slice of the best few regions.
    #[cfg(feature = "files")]
    pub const BRIEF: Self = Self { strips: 3, fits: 16, sweeps: 2, examinations: 1 };
}

/// A symbol that has been read.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub ean: Ean13,
    pub quad: Quad,
    pub evidence: Evidence,
    /// Whether its bars passed alone in spite of some damage.
    pub is_flawed: bool,
}

/// A span that restoration was given.
struct TriedSpan {
    ends: [Point; 2],
    /// That of its strip.
    height: f32,
    copy_swing: Option<u8>,
}

#[derive(Default)]
pub(super) struct SearchState {
    pub budget: Budget,
    read: Vec<(Barcode, Quad)>,
    /// Those that the print has not yet had its say on.
    pub unconfirmed: Vec<Symbol>,
    /// Symbols with a wrong check digit, which no further look will mend.
    pub misprinted: Vec<Quad>,
    /// Where only some lines spell a wrong check digit.
    pub disputed: Vec<Quad>,
    pub unreadable: Vec<Quad>,
    /// Clear bars that are no EAN-13. Other levels need not look at them again.
    pub dismissed: Vec<Quad>,
    /// The regions in which every slice has been tried.
    pub exhausted: Vec<Band>,
    tried: Vec<TriedSpan>,
    swept: Vec<Band>,
}

impl SearchState {
    pub fn has_read_any(&self) -> bool {
        !self.read.is_empty()
    }

    fn symbols(&self) -> impl Iterator<Item = &Quad> {
        self.read.iter().map(|(_, quad)| quad).chain(&self.misprinted)
    }

    fn is_in_symbol(&self, point: Point) -> bool {
        self.symbols().any(|quad| quad.contains(point))
    }

    /// Whether most of a band has been read, or tried in every way on another level.
    pub fn is_settled(&self, band: &Band) -> bool {
        let grid = (0..15).map(|i| (0.2 * (i % 5 - 2) as f32, 0.25 * (i / 5 - 1) as f32));
        let points =
            grid.map(|(across, along)| band.point(across * band.width, along * band.height));
        points.filter(|&point| self.is_in_symbol(point)).count() >= 10
            || self.symbols().any(|quad| quad.fills(band, 1.6))
            || self.exhausted.iter().any(|other| other.is_like(band))
    }

    pub fn is_dismissed(&self, band: &Band) -> bool {
        self.dismissed.iter().any(|quad| quad.fills(band, 1.3))
    }

    pub fn overlaps_symbol(&self, strip: &Strip, span: &Span) -> bool {
        let at = |share: f32| strip.point(span.start + share * (span.end - span.start), 0.0);
        [0.15, 0.5, 0.85].into_iter().any(|share| self.is_in_symbol(at(share)))
    }

    /// Notes that a span is being tried, and gives whether it is for the first time. Taken as a copy,
    /// the same bars have another profile for each swing.
    pub fn begin(&mut self, strip: &Strip, span: &Span, copy_swing: Option<u8>) -> bool {
        let (ends, height) =
            ([span.start, span.end].map(|at| strip.point(at, 0.0)), strip.band.height);
        let near = |a: Point, b: Point| {
            (a - b).cross(strip.band.along).abs() < span.module() * strip.step
                && (a - b).length() < 0.25 * height
        };
        let seen = self.tried.iter().any(|other| {
            other.copy_swing == copy_swing
                && near(other.ends[0], ends[0])
                && near(other.ends[1], ends[1])
                && (0.6..1.6).contains(&(other.height / height))
        });
        self.tried.push(TriedSpan { ends, height, copy_swing });
        !seen
    }

    /// Notes that a band is being swept, and gives whether that is new and within the budget.
    pub fn begin_sweep(&mut self, band: &Band) -> bool {
        let is_new = self.budget.sweeps > 0
            && !self.is_in_symbol(band.centre)
            && !self.swept.iter().any(|other| other.is_like(band));
        if is_new {
            self.budget.sweeps -= 1;
            self.swept.push(*band);
        }
        is_new
    }

    /// Notes a symbol, which may be more of a known one's bars.
    pub fn add(&mut self, pyramid: &Pyramid<'_>, symbol: Symbol) {
        let Symbol { ean, quad, evidence, .. } = symbol;
        let twin = self
            .read
            .iter()
            .find(|(barcode, other)| barcode.ean == ean && other.shares_bars_with(&quad));
        if twin.is_none() {
            self.budget = Budget::default();
            self.unconfirmed.extend((evidence == Evidence::Bars).then_some(symbol));
        }
        let new = || Barcode {
            ean,
            addon: addon::read_beside(pyramid, &quad),
            corners: quad.corners(),
            evidence,
        };
        let barcode = twin.map_or_else(new, |twin| twin.0.clone());
        self.read.push((barcode, quad));
    }

    /// Takes a symbol back, and leaves it unreadable.
    pub fn veto(&mut self, Symbol { ean, quad, .. }: &Symbol) {
        self.read.retain(|(barcode, other)| barcode.ean != *ean || !other.shares_bars_with(quad));
        self.unreadable.push(*quad);
    }

    /// Whether an outline lies over the bars of a symbol that has been read.
    pub fn is_read(&self, quad: &Quad) -> bool {
        self.read.iter().any(|(_, other)| other.shares_bars_with(quad))
    }

    pub fn into_findings(self) -> Findings {
        let (mut findings, mut read) = (Findings::default(), self.read);
        let mut known: Vec<Quad> = read.iter().map(|(_, quad)| *quad).collect();
        for quad in self.misprinted.into_iter().chain(self.unreadable) {
            if !known.iter().any(|other| other.shares_bars_with(&quad)) {
                known.push(quad);
                findings.unreadable.push(quad.corners());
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
        for (barcode, _) in read {
            if !findings.barcodes.contains(&barcode) {
                findings.barcodes.push(barcode);
            }
        }
        findings
    }
}
