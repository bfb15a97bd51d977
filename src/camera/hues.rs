//! A frame's colours, as coarsely as the reader needs them to tell two papers apart.

use crate::decode::Chroma;

/// The side of a cell, in pixels. Its middle row stands for all of it.
const CELL: usize = 8;

/// `at` gives a pixel's brightness, and by how much its blue and its red exceed that.
pub(super) fn sample(width: usize, height: usize, at: impl Fn(usize, usize) -> [i16; 3]) -> Chroma {
    let (columns, rows) = (width / CELL, height / CELL);
    let cell = |index: usize| {
        let (left, y) = (index % columns * CELL, index / columns * CELL + CELL / 2);
        let add = |sum: [i16; 3], pixel: [i16; 3]| [0, 1, 2].map(|part| sum[part] + pixel[part]);
        (left..left + CELL).map(|x| at(x, y)).fold([0; 3], add).map(|sum| sum / CELL as i16)
    };
    Chroma { cells: (0..columns * rows).map(cell).collect(), columns, size: [CELL; 2] }
}

/// Video scales the two differences down to fit a byte each.
pub(super) fn of_yuv([luma, blue, red]: [u8; 3]) -> [i16; 3] {
    let difference = |stored: u8, scale: i16| (i16::from(stored) - 128) * scale / 32;
    [luma.into(), difference(blue, 57), difference(red, 45)]
}

pub(super) fn of_rgb(luma: u8, red: u8, blue: u8) -> [i16; 3] {
    let luma = i16::from(luma);
    [luma, i16::from(blue) - luma, i16::from(red) - luma]
}
