//! A build with no way to reach a camera.

use crate::camera::error::CameraError;
use crate::camera::mode::{Buffer, Mode};

pub(in crate::camera) fn numbers() -> Result<Vec<u32>, CameraError> {
    Err(CameraError::NotBuiltIn)
}

pub(in crate::camera) fn describe(_: u32) -> Result<(String, Vec<Mode>), CameraError> {
    Err(CameraError::NotBuiltIn)
}

pub(in crate::camera) enum Stream {}

impl Stream {
    pub fn start(_: u32, _: Mode) -> Result<Self, CameraError> {
        Err(CameraError::NotBuiltIn)
    }

    pub fn next(&mut self) -> Result<Buffer, CameraError> {
        match *self {}
    }
}
