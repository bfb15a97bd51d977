//! Rows of stored samples, of any depth and in any number of planes, to 8-bit pixels.

use super::description::{Description, Model};
use crate::colour::Layout;
use crate::input::bits;

pub(super) struct Pixels<'a> {
    image: &'a Description,
    row: Vec<u8>,
}

impl<'a> Pixels<'a> {
    pub fn new(image: &'a Description) -> Self {
        Self { image, row: Vec::new() }
    }

    /// The first `columns` pixels of row `y` of a chunk.
    pub fn row<'b>(
        &'b mut self,
        planes: &'b [Vec<u8>],
        y: usize,
        columns: usize,
    ) -> (Layout, &'b [u8]) {
        let image = self.image;
        let layout = match (&image.model, image.alpha.is_some()) {
            (Model::Grey { .. }, false) => Layout::Grey,
            (Model::Grey { .. }, true) => Layout::GreyAlpha,
            (Model::Rgb, true) => Layout::Rgba,
            (Model::Rgb | Model::Palette(_), _) => Layout::Rgb,
            (Model::Cmyk, _) => Layout::Cmyk,
        };
        let stored = |plane: usize| &planes[plane][y * image.row_bytes()..][..image.row_bytes()];
        let invert = if image.model == (Model::Grey { white_is_zero: true }) { 255 } else { 0 };
        let (size, stride) = (layout.samples(), image.samples / image.planes());
        self.row.clear();
        if let Model::Palette(colours) = &image.model {
            self.row
                .extend((0..columns).flat_map(|x| colours[sample(image, stored(0), x * stride)]));
        } else if image.bits == 8 && stride == size && invert == 0 {
            return (layout, &stored(0)[..columns * size]);
        } else if image.bits == 1 && image.samples == 1 {
            self.row.resize(columns, 0);
            bits::spread(stored(0), invert, &mut self.row);
        } else {
            self.row.resize(columns * size, 0);
            let scale = (255_usize << 16).div_ceil((1 << image.used_bits) - 1);
            for channel in 0..size {
                // Lab's colours lie between its brightness and its alpha.
                let place = match (layout, channel) {
                    (Layout::GreyAlpha, 1) => image.alpha.unwrap_or(1),
                    _ => channel,
                };
                let (bytes, first) =
                    if image.planar { (stored(place), 0) } else { (stored(0), place) };
                let invert = if channel == 0 { invert } else { 0 };
                for (x, out) in self.row[channel..].iter_mut().step_by(size).enumerate() {
                    *out = ((sample(image, bytes, first + x * stride) * scale) >> 16).min(255)
                        as u8
                        ^ invert;
                }
            }
        }
        (layout, &self.row[..columns * size])
    }
}

fn sample(image: &Description, row: &[u8], index: usize) -> usize {
    match image.bits {
        8 => row[index].into(),
        16 if image.little_endian => {
            u16::from_le_bytes([row[2 * index], row[2 * index + 1]]).into()
        }
        bits => {
            let (byte, offset) = (index * bits / 8, index * bits % 8);
            let window =
                (0..3).fold(0, |sum, i| sum << 8 | usize::from(*row.get(byte + i).unwrap_or(&0)));
            window >> (24 - offset - bits) & ((1 << bits) - 1)
        }
    }
}
