//! Finds the cameras, and opens one in the best mode that works.

use super::error::CameraError;
use super::mode::{self, Buffer, Mode};
use super::system::{self, Stream};
use crate::input::catch_panics;

/// How often in a row a failed stream is started again.
const RESTARTS: usize = 3;

/// Runs a call into a camera library, which may panic, even on closing a camera that has failed.
fn attempt<T>(call: impl FnOnce() -> Result<T, CameraError>) -> Result<T, CameraError> {
    catch_panics(call).map_err(CameraError::Other)?
}

/// A camera that answered, with its modes, the best first.
pub(crate) struct Device {
    pub number: u32,
    pub name: String,
    pub modes: Vec<Mode>,
}

fn probe(number: u32) -> Result<Device, CameraError> {
    let (name, mut modes) = attempt(|| system::describe(number))?;
    mode::rank(&mut modes);
    if modes.is_empty() { Err(CameraError::Format) } else { Ok(Device { number, name, modes }) }
}

fn most_telling(errors: Vec<CameraError>) -> CameraError {
    errors.into_iter().min().unwrap_or(CameraError::NoCamera)
}

/// The usable cameras; an error if there is none.
pub(crate) fn list() -> Result<Vec<Device>, CameraError> {
    let mut errors = Vec::new();
    let probed = attempt(system::numbers)?
        .into_iter()
        .filter_map(|number| probe(number).map_err(|error| errors.push(error)).ok());
    let devices: Vec<Device> = probed.collect();
    if devices.is_empty() { Err(most_telling(errors)) } else { Ok(devices) }
}

/// A camera in one mode.
pub(super) struct Camera {
    number: u32,
    mode: Mode,
    /// `None` until it is started, and after it has failed.
    stream: Option<Stream>,
}

impl Camera {
    /// Starts the first camera that works and matches `wanted`: a number, a path or part of a name.
    /// A mode works once it has given a frame, which comes with the camera.
    pub fn open(wanted: Option<&str>) -> Result<(Self, Buffer), CameraError> {
        let number = wanted.and_then(number_in);
        let name = wanted.filter(|_| number.is_none()).unwrap_or_default().to_lowercase();
        let (all, mut errors) = (attempt(system::numbers)?, Vec::new());
        for number in number.map_or(all, |number| vec![number]) {
            let modes = match probe(number) {
                Ok(device) if device.name.to_lowercase().contains(&name) => device.modes,
                Ok(_) => continue,
                Err(CameraError::Format) if !name.is_empty() => continue,
                Err(error) => {
                    errors.push(error);
                    continue;
                }
            };
            for mode in modes {
                let mut camera = Self { number, mode, stream: None };
                match camera.next(|| ()) {
                    Ok(first) => return Ok((camera, first)),
                    Err(error) => errors.push(error),
                }
                if !errors.last().is_some_and(CameraError::is_of_the_mode) {
                    break;
                }
            }
        }
        Err(match (most_telling(errors), wanted) {
            (CameraError::NoCamera, Some(wanted)) => CameraError::NoSuchCamera(wanted.into()),
            (error, _) => error,
        })
    }

    /// Waits for a frame, and starts the stream again if it fails.
    pub fn next(&mut self, restarting: impl Fn()) -> Result<Buffer, CameraError> {
        let mut restarts = 0;
        loop {
            let frame = attempt(|| {
                let start = || Stream::start(self.number, self.mode);
                let stream = self.stream.take().map_or_else(start, Ok)?;
                self.stream.insert(stream).next()
            });
            match frame {
                Err(CameraError::Other(_)) if restarts < RESTARTS => restarts += 1,
                Err(CameraError::NoCamera) if restarts > 0 => return Err(CameraError::Unplugged),
                frame => return frame,
            }
            self.close();
            restarting();
        }
    }

    fn close(&mut self) {
        catch_panics(|| self.stream = None).unwrap_or_default();
    }
}

impl Drop for Camera {
    fn drop(&mut self) {
        self.close();
    }
}

fn number_in(wanted: &str) -> Option<u32> {
    let path = std::fs::canonicalize(wanted).ok().filter(|_| wanted.starts_with('/'));
    let name = path.as_ref().and_then(|path| path.to_str()).unwrap_or(wanted);
    name.trim_start_matches("/dev/video").parse().ok()
}
