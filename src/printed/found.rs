use crate::{Ean13, Ismn};

/// An ISMN or a thirteen-digit ISBN that stands on a page as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Printed {
    /// Its digits.
    pub ean: Ean13,
    /// The line as it was read. From pixels, that is only the number and its label.
    pub text: String,
    /// How it was read.
    pub source: PrintedSource,
}

/// Where a printed number comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PrintedSource {
    /// A PDF's own, visible text.
    Text,
    /// The pixels.
    Ocr,
}

impl Printed {
    /// The ISMN, if that is what the number is.
    pub fn ismn(&self) -> Option<Ismn> {
        self.ean.try_into().ok()
    }
}

impl PrintedSource {
    /// The name used in machine-readable output: `text` or `ocr`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Ocr => "ocr",
        }
    }
}

/// Keeps the first of each number.
pub(crate) fn distinct(mut found: Vec<Printed>) -> Vec<Printed> {
    let mut seen = std::collections::HashSet::new();
    found.retain(|printed| seen.insert(printed.ean));
    found
}
