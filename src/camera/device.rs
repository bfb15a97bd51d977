//! Finds cameras through nokhwa, and opens one in a mode that suits barcodes.

use crate::input::catch_panics;
use nokhwa::utils::{
    ApiBackend, CameraFormat, CameraIndex, FrameFormat, RequestedFormat, RequestedFormatType,
};
use nokhwa::{Camera, NokhwaError};
use std::cmp::Reverse;

/// Linux numbers its video devices below this, unless there are very many.
const DEVICE_NUMBERS: u32 = 64;
/// More pixels than 720p cost time, and a cheap lens has no more detail to give.
const ENOUGH_PIXELS: u32 = 1280 * 720;
/// A driver may list a mode and then refuse it.
const MODES_TO_TRY: usize = 6;
/// The best first: compression blurs the bars.
const FORMATS: [FrameFormat; 5] = [
    FrameFormat::YUYV,
    FrameFormat::NV12,
    FrameFormat::RAWRGB,
    FrameFormat::RAWBGR,
    FrameFormat::MJPEG,
];

const THROUGH_FFMPEG: &str =
    "ffmpeg -f v4l2 -i /dev/video0 -pix_fmt gray -f yuv4mpegpipe - | ismn camera --input -";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum CameraError {
    #[error(
        "this build cannot use cameras on Linux. Install libclang (Debian: libclang-dev) and build \
         again with `cargo install --path . --features v4l`, or use `ismn desk`, or run: {THROUGH_FFMPEG}"
    )]
    NotBuiltIn,
    #[error("no camera found; plug one in, or give a video with --input")]
    NoCamera,
    #[error("no camera matches {0:?}; `ismn camera --list` shows them")]
    NoSuchCamera(String),
    #[error("no permission to use the camera; {}", if cfg!(target_os = "linux") {
        "join the video group with `sudo usermod -aG video $USER` and log in again"
    } else {
        "allow your terminal to use it in the system's privacy settings"
    })]
    Permission,
    #[error(
        "the camera is busy; close the program that is using it, such as a video call or a browser tab"
    )]
    Busy,
    #[error(
        "the camera's picture format is not supported; let ffmpeg convert it: {THROUGH_FFMPEG}"
    )]
    Format,
    #[error("the camera was unplugged; plug it in and start again")]
    Unplugged,
    #[error("the camera has stopped sending pictures; unplug it, plug it in and start again")]
    Stalled,
    #[error("the camera sends only corrupt pictures; try another cable or port")]
    Corrupt,
    #[error("the camera failed ({0}); unplug it, plug it in and start again")]
    Other(String),
}

/// Runs a call into nokhwa, which may panic and which keeps only the text of system errors.
pub(super) fn attempt<T>(call: impl FnOnce() -> Result<T, NokhwaError>) -> Result<T, CameraError> {
    let text = match catch_panics(call) {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(panic) => panic,
    };
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| text.to_lowercase().contains(phrase));
    Err(match () {
        () if says(&["(os error 2)", "(os error 6)"]) => CameraError::NoCamera,
        () if says(&["(os error 1)", "(os error 13)", "denied"]) => CameraError::Permission,
        () if says(&["(os error 16)", "in use"]) => CameraError::Busy,
        () if says(&["(os error 19)"]) => CameraError::Unplugged,
        () if says(&["fufill", "unsupported", "not whole number", "rejected"]) => {
            CameraError::Format
        }
        () => CameraError::Other(text),
    })
}

/// A camera that answered, with its modes, the best first.
pub(crate) struct Device {
    pub number: u32,
    pub name: String,
    pub modes: Vec<CameraFormat>,
}

fn connect(number: u32, request: RequestedFormatType) -> Result<Camera, CameraError> {
    attempt(|| {
        Camera::new(CameraIndex::Index(number), RequestedFormat::with_formats(request, &FORMATS))
    })
}

fn probe(number: u32) -> Result<Device, CameraError> {
    let mut camera = connect(number, RequestedFormatType::None)?;
    let mut modes = attempt(|| camera.compatible_camera_formats()).unwrap_or_default();
    modes.push(camera.camera_format());
    modes.retain(|mode| FORMATS.contains(&mode.format()));
    modes.sort_by_key(|mode| {
        let (pixels, rate) = (mode.width().saturating_mul(mode.height()), mode.frame_rate());
        let format = FORMATS.iter().position(|&format| format == mode.format());
        (rate < 15, Reverse(pixels.min(ENOUGH_PIXELS)), pixels, rate.abs_diff(30), format)
    });
    modes.dedup();
    Ok(Device { number, name: camera.info().human_name(), modes })
}

fn numbers() -> Result<Vec<u32>, CameraError> {
    if cfg!(target_os = "linux") {
        // nokhwa's own list panics on a device with a name of the user's choosing.
        return if cfg!(feature = "v4l") {
            Ok((0..DEVICE_NUMBERS).collect())
        } else {
            Err(CameraError::NotBuiltIn)
        };
    }
    let (answer, answered) = std::sync::mpsc::channel();
    nokhwa::nokhwa_initialize(move |granted| answer.send(granted).unwrap_or_default());
    if answered.recv() == Ok(false) {
        return Err(CameraError::Permission);
    }
    let cameras = attempt(|| nokhwa::query(ApiBackend::Auto))?;
    let mut numbers: Vec<u32> =
        cameras.iter().filter_map(|camera| camera.index().as_index().ok()).collect();
    numbers.sort_unstable();
    Ok(numbers)
}

/// The error to show when no camera works. Most cameras have a second device with no pictures,
/// so an unsupported format says the least.
fn most_telling(errors: Vec<CameraError>) -> CameraError {
    let vagueness =
        |error: &CameraError| (*error == CameraError::NoCamera, *error == CameraError::Format);
    errors.into_iter().min_by_key(vagueness).unwrap_or(CameraError::NoCamera)
}

/// The usable cameras; an error if there is none.
pub(crate) fn list() -> Result<Vec<Device>, CameraError> {
    let mut errors = Vec::new();
    let probed = numbers()?
        .into_iter()
        .filter_map(|number| probe(number).map_err(|error| errors.push(error)).ok());
    let devices: Vec<Device> = probed.collect();
    if devices.is_empty() { Err(most_telling(errors)) } else { Ok(devices) }
}

/// Starts the first camera that works and matches `wanted`: a number, a path or part of a name.
pub(super) fn open(wanted: Option<&str>) -> Result<Camera, CameraError> {
    let number = wanted.and_then(|wanted| {
        let path = std::fs::canonicalize(wanted).ok().filter(|_| wanted.starts_with('/'));
        path.as_ref()
            .and_then(|path| path.to_str())
            .unwrap_or(wanted)
            .trim_start_matches("/dev/video")
            .parse()
            .ok()
    });
    let name = wanted.filter(|_| number.is_none()).unwrap_or_default().to_lowercase();
    let (all, mut errors) = (numbers()?, Vec::new());
    for number in number.map_or(all, |number| vec![number]) {
        match probe(number) {
            Ok(device) if device.name.to_lowercase().contains(&name) => {
                for &mode in device.modes.iter().take(MODES_TO_TRY) {
                    let started = connect(number, RequestedFormatType::Exact(mode))
                        .and_then(|mut camera| attempt(|| camera.open_stream()).map(|()| camera));
                    match started {
                        Ok(camera) => return Ok(camera),
                        Err(error) => errors.push(error),
                    }
                }
            }
            Ok(_) => {}
            Err(CameraError::Format) if !name.is_empty() => {}
            Err(error) => errors.push(error),
        }
    }
    Err(match (most_telling(errors), wanted) {
        (CameraError::NoCamera, Some(wanted)) => CameraError::NoSuchCamera(wanted.into()),
        (error, _) => error,
    })
}
