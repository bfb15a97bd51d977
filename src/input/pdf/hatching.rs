//! Notices bars that are filled in with hairlines. The renderer draws no line thinner than a pixel,
//! so in a preview such bars would swallow their spaces.

use hayro::kurbo::{Affine, BezPath, Line, PathSeg};

/// A preview's pixel, in points.
const CLOSE: f64 = 0.5;
/// A stem that is outlined has two lines so close, and a hatched bar has more.
const LINES_A_BAR: usize = 3;
/// Half a symbol has more bars than this.
const MANY: usize = 8;

#[derive(Default)]
pub(super) struct Hatching {
    last: Option<Line>,
    /// The lines in a row that each lay close to the one before.
    close_lines: usize,
    bars: usize,
}

impl Hatching {
    /// Takes in a path that is stroked.
    pub fn add(&mut self, path: &BezPath, transform: Affine) {
        for segment in path.segments() {
            let PathSeg::Line(line) = transform * segment else { continue };
            let is_close = |other: Line| {
                let apart = line.p0.distance(other.p0).max(line.p1.distance(other.p1));
                0.0 < apart && apart < CLOSE
            };
            if line.length() > 4.0 * CLOSE
                && let Some(last) = self.last.replace(line)
            {
                let goes_on = is_close(last) || is_close(last.reversed());
                self.close_lines = if goes_on { self.close_lines + 1 } else { 0 };
                self.bars += usize::from(self.close_lines + 1 == LINES_A_BAR);
            }
        }
    }

    pub fn is_found(&self) -> bool {
        self.bars >= MANY
    }
}
