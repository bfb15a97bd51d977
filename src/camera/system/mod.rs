//! Each system's cameras, behind the same four calls: `numbers`, `describe`, `Stream::start` and
//! `Stream::next`.

#[cfg(not(any(windows, target_os = "macos", all(target_os = "linux", feature = "v4l"))))]
#[path = "absent.rs"]
mod chosen;
#[cfg(all(target_os = "linux", feature = "v4l"))]
#[path = "linux.rs"]
mod chosen;
#[cfg(any(windows, target_os = "macos"))]
#[path = "native.rs"]
mod chosen;
#[cfg(any(windows, target_os = "macos", test))]
mod quirks;

pub(super) use chosen::{Stream, describe, numbers};
