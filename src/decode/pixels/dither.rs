//! Copiers and faxes render a tint as loose black and white dots, which drown the bars' direction.

use super::Luma;
use multiversion::multiversion;

/// One in this many rows is looked at, in stretches of this length.
const ROW_STRIDE: usize = 16;
const STRETCH: usize = 64;
/// A stretch is dithered if this many pixels differ in full from both neighbours and the one below.
const MIN_LONE_PIXELS: u8 = 8;
const FULL_STEP: u8 = 200;
/// The smallest symbol covers more stretches than this.
const MIN_STRETCHES: usize = 8;

/// Whether any part of the image as large as a symbol is dithered.
#[multiversion(targets("x86_64+avx2"))]
pub(in crate::decode) fn is_dithered(image: Luma<'_>) -> bool {
    let mut stretches = 0;
    for y in (0..image.height.saturating_sub(1)).step_by(ROW_STRIDE) {
        let (row, below) = (image.row(y), image.row(y + 1));
        let stretches_from = |row, x: usize| {
            <[u8]>::as_chunks::<STRETCH>(<[u8]>::get(row, x..).unwrap_or_default()).0
        };
        let sides = stretches_from(row, 0).iter().zip(stretches_from(row, 2));
        for ((here, below), (left, right)) in
            stretches_from(row, 1).iter().zip(stretches_from(below, 1)).zip(sides)
        {
            let mut lone = 0_u8;
            for x in 0..STRETCH {
                let step =
                    |other: u8| here[x].saturating_sub(other) | other.saturating_sub(here[x]);
                lone = lone.wrapping_add(u8::from(
                    step(left[x]).min(step(right[x])).min(step(below[x])) > FULL_STEP,
                ));
            }
            stretches += usize::from(lone >= MIN_LONE_PIXELS);
        }
    }
    stretches >= MIN_STRETCHES
}

/// A copy under a small bell, which turns the dots back into greys.
#[multiversion(targets("x86_64+avx2"))]
pub(in crate::decode) fn smooth(image: Luma<'_>) -> Vec<u8> {
    let bell = |a: u16, b: u16, c: u16| a + 2 * b + c;
    let (mut smooth, mut columns) = (image.pixels.to_vec(), vec![0; image.width]);
    for (y, out) in smooth.chunks_exact_mut(image.width).enumerate() {
        let [above, row, below] =
            [y.saturating_sub(1), y, (y + 1).min(image.height - 1)].map(|y| image.row(y));
        for (((column, &a), &b), &c) in columns.iter_mut().zip(above).zip(row).zip(below) {
            *column = bell(a.into(), b.into(), c.into());
        }
        for (out, near) in out[1..].iter_mut().zip(columns.windows(3)) {
            *out = (bell(near[0], near[1], near[2]) / 16) as u8;
        }
    }
    smooth
}
