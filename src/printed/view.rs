//! A stretch of a line as the network read it at one size.

use super::network::{self, FRAME_STEP, FRAME_WIDTH, Frame};
use super::row::Row;
use super::spelling;
use super::strip::{self, Course};
use crate::decode::Pyramid;
use crate::number::shapes::{COLUMN_GAP, Sign};
use std::ops::Range;

/// Nine digits fill more frames than this, and have no longer break between them.
const MIN_DIGIT_FRAMES: usize = 14;
const MAX_BREAK_FRAMES: usize = 10;
/// This many at the end of a line may be the `979-0-` of a number that goes on in the next.
const MIN_BROKEN_FRAMES: usize = 6;
/// In capitals: room for a label on either side of the digits.
const LABEL: f32 = 7.0;

/// In capitals: the least that a space adds to the blank between digits, and the most that a 1
/// does.
const SPACE: f32 = 0.27;
const BESIDE_ONE: f32 = 0.22;

/// Places are along the line, in the direction of reading.
pub(super) struct View<'a> {
    pub course: Course<'a>,
    frames: Vec<Frame>,
    pub row: Row,
}

impl<'a> View<'a> {
    pub fn new(pyramid: &Pyramid<'_>, course: Course<'a>) -> Self {
        let mut pixels = course.cut(pyramid);
        let rules = strip::erase_rules(&mut pixels);
        let blanks = strip::blanks_before(&pixels, &rules);
        let frames = network::run(pixels);
        let mut row = Row { signs: Vec::new(), places: Vec::new(), extent: course.extent() };
        let (mut is_spaced, mut last) = (false, None);
        for (character, frame) in spelling::likeliest(&frames) {
            if character == ' ' {
                is_spaced = true;
                continue;
            }
            let blank = blanks[frame * FRAME_STEP + FRAME_WIDTH / 2];
            let gap =
                (blank - last.replace(blank).unwrap_or(blank)) as f32 / course.columns_a_capital();
            let is_spaced = std::mem::take(&mut is_spaced) || gap > COLUMN_GAP;
            let (middle, half) = (course.place(frame), 0.4 * course.capital);
            row.signs.push(Sign { character, is_spaced, gap });
            row.places.push(middle - half..middle + half);
        }
        mark_spaces(&mut row.signs);
        close_up_halves(&mut row.signs);
        Self { course, frames, row }
    }

    /// Where there are enough digits for a number, with room for a label.
    pub fn stretches(&self) -> Vec<Range<f32>> {
        let digits: Vec<usize> =
            (0..self.frames.len()).filter(|&at| self.frames[at].digit > 0.5).collect();
        let is_at_end = |run: &[usize]| {
            run[0] < MAX_BREAK_FRAMES || run[run.len() - 1] + MAX_BREAK_FRAMES >= self.frames.len()
        };
        let long = digits.chunk_by(|a, b| b - a <= MAX_BREAK_FRAMES).filter(|run| {
            run.len() >= if is_at_end(run) { MIN_BROKEN_FRAMES } else { MIN_DIGIT_FRAMES }
        });
        let room = LABEL * self.course.capital;
        long.map(|run| {
            self.course.place(run[0]) - room..self.course.place(run[run.len() - 1]) + room
        })
        .collect()
    }

    pub fn may_have_number(&self) -> bool {
        let signs = self.row.signs.iter().map(|sign| sign.character);
        let text: String = signs.clone().filter(char::is_ascii_alphanumeric).collect();
        let is_long = text.len() >= 9 || signs.clone().any(|sign| sign == '-');
        is_long && ["97", "790", "M"].iter().any(|part| text.contains(part))
    }

    /// In capitals: the usual distance from one digit to the next.
    pub fn pitch(&self) -> Option<f32> {
        let is_digit = |at: usize| self.row.signs[at].character.is_ascii_digit();
        let pairs = (1..self.row.signs.len())
            .filter(|&at| is_digit(at) && is_digit(at - 1) && !self.row.signs[at].is_spaced);
        let steps: Vec<f32> =
            pairs.map(|at| self.row.places[at].start - self.row.places[at - 1].start).collect();
        (steps.len() >= 3)
            .then(|| steps.iter().sum::<f32>() / (steps.len() as f32 * self.course.capital))
    }

    /// The chance that just these digits stand there.
    pub fn chance(&self, place: &Range<f32>, digits: &str) -> f32 {
        let inside = (0..self.frames.len()).filter(|&at| place.contains(&self.course.place(at)));
        spelling::chance(&inside.map(|at| &self.frames[at]).collect::<Vec<_>>(), digits)
    }
}

/// The network can miss a space between two digits, as before a price. Its blank is plain beside
/// those of the other digits, even with what a 1 leaves empty at its sides.
fn mark_spaces(signs: &mut [Sign]) {
    let is_pair = |pair: &[Sign]| pair.iter().all(|sign| sign.character.is_ascii_digit());
    let mut gaps: Vec<f32> =
        signs.windows(2).filter(|pair| is_pair(pair)).map(|pair| pair[1].gap).collect();
    gaps.sort_by(f32::total_cmp);
    let Some(usual) = gaps.get(gaps.len() / 2) else { return };
    for at in 1..signs.len() {
        let pair = &signs[at - 1..=at];
        let ones = pair.iter().filter(|sign| sign.character == '1').count() as f32;
        signs[at].is_spaced |= is_pair(pair) && pair[1].gap > usual + SPACE + ones * BESIDE_ONE;
    }
}

/// The six digits on either side of a symbol's guard stand far apart, and are one group.
fn close_up_halves(signs: &mut [Sign]) {
    for guard in 0..signs.len() {
        let starts = [guard.checked_sub(6), Some(guard + 1)].into_iter().flatten();
        for start in starts.filter(|_| signs[guard].character == '|').collect::<Vec<_>>() {
            let is_half = |half: &&mut [Sign]| {
                half.iter().all(|sign| sign.character.is_ascii_digit())
                    && half[1..].iter().all(|sign| sign.gap < COLUMN_GAP)
            };
            if let Some(half) = signs.get_mut(start..start + 6).filter(is_half) {
                half[1..].iter_mut().for_each(|sign| sign.is_spaced = false);
            }
        }
    }
}
