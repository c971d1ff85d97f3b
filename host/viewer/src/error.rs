//! What can go wrong with the server, and with one request.

use std::fmt::{self, Display};
use std::io;
use std::net::SocketAddr;

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use hdrcam_files::{FileError, TimeError};
use hdrcam_link::{FeatureError, LinkError};
use hdrcam_model::RecipeError;
use serde::Serialize;

/// Why the page cannot be served.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum ServeError {
    #[error("cannot listen on {address}\n  {cause}")]
    Listen { address: SocketAddr, cause: io::Error },
    #[error("cannot serve the page\n  {0}")]
    Io(#[from] io::Error),
    #[error(transparent)]
    File(#[from] FileError),
}

/// What the page shows when it cannot have what it asked for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Problem {
    message: String,
    hint: Option<String>,
    /// The page's fields for dropped files may mend it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_answerable: bool,
    #[serde(skip)]
    status: StatusCode,
}

impl Problem {
    /// One with no hint.
    pub fn new(message: impl Display) -> Self {
        let message = message.to_string();
        Self { message, hint: None, is_answerable: false, status: StatusCode::BAD_REQUEST }
    }

    /// Adds what the user can do about it.
    pub fn hint(self, hint: impl Into<Option<String>>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub(crate) fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub(crate) fn answerable(self) -> Self {
        Self { is_answerable: true, ..self }
    }

    /// Replaces or drops the hint, if there is one.
    pub(crate) fn reword(self, new: impl FnOnce(String) -> Option<String>) -> Self {
        Self { hint: self.hint.and_then(new), ..self }
    }

    pub(crate) fn without(self, text: &str) -> Self {
        let message = self.message.replace(text, "");
        Self { message, ..self }.reword(|hint| Some(hint.replace(text, "")))
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, "\n{hint}"))
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (self.status, Json(self)).into_response()
    }
}

macro_rules! problem_from {
    (with hints: $($hinted:ty),*; without: $($plain:ty),*) => {
        $(impl From<$hinted> for Problem {
            fn from(error: $hinted) -> Self {
                Self::new(&error).hint(error.hint())
            }
        })*
        $(impl From<$plain> for Problem {
            fn from(error: $plain) -> Self {
                Self::new(error)
            }
        })*
    };
}

problem_from!(with hints: FileError, LinkError, FeatureError; without: RecipeError, TimeError, io::Error);
