use super::Kind;
use super::error::{Cause, Error};
use std::fmt;
use std::str::FromStr;

/// Thirteen digits with a correct check digit: what an EAN-13 barcode holds.
///
/// ```
/// use ismn::{Ean13, Kind};
///
/// let ean: Ean13 = "9780306406157".parse()?;
/// assert_eq!(ean.kind(), Kind::Isbn);
/// # Ok::<(), ismn::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ean13([u8; 13]);

impl Ean13 {
    /// Appends the check digit to twelve ASCII digits.
    pub(super) fn complete(digits: &[u8]) -> Self {
        let mut all = [b'0'; 13];
        all[..12].copy_from_slice(&digits[..12]);
        let weights = [1, 3].into_iter().cycle();
        let sum: u32 = all.iter().zip(weights).map(|(d, w)| u32::from(d - b'0') * w).sum();
        all[12] += ((10 - sum % 10) % 10) as u8;
        Self(all)
    }

    /// Checks ASCII digits for their count and check digit.
    pub(super) fn verify(digits: &[u8]) -> Result<Self, Error> {
        if digits.len() != 13 {
            return Err(Cause::Length { found: digits.len(), after_m: false }.into());
        }
        let ean = Self::complete(digits);
        let (found, expected) = (char::from(digits[12]), char::from(ean.0[12]));
        if found == expected { Ok(ean) } else { Err(Cause::CheckDigit { found, expected }.into()) }
    }

    /// The thirteen digits.
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0).expect("only ASCII digits are stored")
    }

    /// The digits in ASCII.
    pub(super) fn digits(&self) -> &[u8; 13] {
        &self.0
    }

    /// What the number identifies.
    pub fn kind(&self) -> Kind {
        Kind::of(&self.0)
    }
}

/// Takes exactly thirteen ASCII digits. [`Ismn`](crate::Ismn) takes looser forms.
impl FromStr for Ean13 {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.chars().find(|c| !c.is_ascii_digit()) {
            Some(stray) => Err(Cause::Character(stray).into()),
            None => Self::verify(text.as_bytes()),
        }
    }
}

#[cfg(feature = "results")]
impl serde::Serialize for Ean13 {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

#[cfg(feature = "results")]
impl<'de> serde::Deserialize<'de> for Ean13 {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Display for Ean13 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Ean13 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ean13({self})")
    }
}
