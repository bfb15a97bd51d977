//! The image at full size, half size, quarter size and so on.

use super::Luma;
use multiversion::multiversion;

/// A smaller image could not hold a symbol that the level before it misses.
const SMALLEST_LONG_SIDE: usize = 80;

pub(super) struct Pyramid<'a> {
    full: Luma<'a>,
    reduced: Vec<Vec<u8>>,
}

impl<'a> Pyramid<'a> {
    pub fn new(full: Luma<'a>) -> Self {
        let mut pyramid = Self { full, reduced: Vec::new() };
        loop {
            let last = pyramid.level(pyramid.reduced.len());
            let (short, long) = (last.width.min(last.height), last.width.max(last.height));
            if long < 2 * SMALLEST_LONG_SIDE || short < 16 {
                return pyramid;
            }
            let half = halve(last);
            pyramid.reduced.push(half);
        }
    }

    pub fn depth(&self) -> usize {
        self.reduced.len() + 1
    }

    /// The image reduced by two to the power of `level`.
    pub fn level(&self, level: usize) -> Luma<'_> {
        let Some(index) = level.checked_sub(1) else { return self.full };
        let (width, height) = (self.full.width >> level, self.full.height >> level);
        Luma { pixels: &self.reduced[index], width, height }
    }

    /// The smallest image that still has detail for samples `step` pixels apart, and its scale.
    pub fn for_step(&self, step: f32) -> (Luma<'_>, f32) {
        let level = ((1.4 * step).log2().max(0.0) as usize).min(self.reduced.len());
        (self.level(level), 0.5_f32.powi(level as i32))
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn halve(image: Luma<'_>) -> Vec<u8> {
    let (width, height) = (image.width / 2, image.height / 2);
    let mut half = vec![0; width * height];
    for (y, row) in half.chunks_exact_mut(width).enumerate() {
        let upper = image.row(2 * y).as_chunks::<2>().0;
        let lower = image.row(2 * y + 1).as_chunks::<2>().0;
        for ((out, &a), &b) in row.iter_mut().zip(upper).zip(lower) {
            let (a, b) = (u16::from_le_bytes(a), u16::from_le_bytes(b));
            *out = (((a & 255) + (a >> 8) + (b & 255) + (b >> 8) + 2) >> 2) as u8;
        }
    }
    half
}
