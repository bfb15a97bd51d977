//! A page's colours, in cells of several pixels. That is fine enough to tell two papers apart.

use crate::decode::geometry::Point;

/// Empty for a page without colour.
#[derive(Clone, Default)]
pub(crate) struct Chroma {
    /// Row by row: each cell's brightness, and by how much its blue and its red exceed that.
    pub cells: Vec<[i16; 3]>,
    pub columns: usize,
    /// A cell's width and height in pixels.
    pub size: [usize; 2],
}

impl Chroma {
    pub(in crate::decode) fn at(&self, Point { x, y }: Point) -> Option<[f32; 3]> {
        let last_row = self.cells.len().checked_div(self.columns)?.checked_sub(1)?;
        let column = (x as usize / self.size[0]).min(self.columns - 1);
        let row = (y as usize / self.size[1]).min(last_row);
        Some(self.cells[row * self.columns + column].map(f32::from))
    }
}
