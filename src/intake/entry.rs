use crate::{Document, Ismn};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The longest note, batch name or catalogue text. It keeps every MARC field within its limit.
pub(crate) const MAX_TEXT_CHARS: usize = 500;

/// How a number came in.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Source {
    #[default]
    Typed,
    Camera,
    File,
}

impl Source {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Typed => "typed",
            Self::Camera => "camera",
            Self::File => "file",
        }
    }
}

/// A copy that is about to be entered.
pub(crate) struct Arrival<'a> {
    pub ismn: Ismn,
    pub source: Source,
    pub file: &'a str,
    pub batch: &'a str,
    pub note: &'a str,
    /// What it came from: a file's fingerprint, or a request's token. The same number from the
    /// same origin is entered only once.
    pub origin: Option<&'a str>,
}

impl<'a> Arrival<'a> {
    pub fn new(ismn: Ismn, source: Source, batch: &'a str) -> Self {
        Self { ismn, source, file: "", batch, note: "", origin: None }
    }
}

/// One copy that was taken in. Its fields are those of the JSON Lines export.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entry {
    pub id: i64,
    pub ismn: String,
    pub ean: String,
    pub legacy: String,
    /// In UTC, as RFC 3339.
    pub time: String,
    /// How many entries in the whole log have this number.
    pub copies: i64,
    pub batch: String,
    pub note: String,
    pub source: String,
    pub file: String,
    pub composer: String,
    pub title: String,
    pub publisher: String,
    pub year: String,
    /// `pending`, `found`, `no_match`, `several`, `diagnostic` or `failed`.
    pub lookup: String,
    pub lookup_detail: String,
}

/// Identifies a file by its content, so that it is known again after a move or a new name.
pub(crate) fn fingerprint(document: &Document) -> anyhow::Result<String> {
    let mut hash = Sha256::new();
    std::io::copy(&mut document.file.source.reader()?, &mut hash)?;
    Ok(format!("sha256:{:x}", hash.finalize()))
}
