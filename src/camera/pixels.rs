//! A camera's raw buffer to luma.

use super::Frame;
use super::mode::{Buffer, Encoding};
use crate::input::{Channel, Converter, Layout, catch_panics, jpeg};
use std::time::Duration;

/// Gives `None` for a corrupt frame.
pub(super) fn to_frame(buffer: &Buffer, time: Duration) -> Option<Frame> {
    let Buffer { bytes, mode, stride } = buffer;
    let (width, height) = (mode.width as usize, mode.height as usize);
    if mode.encoding == Encoding::Mjpeg {
        let page = catch_panics(|| jpeg::decode(bytes, Channel::Luma))
            .ok()?
            .ok()
            .filter(|page| page.flaw.is_none())?;
        return Some(Frame {
            pixels: page.luma().pixels.to_vec(),
            width: page.width,
            height: page.height,
            time,
        });
    }
    // macOS can mislabel a frame, but its length tells.
    let by_length = [Encoding::Nv12, Encoding::Yuyv, Encoding::Rgb].into_iter().find(|&kind| {
        let (size, rows) = shape(kind, height);
        cfg!(target_os = "macos") && bytes.len() == width * size * rows
    });
    let (size, rows) = shape(by_length.unwrap_or(mode.encoding), height);
    // Where the stride is not told, a buffer that divides evenly into longer rows has padded ones.
    let padded = bytes.len().checked_div(rows).filter(|stride| stride * rows == bytes.len());
    let stride = stride.or(padded).unwrap_or(0).max(width * size);
    if width == 0 || height == 0 || bytes.len() < stride * height {
        return None;
    }
    let (mut pixels, mut converter) = (vec![0; width * height], Converter::new(Channel::Luma));
    for (greys, row) in pixels.chunks_exact_mut(width).zip(bytes.chunks_exact(stride)) {
        match size {
            1 => greys.copy_from_slice(&row[..width]),
            2 => {
                greys.iter_mut().zip(row.as_chunks().0).for_each(|(grey, &[luma, _])| *grey = luma)
            }
            // Blue and red may be swapped, which matters little to a barcode.
            _ => converter.convert(Layout::Rgb, row, greys),
        }
    }
    Some(Frame { pixels, width, height, time })
}

/// The bytes a pixel in the first plane, and the rows in all planes.
fn shape(encoding: Encoding, height: usize) -> (usize, usize) {
    match encoding {
        Encoding::Nv12 => (1, height + height.div_ceil(2)),
        Encoding::Yuyv => (2, height),
        Encoding::Rgb | Encoding::Bgr | Encoding::Mjpeg => (3, height),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::camera::mode::Mode;

    fn greys(bytes: &[u8], encoding: Encoding, stride: Option<usize>) -> Option<Vec<u8>> {
        let mode = Mode { width: 2, height: 2, encoding, rate: (30, 1) };
        to_frame(&Buffer { bytes: bytes.into(), mode, stride }, Duration::ZERO)
            .map(|frame| frame.pixels)
    }

    #[test]
    fn padded_rows_are_skipped_and_short_buffers_refused() {
        let padded = [1, 0, 2, 0, 9, 9, 9, 9, 3, 0, 4, 0, 9, 9, 9, 9];
        assert_eq!(greys(&padded, Encoding::Yuyv, None), Some(vec![1, 2, 3, 4]));
        assert_eq!(greys(&padded, Encoding::Nv12, Some(8)), Some(vec![1, 0, 3, 0]));
        assert_eq!(greys(&padded[..7], Encoding::Yuyv, None), None);
        assert_eq!(greys(&padded, Encoding::Mjpeg, None), None);
    }
}
