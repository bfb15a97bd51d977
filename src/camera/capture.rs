//! Captures on a thread of its own and keeps only the newest frame, so the picture never lags.

use super::device::{self, CameraError, attempt};
use super::{Feed, Next, PATIENCE, pixels};
use nokhwa::utils::CameraFormat;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// nokhwa waits for a frame for ever, so a silence this long is taken for a stall.
const STALL: Duration = Duration::from_millis(2600);
/// How often in a row a failed stream is started again.
const RESTARTS: usize = 3;

#[derive(Default)]
struct State {
    newest: Option<(Vec<u8>, CameraFormat, Instant)>,
    /// When the camera last gave a sign of life; `None` while it is being opened.
    alive: Option<Instant>,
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
    let mut camera = device::open(wanted)?;
    let (format, mut failures) = (camera.camera_format(), 0);
    shared.lock().alive = Some(Instant::now());
    let outcome = loop {
        match attempt(|| camera.frame_raw().map(|bytes| bytes.to_vec())) {
            Ok(bytes) => {
                let (mut state, now) = (shared.lock(), Instant::now());
                if state.unwanted {
                    break Ok(());
                }
                (state.newest, state.alive, failures) = (Some((bytes, format, now)), Some(now), 0);
                shared.changed.notify_one();
            }
            Err(CameraError::Other(_)) if failures < RESTARTS => {
                failures += 1;
                attempt(|| camera.stop_stream()).unwrap_or_default();
                if let Err(error) = attempt(|| camera.open_stream()) {
                    break Err(error);
                }
            }
            Err(error) => break Err(error),
        }
    };
    // Closing a camera that has failed can panic.
    crate::input::catch_panics(|| drop(camera)).unwrap_or_default();
    outcome
}

impl Feed for Webcam {
    fn next(&mut self) -> anyhow::Result<Next> {
        let is_quiet = |state: &mut State| state.newest.is_none() && state.failure.is_none();
        let waited = self.shared.changed.wait_timeout_while(self.shared.lock(), PATIENCE, is_quiet);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner).0;
        let Some((bytes, format, taken)) = state.newest.take() else {
            let stalled =
                state.alive.filter(|alive| alive.elapsed() > STALL).map(|_| CameraError::Stalled);
            return state
                .failure
                .take()
                .or(stalled)
                .map_or(Ok(Next::Waiting), |error| Err(error.into()));
        };
        drop(state);
        match pixels::to_frame(&bytes, format, taken - self.started) {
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
