//! Media Foundation on Windows and AVFoundation on macOS, through nokhwa. Its own lists of modes
//! are incomplete on both, so those come from its bindings.

use super::quirks;
use crate::camera::error::CameraError;
use crate::camera::mode::{Buffer, Encoding, Mode};
use nokhwa::utils::{
    ApiBackend, CameraFormat, CameraIndex, FrameFormat, RequestedFormat, RequestedFormatType,
};
use nokhwa::{Camera, NokhwaError};

const FORMATS: [(Encoding, FrameFormat); 5] = [
    (Encoding::Yuyv, FrameFormat::YUYV),
    (Encoding::Nv12, FrameFormat::NV12),
    (Encoding::Rgb, FrameFormat::RAWRGB),
    (Encoding::Bgr, FrameFormat::RAWBGR),
    (Encoding::Mjpeg, FrameFormat::MJPEG),
];

impl From<NokhwaError> for CameraError {
    fn from(error: NokhwaError) -> Self {
        quirks::classify(error.to_string())
    }
}

fn to_mode(format: &CameraFormat) -> Option<Mode> {
    let encoding = FORMATS.iter().find(|(_, known)| *known == format.format())?.0;
    let (width, height) = (format.width(), format.height());
    Some(Mode { width, height, encoding, rate: (format.frame_rate(), 1) })
}

fn to_format(mode: Mode) -> CameraFormat {
    let known = FORMATS.iter().find(|(encoding, _)| *encoding == mode.encoding);
    let format = known.map_or(FrameFormat::YUYV, |(_, format)| *format);
    CameraFormat::new_from(mode.width, mode.height, format, mode.rate.0)
}

pub(in crate::camera) fn numbers() -> Result<Vec<u32>, CameraError> {
    let (answer, answered) = std::sync::mpsc::channel();
    nokhwa::nokhwa_initialize(move |granted| answer.send(granted).unwrap_or_default());
    if answered.recv() == Ok(false) {
        return Err(CameraError::Permission);
    }
    let cameras = nokhwa::query(ApiBackend::Auto)?;
    let mut numbers: Vec<u32> =
        cameras.iter().filter_map(|camera| camera.index().as_index().ok()).collect();
    numbers.sort_unstable();
    Ok(numbers)
}

/// A camera's name and modes.
#[cfg(windows)]
pub(in crate::camera) fn describe(number: u32) -> Result<(String, Vec<Mode>), CameraError> {
    use nokhwa_bindings_windows::wmf::MediaFoundationDevice;
    let mut device = MediaFoundationDevice::new(CameraIndex::Index(number))?;
    let mut modes: Vec<Mode> =
        device.compatible_format_list()?.iter().filter_map(to_mode).collect();
    let guesses = quirks::unlisted(&modes);
    modes.extend(guesses.into_iter().filter(|&mode| device.set_format(to_format(mode)).is_ok()));
    Ok((device.name(), modes))
}

/// A camera's name and modes.
#[cfg(target_os = "macos")]
pub(in crate::camera) fn describe(number: u32) -> Result<(String, Vec<Mode>), CameraError> {
    let device = nokhwa_bindings_macos::AVCaptureDevice::new(&CameraIndex::Index(number))?;
    let listed: Vec<Mode> = device.supported_formats()?.iter().filter_map(to_mode).collect();
    Ok((device.info().human_name(), quirks::safe_on_macos(&listed)))
}

pub(in crate::camera) struct Stream {
    camera: Camera,
    mode: Mode,
}

impl Stream {
    pub fn start(number: u32, mode: Mode) -> Result<Self, CameraError> {
        let (format, any) = (to_format(mode), FORMATS.map(|(_, format)| format));
        let request = RequestedFormat::with_formats(RequestedFormatType::Exact(format), &any);
        let mut camera = Camera::new(CameraIndex::Index(number), request)?;
        camera.open_stream()?;
        Ok(Self { camera, mode })
    }

    pub fn next(&mut self) -> Result<Buffer, CameraError> {
        let bytes = match self.camera.frame_raw() {
            Err(NokhwaError::ReadFrameError(text)) if text == "Buffer Size is 0" => Vec::new(),
            frame => frame?.into_owned(),
        };
        Ok(Buffer { bytes, mode: self.mode, stride: None })
    }
}
