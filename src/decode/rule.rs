//! The one rule that decides what a symbol's evidence comes to. Odds and leads are natural logs.

use super::evidence::{Evidence, Objection, Odds, best, likeliest, sum};
use super::findings::{Basis, Doubt, Reason};
use super::rows;
use super::symbology::Pattern;
use crate::Ean13;
use std::array::from_fn;

/// Bars pass alone if every digit leads by this much.
const LEAD_ALONE: f32 = 10.5;
/// Where bars and print second each other, every digit must lead by this much. One clear witness
/// reaches it, but not against another that is clear.
const LEAD_SECONDED: f32 = 5.0;
/// A witness has seen a digit if its lead is above the first, and has seen it clearly above the
/// second.
const SEEN: f32 = 0.5;
const CLEAR: f32 = 2.5;
/// A witness speaks against a digit if it puts the odds lower than this.
const AGAINST: f32 = -4.0;
/// A witness seconds a reading if it favours this many of its digits.
const MIN_SUPPORT: usize = 6;
/// Two valid numbers differ in at least two places, and one place may agree or differ by chance.
const BEYOND_CHANCE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Read(Ean13, Basis),
    /// Some digit is in doubt, so another look may help.
    Weak,
    /// The digits are certain, and are no valid number.
    BadCheckDigit,
    /// With the valid number that the bars spell, if they spell one.
    Contradicted(Objection, Option<Ean13>),
}

impl Outcome {
    /// What to tell of a symbol that was not read.
    pub fn doubt(self) -> Option<Doubt> {
        let (reason, candidate) = match self {
            Self::Read(..) => return None,
            Self::Weak => (Reason::Unclear, None),
            Self::BadCheckDigit => (Reason::CheckDigit, None),
            Self::Contradicted(Objection::Seam, bars) => (Reason::Seam, bars),
            Self::Contradicted(Objection::Miscount, bars) => (Reason::Miscount, bars),
            Self::Contradicted(Objection::Altered, bars) => (Reason::Altered, bars),
        };
        Some(Doubt { reason, candidate })
    }
}

/// The check digit has no say in which digits are chosen, so its test is independent evidence.
pub(super) fn decide(evidence: &Evidence) -> Outcome {
    let (print, alone) = (evidence.print(), evidence.bars.with(&Odds::default()));
    let (own, digits) = (likeliest(&alone), likeliest(&evidence.bars.with(&print)));
    let contradicted =
        |objection| Outcome::Contradicted(objection, rows::redrawn(Pattern::spell(own)));
    if let Some(objection) = evidence.objection {
        return contradicted(objection);
    }
    let (bars, bars_are_certain) =
        (evidence.bars.given(digits[0]), leads(&alone, &own, LEAD_ALONE));
    let differs = |witness: &Odds, digits| count_against(witness, digits) >= BEYOND_CHANCE;
    if bars_are_certain && (differs(&evidence.digits, &own) || differs(&evidence.caption, &own)) {
        return contradicted(Objection::Altered);
    }
    let is_disputed =
        [&bars, &evidence.digits, &evidence.caption].iter().any(|one| differs(one, &digits));
    let together = evidence.bars.with(&sum(&evidence.digits, &placed_caption(evidence, &digits)));
    let basis = if is_disputed || !leads(&together, &digits, LEAD_SECONDED) {
        return Outcome::Weak;
    } else if bars_are_certain && own == digits {
        Basis::Bars
    } else if second_each_other(&bars, &print, &digits) {
        Basis::BarsAndDigits
    } else {
        return Outcome::Weak;
    };
    let pattern = Pattern::spell(digits);
    let confirmed = evidence.proposal.filter(|&ean| Pattern::of(ean) == pattern);
    let ean = confirmed.or_else(|| rows::redrawn(pattern));
    ean.map_or(Outcome::BadCheckDigit, |ean| Outcome::Read(ean, basis))
}

/// Whether the print agrees with the bars in so many places that they are an EAN-13's.
pub(super) fn print_shows_symbol(evidence: &Evidence) -> bool {
    let digits = likeliest(&evidence.bars.with(&Odds::default()));
    count_for(&evidence.print(), &digits) >= MIN_SUPPORT
}

/// Whether a place has this digit, with more than this lead.
fn has(odds: &[f32; 10], digit: usize, lead: f32) -> bool {
    let (likeliest, ahead) = best(odds);
    likeliest == digit && ahead > lead
}

fn leads(odds: &Odds, digits: &[usize; 13], lead: f32) -> bool {
    odds.iter().zip(digits).all(|(odds, &digit)| has(odds, digit, lead))
}

/// The places where a witness clearly has another digit.
fn count_against(witness: &Odds, digits: &[usize; 13]) -> usize {
    let is_against =
        |(odds, digit): &(&[f32; 10], &usize)| odds[**digit] < AGAINST && best(odds).1 > CLEAR;
    witness.iter().zip(digits).filter(is_against).count()
}

/// The places where it rules out some digit, and has this one among its likeliest.
fn count_for(witness: &Odds, digits: &[usize; 13]) -> usize {
    let favours = |(odds, digit): &(&[f32; 10], &usize)| {
        odds[**digit] > -1.0 && odds.iter().any(|&other| other < AGAINST)
    };
    witness.iter().zip(digits).filter(favours).count()
}

/// Without enough from the bars, the number is merely a printed one. Each half needs some, since
/// only they hold that half's print in its places.
fn second_each_other(bars: &Odds, print: &Odds, digits: &[usize; 13]) -> bool {
    let holds_half = |half: std::ops::Range<usize>| {
        let agreeing = half.filter(|&at| has(&bars[at], digits[at], SEEN));
        agreeing.map(|at| best(&bars[at]).1).sum::<f32>() > 3.0 * CLEAR
    };
    // The first digit has no bars of its own. Taken from the other sets alone, it would fit a symbol
    // whose second has been lost in a fold.
    let is_clear = |at: &usize| has(&bars[*at], digits[*at], CLEAR);
    let has_first =
        has(&print[0], digits[0], CLEAR) || is_clear(&1) && (2..7).filter(is_clear).count() >= 4;
    [bars, print].iter().all(|witness| count_for(witness, digits) >= MIN_SUPPORT)
        && [1..7, 7..13].into_iter().all(holds_half)
        && has_first
}

/// A caption's digits have no fixed places, so one too few or too many shifts the rest. One counts
/// in full only if, on each side, the caption runs unbroken to its end or past confirmed digits.
fn placed_caption(evidence: &Evidence, digits: &[usize; 13]) -> Odds {
    let (caption, others) = (&evidence.caption, evidence.bars.with(&evidence.digits));
    let holds = |side: Vec<usize>| {
        let run = side.iter().take_while(|&&at| has(&caption[at], digits[at], SEEN));
        run.clone().count() == side.len()
            || run.filter(|&&at| has(&others[at], digits[at], CLEAR)).count() >= BEYOND_CHANCE
    };
    from_fn(|place| {
        let is_placed = holds((0..place).rev().collect()) && holds((place + 1..13).collect());
        caption[place].map(|odds| if is_placed { odds } else { 0.5 * odds })
    })
}

#[cfg(test)]
mod tests;
