//! The one rule that weighs a symbol's witnesses. The check digit has no say in it.

use super::print::{Odds, Print};
use crate::decode::symbology::{SET_B, SET_C, left_sets};
use std::array::from_fn;
use std::ops::Range;

/// Each place's best digit must beat the next by this much, in natural log odds. One clear
/// witness gives it, and a clear one against another does not.
const MIN_MARGIN: f32 = 5.0;
/// A witness speaks against a digit if it puts the odds lower than this.
const AGAINST: f32 = -4.0;
/// A digit is clear with the first lead, as blurred bars still give, and unseen without the second.
const CLEAR: f32 = 2.5;
const GAP: f32 = 0.5;
/// One such digit puts flawed bars in doubt. Dead nozzles that altered two spoilt the other's print.
const PLAINLY_AGAINST: f32 = -7.0;
/// Two valid numbers differ in at least two places. So a witness that speaks against so many has
/// another number, as on a label over a label, and one fault cannot explain it.
const VETO: usize = 2;
/// The bars must themselves favour so many digits, or the number is merely a printed one. And so
/// must the print, since bars alone are for the earlier stages to pass.
const MIN_SUPPORT: usize = 6;
/// In a half that was cut short or steeply slanted, the print has slipped where the leads of the bars
/// added up to less.
const HALF_SUPPORT: f32 = 8.0;
/// So many digits that the others confirm fix a caption's place. One may agree by chance.
const ANCHORS: usize = 2;

/// For each of the twelve places with bars, the log odds of each digit in set A or C, and in set B.
#[derive(Clone, Copy)]
pub(in crate::decode) struct Bars(pub(super) [[f32; SET_C]; 12]);

impl Bars {
    /// The odds of each digit, if the first is this one.
    fn given(&self, first: usize) -> Odds {
        let set = |place: usize| left_sets(first).get(place).copied().unwrap_or(0);
        from_fn(|place| {
            from_fn(|digit| {
                place.checked_sub(1).map_or(0.0, |place| self.0[place][set(place) + digit])
            })
        })
    }

    /// The first digit has no bars, but decides the sets. Gives the best sum for each.
    fn firsts(&self, print: &Odds) -> [f32; 10] {
        from_fn(|first| {
            let sums = sum(&self.given(first), print);
            print[0][first] + sums[1..].iter().map(|odds| odds[best(odds).0]).sum::<f32>()
        })
    }

    /// How well they spell an EAN-13 in this direction: 0, or less.
    pub(super) fn likelihood(&self) -> f32 {
        self.firsts(&Odds::default()).into_iter().fold(f32::MIN, f32::max)
    }

    /// What they and some print say together.
    pub(super) fn with(&self, print: &Odds) -> Odds {
        let firsts = self.firsts(print);
        let mut odds = sum(&self.given(best(&firsts).0), print);
        odds[0] = firsts;
        odds.map(|odds| odds.map(|one| one - odds[best(&odds).0]))
    }
}

fn sum(a: &Odds, b: &Odds) -> Odds {
    from_fn(|place| from_fn(|digit| a[place][digit] + b[place][digit]))
}

/// The likeliest digit, and its margin over the next.
fn best(odds: &[f32; 10]) -> (usize, f32) {
    let digit = (0..10).fold(0, |best, digit| if odds[digit] > odds[best] { digit } else { best });
    let next =
        (0..10).filter(|&other| other != digit).map(|other| odds[other]).fold(f32::MIN, f32::max);
    (digit, odds[digit] - next)
}

/// The places where a witness clearly has another digit. Damage seldom makes just one fit.
fn count_against(witness: &Odds, digits: &[usize; 13]) -> usize {
    let is_against =
        |(odds, digit): &(&[f32; 10], &usize)| odds[**digit] < AGAINST && best(odds).1 > CLEAR;
    witness.iter().zip(digits).filter(is_against).count()
}

fn count_for(witness: &Odds, digits: &[usize; 13]) -> usize {
    let favours = |(odds, digit): &(&[f32; 10], &usize)| {
        odds[**digit] > -1.0 && odds.iter().any(|&other| other < AGAINST)
    };
    witness.iter().zip(digits).filter(favours).count()
}

impl Print {
    /// Whether it agrees with some bars in so many places that they are an EAN-13's.
    pub fn supports(&self, bars: &Bars) -> bool {
        let digits = bars.with(&Odds::default()).map(|odds| best(&odds).0);
        count_for(&sum(&self.digits, &self.caption), &digits) >= MIN_SUPPORT
    }

    /// Whether it prefers no other digit anywhere.
    pub(super) fn agrees_with(&self, digits: &[usize; 13]) -> bool {
        sum(&self.digits, &self.caption).iter().zip(digits).all(|(odds, &digit)| odds[digit] >= 0.0)
    }
}

/// Whether a witness has this digit, with more than this lead.
fn has(odds: &[f32; 10], digit: usize, lead: f32) -> bool {
    best(odds).0 == digit && best(odds).1 > lead
}

/// A caption's digits have no fixed places, so one too few or too many shifts the rest. One is in
/// its place if, on each side, the caption runs unbroken to its end or past some anchors.
fn is_anchored(caption: &Odds, others: &Odds, digits: &[usize; 13], place: usize) -> bool {
    let holds = |side: Vec<usize>| {
        let run = side.iter().take_while(|&&at| has(&caption[at], digits[at], GAP));
        run.clone().count() == side.len()
            || run.filter(|&&at| has(&others[at], digits[at], CLEAR)).count() >= ANCHORS
    };
    holds((0..place).rev().collect()) && holds((place + 1..13).collect())
}

/// The digits that the witnesses agree on, if they are certain.
pub(super) fn decide(bars: &Bars, print: &Print) -> Option<[usize; 13]> {
    let printed = sum(&print.digits, &print.caption);
    let digits = bars.with(&printed).map(|odds| best(&odds).0);
    let own = bars.given(digits[0]);
    let is_clear = |odds: &&[f32; 10]| best(odds).1 > CLEAR;
    let holds_half = |half: Range<usize>| {
        let agreeing = half.filter(|&at| has(&own[at], digits[at], GAP));
        agreeing.map(|at| best(&own[at]).1).sum::<f32>() > HALF_SUPPORT
    };
    let is_sound = [&own, &print.digits, &print.caption]
        .iter()
        .all(|witness| count_against(witness, &digits) < VETO)
        && [&own, &printed].iter().all(|witness| count_for(witness, &digits) >= MIN_SUPPORT)
        && [1..7, 7..13].into_iter().all(holds_half)
        // Blurred bars and the digits under them once slipped by a place together.
        && (is_clear(&&printed[0]) || own.iter().filter(is_clear).count() >= MIN_SUPPORT);
    // A digit of the caption that may have slipped is too weak to decide a place alone.
    let others = bars.with(&print.digits);
    let caption = from_fn(|place| {
        let weight = if is_anchored(&print.caption, &others, &digits, place) { 1.0 } else { 0.5 };
        print.caption[place].map(|odds| weight * odds)
    });
    let trusted = sum(&print.digits, &caption);
    let choices = bars.with(&trusted).map(|odds| best(&odds));
    let is_certain = choices
        .iter()
        .zip(digits)
        .all(|(&(best, margin), digit)| best == digit && margin > MIN_MARGIN);
    (is_sound && is_certain).then_some(digits)
}

/// The odds of digits that bars alone have passed.
pub(super) fn taken_as_read(digits: &[usize; 13]) -> Odds {
    digits.map(|digit| from_fn(|other| if other == digit { 0.0 } else { -MIN_MARGIN }))
}

/// Whether the print vetoes digits that some lines across flawed bars gave. The `bars` over their
/// whole height may side with it: scuffs have turned a 4 into a 7 on a few lines.
pub(super) fn is_vetoed(digits: &[usize; 13], bars: &Bars, print: &Print) -> bool {
    let own = bars.given(digits[0]);
    let is_doubted = |(place, &digit): (usize, &usize)| {
        let printed = print.digits[place][digit];
        printed < AGAINST && printed + own[place][digit] < PLAINLY_AGAINST
    };
    digits.iter().enumerate().any(is_doubted)
        || [&print.digits, &print.caption].iter().any(|text| count_against(text, digits) >= VETO)
}

/// Seen from the other end, sets A and B change places.
pub(super) fn reversed(bars: &Bars) -> Bars {
    Bars(from_fn(|place| from_fn(|glyph| bars.0[11 - place][(glyph + SET_B) % SET_C])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::testing::DIGITS;

    /// A `.` says nothing.
    fn odds(text: &str, strength: f32) -> Odds {
        from_fn(|place| {
            let said = char::from(text.as_bytes()[place]).to_digit(10);
            from_fn(
                |digit| {
                    if said.is_none_or(|said| said as usize == digit) { 0.0 } else { -strength }
                },
            )
        })
    }

    fn bars(text: &str) -> Bars {
        let (own, sets) = (odds(text, 7.0), left_sets(9));
        let glyph = |place: usize, glyph: usize| {
            let is_in_set = glyph / SET_B * SET_B == sets.get(place).copied().unwrap_or(0);
            if is_in_set {
                own[place + 1][glyph % 10]
            } else {
                own[place + 1].into_iter().fold(0.0, f32::min)
            }
        };
        Bars(from_fn(|place| from_fn(|other| glyph(place, other))))
    }

    fn read(own: &str, digits: &str, caption: &str) -> Option<String> {
        let print = Print { digits: odds(digits, 9.0), caption: odds(caption, 9.0) };
        let digits = decide(&bars(own), &print)?;
        Some(digits.map(|digit| digit.to_string()).concat())
    }

    const SCORE: &str = "9790260000438";
    const NOTHING: &str = ".............";

    #[test]
    fn together_they_read_what_neither_can() {
        assert_eq!(read(".79026...0438", "..9026000..38", NOTHING).as_deref(), Some(SCORE));
        assert_eq!(read(".790260700438", "9790260.00438", SCORE), None);
        assert_eq!(read(".790260700438", SCORE, SCORE).as_deref(), Some(SCORE));
    }

    #[test]
    fn a_caption_that_may_have_slipped_fills_no_gap() {
        let (bars, digits) = (".79026000..38", "979026000..38");
        assert_eq!(read(bars, digits, SCORE).as_deref(), Some(SCORE));
        assert_eq!(read(bars, digits, "97902600438.."), None);
        assert_eq!(read(bars, digits, "9790260004..."), None);
        // A gap beyond two confirmed digits does no harm.
        assert_eq!(read(bars, digits, "979...0000438").as_deref(), Some(SCORE));
        assert_eq!(read(bars, digits, "9790260.00438"), None);
    }

    #[test]
    fn each_half_needs_some_of_its_bars() {
        assert_eq!(read(".790260..0...", SCORE, SCORE), None);
        assert_eq!(read(".790260..04..", SCORE, SCORE).as_deref(), Some(SCORE));
    }

    #[test]
    fn no_digit_comes_from_the_check_digit() {
        assert_eq!(read(".790260.00438", "9790260.00438", NOTHING), None);
    }

    #[test]
    fn any_witness_with_another_number_is_a_veto() {
        let next = "9790260000445";
        for [bars, digits, caption] in
            [[next, SCORE, SCORE], [SCORE, next, SCORE], [SCORE, SCORE, next]]
        {
            assert_eq!(read(bars, digits, caption), None);
        }
    }

    #[test]
    fn one_worn_digit_is_a_veto_only_if_the_whole_bars_side_with_it() {
        let other = "9790260000434";
        let vetoes = |own: &str, strength: f32| {
            let print = Print { digits: odds(other, strength), ..Print::default() };
            is_vetoed(&DIGITS, &bars(own), &print)
        };
        assert_eq!([SCORE, NOTHING, other].map(|own| vetoes(own, 4.5)), [false, false, true]);
        assert!(vetoes(SCORE, 9.0));
    }

    #[test]
    fn neither_kind_passes_without_the_other() {
        assert_eq!(read(".7902........", SCORE, SCORE), None);
        assert_eq!(read(SCORE, NOTHING, NOTHING), None);
    }
}
