//! A camera's raw buffer to luma and coarse colours.

use super::mode::{Buffer, Encoding};
use super::{Frame, hues};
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
            chroma: page.chroma.clone(),
            time,
        });
    }
    // macOS can mislabel a frame, but its length tells.
    let by_length = [Encoding::Nv12, Encoding::Yuyv, Encoding::Rgb].into_iter().find(|&kind| {
        let (size, rows) = shape(kind, height);
        cfg!(target_os = "macos") && bytes.len() == width * size * rows
    });
    let encoding = by_length.unwrap_or(mode.encoding);
    let (size, rows) = shape(encoding, height);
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
    // A short buffer may lack the second plane, which is then taken to be grey.
    let byte = |row: usize, at: usize| bytes.get(row * stride + at).copied().unwrap_or(128);
    let chroma = hues::sample(width, height, |x, y| {
        let (luma, pair) = (pixels[y * width + x], x / 2 * 2);
        match encoding {
            Encoding::Nv12 => {
                hues::of_yuv([luma, byte(height + y / 2, pair), byte(height + y / 2, pair + 1)])
            }
            Encoding::Yuyv => hues::of_yuv([luma, byte(y, 2 * pair + 1), byte(y, 2 * pair + 3)]),
            Encoding::Bgr => hues::of_rgb(luma, byte(y, 3 * x + 2), byte(y, 3 * x)),
            Encoding::Rgb | Encoding::Mjpeg => {
                hues::of_rgb(luma, byte(y, 3 * x), byte(y, 3 * x + 2))
            }
        }
    });
    Some(Frame { pixels, width, height, chroma, time })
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
    fn every_raw_encoding_keeps_the_colour_of_the_paper() {
        let nv12 = [vec![140; 64], [156, 100].repeat(16)].concat();
        for (encoding, bytes) in [
            (Encoding::Nv12, nv12),
            (Encoding::Yuyv, [140, 156, 140, 100].repeat(32)),
            (Encoding::Rgb, [101, 150, 190].repeat(64)),
        ] {
            let mode = Mode { width: 8, height: 8, encoding, rate: (30, 1) };
            let frame = to_frame(&Buffer { bytes, mode, stride: None }, Duration::ZERO).unwrap();
            let [_, blue, red] = frame.chroma.cells[0];
            assert!((48..53).contains(&blue) && (-41..-36).contains(&red), "{blue} {red}");
        }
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
