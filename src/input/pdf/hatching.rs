//! Notices bars that are filled in with hairlines. The renderer draws no line thinner than a pixel,
//! so in a sketch such bars would swallow their spaces.

use hayro::kurbo::{Affine, BezPath, Line, PathSeg};

/// A sketch's pixel, in points.
const CLOSE: f64 = 0.5;
/// Half a symbol has more lines that lie this close to the one before.
const MANY: usize = 16;

#[derive(Default)]
pub(super) struct Hatching {
    last: Option<Line>,
    close_lines: usize,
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
                self.close_lines += usize::from(is_close(last) || is_close(last.reversed()));
            }
        }
    }

    pub fn is_found(&self) -> bool {
        self.close_lines >= MANY
    }
}
