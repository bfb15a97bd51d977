//! The patterns that best match a fitted trace, by Viterbi over pairs of neighbouring digits.
//!
//! Every first digit is as likely as any other, and the check digit plays no part: rxing's test
//! of it must be independent evidence.

use super::fit::Fit;
use super::optics::{REACH, add_bars};
use super::trace::{BORDER, POINTS, RATE};
use crate::decode::math::dot;
use crate::decode::symbology::{
    DIGIT_MODULES, GUARDS, Glyph, Pattern, SET_C, SIDE_GUARD, digit_start, left_sets, shape,
};
use multiversion::multiversion;

const DIGIT_POINTS: usize = DIGIT_MODULES * RATE;
/// A blurred digit with its tails takes this many grid points, rounded up for vector instructions.
const TEMPLATE: usize = 80;
const DIGIT_GLYPHS: usize = SIDE_GUARD;

/// Squared errors, split into what each digit and each pair of neighbours adds.
pub(super) struct Scores {
    single: [[f32; DIGIT_GLYPHS]; 12],
    pair: [[f32; DIGIT_GLYPHS]; DIGIT_GLYPHS],
}

#[multiversion(targets("x86_64+avx2"))]
pub(super) fn score(fit: &Fit<'_>) -> Scores {
    let edges = fit.optics().edges().shape;
    let mut templates = [[0.0; TEMPLATE]; DIGIT_GLYPHS];
    for (glyph, template) in templates.iter_mut().enumerate() {
        add_bars(template, REACH, &shape(glyph).1, &edges);
    }
    let mut ink = [0.0; POINTS + TEMPLATE];
    for (start, guard) in GUARDS {
        add_bars(&mut ink, BORDER + start * RATE, &shape(guard).1, &edges);
    }
    ink.iter_mut().zip(fit.observed_ink()).for_each(|(guards, seen)| *guards = seen - *guards);
    let mut scores =
        Scores { single: [[0.0; DIGIT_GLYPHS]; 12], pair: [[0.0; DIGIT_GLYPHS]; DIGIT_GLYPHS] };
    for (glyph, template) in templates.iter().enumerate() {
        let (places, neighbours) =
            if glyph < SET_C { (0..6, 0..SET_C) } else { (6..12, SET_C..DIGIT_GLYPHS) };
        let energy = dot(template, template);
        for place in places {
            let seen = &ink[BORDER + digit_start(place) * RATE - REACH..][..TEMPLATE];
            scores.single[place][glyph] = energy - 2.0 * dot(template, seen);
        }
        for next in neighbours {
            scores.pair[glyph][next] =
                2.0 * dot(&template[DIGIT_POINTS..][..48], &templates[next][..48]);
        }
    }
    scores
}

/// Six digits' glyphs and their cost.
type Half = ([Glyph; 6], f32);

impl Scores {
    /// The best pattern of all.
    pub fn best(&self) -> Pattern {
        join(self.best_half(0, None).0, self.best_half(6, None).0)
    }

    /// Returns, for each place, the best pattern that differs from `pattern` there. The closest
    /// rivals come first.
    pub fn rivals(&self, pattern: Pattern) -> Vec<Pattern> {
        let halves = pattern.0.as_chunks::<6>().0;
        let mut rivals: Vec<(Pattern, f32)> = Vec::new();
        for (side, own) in halves.iter().enumerate() {
            let first = 6 * side;
            let own_cost = (0..6).map(|i| self.single[first + i][own[i]]).sum::<f32>()
                + own.windows(2).map(|pair| self.pair[pair[0]][pair[1]]).sum::<f32>();
            for (i, &glyph) in own.iter().enumerate() {
                let (other, cost) = self.best_half(first, Some((i, glyph)));
                let rival = if side == 0 { join(other, halves[1]) } else { join(halves[0], other) };
                if rivals.iter().all(|(known, _)| *known != rival) {
                    rivals.push((rival, cost - own_cost));
                }
            }
        }
        rivals.sort_by(|a, b| a.1.total_cmp(&b.1));
        rivals.into_iter().map(|(rival, _)| rival).collect()
    }

    /// Returns the best six digits from place `first` on. `banned` rules out one glyph in one
    /// place.
    fn best_half(&self, first: usize, banned: Option<(usize, Glyph)>) -> Half {
        if first > 0 {
            return self.viterbi(first, [SET_C; 6], banned);
        }
        let all = (0..10).map(|first_digit| self.viterbi(0, left_sets(first_digit), banned));
        all.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are ten first digits")
    }

    fn viterbi(&self, first: usize, sets: [Glyph; 6], banned: Option<(usize, Glyph)>) -> Half {
        let mut costs = [[0.0_f32; 10]; 6];
        for i in 0..6 {
            let mut best = [if i == 0 { 0.0 } else { f32::MAX }; 10];
            for before in (0..10).filter(|_| i > 0) {
                let pairs = &self.pair[sets[i - 1] + before][sets[i]..][..10];
                for digit in 0..10 {
                    let cost = costs[i - 1][before] + pairs[digit];
                    best[digit] = if cost < best[digit] { cost } else { best[digit] };
                }
            }
            costs[i] = std::array::from_fn(|digit| match sets[i] + digit {
                glyph if banned == Some((i, glyph)) => f32::MAX / 4.0,
                glyph => best[digit] + self.single[first + i][glyph],
            });
        }
        let mut glyphs = [0; 6];
        for i in (0..6).rev() {
            let onward = |digit: usize| {
                glyphs.get(i + 1).map_or(0.0, |&next| self.pair[sets[i] + digit][next])
            };
            let cost = |digit: usize| costs[i][digit] + onward(digit);
            glyphs[i] = sets[i]
                + (1..10)
                    .fold(0, |best, digit| if cost(digit) < cost(best) { digit } else { best });
        }
        (glyphs, costs[5][glyphs[5] - sets[5]])
    }
}

fn join(left: [Glyph; 6], right: [Glyph; 6]) -> Pattern {
    Pattern(std::array::from_fn(|place| if place < 6 { left[place] } else { right[place - 6] }))
}
