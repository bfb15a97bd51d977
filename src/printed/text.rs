//! The numbers in a PDF's own text. Letters make lines by where they stand, since programs draw
//! them in any order, and some twice.

use super::found::{Mention, PrintedSource};
use super::row::{LEADING, Row, overlap};
use crate::input::Letter;
use crate::number::plain_char;
use crate::number::shapes::{self, Shape, Sign, Verdict};
use std::collections::BTreeMap;

/// The rest are shares of the type's size.
const CAPITAL: f32 = 0.7;
/// What letters leave blank at their sides, which a look at the pixels would count as gap.
const BEARINGS: f32 = 0.1;
const MIN_SPACE: f32 = 0.16;
const MAX_SPACE: f32 = 2.5;
const MAX_TRACKING: f32 = 0.7;
const MAX_RISE: f32 = 0.35;
/// This many lines at about one height are kept open at once.
const OPEN_LINES: usize = 16;

/// Letters in the order of reading, turned so that they run along `x`.
struct Line {
    letters: Vec<Letter>,
    /// The cosine and sine of the turn.
    turn: [f32; 2],
    row: Row,
}

/// What a page's text has to say.
#[derive(Default)]
pub(super) struct Text {
    pub mentions: Vec<Mention>,
    /// The lines that leave nothing for a look at the pixels to find.
    pub settled: Vec<crate::Corners>,
}

pub(super) fn read(letters: &[Letter]) -> Text {
    let mut by_angle = BTreeMap::<i32, Vec<Letter>>::new();
    for letter in letters {
        let degrees = letter.advance[1].atan2(letter.advance[0]).to_degrees();
        by_angle.entry((degrees.round() as i32).rem_euclid(360)).or_default().push(*letter);
    }
    let mut text = Text::default();
    for (degrees, letters) in by_angle {
        let lines = lines(letters, (degrees as f32).to_radians());
        for (index, line) in lines.iter().enumerate() {
            let shapes = shapes::find(&line.row.signs);
            let found = shapes.iter().filter_map(|shape| line.mention(shape, &lines[index + 1..]));
            text.mentions.extend(found);
            text.settled
                .extend(line.is_settled(&shapes).then(|| line.corners(0..line.letters.len())));
        }
    }
    text
}

/// From the top down.
fn lines(mut letters: Vec<Letter>, angle: f32) -> Vec<Line> {
    let (sin, cos) = angle.sin_cos();
    let level = |[x, y]: [f32; 2]| [x * cos + y * sin, y * cos - x * sin];
    for letter in &mut letters {
        (letter.origin, letter.advance) = (level(letter.origin), level(letter.advance));
    }
    letters.sort_by(|a, b| a.origin[1].total_cmp(&b.origin[1]));
    let is_level =
        |a: &Letter, b: &Letter| (b.origin[1] - a.origin[1]).abs() < MAX_RISE * a.size.min(b.size);
    let mut chains: Vec<Vec<Letter>> = Vec::new();
    for band in letters.chunk_by_mut(is_level) {
        band.sort_by(|a, b| a.origin[0].total_cmp(&b.origin[0]));
        let first = chains.len();
        for letter in band {
            let open = chains[first..].iter_mut().rev().take(OPEN_LINES);
            let goes_on = |chain: &&mut Vec<Letter>| {
                let last = &chain[chain.len() - 1];
                is_level(last, letter)
                    && letter.origin[0] - last.end() < MAX_SPACE * last.size
                    && last.size.max(letter.size) < 2.0 * last.size.min(letter.size)
            };
            match open.into_iter().find(goes_on) {
                Some(chain) => push(chain, *letter),
                None => chains.push(vec![*letter]),
            }
        }
    }
    chains.sort_by(|a, b| a[0].origin[1].total_cmp(&b[0].origin[1]));
    chains
        .into_iter()
        .map(|letters| Line { row: row(&letters), letters, turn: [cos, sin] })
        .collect()
}

/// Of two letters in one place, the page shows the one that fits it better.
fn push(chain: &mut Vec<Letter>, letter: Letter) {
    let Some(last) = chain.last_mut() else { return };
    let shared = last.end().min(letter.end()) - letter.origin[0];
    let is_accent = [last.character, letter.character].iter().any(|c| "´`¨ˆ˜ˇ¸˚".contains(*c));
    if shared < 0.5 * last.advance[0].min(letter.advance[0]) || is_accent {
        chain.push(letter);
    } else if letter.character != last.character && letter.misfit < last.misfit {
        *last = letter;
    }
}

fn row(letters: &[Letter]) -> Row {
    let blank = |index: usize| match index.checked_sub(1) {
        Some(before) => (letters[index].origin[0] - letters[before].end()) / letters[index].size,
        None => 0.0,
    };
    let sign = |(index, letter): (usize, &Letter)| {
        // In spaced type, a space is what goes beyond the gaps around it.
        let around = index.saturating_sub(6).max(1)..letters.len().min(index + 7);
        let tracking = around.map(blank).fold(f32::MAX, f32::min);
        let is_tracked = letters.len() > 9 && (0.0..MAX_TRACKING).contains(&tracking);
        let gap = blank(index) - if is_tracked { tracking } else { 0.0 };
        let character = match letter.character {
            '\u{AD}' => '-',
            Letter::UNKNOWN | '\u{E000}'..='\u{F8FF}' => '?',
            other => plain_char(other).unwrap_or('?'),
        };
        Sign { character, is_spaced: gap > MIN_SPACE, gap: (gap + BEARINGS) / CAPITAL }
    };
    Row {
        signs: letters.iter().enumerate().map(sign).collect(),
        places: letters.iter().map(|letter| letter.origin[0]..letter.end()).collect(),
        extent: letters[0].origin[0]..letters[letters.len() - 1].end(),
    }
}

impl Line {
    fn mention(&self, shape: &Shape, below: &[Self]) -> Option<Mention> {
        let mut mention = Mention {
            ean: None,
            number: self.row.quote(shape.span.clone()),
            text: self.text(),
            source: PrintedSource::Text,
            corners: self.corners(shape.span.clone()),
        };
        let mut verdict = shape.verdict;
        if verdict == Verdict::Unfinished {
            let (own, capital) =
                (self.letters[shape.span.start], CAPITAL * self.letters[shape.span.start].size);
            let drop = |line: &&Self| (line.letters[0].origin[1] - own.origin[1]) / capital;
            let near = below.iter().skip_while(|line| drop(line) < LEADING.start);
            let mut near = near.take_while(|line| drop(line) < LEADING.end);
            let (next, end) = near.find_map(|next| {
                let is_near = overlap(&next.row.extent, &self.row.extent);
                Some((next, is_near.then(|| self.row.end_in(shape, &next.row))??))
            })?;
            mention.join(&next.row.quote(end.span.clone()), next.corners(end.span));
            mention.text = format!("{} {}", mention.text, next.text());
            verdict = end.verdict;
        }
        Some(mention.judged(verdict))
    }

    fn text(&self) -> String {
        let spaced = |(letter, sign): (&Letter, &Sign)| {
            let shown = if letter.character == '\u{AD}' { '-' } else { letter.character };
            [sign.is_spaced.then_some(' '), Some(shown)]
        };
        self.letters.iter().zip(&self.row.signs).flat_map(spaced).flatten().collect()
    }

    /// Whether every letter is known, and there are not digits enough left over for a number.
    /// A font can give the wrong meaning for a glyph.
    fn is_settled(&self, shapes: &[Shape]) -> bool {
        let valid = shapes.iter().filter(|shape| matches!(shape.verdict, Verdict::Valid(_)));
        let mut signs: Vec<char> = self.row.signs.iter().map(|sign| sign.character).collect();
        valid.for_each(|shape| signs[shape.span.clone()].fill(' '));
        let count =
            |is_wanted: fn(&char) -> bool| signs.iter().filter(|sign| is_wanted(sign)).count();
        count(char::is_ascii_digit) + count(|sign| *sign == '?') < 9
    }

    fn corners(&self, span: std::ops::Range<usize>) -> crate::Corners {
        let (first, last, [cos, sin]) =
            (self.letters[span.start], self.letters[span.end - 1], self.turn);
        let [top, bottom] = [-0.9, 0.25].map(|share| share * first.size);
        let [left, right] = [first.origin, [last.end(), last.origin[1]]];
        [(left, top), (right, top), (right, bottom), (left, bottom)].map(|([x, y], down)| {
            [x * cos - (y + down) * sin, x * sin + (y + down) * cos]
                .map(|value| value.round() as i32)
        })
    }
}
