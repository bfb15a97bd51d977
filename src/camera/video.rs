//! Frames from a YUV4MPEG2 file or pipe. None is dropped, and time comes from the frame rate.

use super::{Feed, Frame, Next, PATIENCE, hues};
use crate::decode::Chroma;
use crate::input::catch_panics;
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

/// Room for 8K with full colour.
const MAX_FRAME_BYTES: usize = 256 << 20;
/// For a stream whose header gives no rate.
const USUAL_RATE: f64 = 25.0;

pub(crate) struct Video(Receiver<Result<Frame>>);

impl Video {
    /// Reads on a thread of its own, so that a silent pipe cannot hold up the caller.
    pub fn start(name: String, reader: impl Read + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::sync_channel(2);
        std::thread::spawn(move || {
            let outcome = catch_panics(|| read(reader, &sender))
                .unwrap_or_else(|panic| Err(anyhow!("corrupt video ({panic})")));
            if let Err(error) = outcome.context(name) {
                sender.send(Err(error)).unwrap_or_default();
            }
        });
        Self(receiver)
    }
}

/// Notes whether anything was read, since the decoder takes a torn frame for the end.
struct Watched<'a, R>(R, &'a Cell<bool>);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() || count > 0))
    }
}

fn read(reader: impl Read, sender: &SyncSender<Result<Frame>>) -> Result<()> {
    let (has_read, limits) = (Cell::new(false), y4m::Limits { bytes: MAX_FRAME_BYTES });
    let mut decoder =
        match y4m::Decoder::new_with_limits(Watched(BufReader::new(reader), &has_read), limits) {
            Ok(decoder) => decoder,
            Err(y4m::Error::IoError(error)) => bail!(error),
            Err(y4m::Error::OutOfMemory) => {
                bail!("its frames are larger than {} MiB", MAX_FRAME_BYTES >> 20)
            }
            Err(_) => bail!(
                "not a YUV4MPEG2 video that can be read; convert it with \
             `ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | ismn camera --input -`"
            ),
        };
    let (width, height, depth) =
        (decoder.get_width(), decoder.get_height(), decoder.get_bit_depth());
    let y4m::Ratio { num, den } = decoder.get_framerate();
    let rate = if num == 0 || den == 0 { USUAL_RATE } else { num as f64 / den as f64 };
    for index in 0_u64.. {
        has_read.set(false);
        let bytes = |plane: &[u8]| -> Vec<u8> {
            let narrow = |&pair| (u16::from_le_bytes(pair) >> (depth - 8)) as u8;
            if depth == 8 { plane.into() } else { plane.as_chunks().0.iter().map(narrow).collect() }
        };
        let [pixels, blue, red] = match decoder.read_frame() {
            Ok(frame) => [frame.get_y_plane(), frame.get_u_plane(), frame.get_v_plane()].map(bytes),
            Err(y4m::Error::EOF) if has_read.get() => {
                bail!("the video is truncated in frame {}", index + 1)
            }
            Err(y4m::Error::EOF) => break,
            Err(error) => bail!("frame {} is corrupt ({error})", index + 1),
        };
        ensure!(
            width.checked_mul(height) == Some(pixels.len()),
            "its frames have an impossible size"
        );
        let time = Duration::try_from_secs_f64(index as f64 / rate)?;
        let chroma = colours([&pixels, &blue, &red], width, height);
        if sender.send(Ok(Frame { pixels, width, height, chroma, time })).is_err() {
            break;
        }
    }
    Ok(())
}

/// The colour planes are missing, or have the full size, or half the width, or half of both sides.
fn colours([greys, blue, red]: [&[u8]; 3], width: usize, height: usize) -> Chroma {
    if blue.is_empty() {
        return Chroma::default();
    }
    let across = if blue.len() == greys.len() { 1 } else { 2 };
    let columns = width.div_ceil(across);
    let down = if blue.len() == columns * height { 1 } else { 2 };
    hues::sample(width, height, |x, y| {
        let of = |plane: &[u8]| plane.get(y / down * columns + x / across).copied().unwrap_or(128);
        hues::of_yuv([greys[y * width + x], of(blue), of(red)])
    })
}

impl Feed for Video {
    fn next(&mut self) -> Result<Next> {
        match self.0.recv_timeout(PATIENCE) {
            Ok(frame) => frame.map(Next::Frame),
            Err(RecvTimeoutError::Timeout) => Ok(Next::Waiting),
            Err(RecvTimeoutError::Disconnected) => Ok(Next::End),
        }
    }
}
