//! Greys along a straight line through the image.

use super::Luma;
use super::Pyramid;
use crate::decode::geometry::Point;
use crate::decode::math::{greater, lesser};
use multiversion::multiversion;
use std::ops::Range;

/// Points interpolated at a time.
const BATCH: usize = 32;
/// A little over four samples a module.
const SAMPLES_A_SYMBOL: f32 = 400.0;
/// Interpolation finds nothing new at finer steps, in pixels.
const FINEST_STEP: f32 = 0.25;

/// The pixels between the samples of a width that was found on a level of the given scale.
pub(in crate::decode) fn step_for(symbol_width: f32, scale: f32) -> f32 {
    (symbol_width / SAMPLES_A_SYMBOL).min(0.6 * scale).max(FINEST_STEP)
}

/// Greys at `count` points, `step` apart and centred on `middle`, and which of them lie on the
/// image. The others are filled with blank paper, for a symbol that is cropped to its bars.
pub(crate) fn cut(
    pyramid: &Pyramid<'_>,
    middle: Point,
    step: Point,
    count: usize,
) -> (Vec<f32>, Range<usize>) {
    let (image, scale) = pyramid.for_step(step.length());
    let (first, step) = ((middle - step * (0.5 * (count as f32 - 1.0))) * scale, step * scale);
    let (from_x, to_x) = within(first.x, step.x, image.width);
    let (from_y, to_y) = within(first.y, step.y, image.height);
    let start = (from_x.max(from_y).ceil() as usize).min(count);
    let end = (to_x.min(to_y).ceil() as usize).clamp(start, count);
    let mut greys = vec![0.0; count + BATCH];
    let batches = &mut greys[start..].as_chunks_mut().0[..(end - start).div_ceil(BATCH)];
    interpolate(image, first + step * start as f32, step, batches);
    greys.truncate(count);
    let near = (end - start) / 8;
    let brightest = |greys: &[f32]| greys.iter().fold(0.0_f32, |a, &b| greater(a, b));
    for (outside, inside) in [(0..start, start..start + near), (end..count, end - near..end)] {
        if !outside.is_empty() {
            let paper = brightest(&greys[inside]);
            greys[outside].fill(paper);
        }
    }
    (greys, start..end)
}

/// The numbers of steps between which a coordinate stays within `0..size`.
fn within(first: f32, step: f32, size: usize) -> (f32, f32) {
    let step = if step == 0.0 { 1e-9 } else { step };
    let (a, b) = (-first / step, (size as f32 - first) / step);
    (a.min(b), a.max(b))
}

/// Bilinear interpolation, with pixel centres at halves, in separate loops that each vectorise.
#[multiversion(targets("x86_64+avx2"))]
fn interpolate(image: Luma<'_>, first: Point, step: Point, batches: &mut [[f32; BATCH]]) {
    // Equal lengths leave one bounds check for each point.
    let lower = &image.pixels[image.width..];
    let upper = &image.pixels[..lower.len()];
    for (batch, greys) in batches.iter_mut().enumerate() {
        let origin = first + step * (batch * BATCH) as f32;
        let (columns, across) = split(origin.x, step.x, image.width);
        let (rows, down) = split(origin.y, step.y, image.height);
        let (mut above, mut below) = ([0_u16; BATCH], [0_u16; BATCH]);
        for i in 0..BATCH {
            let at = rows[i] as usize * image.width + columns[i] as usize;
            let pair = |row: &[u8]| u16::from_le_bytes(row[at..at + 2].as_chunks().0[0]);
            (above[i], below[i]) = (pair(upper), pair(lower));
        }
        for i in 0..BATCH {
            let mix = |pair: u16| {
                let (left, right) = (f32::from(pair & 255), f32::from(pair >> 8));
                left + (right - left) * across[i]
            };
            greys[i] = mix(above[i]) + (mix(below[i]) - mix(above[i])) * down[i];
        }
    }
}

/// The pixel before each of a batch's coordinates, and how far beyond it the coordinate lies.
#[inline(always)]
fn split(first: f32, step: f32, size: usize) -> ([u32; BATCH], [f32; BATCH]) {
    // Adding 2^23 leaves a whole number in the low bits, which vectorises where `as` does not.
    const WHOLE: f32 = 8_388_608.0;
    let (mut pixels, mut fractions) = ([0; BATCH], [0.0; BATCH]);
    let last = (size - 2) as f32;
    for i in 0..BATCH {
        let at = greater(first - 0.5 + step * i as f32, 0.0);
        let pixel = lesser(at.floor(), last);
        (pixels[i], fractions[i]) =
            ((pixel + WHOLE).to_bits() & 0x7F_FFFF, lesser(at - pixel, 1.0));
    }
    (pixels, fractions)
}

/// A line's changes over about two modules, which leaves out slow changes of light and most noise.
pub(in crate::decode) fn detail(line: &[f32]) -> Vec<f32> {
    let gap = (line.len() / 64 + 1).min(line.len());
    line[gap..].iter().zip(line).map(|(after, before)| after - before).collect()
}
