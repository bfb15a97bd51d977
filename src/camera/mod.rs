//! Frames from a webcam or a video stream.

mod capture;
pub(crate) mod device;
mod error;
mod hues;
mod mode;
mod pixels;
mod system;
mod video;

pub(crate) use capture::Webcam;
pub(crate) use video::Video;

use crate::Luma;
use crate::decode::Chroma;
use std::time::Duration;

/// One frame, and when it was taken since the start.
pub(crate) struct Frame {
    pixels: Vec<u8>,
    width: usize,
    height: usize,
    pub chroma: Chroma,
    pub time: Duration,
}

impl Frame {
    pub fn luma(&self) -> Luma<'_> {
        Luma { pixels: &self.pixels, width: self.width, height: self.height }
    }
}

pub(crate) enum Next {
    Frame(Frame),
    /// Nothing yet; ask again.
    Waiting,
    End,
}

/// How long a feed keeps its caller waiting, so that Ctrl-C and time limits are felt at once.
const PATIENCE: Duration = Duration::from_millis(50);

pub(crate) trait Feed {
    fn next(&mut self) -> anyhow::Result<Next>;
}
