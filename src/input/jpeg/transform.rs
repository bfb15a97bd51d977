//! The inverse cosine transform, done along rows as each coefficient arrives, and down columns
//! at the end. That way no block needs transposing.
//!
//! It counts in sixteenths of a grey level, in 16 bits. Only damaged data can overflow them.

use std::array::from_fn;
use std::f32::consts::{FRAC_1_SQRT_2, PI};

const FRACTION_BITS: u32 = 4;
/// Mid-grey, half a level for rounding, and a little for what [`scale`] cuts off.
const OFFSET: i16 = (128 << FRACTION_BITS) + 10;

/// Blocks side by side, which are finished together because long loops vectorise well.
pub(super) const TILE_BLOCKS: usize = 32;
pub(super) const TILE_WIDTH: usize = 8 * TILE_BLOCKS;

/// For each vertical frequency, its size in each column.
#[repr(align(64))]
pub(super) struct Tile([[i16; TILE_WIDTH]; 8]);

impl Tile {
    pub const EMPTY: Self = Self([[0; TILE_WIDTH]; 8]);
}

/// A row of pixels, tile by tile.
pub(super) type Row = Vec<[u8; TILE_WIDTH]>;

/// A frequency's share of eight samples, in 65536ths.
type Wave = [i16; 8];

/// What one coefficient stands for.
#[repr(align(32))]
struct Basis {
    across: Wave,
    step: i16,
    /// The vertical frequency.
    down: u8,
}

pub(super) struct Transform {
    waves: [Wave; 8],
    /// In zigzag order.
    bases: [Basis; 64],
}

#[inline(always)]
fn scale(value: i16, share: i16) -> i16 {
    ((i32::from(value) * i32::from(share)) >> 16) as i16
}

impl Transform {
    pub fn new(quantiser: &[u8; 64]) -> Self {
        let share = |f: usize, x: usize| match f {
            0 => 0.5 * FRAC_1_SQRT_2,
            _ => 0.5 * ((2 * x + 1) as f32 * f as f32 * PI / 16.0).cos(),
        };
        let waves: [Wave; 8] = from_fn(|f| from_fn(|x| (65536.0 * share(f, x)).round() as i16));
        let mut zigzag: [(usize, usize); 64] = from_fn(|i| (i % 8, i / 8));
        zigzag.sort_by_key(|&(across, down)| {
            (across + down, if (across + down) % 2 == 0 { across } else { down })
        });
        let bases = from_fn(|place| Basis {
            across: waves[zigzag[place].0],
            step: i16::from(quantiser[place]) << FRACTION_BITS,
            down: zigzag[place].1 as u8,
        });
        Self { waves, bases }
    }

    /// Adds a coefficient to the `block`th block of a tile.
    #[inline(always)]
    pub fn add(&self, tile: &mut Tile, block: usize, place: usize, value: i16) {
        let basis = &self.bases[place % 64];
        let row =
            &mut tile.0[usize::from(basis.down) % 8].as_chunks_mut::<8>().0[block % TILE_BLOCKS];
        let size = value.wrapping_mul(basis.step);
        *row = from_fn(|x| row[x].wrapping_add(scale(size, basis.across[x])));
    }

    /// Writes a tile into eight rows, as the `column`th of them, and empties it.
    #[inline(always)]
    pub fn finish(&self, tile: &mut Tile, rows: &mut [Row; 8], column: usize) {
        let grey = |level: i16| (level >> FRACTION_BITS).clamp(0, 255) as u8;
        let (upper, lower) = rows.split_at_mut(4);
        for (y, (top, bottom)) in upper.iter_mut().zip(lower.iter_mut().rev()).enumerate() {
            let (top, bottom) = (&mut top[column], &mut bottom[column]);
            let shares = self.waves.map(|wave| wave[y]);
            for x in 0..TILE_WIDTH {
                let term = |f: usize| scale(tile.0[f][x], shares[f]);
                let sum = |f: usize| {
                    term(f)
                        .wrapping_add(term(f + 2))
                        .wrapping_add(term(f + 4))
                        .wrapping_add(term(f + 6))
                };
                // Even waves are the same from either end, and odd ones opposite.
                let (even, odd) = (sum(0).wrapping_add(OFFSET), sum(1));
                (top[x], bottom[x]) = (grey(even.wrapping_add(odd)), grey(even.wrapping_sub(odd)));
            }
        }
        *tile = Tile::EMPTY;
    }
}
