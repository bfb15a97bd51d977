use crate::intake::{Refused, is_busy};
use crate::present::json::ErrorJson;
use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

/// A request that changed nothing, and why.
pub(crate) struct Failure(pub StatusCode, pub ErrorJson);

impl Failure {
    /// The request itself is at fault.
    pub fn refusal(kind: &'static str, message: impl ToString) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, kind, message)
    }

    /// Names a refusal's kind, and leaves a breakdown as it is.
    pub fn of_kind(self, kind: &'static str) -> Self {
        if self.0.is_client_error() { Self::refusal(kind, self.1.message) } else { self }
    }

    pub fn new(status: StatusCode, kind: &'static str, message: impl ToString) -> Self {
        Self(status, ErrorJson { kind, message: message.to_string() })
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        match error.downcast_ref::<Refused>() {
            Some(refused) => Self::refusal("item", refused),
            None if is_busy(&error) => Self::new(
                StatusCode::INTERNAL_SERVER_ERROR,
                "log",
                "another program is using the log; try again in a moment",
            ),
            None => Self::new(StatusCode::INTERNAL_SERVER_ERROR, "log", format!("{error:#}")),
        }
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self(StatusCode::UNPROCESSABLE_ENTITY, (&error).into())
    }
}

impl From<crate::FileError> for Failure {
    fn from(error: crate::FileError) -> Self {
        Self::refusal("file", error)
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        #[derive(serde::Serialize)]
        struct Body {
            error: ErrorJson,
        }
        (self.0, Json(Body { error: self.1 })).into_response()
    }
}
