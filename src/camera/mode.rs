//! What a camera can send, and which of that suits barcodes.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fmt;

/// More pixels than 720p cost time, and a cheap lens has no more detail to give.
const ENOUGH_PIXELS: u32 = 1280 * 720;
/// With fewer frames a second, aiming is a chore.
const SMOOTH_RATE: f32 = 14.0;
const USUAL_RATE: f32 = 30.0;

/// How a frame's bytes are laid out. The best first: compression blurs the bars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(dead_code, reason = "each system has only some of these")]
pub(super) enum Encoding {
    Yuyv,
    Nv12,
    Rgb,
    Bgr,
    Mjpeg,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mode {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) encoding: Encoding,
    /// Frames and the seconds that they take; no frames if the camera does not say.
    pub(super) rate: (u32, u32),
}

impl Mode {
    fn per_second(self) -> Option<f32> {
        let (frames, seconds) = self.rate;
        (frames > 0 && seconds > 0).then(|| frames as f32 / seconds as f32)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let encoding = match self.encoding {
            Encoding::Yuyv => "YUYV",
            Encoding::Nv12 => "NV12",
            Encoding::Rgb => "RAWRGB",
            Encoding::Bgr => "RAWBGR",
            Encoding::Mjpeg => "MJPEG",
        };
        write!(f, "{}x{} {encoding}", self.width, self.height)?;
        match self.per_second() {
            Some(rate) => write!(f, " at {} fps", (rate * 100.0).round() / 100.0),
            None => Ok(()),
        }
    }
}

/// Puts the best first. A picture that fails at one rate seldom works at the next, so each size
/// and encoding has its turn before any has a second.
pub(super) fn rank(modes: &mut Vec<Mode>) {
    modes.sort_by_key(|mode| {
        let pixels = mode.width.saturating_mul(mode.height);
        let rate = mode.per_second().unwrap_or(USUAL_RATE);
        let oddness = (rate - USUAL_RATE).abs().round() as u32;
        (rate < SMOOTH_RATE, Reverse(pixels.min(ENOUGH_PIXELS)), pixels, oddness, mode.encoding)
    });
    modes.dedup();
    let mut seen = HashSet::new();
    let (first, again): (Vec<_>, Vec<_>) =
        modes.iter().partition(|mode| seen.insert((mode.width, mode.height, mode.encoding)));
    *modes = [first, again].concat();
}

/// A frame as the camera sent it.
pub(super) struct Buffer {
    /// Empty if the frame was lost on the way.
    pub bytes: Vec<u8>,
    pub mode: Mode,
    /// The bytes from one row to the next, where the system tells.
    pub stride: Option<usize>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smooth_720p_comes_first_and_second_rates_last() {
        let mode = |width, height, encoding, rate| Mode { width, height, encoding, rate };
        let mut modes = vec![
            mode(640, 480, Encoding::Yuyv, (30, 1)),
            mode(1280, 720, Encoding::Yuyv, (15, 2)),
            mode(1280, 720, Encoding::Mjpeg, (60, 1)),
            mode(1920, 1080, Encoding::Mjpeg, (0, 1)),
            mode(1280, 720, Encoding::Mjpeg, (30_000, 1001)),
        ];
        rank(&mut modes);
        assert_eq!(
            modes.iter().map(Mode::to_string).collect::<Vec<_>>(),
            [
                "1280x720 MJPEG at 29.97 fps",
                "1920x1080 MJPEG",
                "640x480 YUYV at 30 fps",
                "1280x720 YUYV at 7.5 fps",
                "1280x720 MJPEG at 60 fps",
            ]
        );
    }
}
