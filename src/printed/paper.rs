//! The paper behind the print: a grey image with all that is thin and dark taken out.

use crate::Luma;
use multiversion::multiversion;

/// The image closed with a square of nine pixels. Unlike a blur, that keeps the edge of a label
/// or a shadow where it is.
pub(super) fn behind(image: Luma<'_>) -> Vec<u8> {
    let (mut first, mut second) = (vec![0; image.pixels.len()], vec![0; image.pixels.len()]);
    spread::<true>(image, 1, &mut first);
    spread::<true>(Luma { pixels: &first, ..image }, 3, &mut second);
    spread::<false>(Luma { pixels: &second, ..image }, 1, &mut first);
    spread::<false>(Luma { pixels: &first, ..image }, 3, &mut second);
    second
}

/// Gives each pixel the lightest, or darkest, of itself and the eight that lie `reach` away.
#[multiversion(targets("x86_64+avx2"))]
fn spread<const LIGHTEST: bool>(image: Luma<'_>, reach: usize, out: &mut [u8]) {
    let pick = |out: &mut [u8], [a, b, c]: [&[u8]; 3]| {
        for (((out, &a), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
            *out = if LIGHTEST { a.max(b).max(c) } else { a.min(b).min(c) };
        }
    };
    let mut row = vec![0; image.width + 2 * reach];
    for (y, out) in out.chunks_exact_mut(image.width.max(1)).enumerate() {
        let rows = [y.saturating_sub(reach), y, (y + reach).min(image.height - 1)];
        pick(&mut row[reach..], rows.map(|y| image.row(y)));
        let (left, right) = (row[reach], row[reach + image.width - 1]);
        row[..reach].fill(left);
        row[reach + image.width..].fill(right);
        pick(out, [&row, &row[reach..], &row[2 * reach..]]);
    }
}
