use super::Kind;
use std::fmt;

/// Why some text is not an ISMN. Its message names the cause.
///
/// ```
/// let error = "979-0-2600-0043-7".parse::<ismn::Ismn>().unwrap_err();
/// assert_eq!(error.kind(), ismn::ErrorKind::CheckDigit);
/// assert_eq!(error.to_string(), "check digit is 7 but should be 8");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Cause);

/// The broad class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The last digit does not match the others.
    CheckDigit,
    /// Too many or too few digits.
    Length,
    /// The number is an ISBN.
    Isbn,
    /// The number is some other EAN-13.
    Prefix,
    /// Something other than a digit or a separator stands in the number.
    Character,
    /// A spreadsheet rounded the digits away.
    ScientificNotation,
    /// A publisher or item code lies outside its range.
    Range,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    CheckDigit { found: char, expected: char },
    Length { found: usize, after_m: bool },
    SeveralNumbers,
    Foreign(Kind),
    Character(char),
    ScientificNotation,
    Publisher,
    Item { last: u32 },
}

impl Error {
    /// The broad class of the error.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::CheckDigit { .. } => ErrorKind::CheckDigit,
            Cause::Length { .. } | Cause::SeveralNumbers => ErrorKind::Length,
            Cause::Foreign(Kind::Isbn) => ErrorKind::Isbn,
            Cause::Foreign(_) => ErrorKind::Prefix,
            Cause::Character(_) => ErrorKind::Character,
            Cause::ScientificNotation => ErrorKind::ScientificNotation,
            Cause::Publisher | Cause::Item { .. } => ErrorKind::Range,
        }
    }

    /// The code of its message for a page, with the count and the texts that fill its places.
    #[cfg(feature = "decode")]
    #[cfg_attr(not(feature = "lists"), allow(dead_code))]
    pub(crate) fn explanation(&self) -> (&'static str, usize, Vec<(&'static str, String)>) {
        let quoted = |found: char| vec![("found", format!("{found:?}"))];
        match self.0 {
            Cause::CheckDigit { found, expected } => (
                "number.check_digit",
                0,
                vec![("found", found.into()), ("expected", expected.into())],
            ),
            Cause::Length { found: 0, .. } => ("number.empty", 0, vec![]),
            Cause::Length { found, after_m: true } => ("number.length_after_m", found, vec![]),
            Cause::Length { found, .. } => ("number.length", found, vec![]),
            Cause::SeveralNumbers => ("number.several", 0, vec![]),
            Cause::Foreign(Kind::Other) => ("number.product_code", 0, vec![]),
            Cause::Foreign(kind) => ("number.foreign", 0, vec![("kind", kind.to_string())]),
            Cause::Character(found @ ('O' | 'o')) => ("number.letter_o", 0, quoted(found)),
            Cause::Character(found) => ("number.character", 0, quoted(found)),
            Cause::ScientificNotation => ("number.rounded", 0, vec![]),
            Cause::Publisher | Cause::Item { .. } => ("number.out_of_range", 0, vec![]),
        }
    }
}

impl ErrorKind {
    /// The name used in machine-readable output, such as `check_digit`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::CheckDigit => "check_digit",
            Self::Length => "length",
            Self::Isbn => "isbn",
            Self::Prefix => "prefix",
            Self::Character => "character",
            Self::ScientificNotation => "scientific_notation",
            Self::Range => "range",
        }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::CheckDigit { found, expected } => {
                write!(f, "check digit is {found} but should be {expected}")
            }
            Cause::Length { found: 0, .. } => f.write_str("there is no number here"),
            Cause::Length { found, after_m } => {
                let digits = if found == 1 { "digit" } else { "digits" };
                let (place, wanted) = if after_m { (" after the M", 9) } else { ("", 13) };
                write!(f, "has {found} {digits}{place} but should have {wanted}")
            }
            Cause::SeveralNumbers => f.write_str("holds more than one ISMN; give each on its own"),
            Cause::Foreign(Kind::Other) => {
                f.write_str("this is a product code, not an ISMN, which starts with 979-0")
            }
            Cause::Foreign(kind) => write!(f, "this is an {kind}, not an ISMN"),
            Cause::Character(c @ ('O' | 'o')) => {
                write!(f, "has the letter {c:?} where a digit belongs; is it a zero?")
            }
            Cause::Character(c) => write!(f, "has {c:?} where a digit belongs"),
            Cause::ScientificNotation => f.write_str(
                "a spreadsheet rounded the digits away; format the column as text and enter it again",
            ),
            Cause::Publisher => f.write_str(
                "publisher code is in none of the ranges 000-099, 1000-3999, 40000-69999, \
                 700000-899999 and 9000000-9999999",
            ),
            Cause::Item { last } => write!(f, "this publisher's item codes end at {last}"),
        }
    }
}

impl std::error::Error for Error {}
