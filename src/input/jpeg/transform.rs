//! The inverse cosine transform, done along rows as each coefficient arrives, and down columns
//! at the end. That way no block needs transposing.

use std::array::from_fn;
use std::f32::consts::{FRAC_1_SQRT_2, PI};

/// Blocks side by side, which are finished together because long loops vectorise well.
pub(super) const TILE_BLOCKS: usize = 32;
pub(super) const TILE_WIDTH: usize = 8 * TILE_BLOCKS;

/// For each vertical frequency, its size in each column.
#[repr(align(64))]
pub(super) struct Tile([[f32; TILE_WIDTH]; 8]);

impl Tile {
    pub const EMPTY: Self = Self([[0.0; TILE_WIDTH]; 8]);
}

/// A row of pixels, tile by tile.
pub(super) type Row = Vec<[u8; TILE_WIDTH]>;

/// A frequency's share of eight samples.
type Wave = [f32; 8];

#[repr(align(32))]
pub(super) struct Transform {
    /// For each coefficient in zigzag order, its dequantised wave and its vertical frequency.
    across: [Wave; 64],
    down: [u8; 64],
    waves: [Wave; 8],
}

impl Transform {
    pub fn new(quantiser: &[u8; 64]) -> Self {
        let size = |f: usize| if f == 0 { 0.5 * FRAC_1_SQRT_2 } else { 0.5 };
        let waves: [Wave; 8] =
            from_fn(|f| from_fn(|x| size(f) * ((2 * x + 1) as f32 * f as f32 * PI / 16.0).cos()));
        let mut zigzag: [(usize, usize); 64] = from_fn(|i| (i % 8, i / 8));
        zigzag.sort_by_key(|&(across, down)| {
            (across + down, if (across + down) % 2 == 0 { across } else { down })
        });
        let across = from_fn(|k| waves[zigzag[k].0].map(|share| share * f32::from(quantiser[k])));
        Self { across, down: zigzag.map(|(_, down)| down as u8), waves }
    }

    /// Adds a coefficient to the `block`th block of a tile.
    #[inline(always)]
    pub fn add(&self, tile: &mut Tile, block: usize, place: usize, value: i16) {
        let (down, wave) = (usize::from(self.down[place % 64]), &self.across[place % 64]);
        let row = &mut tile.0[down % 8].as_chunks_mut::<8>().0[block % TILE_BLOCKS];
        *row = from_fn(|x| row[x] + f32::from(value) * wave[x]);
    }

    /// Adds a coefficient to a block's levels, for the few blocks that are wanted singly.
    #[inline(always)]
    pub fn add_to_block(&self, block: &mut [[f32; 8]; 8], place: usize, value: i16) {
        let (down, wave) = (usize::from(self.down[place % 64]), &self.across[place % 64]);
        for (row, share) in block.iter_mut().zip(self.waves[down % 8]) {
            *row = from_fn(|x| row[x] + f32::from(value) * share * wave[x]);
        }
    }

    /// Writes a tile into eight rows, as the `column`th of them, and empties it.
    #[inline(always)]
    pub fn finish(&self, tile: &mut Tile, rows: &mut [Row; 8], column: usize) {
        // Adding 1.5 times 2^23 rounds, and leaves the whole number in the low bits.
        const ROUND: f32 = 12_582_912.0;
        let grey = |level: f32| {
            ((level + (ROUND + 128.0)).to_bits() as i32)
                .wrapping_sub(ROUND.to_bits() as i32)
                .clamp(0, 255) as u8
        };
        let (upper, lower) = rows.split_at_mut(4);
        for (y, (top, bottom)) in upper.iter_mut().zip(lower.iter_mut().rev()).enumerate() {
            let (top, bottom) = (&mut top[column], &mut bottom[column]);
            let shares = self.waves.map(|wave| wave[y]);
            for x in 0..TILE_WIDTH {
                let term = |f: usize| shares[f] * tile.0[f][x];
                // Even waves are the same from either end, and odd ones opposite.
                let (even, odd) =
                    (term(0) + term(2) + term(4) + term(6), term(1) + term(3) + term(5) + term(7));
                (top[x], bottom[x]) = (grey(even + odd), grey(even - odd));
            }
        }
        *tile = Tile::EMPTY;
    }
}
