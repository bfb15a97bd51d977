//! Gathers striped cells that touch and run the same way.

use super::tensor::{CELL, Cell};
use crate::decode::pixels::Luma;

/// Cosines of doubled angles: 14 degrees to a neighbour, 20 to the whole patch.
const NEIGHBOUR_AGREEMENT: f32 = 0.88;
const PATCH_AGREEMENT: f32 = 0.76;
/// Blank paper beside the bars has faint stripes too, from compression.
const MAX_STRENGTH_RATIO: f32 = 8.0;

/// The striped cells that no patch has taken yet, by their place.
pub(super) struct FreeCells<'a> {
    /// With an empty border all round.
    grid: Vec<Option<&'a Cell>>,
    columns: usize,
}

impl<'a> FreeCells<'a> {
    pub fn new(cells: &'a [Cell], image: Luma<'_>) -> Self {
        let columns = image.width / CELL + 2;
        let mut free = Self { grid: vec![None; columns * (image.height / CELL + 2)], columns };
        for cell in cells {
            let place = free.place(*cell);
            free.grid[place] = Some(cell);
        }
        free
    }

    fn place(&self, cell: Cell) -> usize {
        (cell.row as usize + 1) * self.columns + cell.column as usize + 1
    }

    /// Gives whether the cell was free.
    pub fn take(&mut self, cell: Cell) -> bool {
        let place = self.place(cell);
        self.grid[place].take().is_some()
    }

    /// The places of the eight cells around one, row by row.
    fn around(&self, cell: Cell) -> [usize; 8] {
        let here = self.place(cell);
        let (above, below) = (here - self.columns, here + self.columns);
        [above - 1, above, above + 1, here - 1, here + 1, below - 1, below, below + 1]
    }
}

/// Collects the cells that touch `seed`, directly or not, and run the same way.
pub(super) fn grow(seed: Cell, free: &mut FreeCells<'_>, members: &mut Vec<Cell>) {
    members.clear();
    members.push(seed);
    let (mut sum, mut next) = (seed.direction * seed.coherence, 0);
    while let Some(&here) = members.get(next) {
        next += 1;
        let overall = sum.unit();
        let belongs = |cell: &mut &Cell| {
            (cell.strength * MAX_STRENGTH_RATIO >= here.strength)
                & (here.strength * MAX_STRENGTH_RATIO >= cell.strength)
                & (cell.direction.dot(here.direction) > NEIGHBOUR_AGREEMENT)
                & (cell.direction.dot(overall) > PATCH_AGREEMENT)
        };
        for place in free.around(here) {
            if let Some(&cell) = free.grid[place].take_if(belongs) {
                members.push(cell);
                sum = sum + cell.direction * cell.coherence;
            }
        }
    }
}
