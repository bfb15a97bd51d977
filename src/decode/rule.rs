//! The one rule that turns a symbol's observations into an outcome. Odds are natural logs, and a
//! digit's lead is its margin over the runner-up. The witnesses are the bars, the digits under them
//! and the caption above them.

use super::findings::{Basis, Doubt, Reason};
use super::flaw::Flaw;
use super::observations::{Bars, Observations, Odds, best, likeliest, sum};
use super::rows;
use super::symbology::Pattern;
use crate::Ean13;
use std::array::from_fn;

/// The bars' leads are capped at this, since damage can truly spell another digit.
const MAX_LEAD: f32 = 12.0;
/// Bars pass alone if every digit leads by this much.
const LEAD_ALONE: f32 = 10.5;
/// Where bars and print confirm each other, every digit must lead by this much. One clear witness
/// reaches that, unless another clearly disagrees.
const LEAD_SECONDED: f32 = 5.0;
/// A witness has seen a digit if its lead is above `SEEN`, and has seen it clearly above `CLEAR`.
const SEEN: f32 = 0.5;
const CLEAR: f32 = 2.5;
/// A witness speaks against a digit if it puts the odds lower than this.
const AGAINST: f32 = -4.0;
/// A witness confirms a reading if it favours this many of its digits.
const MIN_SUPPORT: usize = 6;
/// Two valid numbers differ in at least two places, and one place may agree or differ by chance.
const BEYOND_CHANCE: usize = 2;

/// A flaw subtracts one of these from each lead. A slight flaw may have moved an edge, and a grave
/// one may have invented some. After a fatal one, the bars prove nothing.
const SLIGHT: f32 = 5.0;
const GRAVE: f32 = 13.0;
const FATAL: f32 = f32::INFINITY;
/// Any restored bars lose this much, since no model of a lens is exact.
const RESTORED: f32 = 1.5;
/// Heavy blur lets damage pass for bars, so each module of blur beyond `HEAVY_BLUR` costs
/// `FOR_BLUR`.
const HEAVY_BLUR: f32 = 0.7;
const FOR_BLUR: f32 = 10.0;
/// Likewise, each unit of a fit's unevenness beyond the usual costs `FOR_UNEVENNESS`.
const USUAL_UNEVENNESS: f32 = 2.0;
const FOR_UNEVENNESS: f32 = 20.0;
/// Edges on a grid of dots scatter, but never by chance, so their leads gain this much.
const ON_DOTS: f32 = 7.5;
/// Repeated tries could mend a misprint by chance. After a wrong check digit, the bars keep only
/// this share of their weight, so that no digit passes without its print.
const AFTER_MISPRINT: f32 = 1.0 / 3.0;

/// A reason to report no number, however clear the digits are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objection {
    /// The bars lie on two pieces of paper, so they may be the halves of two symbols.
    Seam,
    /// There are too many or too few printed digits for one symbol, as across a fold.
    Miscount,
    /// The print clearly has another number than the bars.
    Altered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Read(Ean13, Basis),
    /// Some digit is in doubt, so another look may help.
    Weak,
    /// The digits are certain, and are no valid number.
    BadCheckDigit,
    /// An objection stands. The number is the valid one that the bars spell, if any.
    Contradicted(Objection, Option<Ean13>),
}

impl Outcome {
    /// Returns why the symbol was not read, or `None` if it was.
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

/// Returns what one flaw subtracts from each of the bars' leads.
fn cost(flaw: Flaw) -> f32 {
    use Flaw::*;
    match flaw {
        FewLines | UnevenEdge | TwoTonedBar => SLIGHT,
        DisputedLines | NoQuietZone => GRAVE,
        OutvotedLines | FaintBars | BrokenEdge | DoubleImage | AmbiguousEdges | Misfit => FATAL,
        Blur(blur) => RESTORED + FOR_BLUR * (blur - HEAVY_BLUR).max(0.0),
        Unevenness(times) => FOR_UNEVENNESS * (times - USUAL_UNEVENNESS).max(0.0),
        _ => 0.0,
    }
}

/// Returns the lead beyond which bars with these flaws gain nothing, or `None` if a flaw is fatal.
pub(super) fn full_lead(flaws: &[Flaw]) -> Option<f32> {
    Some(MAX_LEAD + flaws.iter().copied().map(cost).sum::<f32>()).filter(|lead| lead.is_finite())
}

/// Returns the bars' odds after the cost of their flaws has been subtracted.
pub(super) fn trusted_bars(observations: &Observations) -> Bars {
    let has_bonus = observations.is_on_dots && !observations.has(Flaw::DisputedLines);
    let bonus = if has_bonus { ON_DOTS } else { 0.0 };
    let price = observations.flaws.iter().copied().map(cost).sum::<f32>() - bonus;
    let weight = if observations.has(Flaw::MisprintBefore) { AFTER_MISPRINT } else { 1.0 };
    observations.bars.map_leads(|lead| weight * (lead - price).clamp(0.0, MAX_LEAD))
}

/// Returns whether something may have altered the bars. Few lines or a blur are no sign of that.
fn may_be_altered(observations: &Observations) -> bool {
    use Flaw::*;
    let signs = [
        DisputedLines,
        UnevenEdge,
        StrayEdge,
        Sliver,
        TwoTonedBar,
        NoQuietZone,
        SharpButUnread,
        Marked,
        Damaged,
        FailedBefore,
    ];
    signs.into_iter().any(|sign| observations.has(sign))
}

/// Returns whether the printed digits must be checked even though the bars would pass alone.
pub(super) fn needs_digits(observations: &Observations) -> bool {
    may_be_altered(observations) || observations.has(Flaw::Crowded)
}

/// Returns whether the caption must be checked too. A tear splices the digits at the same place as
/// the bars, but the caption at another.
pub(super) fn needs_caption(observations: &Observations) -> bool {
    observations.has(Flaw::UnevenPaper)
}

/// Returns the objection that the flaws amount to. A tear or a fold spoils the bars that it
/// crosses, so weaker signs suffice in damaged bars.
fn objection(observations: &Observations) -> Option<Objection> {
    use Flaw::*;
    let has_any = |flaws: &[Flaw]| flaws.iter().any(|&flaw| observations.has(flaw));
    if has_any(&[TwoHues, SteppedEnds, SteppedEndAtTone])
        || observations.has(Damaged) && has_any(&[TwoTones, ShiftedEndsAtTone])
    {
        Some(Objection::Seam)
    } else if observations.has(Miscounted) && has_any(&[Damaged, Crowded]) {
        Some(Objection::Miscount)
    } else {
        None
    }
}

/// Returns the outcome for one symbol. An objection is raised only against digits that would
/// otherwise stand: until then, the outline that it was measured in may be wrong.
pub(super) fn decide(observations: &Observations) -> Outcome {
    let bars = trusted_bars(observations);
    match (weigh(observations, &bars), objection(observations)) {
        (Outcome::Weak, _) => Outcome::Weak,
        (_, Some(objection)) => contradicted(objection, observations, &bars),
        (outcome, None) => outcome,
    }
}

/// Returns whether no further attempt could change the outcome.
pub(super) fn is_final(observations: &Observations, outcome: Outcome) -> bool {
    match outcome {
        Outcome::Weak => false,
        Outcome::BadCheckDigit => !may_be_altered(observations),
        Outcome::Read(..) | Outcome::Contradicted(..) => true,
    }
}

/// Returns one attempt's outcome, given the `others` at the same bars. An objection overrules a
/// reading, whichever came first.
pub(super) fn among(own: Outcome, mut others: impl Iterator<Item = Outcome>) -> Outcome {
    let Outcome::Read(ean, _) = own else { return own };
    let overrules = |other: &Outcome| match *other {
        // A sticker's bars may lie right above an older symbol's, whose print is then not theirs.
        Outcome::Contradicted(Objection::Altered, bars) => bars == Some(ean),
        Outcome::Contradicted(..) => true,
        _ => false,
    };
    others.find(overrules).unwrap_or(own)
}

/// Chooses the digits from the bars and the print, and then tests the check digit. That test plays
/// no part in the choice, so it is an independent safeguard.
fn weigh(observations: &Observations, bars: &Bars) -> Outcome {
    let (print, alone) = (observations.print(), bars.with(&Odds::default()));
    let (own, digits) = (likeliest(&alone), likeliest(&bars.with(&print)));
    let (of_bars, bars_are_certain) = (bars.given(digits[0]), leads(&alone, &own, LEAD_ALONE));
    let differs = |witness: &Odds, digits| count_against(witness, digits) >= BEYOND_CHANCE;
    if bars_are_certain
        && (differs(&observations.digits, &own) || differs(&observations.caption, &own))
    {
        return contradicted(Objection::Altered, observations, bars);
    }
    let is_disputed = [&of_bars, &observations.digits, &observations.caption]
        .iter()
        .any(|one| differs(one, &digits));
    let together =
        bars.with(&sum(&observations.digits, &placed_caption(observations, bars, &digits)));
    let basis = if is_disputed || !leads(&together, &digits, LEAD_SECONDED) {
        return Outcome::Weak;
    } else if bars_are_certain && own == digits {
        Basis::Bars
    } else if second_each_other(&of_bars, &print, &digits) {
        Basis::BarsAndDigits
    } else {
        return Outcome::Weak;
    };
    number(observations, digits).map_or(Outcome::BadCheckDigit, |ean| Outcome::Read(ean, basis))
}

fn contradicted(objection: Objection, observations: &Observations, bars: &Bars) -> Outcome {
    let alone = bars.with(&Odds::default());
    let own = likeliest(&alone);
    Outcome::Contradicted(
        objection,
        number(observations, own).filter(|_| leads(&alone, &own, SEEN)),
    )
}

/// Returns the number with these digits if it is valid. Digits that rxing has not yet read are
/// redrawn as bars for it to read.
fn number(observations: &Observations, digits: [usize; 13]) -> Option<Ean13> {
    if observations.row == Some(digits) {
        rows::checked(digits)
    } else {
        rows::redrawn(Pattern::spell(digits))
    }
}

/// Returns whether the print agrees with the bars in enough places to show that they are an EAN-13.
pub(super) fn print_shows_symbol(observations: &Observations) -> bool {
    let digits = trusted_bars(observations).digits();
    count_for(&observations.print(), &digits) >= MIN_SUPPORT
}

/// Returns whether a place's likeliest digit is this one, by more than this lead.
fn has(odds: &[f32; 10], digit: usize, lead: f32) -> bool {
    let (likeliest, ahead) = best(odds);
    likeliest == digit && ahead > lead
}

fn leads(odds: &Odds, digits: &[usize; 13], lead: f32) -> bool {
    odds.iter().zip(digits).all(|(odds, &digit)| has(odds, digit, lead))
}

/// Counts the places where a witness clearly has another digit.
fn count_against(witness: &Odds, digits: &[usize; 13]) -> usize {
    let is_against =
        |(odds, digit): &(&[f32; 10], &usize)| odds[**digit] < AGAINST && best(odds).1 > CLEAR;
    witness.iter().zip(digits).filter(is_against).count()
}

/// Counts the places where a witness rules out some digit and has the given one among its
/// likeliest.
fn count_for(witness: &Odds, digits: &[usize; 13]) -> usize {
    let favours = |(odds, digit): &(&[f32; 10], &usize)| {
        odds[**digit] > -1.0 && odds.iter().any(|&other| other < AGAINST)
    };
    witness.iter().zip(digits).filter(favours).count()
}

/// Returns whether the bars and the print confirm each other. Without enough from the bars, the
/// number is merely a printed one. Each half needs some legible bars, since only they fix the
/// places of that half's printed digits.
fn second_each_other(bars: &Odds, print: &Odds, digits: &[usize; 13]) -> bool {
    let holds_half = |half: std::ops::Range<usize>| {
        let agreeing = half.filter(|&at| has(&bars[at], digits[at], SEEN));
        agreeing.map(|at| best(&bars[at]).1).sum::<f32>() > 3.0 * CLEAR
    };
    // The first digit has no bars of its own. Inferred without the second digit's set, it would
    // also fit a symbol whose second digit has been lost in a fold.
    let is_clear = |at: &usize| has(&bars[*at], digits[*at], CLEAR);
    let has_first =
        has(&print[0], digits[0], CLEAR) || is_clear(&1) && (2..7).filter(is_clear).count() >= 4;
    [bars, print].iter().all(|witness| count_for(witness, digits) >= MIN_SUPPORT)
        && [1..7, 7..13].into_iter().all(holds_half)
        && has_first
}

/// Returns the caption's odds, halved where a digit's place is uncertain. A caption's digits have
/// no fixed places, so one too few or too many shifts the rest. A digit counts in full only if, on
/// each side, the caption runs unbroken to its end or past confirmed digits.
fn placed_caption(observations: &Observations, bars: &Bars, digits: &[usize; 13]) -> Odds {
    let (caption, others) = (&observations.caption, bars.with(&observations.digits));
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
