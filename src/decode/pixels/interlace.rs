//! A video camera takes its odd and even rows at different times, so a moving symbol shows twice.

use super::Luma;
use crate::decode::Corners;

/// In a combed picture neighbouring rows differ this much more than rows two apart. In any other
/// they differ less.
const MIN_COMBING: f32 = 1.3;

/// Whether rows (0) or, in a picture that was turned since, columns (1) alternate within some
/// corners.
pub(in crate::decode) fn combed_axis(image: Luma<'_>, corners: &Corners) -> Option<usize> {
    let [xs, ys] = [(0, image.width), (1, image.height)].map(|(axis, size)| {
        let places =
            corners.map(|corner| (corner[axis].max(0) as usize).min(size.saturating_sub(2)));
        places.into_iter().min().unwrap_or(0)..places.into_iter().max().unwrap_or(0)
    });
    let change = |stride: usize| -> f32 {
        let places = ys
            .clone()
            .step_by(3)
            .flat_map(|y| xs.clone().step_by(3).map(move |x| y * image.width + x));
        places.map(|at| f32::from(image.pixels[at].abs_diff(image.pixels[at + stride]))).sum()
    };
    [image.width, 1]
        .into_iter()
        .position(|stride| change(stride) > MIN_COMBING * change(2 * stride))
}

/// A copy in which each odd row, or column, is the mean of its neighbours.
pub(in crate::decode) fn one_field(image: Luma<'_>, axis: usize) -> Vec<u8> {
    let (stride, mut field) = (if axis == 0 { image.width } else { 1 }, image.pixels.to_vec());
    for (y, row) in field.chunks_exact_mut(image.width).enumerate() {
        for (x, grey) in row.iter_mut().enumerate().filter(|(x, _)| [y, *x][axis] % 2 == 1) {
            let at = y * image.width + x;
            let before = image.pixels[at - stride];
            *grey = before.midpoint(*image.pixels.get(at + stride).unwrap_or(&before));
        }
    }
    field
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_combed_picture_is_taken_apart() {
        let stripes =
            |shift: usize| -> Vec<u8> {
                (0..1600)
                    .map(|at| {
                        if ((at % 40 + at / 40 % 2 * shift) / 5).is_multiple_of(2) {
                            0
                        } else {
                            200
                        }
                    })
                    .collect()
            };
        let (still, moved, corners) =
            (stripes(0), stripes(3), [[0, 0], [40, 0], [40, 40], [0, 40]]);
        let image = |pixels| Luma { pixels, width: 40, height: 40 };
        assert_eq!(
            [&still[..], &moved].map(|pixels| combed_axis(image(pixels), &corners)),
            [None, Some(0)]
        );
        assert_eq!(one_field(image(&moved), 0), still);
    }
}
