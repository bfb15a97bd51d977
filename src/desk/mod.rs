//! The intake desk: an HTTP server on loopback, and the page that it serves.

mod entries;
mod failure;
mod guard;
mod pictures;

use crate::intake::Log;
use anyhow::Result;
use axum::extract::DefaultBodyLimit;
use axum::http::header::CONTENT_TYPE;
use axum::routing::{get, patch, post};
use axum::{Router, middleware};
use failure::Failure;
use std::net::TcpListener;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MAX_JSON_BYTES: usize = 16 << 10;
const MAX_FRAME_BYTES: usize = 8 << 20;
const MAX_FILE_BYTES: usize = 256 << 20;

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
/// Each file's route, type and content.
const PAGE: [(&str, &str, &str); 10] = [
    ("/", HTML, include_str!("page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/answer.js", SCRIPT, include_str!("page/answer.js")),
    ("/api.js", SCRIPT, include_str!("page/api.js")),
    ("/camera.js", SCRIPT, include_str!("page/camera.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/intake.js", SCRIPT, include_str!("page/intake.js")),
    ("/list.js", SCRIPT, include_str!("page/list.js")),
];

struct Desk {
    log: Mutex<Log>,
    /// The catalogue's name, if look-ups are on.
    catalogue: Option<String>,
    cameras: Mutex<pictures::Cameras>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs work that waits for the disk or keeps a core busy, away from the thread that serves.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    tokio::task::spawn_blocking(work).await.map_err(anyhow::Error::from)?
}

/// Serves until the program is stopped.
pub(crate) fn serve(listener: TcpListener, log: Log, catalogue: Option<String>) -> Result<()> {
    let desk = Arc::new(Desk { log: Mutex::new(log), catalogue, cameras: Mutex::default() });
    let files = PAGE.into_iter().fold(Router::new(), |router, (route, media_type, content)| {
        router.route(route, get(async move || ([(CONTENT_TYPE, media_type)], content)))
    });
    let router = files
        .route("/api/status", get(entries::status))
        .route("/api/entries", get(entries::list).post(entries::add))
        .route("/api/entries/{id}", patch(entries::amend))
        .route("/api/export", get(entries::export))
        .route("/api/frames", post(pictures::frame).layer(DefaultBodyLimit::max(MAX_FRAME_BYTES)))
        .route("/api/files", post(pictures::file).layer(DefaultBodyLimit::max(MAX_FILE_BYTES)))
        .layer(DefaultBodyLimit::max(MAX_JSON_BYTES))
        .layer(middleware::from_fn_with_state(listener.local_addr()?.port(), guard::guard))
        .with_state(desk);
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async {
        axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await
    })?)
}
