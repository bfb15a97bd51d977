//! Reads one line, and decides which of its numbers are sure.

use super::found::{Printed, PrintedSource};
use super::lines::Line;
use super::network::{self, Frame};
use super::spelling;
use super::strip::Course;
use crate::decode::Pyramid;
use crate::number::shapes::{self, Shape};
use std::ops::Range;

/// Nine digits fill more frames than this, and have no longer break between them.
const MIN_DIGIT_FRAMES: usize = 14;
const MAX_BREAK_FRAMES: usize = 10;
/// In capitals: room for a label on either side of the digits.
const LABEL: f32 = 7.0;
/// In capitals: a doubtful digit this near to a number's end counts against it.
const NEIGHBOURHOOD: f32 = 0.8;
/// And so does one after a space, unless the number is seen to end.
const OPEN_END: f32 = 2.0;
/// A number is read at each of these sizes and heights, since a misreading seldom survives them.
const VIEWS: [(f32, f32); 5] = [(1.0, 0.0), (0.9, 0.0), (1.1, 0.0), (0.96, 0.06), (1.04, -0.06)];
/// The least chance that all its digits are right, from the surest view to the least sure.
const MIN_CHANCES: [f32; 5] = [0.95, 0.9, 0.8, 0.7, 0.3];

/// A stretch as the network read it at one size.
struct View<'a> {
    course: Course<'a>,
    frames: Vec<Frame>,
    text: String,
    /// The frame of each character.
    places: Vec<usize>,
}

impl<'a> View<'a> {
    fn new(pyramid: &Pyramid<'_>, course: Course<'a>) -> Self {
        let frames = network::run(course.cut(pyramid));
        let (text, places) = spelling::likeliest(&frames);
        Self { course, frames, text, places }
    }

    /// Where along the line there are enough digits for a number.
    fn stretches(&self) -> Vec<Range<f32>> {
        let digits: Vec<usize> =
            (0..self.frames.len()).filter(|&at| self.frames[at].digit > 0.5).collect();
        let runs = digits.chunk_by(|a, b| b - a <= MAX_BREAK_FRAMES);
        let long = runs.filter(|run| run.len() >= MIN_DIGIT_FRAMES);
        long.map(|run| self.around(run[0], run[run.len() - 1], LABEL)).collect()
    }

    fn around(&self, first: usize, last: usize, capitals: f32) -> Range<f32> {
        let (a, b) = (self.course.place(first), self.course.place(last));
        a.min(b) - capitals * self.course.capital..a.max(b) + capitals * self.course.capital
    }

    fn may_have_number(&self) -> bool {
        let signs: String = self.text.chars().filter(char::is_ascii_alphanumeric).collect();
        signs.len() >= 9 && ["97", "790", "M"].iter().any(|part| signs.contains(part))
    }

    fn chance(&self, span: &Range<f32>, digits: &str) -> f32 {
        let inside = (0..self.frames.len()).filter(|&at| span.contains(&self.course.place(at)));
        spelling::chance(&inside.map(|at| &self.frames[at]).collect::<Vec<_>>(), digits)
    }

    /// The number with the label before it.
    fn quote(&self, shape: &Shape) -> String {
        let before = self.text[..shape.span.start].trim_end_matches([' ', '?']);
        let label = ["ISMN", "ISBN"].into_iter().find(|label| before.ends_with(label));
        format!("{} {}", label.unwrap_or_default(), self.text[shape.span.clone()].replace('|', " "))
            .trim()
            .into()
    }
}

pub(super) fn read(pyramid: &Pyramid<'_>, line: &Line) -> Vec<Printed> {
    let Some([whole, _]) = Course::both(line, line.span()) else { return Vec::new() };
    let stretches = View::new(pyramid, whole).stretches().into_iter();
    let courses = stretches.filter_map(|span| Course::both(line, span)).flatten();
    courses.flat_map(|course| read_stretch(pyramid, &course)).collect()
}

fn read_stretch(pyramid: &Pyramid<'_>, course: &Course<'_>) -> Vec<Printed> {
    let mut views = VIEWS.iter().map(|&(zoom, rise)| View::new(pyramid, course.varied(zoom, rise)));
    let Some(first) = views.next().filter(View::may_have_number) else { return Vec::new() };
    let (views, mut found): (Vec<View<'_>>, _) =
        ([first].into_iter().chain(views).collect(), Vec::new());
    for view in &views {
        for shape in shapes::find(&view.text) {
            let [first, last] = [shape.span.start, shape.span.end - 1].map(|at| view.places[at]);
            let near = view.around(first, last, NEIGHBOURHOOD);
            let beyond = view.around(last, last, if shape.is_closed { 0.0 } else { OPEN_END });
            let span = near.start.min(beyond.start)..near.end.max(beyond.end);
            let mut chances: Vec<f32> =
                views.iter().map(|view| view.chance(&span, &shape.digits)).collect();
            chances.sort_by(|a, b| b.total_cmp(a));
            // The check digit is asked only of digits that are sure, so it never picks a reading.
            if chances.iter().zip(MIN_CHANCES).all(|(chance, least)| *chance >= least)
                && let Some(ean) = shape.verify()
            {
                found.push(Printed { ean, text: view.quote(&shape), source: PrintedSource::Ocr });
            }
        }
    }
    found
}
