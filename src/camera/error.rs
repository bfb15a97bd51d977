//! What can go wrong with a camera, with advice that fits the system.

/// How ffmpeg reaches the first camera here.
const FFMPEG_INPUT: &str = if cfg!(windows) {
    "-f dshow -i video=\"NAME\""
} else if cfg!(target_os = "macos") {
    "-f avfoundation -framerate 30 -i 0"
} else {
    "-f v4l2 -i /dev/video0"
};
const FFMPEG_OUTPUT: &str = "-pix_fmt gray -f yuv4mpegpipe - | ismn camera --input -";

const GETTING_PERMISSION: &str = if cfg!(windows) {
    "in Settings, under Privacy and Camera, let desktop apps use it"
} else if cfg!(target_os = "macos") {
    "in System Settings, under Privacy & Security and Camera, allow your terminal"
} else {
    "join the video group with `sudo usermod -aG video $USER` and log in again"
};

/// The variants come in the order of how much they tell, for choosing among several devices'.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[allow(dead_code, reason = "each system has only some of these faults")]
pub(crate) enum CameraError {
    #[error(
        "this build cannot use cameras on Linux. Install libclang (Debian: libclang-dev) and build \
         again with `cargo install --path . --features v4l`, or use `ismn desk`, or run: \
         ffmpeg {FFMPEG_INPUT} {FFMPEG_OUTPUT}"
    )]
    NotBuiltIn,
    #[error("no permission to use the camera; {GETTING_PERMISSION}")]
    Permission,
    #[error(
        "the camera is busy; close the program that is using it, such as a video call or a browser tab"
    )]
    Busy,
    #[error("the camera was unplugged; plug it in and start again")]
    Unplugged,
    #[error("the USB port is too crowded for the camera; plug it into another, without a hub")]
    Bandwidth,
    #[error("the camera sent no picture in a minute; open its shutter, or try `ismn desk`")]
    Silent,
    #[error("the camera has stopped sending pictures; unplug it, plug it in and start again")]
    Stalled,
    #[error("the camera sends only corrupt pictures; try another cable or port")]
    Corrupt,
    #[error("the camera failed ({0}); try `ismn desk`, which reaches it through the browser")]
    Other(String),
    /// Most cameras have a second device with no pictures, so this says little.
    #[error(
        "the camera's picture format is not supported; use `ismn desk`, or let ffmpeg convert it: \
         ffmpeg {FFMPEG_INPUT} {FFMPEG_OUTPUT}"
    )]
    Format,
    #[error("no camera matches {0:?}; `ismn camera --list` shows them")]
    NoSuchCamera(String),
    #[error("no camera found; plug one in, or give a video with --input")]
    NoCamera,
}

impl CameraError {
    /// Whether the camera may work in another mode.
    pub(super) fn is_of_the_mode(&self) -> bool {
        matches!(self, Self::Bandwidth | Self::Format | Self::Other(_))
    }
}
