//! Which small cells of an image are striped, and in which direction (the structure tensor).

use crate::decode::geometry::Point;
use crate::decode::pixels::Luma;
use multiversion::multiversion;

/// The side of a cell in pixels.
pub(in crate::decode) const CELL: usize = 8;
/// Gradients weaker than about one grey level a pixel are paper grain.
const MIN_ENERGY: f32 = (CELL * CELL) as f32 * 4.0;
/// Bars come near 1, print and texture stay mostly below a half.
const MIN_COHERENCE: f32 = 0.72;

#[derive(Clone, Copy)]
pub(in crate::decode) struct Cell {
    /// The gradient's direction with its angle doubled, so that both edges of a bar agree.
    /// Its length is the coherence.
    pub direction: Point,
    /// The gradient's typical size; zero where the cell is not striped.
    pub strength: f32,
}

pub(in crate::decode) struct Grid {
    pub cells: Vec<Cell>,
    pub columns: usize,
    pub rows: usize,
}

#[multiversion(targets("x86_64+avx2"))]
pub(in crate::decode) fn measure(image: Luma<'_>) -> Grid {
    let columns = image.width.saturating_sub(1) / CELL;
    let rows = if columns == 0 { 0 } else { image.height.saturating_sub(1) / CELL };
    let mut cells = Vec::with_capacity(columns * rows);
    let width = columns * CELL;
    // The two diagonal differences of each 2x2 block, a cell's 64 side by side.
    let mut falling = vec![[[0_i16; CELL]; CELL]; columns];
    let mut rising = falling.clone();
    for row in 0..rows {
        for line in 0..CELL {
            let (upper, lower) = (image.row(row * CELL + line), image.row(row * CELL + line + 1));
            subtract(&lower[1..=width], &upper[..width], line, &mut falling);
            subtract(&upper[1..=width], &lower[..width], line, &mut rising);
        }
        for (falling, rising) in falling.iter().zip(&rising) {
            cells.push(cell(falling.as_flattened(), rising.as_flattened()));
        }
    }
    Grid { cells, columns, rows }
}

#[inline(always)]
fn subtract(a: &[u8], b: &[u8], line: usize, cells: &mut [[[i16; CELL]; CELL]]) {
    for ((cell, a), b) in cells.iter_mut().zip(a.as_chunks::<CELL>().0).zip(b.as_chunks::<CELL>().0)
    {
        cell[line] = std::array::from_fn(|i| i16::from(a[i]) - i16::from(b[i]));
    }
}

#[inline(always)]
fn cell(falling: &[i16], rising: &[i16]) -> Cell {
    let product = |a: &[i16], b: &[i16]| {
        a.iter().zip(b).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum::<i32>() as f32
    };
    let (ff, rr, fr) =
        (product(falling, falling), product(rising, rising), product(falling, rising));
    let (energy, direction) = (ff + rr, Point { x: 2.0 * fr, y: ff - rr });
    if energy < MIN_ENERGY || direction.dot(direction) < (MIN_COHERENCE * energy).powi(2) {
        return Cell { direction: Point::default(), strength: 0.0 };
    }
    Cell { direction: direction * (1.0 / energy), strength: energy.sqrt() / CELL as f32 }
}
