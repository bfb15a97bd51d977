//! Reads one line, and decides which of its numbers are sure.

use super::found::{Mention, PrintedSource};
use super::lines::Line;
use super::row::{LEADING, overlap};
use super::strip::Course;
use super::view::View;
use crate::Corners;
use crate::decode::Pyramid;
use crate::number::shapes::{self, Shape, Sign, Verdict};
use std::ops::Range;

/// In capitals: a doubtful digit this near to a number's end counts against it.
const NEIGHBOURHOOD: f32 = 0.4;
/// A doubtful digit after a space counts against it too, unless the number is seen to end there.
const OPEN_END: f32 = 1.6;
/// A symbol's first digit stands up to this far before its guard, and may not have joined the line.
const BEFORE_GUARD: f32 = 2.0;
/// A number is read at each of these sizes and heights, since a misreading seldom survives them.
const VIEWS: [(f32, f32); 5] = [(1.0, 0.0), (0.9, 0.0), (1.1, 0.0), (0.96, 0.06), (1.04, -0.06)];
/// The least chance that all its digits are right, from the surest view to the least sure.
const MIN_CHANCES: [f32; 5] = [0.95, 0.9, 0.8, 0.7, 0.3];
/// A misprint must be surer than a valid number, since no check digit tells it from a misreading.
const MIN_MISPRINT_CHANCES: [f32; 5] = [0.99, 0.985, 0.98, 0.95, 0.9];
/// In capitals. Digits that stand closer than the first are condensed, and are read again drawn
/// out to the second.
const CONDENSED_PITCH: f32 = 0.68;
const USUAL_PITCH: f32 = 0.78;
/// An ISMN with its label and hyphens has this many signs. The M form has this many digits if one
/// is lost.
const MAX_NUMBER_SIGNS: usize = 22;
const MIN_DOUBTFUL_DIGITS: usize = 8;

/// The numbers that start in `line`. One may end in another of `all` the page's lines.
/// Whatever looks like an ISMN, sure or not, adds its place to `places`.
pub(super) fn read(
    pyramid: &Pyramid<'_>,
    line: &Line,
    all: &[Line],
    places: &mut Vec<Corners>,
) -> Vec<Mention> {
    let Some([whole, _]) = Course::both(line, line.span()) else { return Vec::new() };
    let stretches = View::new(pyramid, whole).stretches().into_iter();
    let courses = stretches.filter_map(|span| Course::both(line, span)).flatten();
    let read = |course: Course<'_>| {
        let mut first = View::new(pyramid, course);
        if first.row.signs.first().is_some_and(|sign| sign.character == '|') {
            first = View::new(pyramid, first.course.begun_earlier(BEFORE_GUARD));
        }
        if let Some(pitch) = first.pitch().filter(|&pitch| pitch < CONDENSED_PITCH) {
            first = View::new(pyramid, first.course.widened(USUAL_PITCH / pitch.max(0.4)));
        }
        places.extend(ismn_like(&first));
        match first.may_have_number() {
            true => Views::new(pyramid, first).mentions(pyramid, all),
            false => Vec::new(),
        }
    };
    courses.flat_map(read).collect()
}

/// Where a row has the label or the prefix of an ISMN, with most of a number's digits.
fn ismn_like(view: &View<'_>) -> Option<Corners> {
    let signs = &view.row.signs;
    (0..signs.len()).find_map(|start| {
        let span = start..signs.len().min(start + MAX_NUMBER_SIGNS);
        let text: String = signs[span.clone()].iter().map(|sign| sign.character).collect();
        let is_begun = ["ISMN", "979-0", "9790"].iter().any(|word| text.starts_with(word));
        let is_long = text.matches(|c: char| c.is_ascii_digit()).count() >= MIN_DOUBTFUL_DIGITS;
        (is_begun && is_long).then(|| view.course.corners(&view.row.place(&span)))
    })
}

struct Views<'a>(Vec<View<'a>>);

impl<'a> Views<'a> {
    fn new(pyramid: &Pyramid<'_>, first: View<'a>) -> Self {
        let course = first.course.clone();
        let others =
            VIEWS[1..].iter().map(|&(zoom, rise)| View::new(pyramid, course.varied(zoom, rise)));
        Self([first].into_iter().chain(others).collect())
    }

    fn mentions(&self, pyramid: &Pyramid<'_>, all: &[Line]) -> Vec<Mention> {
        let (mut found, mut taken) = (Vec::new(), Vec::<Range<f32>>::new());
        for view in &self.0 {
            for shape in shapes::find(&view.row.signs) {
                let place = view.row.place(&shape.span);
                // The check digit is tested only after the digits are sure, so it cannot choose
                // among readings.
                if taken.iter().any(|other| overlap(other, &place)) || !self.are_sure(view, &shape)
                {
                    continue;
                }
                let mut mention = mention(view, &shape);
                let verdict = match shape.verdict {
                    Verdict::Unfinished => finish(pyramid, view, &shape, all, &mut mention),
                    Verdict::Misprint => self.agree(&shape).then_some(Verdict::Misprint),
                    // One view may miss the D of a plate number's DM.
                    valid if mention.text.starts_with('M') => self.agree(&shape).then_some(valid),
                    valid => self.agree_on_ends(view, &shape).then_some(valid),
                };
                found.extend(verdict.map(|verdict| mention.judged(verdict)));
                taken.push(place);
            }
        }
        found
    }

    fn are_sure(&self, view: &View<'_>, shape: &Shape) -> bool {
        let Range { start, end } = view.row.place(&shape.span);
        let beyond = match shape.verdict {
            Verdict::Unfinished => 0.0,
            _ if shape.is_closed => NEIGHBOURHOOD,
            _ => OPEN_END,
        };
        // A sign that is seen to stand apart is no part of it.
        let apart = |at: usize| view.row.signs.get(at).is_some_and(|sign| sign.is_spaced);
        let before = if apart(shape.span.start) { 0.5 * NEIGHBOURHOOD } else { NEIGHBOURHOOD };
        let place = start - before * view.course.capital..end + beyond * view.course.capital;
        let mut chances: Vec<f32> =
            self.0.iter().map(|view| view.chance(&place, &shape.digits)).collect();
        chances.sort_by(|a, b| b.total_cmp(a));
        let least =
            if shape.verdict == Verdict::Misprint { MIN_MISPRINT_CHANCES } else { MIN_CHANCES };
        chances.iter().zip(least).all(|(chance, least)| *chance >= least)
    }

    /// Whether every view has this shape, with what stands around its digits.
    fn agree(&self, shape: &Shape) -> bool {
        self.0.iter().all(|view| has_shape(view, shape))
    }

    /// Whether the other views do not see it as part of a longer number. One that misses a space,
    /// a hyphen or a digit finds a valid number in one of ten.
    fn agree_on_ends(&self, view: &View<'_>, shape: &Shape) -> bool {
        let Range { start, end } = view.row.place(&shape.span);
        let reach = OPEN_END * view.course.capital;
        let count_against = |beside: Range<f32>| {
            let is_there = |(sign, place): (&Sign, &Range<f32>)| {
                sign.character.is_ascii_digit()
                    && overlap(place, &beside)
                    && !(start..end).contains(&(0.5 * (place.start + place.end)))
            };
            let runs_on = |other: &&View<'_>| {
                !has_shape(other, shape)
                    && other.row.signs.iter().zip(&other.row.places).any(is_there)
            };
            self.0.iter().filter(runs_on).count()
        };
        match ends_in_lone_digit(view, shape) {
            // A hyphen may tie it to what comes before, though one view often misses a space.
            true => count_against(start - reach..start) <= 1,
            false => count_against(end..end + reach) == 0,
        }
    }
}

/// A check digit that stands alone shows where its number ends.
fn ends_in_lone_digit(view: &View<'_>, shape: &Shape) -> bool {
    let signs = &view.row.signs[shape.span.clone()];
    matches!(signs, [.., before, last] if last.is_spaced || !before.character.is_ascii_digit())
}

fn has_shape(view: &View<'_>, shape: &Shape) -> bool {
    let is_same = |other: &Shape| other.verdict == shape.verdict && other.digits == shape.digits;
    shapes::find(&view.row.signs).iter().any(is_same)
}

/// Adds the end of a number that is broken after a hyphen.
fn finish(
    pyramid: &Pyramid<'_>,
    view: &View<'_>,
    shape: &Shape,
    all: &[Line],
    mention: &mut Mention,
) -> Option<Verdict> {
    let below = all.iter().filter_map(|line| view.course.beside(line, LEADING));
    below.take(4).find_map(|course| {
        let next = View::new(pyramid, course);
        let end = view.row.end_in(shape, &next.row)?;
        let views = Views::new(pyramid, next);
        let next = &views.0[0];
        views.are_sure(next, &end).then(|| {
            let digits = next.row.quote(end.span.clone());
            mention.join(&digits, next.course.corners(&next.row.place(&end.span)));
            mention.text.push_str(&digits);
            end.verdict
        })
    })
}

fn mention(view: &View<'_>, shape: &Shape) -> Mention {
    let before = view.row.quote(0..shape.span.start);
    let before = before.trim_end_matches([' ', '?']);
    let label = ["ISMN", "ISBN"].into_iter().find(|label| before.ends_with(label));
    let number = view.row.quote(shape.span.clone()).replace('|', " ");
    let number = number.split_whitespace().collect::<Vec<_>>().join(" ");
    Mention {
        ean: None,
        text: label.map_or(number.clone(), |label| format!("{label} {number}")),
        number,
        source: PrintedSource::Ocr,
        corners: view.course.corners(&view.row.place(&shape.span)),
    }
}
