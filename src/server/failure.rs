//! How a route says that it did not succeed.

use crate::intake::{Refused, is_busy};
use crate::messages::{Message, message};
use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde_json::json;

/// A request that changed nothing, and why.
#[derive(Debug)]
pub(crate) struct Failure {
    status: StatusCode,
    /// What a program or a page can test for.
    pub kind: &'static str,
    pub reason: Message,
}

impl Failure {
    /// The request itself is at fault.
    pub fn refusal(kind: &'static str, reason: impl Into<Message>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, kind, reason)
    }

    pub fn new(status: StatusCode, kind: &'static str, reason: impl Into<Message>) -> Self {
        Self { status, kind, reason: reason.into() }
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        if let Some(Refused { kind, reason }) = error.downcast_ref() {
            return Self::refusal(kind, reason.clone());
        }
        let reason = match error.downcast_ref::<Message>() {
            Some(reason) => reason.clone(),
            None if is_busy(&error) => message!("request.busy"),
            None => Message::verbatim(format!("{error:#}")),
        };
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "log", reason)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::refusal(error.kind().as_str(), &error)
    }
}

impl From<crate::FileError> for Failure {
    fn from(error: crate::FileError) -> Self {
        Self::refusal("file", &error)
    }
}

/// `message` is in English, for programs. A page puts `reason` into its own language.
impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Self { status, kind, reason } = self;
        let error = json!({ "kind": kind, "message": reason.to_string(), "reason": reason });
        (status, Json(json!({ "error": error }))).into_response()
    }
}
