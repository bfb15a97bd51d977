//! What the digits under a symbol, and the caption above it, say of each of its thirteen places.

use super::axes::Axes;
use super::text::{TextBox, TextLine};
use crate::decode::flaw::Flaw;
use crate::decode::math::quantile;
use crate::decode::observations::{Bars, Observations, Odds, best};
use crate::decode::pixels::{Pyramid, edges};
use crate::decode::symbology::digit_start;
use std::ops::Range;

/// A digit that the line reader saw.
#[derive(Clone, Copy)]
pub(crate) struct Character {
    /// The position, as a share of the line's length.
    pub place: f32,
    /// The probability of each digit. The remainder is the probability that it is no digit at all.
    pub digits: [f32; 10],
}

impl Character {
    fn module(&self) -> f32 {
        LINE.start + self.place * (LINE.end - LINE.start)
    }

    fn is_sure(&self) -> bool {
        self.digits.iter().sum::<f32>() > 0.9
    }
}

/// Reads the digits of a line. An `M` before them comes as the four that it stands for.
pub(crate) type LineReader = fn(&Pyramid<'_>, &TextBox) -> Vec<Character>;

/// No reading of a digit counts for more, since a pen stroke can truly make another of it.
const MAX_ODDS: f32 = 9.0;
/// A line is read at each of these sizes and heights, since a misreading seldom survives them.
const VIEWS: [[f32; 2]; 3] = [[1.0, 0.0], [0.9, 0.04], [1.1, -0.04]];
/// A line spans these modules, which leaves room for a digit outside each guard and a margin for
/// the reader.
const LINE: Range<f32> = -19.0..114.0;
/// The reader knows digits about this many capitals apart, and under a symbol they are 7 modules.
const PITCH: f32 = 0.9;
/// In modules: how far from their bars labels put the digits. UPC-A moves two outside the guards.
const SPREAD: f32 = 9.0;
/// What it costs to leave out a digit or a place between two that are matched.
const GAP: f32 = 4.0;
/// In digits: the least that labels leave for the centre guard. That room must not be taken for
/// a hidden digit's.
const GUARD_ROOM: f32 = 0.5;
/// An unmatched figure counts as spare if it stands this many modules from the nearest matched one.
/// A double image's twins stand closer.
const SPARE: Range<f32> = 5.0..20.0;
/// With fewer digits than this in the first view there is no number, and the other views are
/// skipped.
const MIN_DIGITS: usize = 5;
/// A line with fewer figures than this may be other print, so most of them must suit the bars.
const MOST_OF_A_LINE: usize = 9;
/// A caption belongs to this symbol if it matches this well, which takes about five digits. Four
/// would not do, since all ISMNs share those.
const MIN_CAPTION_SCORE: f32 = 9.0;

/// How many views of a line are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::decode) enum Views {
    All,
    /// Reading stops at the first view that agrees with the bars. This is for bars that would pass
    /// alone.
    UntilAgreed,
}

/// The print around one symbol.
pub(in crate::decode) struct Print<'a> {
    pyramid: &'a Pyramid<'a>,
    axes: &'a Axes,
    reader: LineReader,
    /// The bars serve only to match the figures to their places.
    bars: Bars,
}

impl<'a> Print<'a> {
    pub fn new(pyramid: &'a Pyramid<'a>, axes: &'a Axes, reader: LineReader, bars: Bars) -> Self {
        Self { pyramid, axes, reader, bars }
    }

    /// Adds the odds from the digits under the bars, and a flaw if there are too many or too few.
    pub fn add_digits(&self, observations: &mut Observations, views: Views) {
        let Some(line) = TextLine::find(self.pyramid, self.axes, 1) else { return };
        let (length, likeness) =
            (LINE.end - LINE.start, likeness(&self.bars.with(&Odds::default())));
        let mut miscounts = 0;
        for view in VIEWS {
            let seen = self.read(&line, view, PITCH * length / 7.0);
            if seen.len() < MIN_DIGITS && view == VIEWS[0] {
                break;
            }
            let run = start_of_run(&seen);
            let fit = |one: &Character, place: usize| {
                let first = run.unwrap_or(-6.0);
                let middle = place.checked_sub(1).map_or(first, |at| digit_start(at) as f32 + 3.5);
                let apart = (one.module() - middle) / SPREAD;
                likeness(one, place) + one.digits.iter().sum::<f32>() * 2.5 - 1.5 * apart * apart
            };
            let matches = align(&seen, GUARD_ROOM, fit).0;
            let suits = |place: &usize| {
                matches[*place].is_some_and(|index| likeness(&seen[index], *place) > -0.1)
            };
            if seen.len() < MOST_OF_A_LINE && 2 * (0..13).filter(suits).count() < seen.len() {
                continue;
            }
            let is_miscounted = spare_figures(&seen, &matches).any(|x| self.has_bars_at(x))
                || run.is_none() && lacks_guard(&matches.map(|index| Some(seen[index?].module())))
                || lacks_room(&seen, &matches);
            miscounts += usize::from(is_miscounted);
            add(&mut observations.digits, &seen, &matches);
            if self.is_enough(&observations.digits, views) && !is_miscounted {
                break;
            }
        }
        observations.note(Flaw::Miscounted, miscounts > 1);
    }

    /// Adds what the caption says. Its digits have no fixed places.
    pub fn add_caption(&self, observations: &mut Observations, views: Views) {
        let Some(line) = TextLine::find(self.pyramid, self.axes, 0) else { return };
        let likeness = likeness(&self.bars.with(&observations.digits));
        for view in VIEWS {
            let seen = self.read(&line, view, (LINE.end - LINE.start) / line.capital);
            if seen.len() < MIN_DIGITS && view == VIEWS[0] {
                return;
            }
            let (mut matches, score) = align(&seen, 0.0, &likeness);
            if let (true, Some(last)) = (seen.len() > 10, matches.iter().rposition(Option::is_some))
            {
                // Digits that disagree at the caption's end must count too.
                let rest = matches[last].into_iter().flat_map(|index| index..seen.len());
                matches[last..]
                    .iter_mut()
                    .zip(rest)
                    .for_each(|(place, index)| *place = Some(index));
            }
            // A ten-digit ISBN has a check digit of its own.
            if seen.len() <= 10 && matches[..3].iter().all(Option::is_none) {
                matches[12] = None;
            }
            if score > MIN_CAPTION_SCORE
                || (seen.len() == 13 && matches[..4] == [0, 1, 2, 3].map(Some))
            {
                add(&mut observations.caption, &seen, &matches);
            }
            if self.is_enough(&observations.caption, views) {
                return;
            }
        }
    }

    /// Reads one view of a line. At its own size, the line is `capitals` capital heights long.
    fn read(&self, line: &TextLine, view: [f32; 2], capitals: f32) -> Vec<Character> {
        (self.reader)(self.pyramid, &line.cut(self.axes, &LINE, view, view[0] * capitals))
    }

    /// Whether bars stand above a figure. One in a quiet zone is a neighbour's, or a UPC-A's last.
    fn has_bars_at(&self, x: f32) -> bool {
        let row = |xs: Range<f32>| {
            let middle = |x| 0.5 * (self.axes.end_at(0, x) + self.axes.end_at(1, x));
            self.axes.row(self.pyramid, &xs, [xs.start, xs.end].map(middle))
        };
        let has_edges = || {
            let own = row(0.0..95.0);
            let swing = 0.2 * edges::contrast(&own, 0..own.len());
            edges::alternating(&row(x - 3.5..x + 3.5), swing).len() >= 2
        };
        (0.0..95.0).contains(&x) || has_edges()
    }

    fn is_enough(&self, print: &Odds, views: Views) -> bool {
        let own = self.bars.digits();
        views == Views::UntilAgreed && print.iter().zip(own).all(|(odds, digit)| odds[digit] > -0.3)
    }
}

/// Returns the positions of legible figures that match no place, as when a pleat has repeated some
/// or shifted the rest.
fn spare_figures(seen: &[Character], matches: &[Option<usize>; 13]) -> impl Iterator<Item = f32> {
    let places = matches.map(|index| Some(seen[index?].module()));
    let is_spare = move |one: &&Character| {
        let apart = places.iter().flatten().map(|at| (at - one.module()).abs());
        let is_guard = one.digits[1] > 0.5 && (45.0..50.0).contains(&one.module());
        // Long bars can pass for a 1 in the centre, and for anything at the ends of a UPC-A.
        let is_long_bars = is_guard || is_outer_digit(one.module()) && is_upc(&places);
        one.is_sure() && !is_long_bars && SPARE.contains(&apart.fold(f32::MAX, f32::min))
    };
    seen.iter().filter(is_spare).map(Character::module)
}

fn is_outer_digit(x: f32) -> bool {
    (0.0..10.0).contains(&x) || (85.0..95.0).contains(&x)
}

/// Whether the last figure stands beyond the guard, as a UPC-A's does.
fn is_upc(places: &[Option<f32>; 13]) -> bool {
    places[12].is_some_and(|x| x > 95.0)
}

/// Where the first figure stands, if all thirteen are set evenly with no room for the guards.
fn start_of_run(seen: &[Character]) -> Option<f32> {
    let xs: Vec<f32> =
        seen.iter().map(Character::module).filter(|x| (-3.0..98.0).contains(x)).collect();
    let [usual, widest] =
        [0.5, 1.0].map(|share| quantile(xs.windows(2).map(|x| x[1] - x[0]), share));
    (xs.len() == 13 && widest < 1.35 * usual).then(|| xs[0])
}

/// Whether the first figure leaves no room for its guard.
fn lacks_guard(places: &[Option<f32>; 13]) -> bool {
    matches!(places, [Some(first), Some(second), ..] if *first < 2.0 && second - first < 8.5)
}

/// Whether a place is left empty where there is less room than between two other figures, as when a
/// fold has swallowed one. Figures outside the guards say nothing of that.
fn lacks_room(seen: &[Character], matches: &[Option<usize>; 13]) -> bool {
    let figures: Vec<(usize, f32)> =
        (1..13).filter_map(|at| Some((at, seen[matches[at]?].module()))).collect();
    let figures: Vec<_> = figures.into_iter().filter(|(_, x)| (0.0..95.0).contains(x)).collect();
    // The side guards bound the room at the ends as further figures would.
    let bounded = [&[(0, -0.5)], &figures[..], &[(13, 95.5)]].concat();
    let crosses_centre = |pair: &[(usize, f32)]| pair[0].0 < 7 && pair[1].0 >= 7;
    let room = |pair: &[(usize, f32)]| {
        pair[1].1 - pair[0].1 - if crosses_centre(pair) { 7.0 } else { 0.0 }
    };
    let neighbours =
        figures.windows(2).filter(|pair| pair[1].0 - pair[0].0 == 1 && !crosses_centre(pair));
    let widest = quantile(neighbours.map(room), 1.0);
    let mut empty = bounded.windows(2).filter(|pair| pair[1].0 - pair[0].0 > 1);
    seen.len() < 13 && empty.any(|pair| room(pair) < widest)
}

/// The log odds that a character is a place's digit, against its being any.
fn likeness(known: &Odds) -> impl Fn(&Character, usize) -> f32 + use<> {
    let chances = known.map(|odds| {
        let total: f32 = odds.iter().map(|odds| odds.exp()).sum();
        odds.map(|odds| 0.01 + 0.9 * odds.exp() / total)
    });
    move |one, place| {
        let unsure = 0.1 * (1.0 - one.digits.iter().sum::<f32>()).max(0.0);
        (10.0 * one.digits.iter().zip(chances[place]).map(|(a, b)| (a + unsure) * b).sum::<f32>())
            .ln()
    }
}

/// Adds one view's share of the odds to `all`.
fn add(all: &mut Odds, seen: &[Character], matches: &[Option<usize>; 13]) {
    // With all thirteen in view, an empty place means that warped bars have misplaced them.
    if seen.len() == 13 && seen.iter().all(Character::is_sure) && matches.contains(&None) {
        return;
    }
    for (odds, one) in all.iter_mut().zip(without_echoes(seen, matches)) {
        let Some(Character { digits, .. }) = one.map(|index| seen[index]) else { continue };
        let doubt = 0.1 * (1.0 - digits.iter().sum::<f32>()).max(0.0) + (-MAX_ODDS).exp();
        odds.iter_mut()
            .zip(digits)
            .for_each(|(odds, chance)| *odds += (chance + doubt).ln() / VIEWS.len() as f32);
        let best = odds.iter().copied().fold(f32::MIN, f32::max);
        odds.iter_mut().for_each(|odds| *odds -= best);
    }
}

/// Returns the matches without those that a double image may have caused. Such an image shows each
/// digit twice, and a twin may fill the next place. So if two or more twins are unmatched, repeated
/// digits are dropped.
fn without_echoes(seen: &[Character], matches: &[Option<usize>; 13]) -> [Option<usize>; 13] {
    let are_same = |a: usize, b: usize| best(&seen[a].digits).0 == best(&seen[b].digits).0;
    let is_spare = |index: usize| !matches.contains(&Some(index));
    let twins =
        (1..seen.len()).filter(|&at| are_same(at - 1, at) && (is_spare(at - 1) || is_spare(at)));
    if twins.count() < 2 {
        return *matches;
    }
    std::array::from_fn(|place| {
        let beside = [place.wrapping_sub(1), place + 1].map(|other| *matches.get(other)?);
        matches[place]
            .filter(|&own| !beside.into_iter().flatten().any(|other| are_same(own, other)))
    })
}

/// Matches characters to places, in order, so that the sum of their fits is greatest. Returns the
/// matches and that sum. The centre guard is `guard_room` digits wide.
fn align(
    seen: &[Character],
    guard_room: f32,
    fit: impl Fn(&Character, usize) -> f32,
) -> ([Option<usize>; 13], f32) {
    let seen = &seen[..seen.len().min(32)];
    let pitch = quantile(seen.windows(2).map(|pair| pair[1].place - pair[0].place), 0.3).max(1e-3);
    // For each pair that ends a run of matches: its sum, and the pair before.
    let mut best = vec![[(0.0, None); 13]; seen.len()];
    let mut last = (0.0, None);
    for (index, one) in seen.iter().enumerate() {
        for place in 0..13 {
            let mut before = (0.0, None);
            for (earlier, other) in
                (0..index).flat_map(|earlier| (0..place).map(move |other| (earlier, other)))
            {
                let guard = if other < 7 && place >= 7 { guard_room } else { 0.0 };
                let room = (one.place - seen[earlier].place) / pitch - guard;
                let sum = best[earlier][other].0 - skip_cost(index - earlier, place - other, room);
                before = if sum > before.0 { (sum, Some((earlier, other))) } else { before };
            }
            let sum = before.0 + fit(one, place);
            best[index][place] = (sum, before.1);
            last = if sum > last.0 { (sum, Some((index, place))) } else { last };
        }
    }
    let mut matches = [None; 13];
    for (index, place) in std::iter::successors(last.1, |&(index, place)| best[index][place].1) {
        matches[place] = Some(index);
    }
    (matches, last.0)
}

/// Returns the cost of advancing by so many characters and places, over a distance of `room`
/// digits.
fn skip_cost(characters: usize, places: usize, room: f32) -> f32 {
    let skipped = (characters.abs_diff(places) + characters + places - 2) as f32 / 2.0;
    // A hidden digit leaves its room empty, and only a hyphen or a guard lies between neighbours.
    let is_cramped = places > 1 && room < places as f32 - 0.4;
    let is_stretched = room > 2.0 * places as f32 + 1.5;
    GAP * (skipped + 3.0 * f32::from(is_cramped) + f32::from(is_stretched))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_centre_guard_s_room_hides_no_digit() {
        let at = |index: usize| 0.05 * (index as f32 + if index < 7 { 0.0 } else { 0.7 });
        let seen: Vec<Character> =
            (0..12).map(|index| Character { place: at(index), digits: [0.1; 10] }).collect();
        // Stretched bars would put those of the right half a place further on.
        let fit = |one: &Character, place: usize| {
            let index = place - usize::from(place > 7);
            if place != 7 && one.place == at(index) { 3.0 } else { 2.0 }
        };
        assert_eq!([0.0, GUARD_ROOM].map(|room| align(&seen, room, fit).0[7]), [None, Some(7)]);
    }

    #[test]
    fn a_caption_with_a_lost_digit_keeps_its_places() {
        let sure = |(place, digit): (usize, u8)| Character {
            place: 0.05 * place as f32,
            digits: std::array::from_fn(|d| f32::from(d == usize::from(digit - b'0'))),
        };
        let seen: Vec<Character> = "979026 800438"
            .bytes()
            .enumerate()
            .filter(|(_, digit)| *digit != b' ')
            .map(sure)
            .collect();
        let fit = |one: &Character, place: usize| {
            if one.digits[usize::from(b"9790267800438"[place] - b'0')] > 0.5 { 2.0 } else { -2.0 }
        };
        let (matches, score) = align(&seen, 0.0, fit);
        assert_eq!(
            (matches[5], matches[6], matches[7], matches[12], score),
            (Some(5), None, Some(6), Some(11), 20.0)
        );
    }
}
