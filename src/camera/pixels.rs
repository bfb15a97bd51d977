//! A camera's raw buffer to luma.

use super::Frame;
use crate::input::{Channel, Converter, Layout, catch_panics, jpeg};
use nokhwa::utils::{CameraFormat, FrameFormat};
use std::time::Duration;

/// Gives `None` for a corrupt frame.
pub(super) fn to_frame(bytes: &[u8], format: CameraFormat, time: Duration) -> Option<Frame> {
    let (width, height) = (format.width() as usize, format.height() as usize);
    if format.format() == FrameFormat::MJPEG && bytes.starts_with(b"\xFF\xD8") {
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
    let by_length =
        [FrameFormat::NV12, FrameFormat::YUYV, FrameFormat::RAWRGB].into_iter().find(|&kind| {
            cfg!(target_os = "macos")
                && shape(kind, height)
                    .is_some_and(|(size, rows)| bytes.len() == width * size * rows)
        });
    let kind = by_length.unwrap_or(format.format());
    let (size, rows) = shape(kind, height)?;
    // nokhwa hides the stride. A buffer that divides evenly into longer rows has padded ones.
    let padded = bytes.len().checked_div(rows).filter(|stride| stride * rows == bytes.len());
    let stride = padded.unwrap_or(0).max(width * size);
    if width == 0 || bytes.len() < stride * height {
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
fn shape(kind: FrameFormat, height: usize) -> Option<(usize, usize)> {
    match kind {
        FrameFormat::GRAY => Some((1, height)),
        FrameFormat::NV12 => Some((1, height + height.div_ceil(2))),
        FrameFormat::YUYV => Some((2, height)),
        FrameFormat::RAWRGB | FrameFormat::RAWBGR => Some((3, height)),
        FrameFormat::MJPEG => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn greys(bytes: &[u8], kind: FrameFormat) -> Option<Vec<u8>> {
        to_frame(bytes, CameraFormat::new_from(2, 2, kind, 30), Duration::ZERO)
            .map(|frame| frame.pixels)
    }

    #[test]
    fn padded_rows_are_skipped_and_short_buffers_refused() {
        let padded = [1, 0, 2, 0, 9, 9, 9, 9, 3, 0, 4, 0, 9, 9, 9, 9];
        assert_eq!(greys(&padded, FrameFormat::YUYV), Some(vec![1, 2, 3, 4]));
        assert_eq!(greys(&padded[..7], FrameFormat::YUYV), None);
        assert_eq!(greys(&padded, FrameFormat::MJPEG), None);
    }
}
