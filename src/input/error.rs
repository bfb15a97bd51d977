use super::limits::{MAX_COMMAND_BYTES, MAX_FILE_BYTES, MAX_MARKS, MAX_PIXELS, MAX_RESOURCE_BYTES};
use std::cell::Cell;
use std::fmt::Display;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Why a file, or one of its pages, could not be read. Its message names the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct FileError(#[from] pub(crate) Fault);

/// The kind of a [`FileError`], for a program to test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// There is no such file.
    NotFound,
    /// The system could not read it, as when permission is denied.
    Io,
    /// It is empty, or ends before its data does.
    Truncated,
    /// Its data is damaged.
    Corrupt,
    /// It is no image or PDF.
    UnknownFormat,
    /// Its format, or this variant of it, is known but not read.
    Unsupported,
    /// It is a PDF that needs a password.
    Password,
    /// It is past a limit on size, work or memory.
    TooLarge,
    /// It has no page of that number.
    NoSuchPage,
    /// A decoder failed on it. That is a fault of this crate, whatever the file is like.
    Internal,
}

impl FileErrorKind {
    /// The name used in machine-readable output, such as `too_large`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NotFound => "not_found",
            Self::Io => "io",
            Self::Truncated => "truncated",
            Self::Corrupt => "corrupt",
            Self::UnknownFormat => "unknown_format",
            Self::Unsupported => "unsupported",
            Self::Password => "password",
            Self::TooLarge => "too_large",
            Self::NoSuchPage => "no_such_page",
            Self::Internal => "internal",
        }
    }
}

impl FileError {
    /// What kind of error it is. The message may change between releases, and this does not.
    pub fn kind(&self) -> FileErrorKind {
        self.0.kind()
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("{}", describe(.0))]
    Io(io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("the file is truncated: it ends before its data does; copy or scan it again")]
    Truncated,
    #[error("the file is corrupt ({0}); copy or scan it again")]
    Corrupt(String),
    #[error("the file is corrupt (its decoder failed: {0}); copy or scan it again")]
    Panic(String),
    #[error("not an image or a PDF")]
    Unknown,
    #[error("{name} is not supported; {advice}")]
    Unsupported { name: String, advice: &'static str },
    #[error(
        "the PDF needs a password; \
         unlock it with `qpdf --decrypt --password=PASSWORD IN.pdf OUT.pdf`"
    )]
    Password,
    #[error("the page is too large: {0} x {1} pixels, and the limit is {MAX_PIXELS} in all")]
    TooManyPixels(u64, u64),
    #[error("the page is too large to draw with its bars intact: {0:.0} x {1:.0} cm")]
    HugePage(f32, f32),
    #[error(
        "the page is too large: the limit for its drawing commands is {} MiB",
        MAX_COMMAND_BYTES >> 20
    )]
    TooManyCommands,
    #[error(
        "the page is too large: the limit for its unpacked fonts and images is {} MiB",
        MAX_RESOURCE_BYTES >> 20
    )]
    TooManyResources,
    #[error(
        "the page is too much work to draw: the limit is about {MAX_MARKS} shapes and letters; \
         print it to a new PDF"
    )]
    TooMuchWork,
    #[error("the page's parts are nested too deeply to draw them all; print it to a new PDF")]
    TooDeep,
    #[error("the file is too large: the limit for this format is {} MiB", MAX_FILE_BYTES >> 20)]
    TooManyBytes,
    #[error("there is not enough memory for this page")]
    Memory,
    #[error("there is no page {0}")]
    NoSuchPage(usize),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

pub(super) const CONVERT: &str = "save it as PNG, for instance with `magick FILE out.png`";

impl Fault {
    pub fn kind(&self) -> FileErrorKind {
        match self {
            Self::Io(error) if error.kind() == io::ErrorKind::NotFound => FileErrorKind::NotFound,
            Self::Io(_) => FileErrorKind::Io,
            Self::Empty | Self::Truncated => FileErrorKind::Truncated,
            Self::Corrupt(_) => FileErrorKind::Corrupt,
            Self::Panic(_) => FileErrorKind::Internal,
            Self::Unknown => FileErrorKind::UnknownFormat,
            Self::Unsupported { .. } => FileErrorKind::Unsupported,
            Self::Password => FileErrorKind::Password,
            Self::TooManyPixels(..)
            | Self::HugePage(..)
            | Self::TooManyCommands
            | Self::TooManyResources
            | Self::TooMuchWork
            | Self::TooDeep
            | Self::TooManyBytes
            | Self::Memory => FileErrorKind::TooLarge,
            Self::NoSuchPage(_) => FileErrorKind::NoSuchPage,
        }
    }

    pub(super) fn corrupt(cause: impl Display) -> Self {
        Self::Corrupt(cause.to_string().trim().trim_end_matches('.').to_owned())
    }

    pub(super) fn unsupported(name: impl Display) -> Self {
        Self::Unsupported { name: name.to_string(), advice: CONVERT }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { Self::Truncated } else { Self::Io(error) }
    }
}

fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        _ => error.to_string(),
    }
}

/// A panic inside a decoder is that page's error, like any other sign of a broken file.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_panics(work).unwrap_or_else(|reason| Err(Fault::Panic(reason)))
}

/// Runs another crate's code on untrusted data, and gives the message of any panic in place of
/// printing it.
pub(crate) fn catch_panics<T>(work: impl FnOnce() -> T) -> std::result::Result<T, String> {
    thread_local!(static CATCHING: Cell<bool> = const { Cell::new(false) });
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            // A fuzzer has to see every panic.
            if !CATCHING.get() || cfg!(fuzzing) {
                report(info);
            }
        }));
    });
    let was_catching = CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(was_catching);
    outcome.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no reason given").to_owned()
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_its_message() {
        assert_eq!(super::catch_panics(|| 7), Ok(7));
        assert_eq!(super::catch_panics(|| panic!("row {}", 3)), Err::<(), _>("row 3".into()));
    }
}
