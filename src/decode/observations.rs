//! What has been observed of one symbol. The stages fill it in, and only `rule` judges it.

use super::flaw::Flaw;
use super::math::{greater, lesser};
use super::symbology::{Pattern, SET_B, SET_C, left_sets};
use std::array::from_fn;

/// For each place and digit, the natural log of its odds against that place's likeliest digit.
/// A place that was not seen has all zeros.
pub(super) type Odds = [[f32; 10]; 13];

#[derive(Clone)]
pub(super) struct Observations {
    /// The odds that a stage read from the bars, before any flaw is counted.
    pub bars: Bars,
    /// The digits that rxing read from their measured edges, if they are sharp.
    pub row: Option<[usize; 13]>,
    /// Whether their edges lie on a grid of dots, so that each is off by half a dot at most.
    pub is_on_dots: bool,
    /// The odds from the digits that are printed under the bars.
    pub digits: Odds,
    /// The odds from the caption above the bars.
    pub caption: Odds,
    pub flaws: Vec<Flaw>,
}

impl Observations {
    pub fn new(bars: Bars, flaws: Vec<Flaw>) -> Self {
        let unseen = Odds::default();
        Self { bars, row: None, is_on_dots: false, digits: unseen, caption: unseen, flaws }
    }

    /// Adds a flaw, if it was seen.
    pub fn note(&mut self, flaw: Flaw, is_seen: bool) {
        self.flaws.extend(is_seen.then_some(flaw));
    }

    pub fn has(&self, flaw: Flaw) -> bool {
        self.flaws.contains(&flaw)
    }

    pub fn print(&self) -> Odds {
        sum(&self.digits, &self.caption)
    }
}

/// For each of the twelve places with bars, the log odds of each digit in set A or C, and in set B.
#[derive(Clone, Copy)]
pub(super) struct Bars(pub [[f32; SET_C]; 12]);

impl Bars {
    /// Builds the odds for a pattern. In each place, its glyph beats every other by that place's
    /// lead.
    pub fn spelling(pattern: Pattern, leads: [f32; 12]) -> Self {
        Self(from_fn(|place| {
            let (own, lead) = (pattern.0[place] % SET_C, leads[place].max(0.0));
            from_fn(|glyph| if glyph == own { 0.0 } else { -lead })
        }))
    }

    /// Returns these odds with `change` applied to the best glyph's lead over each other glyph.
    pub fn map_leads(&self, change: impl Fn(f32) -> f32) -> Self {
        Self(self.0.map(|glyphs| glyphs.map(|odds| if odds < 0.0 { -change(-odds) } else { 0.0 })))
    }

    /// Returns the odds for the bars read from the other end, where sets A and B change places.
    pub fn reversed(&self) -> Self {
        Self(from_fn(|place| from_fn(|glyph| self.0[11 - place][(glyph + SET_B) % SET_C])))
    }

    /// Returns the odds of each digit, assuming the given first digit.
    pub fn given(&self, first: usize) -> Odds {
        let sets = left_sets(first);
        let glyph =
            |place: usize, digit: usize| self.0[place][sets.get(place).unwrap_or(&0) + digit];
        from_fn(|place| from_fn(|digit| place.checked_sub(1).map_or(0.0, |at| glyph(at, digit))))
    }

    /// Returns the best total log odds for each first digit. That digit has no bars, but decides
    /// the sets of the left half.
    fn firsts(&self, print: &Odds) -> [f32; 10] {
        from_fn(|first| {
            let sums = sum(&self.given(first), print);
            print[0][first] + sums[1..].iter().map(most).sum::<f32>()
        })
    }

    /// Returns how well the bars spell an EAN-13 in this direction. A perfect match gives 0, and
    /// others less.
    pub fn likelihood(&self) -> f32 {
        most(&self.firsts(&Odds::default()))
    }

    /// Returns the likeliest digits, judged by the bars alone.
    pub fn digits(&self) -> [usize; 13] {
        likeliest(&self.with(&Odds::default()))
    }

    /// Combines the bars' odds with those of the print.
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

/// Returns the likeliest digit, and its lead over the runner-up.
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
