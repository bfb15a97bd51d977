use std::fmt;

/// What an EAN-13 identifies, as told by its prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Printed music: 979-0.
    Ismn,
    /// A book: 978 and the rest of 979.
    Isbn,
    /// A serial: 977.
    Issn,
    /// Any other product. A UPC-A is one of these, with a leading zero.
    Other,
}

impl Kind {
    pub(super) fn of(digits: &[u8]) -> Self {
        match digits {
            [b'9', b'7', b'9', b'0', ..] => Self::Ismn,
            [b'9', b'7', b'8' | b'9', ..] => Self::Isbn,
            [b'9', b'7', b'7', ..] => Self::Issn,
            _ => Self::Other,
        }
    }

    /// The name used in machine-readable output: `ismn`, `isbn`, `issn` or `other`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ismn => "ismn",
            Self::Isbn => "isbn",
            Self::Issn => "issn",
            Self::Other => "other",
        }
    }
}

/// The name that people know: `ISMN`, `ISBN`, `ISSN` or `EAN`.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ismn => "ISMN",
            Self::Isbn => "ISBN",
            Self::Issn => "ISSN",
            Self::Other => "EAN",
        })
    }
}
