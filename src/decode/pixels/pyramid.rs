//! The image at full size, half size, quarter size and so on.

use super::Luma;
use crate::decode::geometry::Point;
use multiversion::multiversion;
use std::cell::Cell;

/// A smaller image could not hold a symbol that the level before it misses.
const SMALLEST_LONG_SIDE: usize = 80;
const SMALLEST_SHORT_SIDE: usize = 8;

thread_local! {
    /// The last pyramid's memory, which costs more to get afresh than to fill.
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}
const MAX_SPARE_BYTES: usize = 24 << 20;

pub(crate) struct Pyramid<'a> {
    full: Luma<'a>,
    /// The reduced images, one after another, and where each starts.
    reduced: Vec<u8>,
    starts: Vec<usize>,
}

impl<'a> Pyramid<'a> {
    pub fn new(full: Luma<'a>) -> Self {
        let (mut reduced, mut starts, mut end) = (SPARE.take(), Vec::new(), 0);
        let needed = full.pixels.len() / 3;
        reduced.reserve_exact(needed.saturating_sub(reduced.len()));
        reduced.resize(reduced.len().max(needed), 0);
        let (mut last, mut free) = (full, reduced.as_mut_slice());
        loop {
            let (width, height) = (last.width / 2, last.height / 2);
            if width.max(height) < SMALLEST_LONG_SIDE || width.min(height) < SMALLEST_SHORT_SIDE {
                return Self { full, reduced, starts };
            }
            let (pixels, rest) = free.split_at_mut(width * height);
            halve(last, pixels);
            starts.push(end);
            end += pixels.len();
            (last, free) = (Luma { pixels, width, height }, rest);
        }
    }

    pub fn depth(&self) -> usize {
        self.starts.len() + 1
    }

    pub(in crate::decode) fn contains(&self, Point { x, y }: Point) -> bool {
        (0.0..self.full.width as f32).contains(&x) && (0.0..self.full.height as f32).contains(&y)
    }

    /// The image reduced by two to the power of `level`.
    pub fn level(&self, level: usize) -> Luma<'_> {
        let Some(index) = level.checked_sub(1) else { return self.full };
        let (width, height) = (self.full.width >> level, self.full.height >> level);
        Luma { pixels: &self.reduced[self.starts[index]..][..width * height], width, height }
    }

    /// The smallest image that still has detail for samples `step` pixels apart, and its scale.
    pub fn for_step(&self, step: f32) -> (Luma<'_>, f32) {
        let level = ((1.4 * step).log2().max(0.0) as usize).min(self.starts.len());
        (self.level(level), 0.5_f32.powi(level as i32))
    }
}

impl Drop for Pyramid<'_> {
    fn drop(&mut self) {
        if self.reduced.len() <= MAX_SPARE_BYTES {
            SPARE.set(std::mem::take(&mut self.reduced));
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn halve(image: Luma<'_>, half: &mut [u8]) {
    let sum = |pair: [u8; 2]| {
        let both = u16::from_le_bytes(pair);
        (both & 255) + (both >> 8)
    };
    // A large image comes from memory faster one row after another than two at once.
    let mut sums = vec![0; image.width / 2];
    for (y, row) in half.chunks_exact_mut(image.width / 2).enumerate() {
        let [upper, lower] = [2 * y, 2 * y + 1].map(|y| image.row(y).as_chunks().0);
        for (above, &pair) in sums.iter_mut().zip(upper) {
            *above = sum(pair);
        }
        for ((out, above), &pair) in row.iter_mut().zip(&sums).zip(lower) {
            *out = ((above + sum(pair) + 2) >> 2) as u8;
        }
    }
}
