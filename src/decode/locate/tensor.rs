//! Which small cells of an image are striped, and in which direction (the structure tensor).

use crate::decode::geometry::Point;
use crate::decode::math::Aligned;
use crate::decode::pixels::Luma;
use multiversion::multiversion;

/// The side of a cell in pixels.
pub(in crate::decode) const CELL: usize = 8;
/// Gradients weaker than about one grey level a pixel are paper grain.
const MIN_ENERGY: f32 = (CELL * CELL) as f32 * 4.0;
/// Cells side by side that are measured together, in loops that each vectorise.
const RUN: usize = 16;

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

/// The diagonal differences of each 2x2 block, for each line of a run.
type Differences = [[i16; RUN * CELL]; CELL];

/// The cells of an image that are at least so coherent, row by row.
#[multiversion(targets("x86_64+avx2"))]
pub(in crate::decode) fn measure(image: Luma<'_>, min_coherence: f32) -> Vec<Cell> {
    let [columns, rows] = [image.width, image.height].map(|size| size.saturating_sub(1) / CELL);
    let mut cells = Vec::new();
    let Aligned([falling, rising]): &mut Aligned<[Differences; 2]> =
        &mut Aligned([[[0; RUN * CELL]; CELL]; 2]);
    for row in 0..rows {
        for first in (0..columns).step_by(RUN) {
            let count = RUN.min(columns - first);
            let pixels = |line| &image.row(row * CELL + line)[first * CELL..][..=count * CELL];
            // Much of a drawn or black-and-white page is blank.
            if (0..=CELL).all(|line| is_white(pixels(line))) {
                continue;
            }
            for line in 0..CELL {
                let (upper, lower) = (pixels(line), pixels(line + 1));
                subtract(&lower[1..], upper, &mut falling[line]);
                subtract(&upper[1..], lower, &mut rising[line]);
            }
            let [ff, rr, fr] = products(falling, rising);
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

#[inline(always)]
fn subtract(a: &[u8], b: &[u8], differences: &mut [i16; RUN * CELL]) {
    let mut fill = |a: &[u8], b: &[u8]| {
        for ((difference, &a), &b) in differences.iter_mut().zip(a).zip(b) {
            *difference = i16::from(a) - i16::from(b);
        }
    };
    // A whole run has a fixed length, which unrolls.
    match (a.get(..RUN * CELL), b.get(..RUN * CELL)) {
        (Some(a), Some(b)) => fill(a, b),
        _ => fill(a, b),
    }
}

/// For each cell, the sums of falling times falling, rising times rising, and falling times rising.
#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
#[inline(always)]
fn products(falling: &Differences, rising: &Differences) -> [[f32; RUN]; 3] {
    const PAIRS: usize = CELL / 2;
    // Vector units multiply and add neighbours in one step, if the sum then leaves the integers.
    let dot = |a: [i16; 2], b: [i16; 2]| {
        (i32::from(a[0]) * i32::from(b[0]) + i32::from(a[1]) * i32::from(b[1])) as f32
    };
    let mut sums = [[0.0; RUN * PAIRS]; 3];
    let [all_ff, all_rr, all_fr] = &mut sums;
    for pair in 0..RUN * PAIRS {
        let (mut ff, mut rr, mut fr) = (0.0, 0.0, 0.0);
        for line in 0..CELL {
            let (f, r) = (falling[line].as_chunks().0[pair], rising[line].as_chunks().0[pair]);
            (ff, rr, fr) = (ff + dot(f, f), rr + dot(r, r), fr + dot(f, r));
        }
        (all_ff[pair], all_rr[pair], all_fr[pair]) = (ff, rr, fr);
    }
    let mut cells = [[0.0; RUN]; 3];
    for (cell, pairs) in
        cells.as_flattened_mut().iter_mut().zip(sums.as_flattened().as_chunks::<PAIRS>().0)
    {
        *cell = (pairs[0] + pairs[1]) + (pairs[2] + pairs[3]);
    }
    cells
}

/// The same sums. For WebAssembly, the compiler does not find the instruction that multiplies and
/// adds neighbours by itself.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[inline(always)]
fn products(falling: &Differences, rising: &Differences) -> [[f32; RUN]; 3] {
    use std::arch::wasm32::{i16x8, i32x4_add, i32x4_dot_i16x8, i32x4_extract_lane, i32x4_splat};
    let mut cells = [[0.0; RUN]; 3];
    for cell in 0..RUN {
        let load = |line: &[i16; RUN * CELL]| {
            let [a, b, c, d, e, f, g, h] = line.as_chunks().0[cell];
            i16x8(a, b, c, d, e, f, g, h)
        };
        let mut sums = [i32x4_splat(0); 3];
        for (f, r) in falling.iter().map(load).zip(rising.iter().map(load)) {
            for (sum, (a, b)) in sums.iter_mut().zip([(f, f), (r, r), (f, r)]) {
                *sum = i32x4_add(*sum, i32x4_dot_i16x8(a, b));
            }
        }
        for (totals, sum) in cells.iter_mut().zip(sums) {
            let front = i32x4_extract_lane::<0>(sum) + i32x4_extract_lane::<1>(sum);
            let back = i32x4_extract_lane::<2>(sum) + i32x4_extract_lane::<3>(sum);
            totals[cell] = (front + back) as f32;
        }
    }
    cells
}

/// A cell's energy, and the part of it that has one direction.
#[inline(always)]
fn tensor(ff: f32, rr: f32, fr: f32) -> (f32, Point) {
    (ff + rr, Point { x: 2.0 * fr, y: ff - rr })
}
