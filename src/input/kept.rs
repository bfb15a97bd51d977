//! What a page keeps of its colours, so that a second look at one place needs no second decoding.

use super::jpeg;
use crate::Luma;
use crate::colour::{Channel, Converter, Layout, Window};

/// A page that comes in pieces is copied only up to this many pixels. A large scan's memory matters
/// more, and its symbols are seldom weak.
const MAX_COPIED_PIXELS: usize = 4_000_000;

#[derive(Default)]
pub(super) enum Kept {
    #[default]
    Nothing,
    Samples(Layout, Vec<u8>),
    /// The file, whose colours have been skipped so far.
    Jpeg(Vec<u8>),
}

impl Kept {
    /// Copies the piece that starts at pixel `start` of so many `pixels`, if the pieces come in
    /// order.
    pub fn add(&mut self, start: usize, pixels: usize, layout: Layout, piece: &[u8]) {
        if start == 0 && layout.samples() >= 3 && pixels <= MAX_COPIED_PIXELS {
            *self = Self::Samples(layout, Vec::with_capacity(pixels * layout.samples()));
        }
        match self {
            Self::Samples(own, all) if *own == layout && all.len() == start * layout.samples() => {
                all.extend_from_slice(piece);
            }
            _ => *self = Self::Nothing,
        }
    }

    /// The red and the blue of a window, row by row, if enough was kept.
    pub fn red_and_blue(&self, luma: Luma<'_>, window: &Window) -> Option<[Vec<u8>; 2]> {
        let Window { columns, rows } = window;
        let mut planes = [0; 2].map(|_| vec![0; columns.len() * rows.len()]);
        match self {
            Self::Nothing => return None,
            Self::Samples(layout, all) => {
                for (plane, channel) in planes.iter_mut().zip([Channel::Red, Channel::Blue]) {
                    let (mut converter, size) = (Converter::new(channel), layout.samples());
                    for (y, greys) in rows.clone().zip(plane.chunks_mut(columns.len())) {
                        let start = (y * luma.width + columns.start) * size;
                        let samples = all.get(start..start + columns.len() * size)?;
                        converter.convert(*layout, samples, greys);
                    }
                }
            }
            Self::Jpeg(bytes) => {
                let [blue, red] = jpeg::window::differences(bytes, window)?;
                for (plane, difference) in planes.iter_mut().zip([red, blue]) {
                    for (y, greys) in rows.clone().zip(plane.chunks_mut(columns.len())) {
                        greys.copy_from_slice(&luma.row(y)[columns.clone()]);
                        difference.add_to(greys, columns.start, y);
                    }
                }
            }
        }
        Some(planes)
    }
}
