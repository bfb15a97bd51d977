//! The sums of a run of cells' gradients, in loops that each vectorise.

use super::tensor::{CELL, RUN};
use crate::decode::math::Aligned;

/// The diagonal differences of each 2x2 block, for each line of a run.
type Differences = [[i16; RUN * CELL]; CELL];

/// Room for the differences that fall to the right, and for those that rise.
pub(super) struct Gradients(Aligned<[Differences; 2]>);

impl Gradients {
    pub fn new() -> Self {
        Self(Aligned([[[0; RUN * CELL]; CELL]; 2]))
    }

    /// Returns [`products`] for some cells. `lines` hold their pixels, and one more row and column.
    #[inline(always)]
    pub fn sums(&mut self, lines: [&[u8]; CELL + 1]) -> [[f32; RUN]; 3] {
        let Aligned([falling, rising]) = &mut self.0;
        for line in 0..CELL {
            let (upper, lower) = (lines[line], lines[line + 1]);
            subtract(&lower[1..], upper, &mut falling[line]);
            subtract(&upper[1..], lower, &mut rising[line]);
        }
        products(falling, rising)
    }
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
