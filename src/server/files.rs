//! The routes for the files of a page.

use crate::messages::{self, Files, embedded};
use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;
use std::sync::LazyLock;

const SHARED: Files = embedded!("page");

/// The script that gives a page the words of every language.
static CATALOGUES: LazyLock<String> = LazyLock::new(|| {
    let all = Vec::from_iter(messages::languages().map(|(tag, json)| format!("{tag:?}: {json}")));
    format!("export const catalogues = {{{}}};", all.join(","))
});

/// The page's own files are at the top, and the shared ones under `/page/`. So a script's import
/// of `../../page/dom.js` finds the same file here as in the source.
pub(super) fn routes(page: Files) -> Router {
    let own = page.iter().map(|&(name, content)| (format!("/{name}"), content));
    let shared = SHARED.iter().map(|&(name, content)| (format!("/page/{name}"), content));
    let catalogues = (String::from("/page/catalogues.js"), CATALOGUES.as_str());
    own.chain(shared).chain([catalogues]).fold(Router::new(), |router, (path, content)| {
        let headers = [(CONTENT_TYPE, media_type(&path))];
        let path = if path == "/index.html" { "/" } else { &path };
        router.route(path, get(async move || (headers, content)))
    })
}

fn media_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    }
}
