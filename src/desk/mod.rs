//! The intake desk: an HTTP server on loopback, and the page that it serves.

mod entries;
mod exports;
mod failure;
mod guard;
mod orders;
mod pictures;
mod scans;
mod state;

use crate::intake::Log;
use anyhow::Result;
use axum::extract::DefaultBodyLimit;
use axum::http::header::CONTENT_TYPE;
use axum::routing::{get, patch, post};
use axum::{Router, middleware};
use guard::MAX_FILE_BYTES;
use state::Desk;
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

const MAX_JSON_BYTES: usize = 16 << 10;
const MAX_FRAME_BYTES: usize = 8 << 20;

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
/// Each file's route, type and content.
const PAGE: [(&str, &str, &str); 17] = [
    ("/", HTML, include_str!("page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/answer.js", SCRIPT, include_str!("page/answer.js")),
    ("/api.js", SCRIPT, include_str!("page/api.js")),
    ("/camera.js", SCRIPT, include_str!("page/camera.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/exports.js", SCRIPT, include_str!("page/exports.js")),
    ("/files.js", SCRIPT, include_str!("page/files.js")),
    ("/intake.js", SCRIPT, include_str!("page/intake.js")),
    ("/keys.js", SCRIPT, include_str!("page/keys.js")),
    ("/later.js", SCRIPT, include_str!("page/later.js")),
    ("/list.js", SCRIPT, include_str!("page/list.js")),
    ("/order.js", SCRIPT, include_str!("page/order.js")),
    ("/row.js", SCRIPT, include_str!("page/row.js")),
    ("/store.js", SCRIPT, include_str!("page/store.js")),
];

/// Serves until the program is stopped.
pub(crate) fn serve(listener: TcpListener, log: Log, catalogue: Option<String>) -> Result<()> {
    let desk = Arc::new(Desk { log: Mutex::new(log), catalogue, cameras: Mutex::default() });
    let files = PAGE.into_iter().fold(Router::new(), |router, (route, media_type, content)| {
        router.route(route, get(async move || ([(CONTENT_TYPE, media_type)], content)))
    });
    let router = files
        .route("/api/status", get(entries::status))
        .route("/api/entries", get(entries::list).post(scans::add))
        .route("/api/batches", get(exports::batches))
        .route("/api/keys", post(scans::keys))
        .route("/api/lookups/{ean}", post(entries::look_up))
        .route(
            "/api/order",
            get(orders::report)
                .put(orders::set)
                .delete(orders::forget)
                .layer(DefaultBodyLimit::max(MAX_FILE_BYTES)),
        )
        .route("/api/entries/{id}", patch(entries::amend))
        .route("/api/export", get(exports::export))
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
