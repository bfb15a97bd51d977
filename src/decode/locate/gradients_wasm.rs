//! What `gradients.rs` does, for WebAssembly. There the compiler does not find the instruction
//! that multiplies and adds neighbours, and without it this stage takes three times as long.

use super::tensor::{CELL, RUN};
use std::arch::wasm32::{
    f32x4_convert_i32x4, f32x4_extract_lane, i16x8_sub, i32x4_add, i32x4_dot_i16x8, i32x4_shuffle,
    i32x4_splat, u16x8_extend_low_u8x16, u64x2_splat, v128,
};

pub(super) struct Gradients;

impl Gradients {
    pub fn new() -> Self {
        Self
    }

    #[inline(always)]
    pub fn sums(&mut self, lines: [&[u8]; CELL + 1]) -> [[f32; RUN]; 3] {
        let count = (lines[0].len() / CELL).min(RUN);
        let lines = lines.map(|line| &line[..=count * CELL]);
        let mut cells = [[0.0; RUN]; 3];
        for cell in 0..count {
            let load = |line: usize| {
                let pixels = &lines[line][cell * CELL..][..=CELL];
                (widen(pixels), widen(&pixels[1..]))
            };
            let ([mut ff, mut rr, mut fr], mut upper) = ([i32x4_splat(0); 3], load(0));
            for line in 1..=CELL {
                let lower = load(line);
                let (falling, rising) = (i16x8_sub(lower.1, upper.0), i16x8_sub(upper.1, lower.0));
                ff = i32x4_add(ff, i32x4_dot_i16x8(falling, falling));
                rr = i32x4_add(rr, i32x4_dot_i16x8(rising, rising));
                fr = i32x4_add(fr, i32x4_dot_i16x8(falling, rising));
                upper = lower;
            }
            let totals = f32x4_convert_i32x4(add_pairs(add_pairs(ff, rr), add_pairs(fr, fr)));
            cells[0][cell] = f32x4_extract_lane::<0>(totals);
            cells[1][cell] = f32x4_extract_lane::<1>(totals);
            cells[2][cell] = f32x4_extract_lane::<2>(totals);
        }
        cells
    }
}

/// The first eight pixels, each in a lane of 16 bits.
#[inline(always)]
fn widen(pixels: &[u8]) -> v128 {
    u16x8_extend_low_u8x16(u64x2_splat(u64::from_le_bytes(pixels.as_chunks().0[0])))
}

/// The sums of neighbouring lanes: two from `a`, and then two from `b`.
#[inline(always)]
fn add_pairs(a: v128, b: v128) -> v128 {
    i32x4_add(i32x4_shuffle::<0, 2, 4, 6>(a, b), i32x4_shuffle::<1, 3, 5, 7>(a, b))
}
