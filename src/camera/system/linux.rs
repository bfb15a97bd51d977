//! Video4Linux, through the crate that nokhwa wraps. The wrapper cannot open a camera that was
//! left at a rate such as 7.5, and hides both the stride and whether a buffer was filled.

use crate::camera::error::CameraError;
use crate::camera::mode::{Buffer, Encoding, Mode};
use crate::input::catch_panics;
use std::io;
use v4l::buffer::{Flags, Type};
use v4l::frameinterval::FrameIntervalEnum;
use v4l::framesize::FrameSizeEnum;
use v4l::io::traits::{CaptureStream, Stream as _};
use v4l::prelude::MmapStream;
use v4l::video::Capture;
use v4l::video::capture::Parameters;
use v4l::{Device, Format, FourCC, Fraction};

/// Linux numbers its video devices below this, unless there are very many.
const DEVICE_NUMBERS: u32 = 64;
/// What to ask of a camera that takes any size in a range.
const USUAL_SIZES: [(u32, u32); 2] = [(1280, 720), (640, 480)];
const UNKNOWN_RATE: (u32, u32) = (0, 1);
const CODES: [(Encoding, &[u8; 4]); 5] = [
    (Encoding::Yuyv, b"YUYV"),
    (Encoding::Nv12, b"NV12"),
    (Encoding::Rgb, b"RGB3"),
    (Encoding::Bgr, b"BGR3"),
    (Encoding::Mjpeg, b"MJPG"),
];

impl From<io::Error> for CameraError {
    fn from(error: io::Error) -> Self {
        const ENXIO: i32 = 6;
        const ENODEV: i32 = 19;
        match (error.kind(), error.raw_os_error()) {
            (io::ErrorKind::NotFound, _) | (_, Some(ENXIO)) => Self::NoCamera,
            (io::ErrorKind::PermissionDenied, _) => Self::Permission,
            (io::ErrorKind::ResourceBusy, _) => Self::Busy,
            (io::ErrorKind::StorageFull, _) => Self::Bandwidth,
            (_, Some(ENODEV)) => Self::Unplugged,
            _ => Self::Other(error.to_string()),
        }
    }
}

fn encoding_of(code: FourCC) -> Option<Encoding> {
    CODES.iter().find(|(_, known)| **known == code.repr).map(|(encoding, _)| *encoding)
}

pub(in crate::camera) fn numbers() -> Result<Vec<u32>, CameraError> {
    Ok((0..DEVICE_NUMBERS).collect())
}

/// A camera's name and modes.
pub(in crate::camera) fn describe(number: u32) -> Result<(String, Vec<Mode>), CameraError> {
    let (device, mut modes) = (Device::new(number as usize)?, Vec::new());
    for format in device.enum_formats().unwrap_or_default() {
        let Some(encoding) = encoding_of(format.fourcc) else { continue };
        for (width, height) in sizes(&device, format.fourcc) {
            let rates = rates(&device, format.fourcc, width, height);
            modes.extend(rates.into_iter().map(|rate| Mode { width, height, encoding, rate }));
        }
    }
    Ok((device.query_caps().map(|about| about.card).unwrap_or_default(), modes))
}

fn sizes(device: &Device, code: FourCC) -> Vec<(u32, u32)> {
    let listed = device.enum_framesizes(code).unwrap_or_default();
    let sizes = listed.into_iter().flat_map(|listed| match listed.size {
        FrameSizeEnum::Discrete(size) => vec![(size.width, size.height)],
        FrameSizeEnum::Stepwise(range) => USUAL_SIZES
            .map(|(width, height)| (width.min(range.max_width), height.min(range.max_height)))
            .into(),
    });
    Some(sizes.collect::<Vec<_>>()).filter(|sizes| !sizes.is_empty()).unwrap_or(USUAL_SIZES.into())
}

fn rates(device: &Device, code: FourCC, width: u32, height: u32) -> Vec<(u32, u32)> {
    let listed = device.enum_frameintervals(code, width, height).unwrap_or_default();
    let rates = listed.into_iter().filter_map(|listed| match listed.interval {
        FrameIntervalEnum::Discrete(period) => Some((period.denominator, period.numerator)),
        FrameIntervalEnum::Stepwise(_) => None,
    });
    Some(rates.collect::<Vec<_>>()).filter(|rates| !rates.is_empty()).unwrap_or(vec![UNKNOWN_RATE])
}

pub(in crate::camera) struct Stream {
    /// None only while it is dropped.
    buffers: Option<MmapStream<'static>>,
    mode: Mode,
    stride: Option<usize>,
    /// The latest frame's number and time.
    stamp: (u32, std::time::Duration),
}

impl Stream {
    pub fn start(number: u32, wanted: Mode) -> Result<Self, CameraError> {
        let device = Device::new(number as usize)?;
        let known = CODES.iter().find(|(encoding, _)| *encoding == wanted.encoding);
        let code = FourCC::new(known.ok_or(CameraError::Format)?.1);
        // A driver answers with the nearest that it has.
        let given = device.set_format(&Format::new(wanted.width, wanted.height, code))?;
        let encoding = encoding_of(given.fourcc).ok_or(CameraError::Format)?;
        if wanted.rate != UNKNOWN_RATE {
            // Any rate will do, so a refusal is no failure.
            device.set_params(&Parameters::new(Fraction::new(wanted.rate.1, wanted.rate.0))).ok();
        }
        Ok(Self {
            buffers: Some(MmapStream::new(&device, Type::VideoCapture)?),
            mode: Mode { width: given.width, height: given.height, encoding, ..wanted },
            stride: Some(given.stride as usize).filter(|&stride| stride > 0),
            stamp: Default::default(),
        })
    }

    pub fn next(&mut self) -> Result<Buffer, CameraError> {
        let (bytes, about) = self.buffers.as_mut().ok_or(CameraError::Unplugged)?.next()?;
        let stamp = (about.sequence, about.timestamp.into());
        let is_repeated = stamp != Default::default() && stamp == self.stamp;
        self.stamp = stamp;
        // What lies past the filled part is an earlier frame, which must not be seen twice.
        let is_lost = is_repeated || about.flags.contains(Flags::ERROR);
        let filled = if is_lost { 0 } else { bytes.len().min(about.bytesused as usize) };
        Ok(Buffer { bytes: bytes[..filled].to_vec(), mode: self.mode, stride: self.stride })
    }
}

impl Drop for Stream {
    /// `v4l` panics if the stream cannot be stopped, and again, which aborts, if its buffers then
    /// cannot be freed. Such a stream is left for the system to close.
    fn drop(&mut self) {
        let Some(mut buffers) = self.buffers.take() else { return };
        match buffers.stop() {
            Ok(()) => catch_panics(|| drop(buffers)).unwrap_or_default(),
            Err(_) => std::mem::forget(buffers),
        }
    }
}
