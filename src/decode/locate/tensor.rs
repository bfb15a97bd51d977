//! Which small cells of an image are striped, and in which direction (the structure tensor).

use super::gradients::Gradients;
use crate::decode::geometry::Point;
use crate::decode::pixels::Luma;
use multiversion::multiversion;

/// The side of a cell in pixels.
pub(in crate::decode) const CELL: usize = 8;
/// Gradients weaker than about one grey level a pixel are paper grain.
const MIN_ENERGY: f32 = (CELL * CELL) as f32 * 4.0;
/// Cells side by side that are measured together.
pub(super) const RUN: usize = 16;

/// A striped cell.
#[derive(Clone, Copy)]
pub(in crate::decode) struct Cell {
    pub column: u32,
    pub row: u32,
    /// The gradient's direction with its angle doubled, so that both edges of a bar agree.
    pub direction: Point,
    /// How nearly all its gradients have that direction, from 0 to 1.
    pub coherence: f32,
    /// The gradient's typical size.
    pub strength: f32,
}

/// The cells of an image that are at least so coherent, row by row.
#[multiversion(targets("x86_64+avx2"))]
pub(in crate::decode) fn measure(image: Luma<'_>, min_coherence: f32) -> Vec<Cell> {
    let [columns, rows] = [image.width, image.height].map(|size| size.saturating_sub(1) / CELL);
    let mut cells = Vec::new();
    let mut gradients = Gradients::new();
    for row in 0..rows {
        for first in (0..columns).step_by(RUN) {
            let count = RUN.min(columns - first);
            let pixels = |line| &image.row(row * CELL + line)[first * CELL..][..=count * CELL];
            // Much of a drawn or black-and-white page is blank.
            if (0..=CELL).all(|line| is_white(pixels(line))) {
                continue;
            }
            let [ff, rr, fr] = gradients.sums(std::array::from_fn(pixels));
            let mut striped = 0_u32;
            for i in 0..RUN {
                let (energy, direction) = tensor(ff[i], rr[i], fr[i]);
                let is_coherent = direction.dot(direction) >= (min_coherence * energy).powi(2);
                striped |= u32::from((energy >= MIN_ENERGY) & is_coherent & (i < count)) << i;
            }
            while striped != 0 {
                let i = striped.trailing_zeros() as usize;
                striped &= striped - 1;
                let (energy, direction) = tensor(ff[i], rr[i], fr[i]);
                cells.push(Cell {
                    column: (first + i) as u32,
                    row: row as u32,
                    direction: direction.unit(),
                    coherence: direction.length() / energy,
                    strength: energy.sqrt() / CELL as f32,
                });
            }
        }
    }
    cells
}

#[inline(always)]
fn is_white(pixels: &[u8]) -> bool {
    pixels[0] == 255 && pixels[1..].iter().fold(255, |all, pixel| all & pixel) == 255
}

/// A cell's energy, and the part of it that has one direction.
#[inline(always)]
fn tensor(ff: f32, rr: f32, fr: f32) -> (f32, Point) {
    (ff + rr, Point { x: 2.0 * fr, y: ff - rr })
}
