//! What the desk and the review share: an HTTP server on loopback, with its guard.

mod failure;
mod files;
mod guard;

pub(crate) use failure::Failure;
pub(crate) use guard::MAX_FILE_BYTES;

use crate::messages::Files;
use anyhow::Result;
use axum::extract::DefaultBodyLimit;
use axum::http::header::{
    ACCEPT_LANGUAGE, CONTENT_DISPOSITION, CONTENT_TYPE, HeaderMap, HeaderName,
};
use axum::{Router, middleware};
use std::net::TcpListener;
use std::sync::{Mutex, MutexGuard, PoisonError};

const MAX_JSON_BYTES: usize = 16 << 10;

/// Serves a page, what all pages share, and the page's routes, until the program is stopped.
pub(crate) fn serve(listener: TcpListener, page: Files, routes: Router) -> Result<()> {
    let router = routes
        .merge(files::routes(page))
        .layer(DefaultBodyLimit::max(MAX_JSON_BYTES))
        .layer(middleware::from_fn_with_state(listener.local_addr()?.port(), guard::guard));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async {
        axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await
    })?)
}

/// The tag of the language that a page is in, for the words in what it downloads.
pub(crate) fn language(headers: &HeaderMap) -> String {
    headers.get(ACCEPT_LANGUAGE).and_then(|tag| tag.to_str().ok()).unwrap_or_default().into()
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs work that waits for the disk or keeps a core busy, away from the thread that serves.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    tokio::task::spawn_blocking(work).await.map_err(anyhow::Error::from)?
}

/// The headers of a download.
pub(crate) fn headers(name: &str, extension: &str, media_type: &str) -> [(HeaderName, String); 2] {
    let today = jiff::ZonedDateTime::now().date();
    [
        (CONTENT_TYPE, media_type.into()),
        (CONTENT_DISPOSITION, format!("attachment; filename=\"{name}-{today}.{extension}\"")),
    ]
}
