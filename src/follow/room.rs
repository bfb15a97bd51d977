//! Which parts of the picture stand still. Shelves and spines do, and need no search.

use crate::decode::{Band, Pyramid};
use std::time::Duration;

/// A cell has this many pixels a side, on the pyramid's level with a quarter of the size.
const CELL: usize = 4;
const LEVEL: usize = 2;
/// A cell has changed if its pixels have by this many greys, and by this share of their variance.
/// A change in all of them alike is the light's.
const NOISE: f32 = 5.0;
const SHARE: f32 = 0.06;

struct Cell {
    /// Its greys less their mean, when it last changed.
    look: [f32; CELL * CELL],
    since: Duration,
}

#[derive(Default)]
pub(super) struct Room {
    cells: Vec<Cell>,
    columns: usize,
    /// The frame's width and height, and a cell's side, in pixels.
    size: [usize; 2],
    side: f32,
}

impl Room {
    /// If the camera has changed the size of its frames, gives how much wider they are.
    pub fn update(&mut self, pyramid: &Pyramid<'_>, now: Duration) -> Option<f32> {
        let (full, level) = (pyramid.level(0), LEVEL.min(pyramid.depth() - 1));
        let (image, before) = (pyramid.level(level), self.size);
        (self.columns, self.size) = (image.width / CELL, [full.width, full.height]);
        self.side = (CELL << level) as f32;
        if before != self.size {
            self.cells.clear();
        }
        for index in 0..self.columns * (image.height / CELL) {
            let (left, top) = (index % self.columns * CELL, index / self.columns * CELL);
            let greys: [f32; CELL * CELL] =
                std::array::from_fn(|at| image.row(top + at / CELL)[left + at % CELL].into());
            let mean = greys.iter().sum::<f32>() / greys.len() as f32;
            let fresh = Cell { look: greys.map(|grey| grey - mean), since: now };
            match self.cells.get_mut(index) {
                Some(cell) if differ(&cell.look, &fresh.look) => *cell = fresh,
                Some(_) => {}
                None => self.cells.push(fresh),
            }
        }
        (before[0] > 0 && before != self.size).then(|| full.width as f32 / before[0] as f32)
    }

    /// Whether next to nothing in the whole picture has changed since then.
    pub fn is_at_rest(&self, then: Duration) -> bool {
        100 * self.cells.iter().filter(|cell| cell.since >= then).count() < self.cells.len()
    }

    /// Whether next to nothing in a band has changed since then.
    pub fn is_still(&self, band: &Band, then: Duration) -> bool {
        let has_changed = |spot: &usize| {
            let [across, along] = [(spot % 12, 12.0), (spot / 12, 3.0)]
                .map(|(at, count)| (at as f32 + 0.5) / count - 0.5);
            let point = band.point(across * band.width, along * band.height);
            let column = ((point.x / self.side) as usize).min(self.columns.saturating_sub(1));
            let cell = self.cells.get((point.y / self.side) as usize * self.columns + column);
            cell.is_some_and(|cell| cell.since >= then)
        };
        (0..36).filter(has_changed).count() < 3
    }
}

fn differ(old: &[f32], new: &[f32]) -> bool {
    let change: f32 = old.iter().zip(new).map(|(old, new)| (new - old).powi(2)).sum();
    let variance: f32 = old.iter().map(|grey| grey * grey).sum();
    change > NOISE * NOISE * old.len() as f32 + SHARE * variance
}
