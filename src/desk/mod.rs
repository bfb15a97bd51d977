//! The intake desk: an HTTP server on loopback, and the page that it serves.

mod backups;
mod entries;
mod exports;
mod frames;
mod keyed;
mod lists;
mod orders;
mod overview;
mod pictures;
mod receipt;
mod scans;
mod settings;
mod state;
mod stock;
mod titles;

use crate::intake::catalogue::Wake;
use crate::intake::{Log, Search};
use crate::messages::embedded;
use crate::server::{self, MAX_FILE_BYTES};
use anyhow::Result;
use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::routing::{delete, get, patch, post, put};
use state::{Desk, identity};
use std::net::TcpListener;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

const MAX_FRAME_BYTES: usize = 32 << 20;

/// Whether the program on this port of ours is a desk with that log open.
pub(crate) fn is_open_at(port: u16, log: &Path) -> bool {
    #[derive(serde::Deserialize)]
    struct Status {
        identity: String,
    }
    let config = ureq::Agent::config_builder()
        .proxy(None)
        .max_redirects(0)
        .timeout_global(Some(Duration::from_secs(3)));
    let reply =
        ureq::Agent::from(config.build()).get(format!("http://127.0.0.1:{port}/api/status")).call();
    let status = reply
        .and_then(|mut reply| reply.body_mut().read_to_vec())
        .ok()
        .and_then(|body| serde_json::from_slice::<Status>(&body).ok());
    status.is_some_and(|status| status.identity == identity(log))
}

/// Serves until the program is stopped. A `fixed_search` overrides the log's catalogue.
pub(crate) fn serve(
    listener: TcpListener,
    log: Log,
    fixed_search: Option<Search>,
    wake: Wake,
) -> Result<()> {
    let (path, log) = (std::path::absolute(&log.path)?, Mutex::new(log));
    let desk = Arc::new(Desk { log, path, fixed_search, cameras: Mutex::default(), wake });
    let routes = Router::new()
        .route("/api/status", get(overview::status))
        .route("/api/overview", get(overview::overview))
        .route("/api/steps/{id}", delete(overview::undo))
        .route("/api/entries", post(scans::add))
        .route("/api/copies", get(entries::count).patch(entries::amend_all))
        .route("/api/entries/{id}", patch(entries::amend))
        .route("/api/keys", post(keyed::keys))
        .route("/api/titles", get(titles::list))
        .route("/api/titles/{id}", patch(titles::change))
        .route("/api/lots/{id}", get(titles::card))
        .route("/api/lots/{id}/copies", get(entries::singles))
        .route("/api/completions", get(titles::completions))
        .route("/api/stock", get(stock::show).post(stock::begin).delete(stock::end))
        .route("/api/stock/finds", post(stock::find))
        .route(
            "/api/stock/list",
            post(stock::take_list).layer(DefaultBodyLimit::max(MAX_FILE_BYTES)),
        )
        .route("/api/stock/correction", get(stock::correction).put(stock::correct))
        .route("/api/stock/report", get(stock::report))
        .route("/api/lists/{id}", delete(lists::remove))
        .route("/api/look-alikes", get(titles::look_alikes))
        .route("/api/lines/{id}", get(orders::titles_like).patch(orders::change_line))
        .route("/api/orders/{id}/claim", get(orders::claim))
        .route("/api/lists", post(lists::read).layer(DefaultBodyLimit::max(MAX_FILE_BYTES)))
        .route("/api/orders/{id}", get(orders::lines).patch(orders::close))
        .route("/api/orders/{id}/report", get(orders::report))
        .route("/api/export", get(exports::export))
        .route("/api/sendings", get(exports::outbox).post(exports::send))
        .route("/api/sendings/{id}", get(exports::fetch).delete(exports::take_back))
        .route("/api/earlier", put(exports::settle_earlier))
        .route("/api/settings", put(settings::save))
        .route("/api/settings/trial", post(settings::try_catalogue))
        .route(
            "/api/backup",
            get(backups::download)
                .post(backups::compare)
                .put(backups::restore)
                .layer(DefaultBodyLimit::max(MAX_FILE_BYTES)),
        )
        .route("/api/frames", post(frames::frame).layer(DefaultBodyLimit::max(MAX_FRAME_BYTES)))
        .route("/api/files", post(pictures::file).layer(DefaultBodyLimit::max(MAX_FILE_BYTES)))
        .with_state(desk);
    server::serve(listener, embedded!("desk/page"), routes)
}
