//! Captures on a thread of its own and keeps only the newest frame, so the picture never lags.

use super::device::Camera;
use super::error::CameraError;
use super::mode::Buffer;
use super::{Feed, Next, PATIENCE, pixels};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A driver waits for a frame for ever, so a silence this long is taken for a stall.
const STALL: Duration = Duration::from_millis(2600);
/// Some cameras take this long over their first good frame.
const WARM_UP: Duration = Duration::from_secs(60);

#[derive(Default)]
struct State {
    newest: Option<(Buffer, Instant)>,
    /// When the camera is given up, unless it sends a frame; `None` before its first.
    deadline: Option<Instant>,
    failure: Option<CameraError>,
    unwanted: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Webcam {
    shared: Arc<Shared>,
    started: Instant,
    corrupt_since: Option<Instant>,
}

impl Webcam {
    /// Starts opening a camera. If that fails, the first call to [`Feed::next`] says why.
    pub fn start(wanted: Option<String>) -> Self {
        let (shared, started) = (Arc::new(Shared::default()), Instant::now());
        let theirs = Arc::clone(&shared);
        // Never joined: it may be stuck in the driver.
        std::thread::spawn(move || {
            let failure = capture(wanted.as_deref(), &theirs).err();
            theirs.lock().failure = failure;
            theirs.changed.notify_one();
        });
        Self { shared, started, corrupt_since: None }
    }
}

fn capture(wanted: Option<&str>, shared: &Shared) -> Result<(), CameraError> {
    let (mut camera, mut buffer) = Camera::open(wanted)?;
    loop {
        let (mut state, now) = (shared.lock(), Instant::now());
        if state.unwanted {
            return Ok(());
        }
        // Some cameras send empty buffers until they have warmed up.
        if !buffer.bytes.is_empty() {
            (state.newest, state.deadline) = (Some((buffer, now)), Some(now + STALL));
        }
        drop(state);
        shared.changed.notify_one();
        buffer = camera.next(|| shared.lock().deadline = Some(Instant::now() + WARM_UP))?;
    }
}

impl Feed for Webcam {
    fn next(&mut self) -> anyhow::Result<Next> {
        let is_quiet = |state: &mut State| state.newest.is_none() && state.failure.is_none();
        let waited = self.shared.changed.wait_timeout_while(self.shared.lock(), PATIENCE, is_quiet);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner).0;
        let Some((buffer, taken)) = state.newest.take() else {
            let stalled = match state.deadline {
                Some(deadline) => (Instant::now() > deadline).then_some(CameraError::Stalled),
                None => (self.started.elapsed() > WARM_UP).then_some(CameraError::Silent),
            };
            return state
                .failure
                .take()
                .or(stalled)
                .map_or(Ok(Next::Waiting), |error| Err(error.into()));
        };
        drop(state);
        match pixels::to_frame(&buffer, taken - self.started) {
            Some(frame) => {
                self.corrupt_since = None;
                Ok(Next::Frame(frame))
            }
            None if taken - *self.corrupt_since.get_or_insert(taken) > STALL => {
                Err(CameraError::Corrupt.into())
            }
            None => Ok(Next::Waiting),
        }
    }
}

impl Drop for Webcam {
    fn drop(&mut self) {
        self.shared.lock().unwanted = true;
    }
}
