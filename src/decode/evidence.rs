//! What has been observed of one symbol. The stages fill it in, and only `rule` judges it.

use super::math::{greater, lesser};
use super::symbology::{Pattern, SET_B, SET_C, left_sets};
use crate::Ean13;
use std::array::from_fn;

/// For each place and digit, the natural log of its odds against that place's likeliest digit.
/// A place that was not seen has all zeros.
pub(super) type Odds = [[f32; 10]; 13];

/// Measured bars count for no more than this, since damage can truly spell another digit.
pub(super) const MAX_LEAD: f32 = 12.0;

#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub bars: Bars,
    /// The digits that are printed under the bars, and the caption above them.
    pub digits: Odds,
    pub caption: Odds,
    /// What rxing read from a measured row of the bars.
    pub proposal: Option<Ean13>,
    pub objection: Option<Objection>,
}

/// A reason to report no number, however clear the digits are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objection {
    /// The bars lie on two pieces of paper, so they may be the halves of two symbols.
    Seam,
    /// The bars or the printed digits do not count to one symbol, as across a fold.
    Miscount,
    /// The print clearly has another number than the bars.
    Altered,
}

/// What a stage has noticed of bars that it measured, beyond their digits.
#[derive(Clone, Copy)]
pub(super) struct Signs {
    /// Something may have altered them.
    pub is_flawed: bool,
    /// More bars follow closely, so what was taken for a guard may be part of a digit.
    pub is_crowded: bool,
}

impl Evidence {
    pub fn of(bars: Bars) -> Self {
        let unseen = Odds::default();
        Self { bars, digits: unseen, caption: unseen, proposal: None, objection: None }
    }

    pub fn print(&self) -> Odds {
        sum(&self.digits, &self.caption)
    }
}

/// For each of the twelve places with bars, the log odds of each digit in set A or C, and in set B.
#[derive(Clone, Copy)]
pub(super) struct Bars(pub [[f32; SET_C]; 12]);

impl Bars {
    /// Bars that spell a pattern, whose glyph in each place beats every other by that place's lead.
    pub fn spelling(pattern: Pattern, leads: [f32; 12]) -> Self {
        Self(from_fn(|place| {
            let (own, lead) = (pattern.0[place] % SET_C, leads[place].clamp(0.0, MAX_LEAD));
            from_fn(|glyph| if glyph == own { 0.0 } else { -lead })
        }))
    }

    /// The same with a third of their weight, so that no digit passes without its print.
    pub fn doubted(&self) -> Self {
        Self(self.0.map(|glyphs| glyphs.map(|odds| odds / 3.0)))
    }

    /// Seen from the other end, sets A and B change places.
    pub fn reversed(&self) -> Self {
        Self(from_fn(|place| from_fn(|glyph| self.0[11 - place][(glyph + SET_B) % SET_C])))
    }

    /// The odds of each digit, if the first is this one.
    pub fn given(&self, first: usize) -> Odds {
        let sets = left_sets(first);
        let glyph =
            |place: usize, digit: usize| self.0[place][sets.get(place).unwrap_or(&0) + digit];
        from_fn(|place| from_fn(|digit| place.checked_sub(1).map_or(0.0, |at| glyph(at, digit))))
    }

    /// The first digit has no bars, but decides the sets. Gives the best sum for each.
    fn firsts(&self, print: &Odds) -> [f32; 10] {
        from_fn(|first| {
            let sums = sum(&self.given(first), print);
            print[0][first] + sums[1..].iter().map(most).sum::<f32>()
        })
    }

    /// How well they spell an EAN-13 in this direction: 0, or less.
    pub fn likelihood(&self) -> f32 {
        most(&self.firsts(&Odds::default()))
    }

    /// What they and some print say together.
    pub fn with(&self, print: &Odds) -> Odds {
        let firsts = self.firsts(print);
        let mut odds = sum(&self.given(best(&firsts).0), print);
        odds[0] = firsts;
        odds.map(|odds| {
            let most = most(&odds);
            odds.map(|one| one - most)
        })
    }
}

pub(super) fn sum(a: &Odds, b: &Odds) -> Odds {
    from_fn(|place| from_fn(|digit| a[place][digit] + b[place][digit]))
}

pub(super) fn likeliest(odds: &Odds) -> [usize; 13] {
    from_fn(|place| best(&odds[place]).0)
}

/// The likeliest digit, and its lead over the next.
pub(super) fn best(odds: &[f32; 10]) -> (usize, f32) {
    let (mut digit, mut most, mut next) = (0, odds[0], f32::MIN);
    for (other, &own) in odds.iter().enumerate().skip(1) {
        digit = if own > most { other } else { digit };
        (most, next) = (greater(most, own), greater(next, lesser(most, own)));
    }
    (digit, most - next)
}

fn most(odds: &[f32; 10]) -> f32 {
    odds.iter().copied().fold(f32::MIN, greater)
}
