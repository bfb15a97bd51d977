//! Tests whether a drawn page shows a glyph. That one test settles white boxes, white type, clips,
//! watermarks and the text that other programs lay under a scan.

use crate::Luma;
use hayro::kurbo::{self, Affine, BezPath, PathEl, Point, Shape};

/// In thousandths of the type's size: how far apart the points are, and how near to ink paper may
/// be dark all the same, through blur or a second printing for boldness.
const STEP: f64 = 40.0;
const HALO: usize = 2;
/// Glyphs are at most a few times their size across, but for braces and the like.
const MAX_STEPS: usize = 100;
/// Fainter type than this, of 255, is not legible.
const MIN_CONTRAST: f32 = 24.0;
/// The share of the ink, and of the paper, that may be wrong. An 8 under a 3 lacks a sixth of its
/// ink, and a 3 under an 8 has as much too much.
const MAX_WRONG: f32 = 0.08;

/// Points along the middle of a glyph's strokes, and points on the paper between them.
pub(super) struct Stencil {
    ink: Vec<Point>,
    paper: Vec<Point>,
}

pub(super) enum Visibility {
    /// There is no trace of it.
    Absent,
    /// Something else is in its place, or across it.
    Obscured,
    /// With the share of its points that are wrong.
    Shown(f32),
}

impl Stencil {
    /// None for a glyph with no ink.
    pub fn of(outline: &BezPath) -> Option<Self> {
        let margin = (HALO + 1) as f64 * STEP;
        let frame = outline.bounding_box().inflate(margin, margin);
        let [columns, rows] =
            [frame.width(), frame.height()].map(|side| (side / STEP) as usize + 1);
        if columns.max(rows) > MAX_STEPS {
            return None;
        }
        let (edges, mut ink, mut is_near) =
            (edges(outline), Vec::new(), vec![false; columns * rows]);
        let place = |value: f64, start: f64| ((value - start) / STEP).round() as usize;
        for is_across in [true, false] {
            let flip = |p: Point| if is_across { p } else { Point::new(p.y, p.x) };
            for line in 0..if is_across { rows } else { columns } {
                let y = flip(frame.origin()).y + STEP * line as f64;
                for [start, end] in runs(edges.iter().map(|edge| edge.map(flip)), y) {
                    ink.push(flip(Point::new(0.5 * (start + end), y)));
                    let [from, to] = [start, end].map(|x| flip(Point::new(x, y)));
                    for row in
                        place(from.y, frame.y0) - HALO..(place(to.y, frame.y0) + HALO + 1).min(rows)
                    {
                        let right = (place(to.x, frame.x0) + HALO + 1).min(columns);
                        is_near[row * columns..][place(from.x, frame.x0) - HALO..right].fill(true);
                    }
                }
            }
        }
        // Only in line with the glyph, since its neighbours reach into the margins at its sides.
        let inside = HALO + 1..columns.saturating_sub(HALO + 1);
        let paper =
            (0..columns * rows).filter(|at| !is_near[*at] && inside.contains(&(at % columns)));
        let point = |at: usize| {
            frame.origin() + STEP * kurbo::Vec2::new((at % columns) as f64, (at / columns) as f64)
        };
        let paper: Vec<Point> = paper.map(point).collect();
        (!ink.is_empty() && !paper.is_empty()).then_some(Self { ink, paper })
    }

    /// Looks for it where `transform` puts it. With `is_strict`, no other ink may be mixed in.
    pub fn look(&self, image: Luma<'_>, transform: Affine, is_strict: bool) -> Visibility {
        let greys = |points: &[Point]| -> Vec<f32> {
            let mut greys: Vec<u8> =
                points.iter().filter_map(|&at| grey(image, transform * at)).collect();
            greys.sort_unstable();
            greys.into_iter().map(f32::from).collect()
        };
        let (ink, paper) = (greys(&self.ink), greys(&self.paper));
        if ink.len() < self.ink.len() || paper.is_empty() {
            return Visibility::Absent;
        }
        let ground = paper[paper.len() / 2];
        let contrast = ink[ink.len() / 2] - ground;
        let share = |greys: &[f32], is_wrong: &dyn Fn(f32) -> bool| {
            greys.iter().filter(|&&grey| is_wrong(grey - ground)).count() as f32
                / greys.len() as f32
        };
        if contrast.abs() < MIN_CONTRAST {
            let is_blank = share(&ink, &|step| step.abs() >= MIN_CONTRAST) < 0.1;
            return if is_blank { Visibility::Absent } else { Visibility::Obscured };
        }
        let missing = share(&ink, &|step| step / contrast < 0.1);
        let extra = share(&paper, &|step| step / contrast > 0.7);
        match missing <= MAX_WRONG && (extra <= MAX_WRONG || !is_strict) {
            true => Visibility::Shown(missing + extra),
            false => Visibility::Obscured,
        }
    }
}

/// Between pixels, since a point on the very edge of a stroke may lie in a pixel that is nearly
/// blank.
fn grey(image: Luma<'_>, Point { x, y }: Point) -> Option<u8> {
    let is_inside = x >= 0.0 && y >= 0.0 && x < image.width as f64 && y < image.height as f64;
    is_inside.then(|| image.grey_at([x as f32 - 0.5, y as f32 - 0.5]))
}

fn edges(outline: &BezPath) -> Vec<[Point; 2]> {
    let (mut edges, mut first, mut last) = (Vec::new(), Point::ZERO, Point::ZERO);
    kurbo::flatten(outline, 4.0, |element| match element {
        PathEl::MoveTo(to) => {
            edges.push([last, first]);
            (first, last) = (to, to);
        }
        PathEl::LineTo(to) => edges.push([std::mem::replace(&mut last, to), to]),
        _ => {}
    });
    edges.push([last, first]);
    edges
}

/// Where the line at height `y` lies in ink.
fn runs(edges: impl Iterator<Item = [Point; 2]>, y: f64) -> Vec<[f64; 2]> {
    let crossing = |[a, b]: [Point; 2]| {
        ((a.y <= y) != (b.y <= y))
            .then(|| (a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y), if a.y <= y { 1 } else { -1 }))
    };
    let mut crossings: Vec<(f64, i32)> = edges.filter_map(crossing).collect();
    crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut runs, mut winding, mut start) = (Vec::new(), 0, 0.0);
    for (x, turn) in crossings {
        start = if winding == 0 { x } else { start };
        winding += turn;
        runs.extend((winding == 0).then_some([start, x]));
    }
    runs
}
