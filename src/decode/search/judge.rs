//! Takes one look at some bars to the rule, with as many other witnesses as it needs.

use super::Search;
use super::symbols::Symbol;
use crate::decode::evidence::{Evidence, Objection, Signs};
use crate::decode::geometry::Quad;
use crate::decode::rule::{self, Outcome};
use crate::decode::sample::Strip;
use crate::decode::sharp::addon;
use crate::decode::symbology::MODULES;
use crate::decode::witness::{self, Alignment, Axes, Seam, print};

/// Bars whose top and bottom are less alike than this may have a pen stroke across them.
const UNMARKED: f32 = 0.96;

impl Search<'_> {
    /// Judges bars that were measured. If they would pass but are flawed, the digits under them
    /// have their say. Gives whether the symbol is now settled.
    pub(super) fn judge_bars(
        &mut self,
        axes: Axes,
        mut evidence: Evidence,
        Signs { is_flawed, is_crowded }: Signs,
    ) -> bool {
        let axes = axes.traced(self.pyramid, rule::decide(&evidence) == Outcome::Weak);
        if rule::decide(&evidence) == Outcome::Weak {
            self.suspects.push(axes.quad());
            return false;
        }
        // If an earlier look spelt a wrong check digit, repeated tries could mend a misprint by
        // chance. So these bars then need their print to agree.
        let earlier: Vec<Outcome> = self.symbols.outcomes_at(&axes.quad()).collect();
        if earlier.contains(&Outcome::BadCheckDigit)
            && rule::decide(&evidence) != Outcome::BadCheckDigit
        {
            evidence.bars = evidence.bars.doubted();
        }
        let is_clean = !is_flawed && earlier.is_empty() && !self.is_marked(&axes.quad());
        let seam = witness::seam(self.pyramid, self.chroma, &axes, false);
        if seam == Seam::Plain {
            evidence.objection = Some(Objection::Seam);
        } else if let Some(reader) = self.reader {
            let is_miscounted = (!is_clean || is_crowded)
                && print::check_digits(self.pyramid, &axes, reader, &mut evidence);
            if is_miscounted && is_crowded {
                evidence.objection = Some(Objection::Miscount);
            }
            // A tear splices the digits as it does the bars, but the caption in another place.
            if seam == Seam::Possible {
                print::check_caption(self.pyramid, &axes, reader, &mut evidence);
            }
        }
        self.enter(&axes, evidence, is_clean)
    }

    /// Judges aligned bars together with their print. Gives their outline if that is an EAN-13's.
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
            let axes = Axes::in_strip(strip, anchors, is_light).traced(self.pyramid, true);
            let mut evidence = Evidence::of(bars);
            let is_miscounted = print::read(self.pyramid, &axes, reader, &mut evidence);
            if rule::decide(&evidence) == Outcome::Weak {
                if !rule::print_shows_symbol(&evidence) {
                    continue;
                }
            } else if witness::seam(self.pyramid, self.chroma, &axes, true) == Seam::Plain {
                evidence.objection = Some(Objection::Seam);
            } else if is_miscounted {
                evidence.objection = Some(Objection::Miscount);
            }
            self.enter(&axes, evidence, false);
            return Some(axes.quad());
        }
        None
    }

    /// Notes what some evidence comes to. A wrong check digit is final only if the bars are clean.
    /// Gives whether the symbol is now settled.
    fn enter(&mut self, axes: &Axes, evidence: Evidence, is_clean: bool) -> bool {
        let (quad, outcome, mut addon) = (axes.quad(), rule::decide(&evidence), None);
        if let Outcome::Read(..) = outcome {
            addon = addon::read_beside(self.pyramid, &quad);
            if !self.symbols.settled().any(|other| other.shares_bars_with(&quad)) {
                self.budget = super::Budget::default();
            }
        }
        let is_final = match outcome {
            Outcome::Weak => false,
            Outcome::BadCheckDigit => is_clean,
            Outcome::Read(..) | Outcome::Contradicted(..) => true,
        };
        if !is_final {
            self.suspects.push(quad);
        }
        self.symbols.add(Symbol { quad, outcome, is_final, addon });
        is_final
    }

    /// Whether something crosses the bars. A few lines can then agree on digits that a pen has made.
    fn is_marked(&self, quad: &Quad) -> bool {
        let band = quad.band().slice(0.0, 0.9);
        Strip::cut(self.pyramid, band, band.width / (2 * MODULES) as f32, 8).least_likeness()
            < UNMARKED
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::evidence::Bars;
    use crate::decode::geometry::Point;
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
                    let evidence = Evidence::of(Bars::spelling(Pattern::spell(digits), [12.0; 12]));
                    search.judge_bars(
                        Axes::new(anchors, false),
                        evidence,
                        Signs { is_flawed: true, is_crowded: false },
                    );
                }
                symbols.findings().barcodes.len()
            })
        };
        assert_eq!([count_read(&[DIGITS]), count_read(&[misprint, DIGITS])], [1, 0]);
    }
}
