//! Passes one reading of some bars to the rule, after checking the paper and the print as far as
//! the rule needs.

use super::Search;
use super::symbols::Symbol;
use crate::decode::flaw::Flaw;
use crate::decode::geometry::Quad;
use crate::decode::observations::Observations;
use crate::decode::rule::{self, Outcome};
use crate::decode::sample::Strip;
use crate::decode::sharp::addon;
use crate::decode::symbology::MODULES;
use crate::decode::witness::{self, Alignment, Axes, Print, Views};

/// Bars whose top and bottom are less alike than this may have a pen stroke across them.
const UNMARKED: f32 = 0.96;

impl Search<'_> {
    /// Judges bars that were measured or restored. If they would pass alone, the paper and the
    /// print are checked too. Returns whether the symbol is now settled.
    pub(super) fn judge_bars(&mut self, axes: Axes, mut observations: Observations) -> bool {
        // A wide region shows a symbol again, and often from a worse angle.
        if self.symbols.has_read(&axes.quad(), observations.bars.digits()) {
            return true;
        }
        let alone = rule::decide(&observations);
        let axes = axes.traced(self.pyramid, alone == Outcome::Weak);
        if alone == Outcome::Weak {
            self.suspects.push(axes.quad());
            return false;
        }
        let earlier: Vec<Outcome> = self.symbols.outcomes_at(&axes.quad()).collect();
        let is_mended =
            earlier.contains(&Outcome::BadCheckDigit) && alone != Outcome::BadCheckDigit;
        observations.note(Flaw::MisprintBefore, is_mended);
        observations.note(Flaw::FailedBefore, !earlier.is_empty());
        observations.note(Flaw::Marked, self.is_marked(&axes.quad()));
        observations.flaws.extend(witness::seam(self.pyramid, self.chroma, &axes));
        if let Some(reader) = self.reader {
            let print = Print::new(self.pyramid, &axes, reader, rule::trusted_bars(&observations));
            if rule::needs_digits(&observations) {
                print.add_digits(&mut observations, Views::UntilAgreed);
            }
            if rule::needs_caption(&observations) {
                print.add_caption(&mut observations, Views::UntilAgreed);
            }
        }
        self.record(&axes, &observations)
    }

    /// Judges aligned bars together with their print. Returns their outline if they are an EAN-13,
    /// readable or not.
    pub(super) fn judge_alignment(
        &mut self,
        strip: &Strip,
        alignment: &Alignment,
        is_light: bool,
    ) -> Option<Quad> {
        let reader = self.reader?;
        for (bars, is_backwards) in alignment.directions() {
            let mut anchors = alignment.anchors;
            if is_backwards {
                anchors.reverse();
            }
            let axes = Axes::in_strip(strip, anchors, is_light);
            if self.symbols.has_read(&axes.quad(), bars.digits()) {
                return Some(axes.quad());
            }
            let axes = axes.traced(self.pyramid, true);
            let mut observations = Observations::new(bars, vec![Flaw::Damaged]);
            let print = Print::new(self.pyramid, &axes, reader, rule::trusted_bars(&observations));
            print.add_digits(&mut observations, Views::All);
            print.add_caption(&mut observations, Views::All);
            if rule::decide(&observations) != Outcome::Weak {
                observations.flaws.extend(witness::seam(self.pyramid, self.chroma, &axes));
            } else if !rule::print_shows_symbol(&observations) {
                continue;
            }
            self.record(&axes, &observations);
            return Some(axes.quad());
        }
        None
    }

    /// Records the rule's outcome for these observations. Returns whether the symbol is now
    /// settled.
    fn record(&mut self, axes: &Axes, observations: &Observations) -> bool {
        let (quad, outcome, mut addon) = (axes.quad(), rule::decide(observations), None);
        if let Outcome::Read(..) = outcome {
            addon = addon::read_beside(self.pyramid, &quad);
            if !self.symbols.settled().any(|other| other.shares_bars_with(&quad)) {
                self.budget = self.allowance;
            }
        }
        let is_final = rule::is_final(observations, outcome);
        if !is_final {
            self.suspects.push(quad);
        }
        let is_measured = observations.row.is_some();
        self.symbols.add(Symbol { quad, outcome, is_final, is_measured, addon });
        is_final
    }

    /// Returns whether a mark crosses the bars. If so, a few lines can agree on digits that a pen
    /// has made.
    fn is_marked(&self, quad: &Quad) -> bool {
        let band = quad.band().slice(0.0, 0.9);
        Strip::cut(self.pyramid, band, band.width / (2 * MODULES) as f32, 8).least_likeness()
            < UNMARKED
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::geometry::Point;
    use crate::decode::observations::Bars;
    use crate::decode::pixels::{Chroma, Pyramid};
    use crate::decode::search::{Budget, Symbols};
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile, with_image};

    #[test]
    fn a_later_look_does_not_mend_a_wrong_check_digit() {
        let mut misprint = DIGITS;
        misprint[12] = 7;
        let count_read = |looks: &[[usize; 13]]| {
            with_image(&profile(Pattern::spell(misprint), 3.0), |image| {
                let (pyramid, chroma, mut symbols) =
                    (Pyramid::new(image), Chroma::default(), Symbols::default());
                let mut search =
                    Search::new(&pyramid, &chroma, None, Budget::default(), &mut symbols);
                let anchors =
                    [60.0, 202.5, 345.0].map(|x| (Point { x, y: 100.0 }, Point { x: 0.0, y: 1.0 }));
                for &digits in looks {
                    let bars = Bars::spelling(Pattern::spell(digits), [12.0; 12]);
                    let observations = Observations::new(bars, vec![Flaw::Sliver]);
                    search.judge_bars(Axes::new(anchors, false), observations);
                }
                symbols.findings().barcodes.len()
            })
        };
        assert_eq!([count_read(&[DIGITS]), count_read(&[misprint, DIGITS])], [1, 0]);
    }
}
