//! Keeps other web pages from reading or changing anything.

use super::failure::Failure;
use crate::messages::{Message, message};
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

pub(crate) const MAX_FILE_BYTES: usize = 256 << 20;

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub(crate) async fn guard(State(port): State<u16>, request: Request, next: Next) -> Response {
    let mut response = match refusal(&request, port) {
        Some(failure) => failure.into_response(),
        None => explained(next.run(request).await).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Gives the framework's own refusals, as of JSON that is not well formed, the shape of ours.
async fn explained(response: Response) -> Response {
    let status = response.status();
    if !status.is_client_error()
        || response.headers().get("content-type").is_some_and(|kind| kind == "application/json")
    {
        return response;
    }
    let words = axum::body::to_bytes(response.into_body(), 1 << 16).await.unwrap_or_default();
    let message =
        if words.is_empty() { status.to_string().into() } else { String::from_utf8_lossy(&words) };
    Failure::new(status, "request", Message::verbatim(message)).into_response()
}

fn refusal(request: &Request, port: u16) -> Option<Failure> {
    let header =
        |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
    let host = header("host").unwrap_or_default();
    // A site that points its own name at this machine still sends that name.
    let (name, given_port) = host.rsplit_once(':').unwrap_or((host, "80"));
    let is_here = matches!(name, "127.0.0.1" | "localhost") && given_port.parse() == Ok(port);
    let is_own_page =
        header("origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host));
    // Browsers send no Origin with an image or a link, but say where it was. A link to the page is fine.
    let is_own_link = request.uri().path() == "/"
        || matches!(header("sec-fetch-site"), None | Some("same-origin" | "none"));
    if !(is_here && is_own_page && is_own_link) {
        return Some(Failure::new(
            StatusCode::FORBIDDEN,
            "forbidden",
            message!("request.forbidden"),
        ));
    }
    let length: u64 = header("content-length")?.parse().ok()?;
    let message = message!("request.too_large", count = MAX_FILE_BYTES >> 20);
    (length > MAX_FILE_BYTES as u64)
        .then(|| Failure::new(StatusCode::PAYLOAD_TOO_LARGE, "file", message))
}
