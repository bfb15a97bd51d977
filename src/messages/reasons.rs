//! The messages for the crate's own errors.

use super::{Message, message};
use crate::Reason;
#[cfg(feature = "files")]
use crate::{FileError, FileErrorKind};

impl From<&crate::Error> for Message {
    fn from(error: &crate::Error) -> Self {
        let (code, count, texts) = error.explanation();
        let message = Self::new(code).with("count", &count);
        texts.iter().fold(message, |message, (name, text)| message.with(name, text))
    }
}

#[cfg(feature = "files")]
impl From<&FileError> for Message {
    fn from(error: &FileError) -> Self {
        error.kind().into()
    }
}

#[cfg(feature = "files")]
impl From<FileErrorKind> for Message {
    fn from(kind: FileErrorKind) -> Self {
        match kind {
            FileErrorKind::NotFound => message!("file.not_found"),
            FileErrorKind::Io => message!("file.io"),
            FileErrorKind::Truncated => message!("file.truncated"),
            FileErrorKind::Corrupt | FileErrorKind::Internal => message!("file.corrupt"),
            FileErrorKind::UnknownFormat => message!("file.unknown_format"),
            FileErrorKind::Unsupported => message!("file.unsupported"),
            FileErrorKind::Password => message!("file.password"),
            FileErrorKind::TooLarge => message!("file.too_large"),
            FileErrorKind::NoSuchPage => message!("file.no_such_page"),
        }
    }
}

impl From<Reason> for Message {
    fn from(reason: Reason) -> Self {
        match reason {
            Reason::Unclear => message!("doubt.unclear"),
            Reason::CheckDigit => message!("doubt.check_digit"),
            Reason::Seam => message!("doubt.seam"),
            Reason::Miscount => message!("doubt.miscount"),
            Reason::Altered => message!("doubt.altered"),
        }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        Self::verbatim(text)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self::verbatim(text)
    }
}
