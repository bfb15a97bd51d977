use super::error::{Fault, Result};
use super::kept::Kept;
use super::memory::{self, Reservation};
use crate::colour::{Channel, Converter, Layout, Window, note_hues};
use crate::decode::Chroma;
use crate::{Corners, Luma};
use image::metadata::Orientation;
use std::cell::Cell;

thread_local! {
    /// The last page's buffer. Fresh memory would cost a fifth as much as decoding a JPEG does.
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}
const MAX_SPARE_BYTES: usize = 64 << 20;

/// Tells from a preview of a page whether the page is worth drawing.
pub(crate) type PreviewTest = fn(Luma<'_>) -> bool;

/// What a page is decoded for.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    Pixels,
    /// A page that has to be drawn may be left as a preview.
    Symbols(PreviewTest),
    /// Its pixels, and the text that a PDF shows in them.
    #[cfg(feature = "printed")]
    Letters,
}

/// One page in grey, as the file stores it.
pub(crate) struct Page {
    /// At least as long as the page, and full of an earlier one until it is decoded into.
    buffer: Vec<u8>,
    pub width: usize,
    pub height: usize,
    /// How to turn it for display. Barcodes read at any angle, so only their corners are turned.
    pub orientation: Orientation,
    pub converter: Converter,
    pub chroma: Chroma,
    pub(super) kept: Kept,
    /// Why part of it is missing, if it is.
    pub flaw: Option<Fault>,
    /// Whether it is only the preview that a [`PreviewTest`] turned down.
    pub is_preview: bool,
    /// The text that it shows, if it is a PDF's and that was wanted.
    #[cfg(feature = "printed")]
    pub letters: Vec<super::Letter>,
    _reservation: Reservation,
}

impl Page {
    /// Checks the size, and waits for room for the page and for what its decoder needs besides.
    pub(super) fn new(
        width: u64,
        height: u64,
        scratch_a_pixel: u64,
        channel: Channel,
    ) -> Result<Self> {
        let (width, height) = memory::check_size(width, height)?;
        let pixels = width * height;
        // The reduced copies for locating add a third.
        let reservation = Reservation::new(pixels as u64 * (4 + 3 * scratch_a_pixel) / 3)?;
        let mut buffer = SPARE.take();
        if pixels > MAX_SPARE_BYTES {
            drop(buffer);
            buffer = memory::zeroed(pixels)?;
        } else if buffer.len() < pixels {
            buffer.reserve_exact(pixels - buffer.len());
            buffer.resize(pixels, 0);
        }
        let (orientation, converter) = (Orientation::NoTransforms, Converter::new(channel));
        Ok(Self {
            buffer,
            width,
            height,
            orientation,
            converter,
            chroma: Chroma::default(),
            kept: Kept::Nothing,
            flaw: None,
            is_preview: false,
            #[cfg(feature = "printed")]
            letters: Vec::new(),
            _reservation: reservation,
        })
    }

    pub(super) fn pixels_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[..self.width * self.height]
    }

    /// Converts `samples` into the page, from the pixel at `x` and `y` onwards.
    pub(super) fn put(&mut self, x: usize, y: usize, layout: Layout, samples: &[u8]) {
        self.kept.add(y * self.width + x, self.width * self.height, layout, samples);
        self.convert(x, y, layout, samples);
    }

    /// The same for all of them at once, which are then kept at no cost.
    pub(super) fn put_all(&mut self, layout: Layout, samples: Vec<u8>) {
        self.convert(0, 0, layout, &samples);
        self.kept = Kept::Samples(layout, samples);
    }

    fn convert(&mut self, x: usize, y: usize, layout: Layout, samples: &[u8]) {
        let greys = &mut self.buffer[y * self.width + x..self.width * self.height];
        self.converter.convert(layout, samples, greys);
        note_hues(&mut self.chroma, [self.width, self.height], [x, y], layout, samples);
    }

    /// The red and the blue of a window, unless the page would have to be decoded again for them.
    pub fn red_and_blue(&self, window: &Window) -> Option<[Vec<u8>; 2]> {
        self.kept.red_and_blue(self.luma(), window)
    }

    /// Puts other greys into a window, and makes the rest of the page blank.
    pub fn show_only(&mut self, window: &Window, greys: &[u8]) {
        let (width, pixels) = (self.width, self.pixels_mut());
        pixels.fill(255);
        for (y, row) in window.rows.clone().zip(greys.chunks(window.columns.len())) {
            pixels[y * width..][window.columns.clone()].copy_from_slice(row);
        }
    }

    /// For a page of 16-bit samples: how many bits they really have, if that is far fewer.
    /// Scanners put 10 or 12 into the low ones, which would look black.
    pub(super) fn bits_in_use(&self) -> Option<usize> {
        let brightest = self.luma().pixels.iter().fold(0, |a, &b| a.max(b));
        (brightest < 64).then(|| 16 - brightest.leading_zeros() as usize)
    }

    pub fn luma(&self) -> Luma<'_> {
        Luma {
            pixels: &self.buffer[..self.width * self.height],
            width: self.width,
            height: self.height,
        }
    }

    /// Where a point that a viewer shows lies in the pixels.
    #[cfg(feature = "cli")]
    pub fn as_stored(&self, [x, y]: [i32; 2]) -> [i32; 2] {
        let (width, height) = (self.width as i32, self.height as i32);
        match self.orientation {
            Orientation::NoTransforms => [x, y],
            Orientation::FlipHorizontal => [width - x, y],
            Orientation::Rotate180 => [width - x, height - y],
            Orientation::FlipVertical => [x, height - y],
            Orientation::Rotate90FlipH => [y, x],
            Orientation::Rotate90 => [y, height - x],
            Orientation::Rotate270FlipH => [width - y, height - x],
            Orientation::Rotate270 => [width - y, x],
        }
    }

    /// Moves corners to where a viewer shows them.
    pub fn orient(&self, corners: &mut Corners) {
        for corner in corners {
            let [x, y] = *corner;
            let (right, bottom) = (self.width as i32 - x, self.height as i32 - y);
            *corner = match self.orientation {
                Orientation::NoTransforms => [x, y],
                Orientation::FlipHorizontal => [right, y],
                Orientation::Rotate180 => [right, bottom],
                Orientation::FlipVertical => [x, bottom],
                Orientation::Rotate90FlipH => [y, x],
                Orientation::Rotate90 => [bottom, x],
                Orientation::Rotate270FlipH => [bottom, right],
                Orientation::Rotate270 => [y, right],
            };
        }
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        if self.buffer.len() <= MAX_SPARE_BYTES {
            SPARE.set(std::mem::take(&mut self.buffer));
        }
    }
}
