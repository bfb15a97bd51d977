use super::error::{Cause, Error};
use super::{Ean13, Kind};
use std::fmt;

/// An International Standard Music Number. It cannot hold an invalid value.
///
/// Parsing takes numbers as people and hand scanners type them, and never repairs a digit.
/// Displaying gives the hyphenated form.
///
/// ```
/// let ismn: ismn::Ismn = "ISMN M-2600-0043-8 (score)".parse()?;
/// assert_eq!(ismn.to_string(), "979-0-2600-0043-8");
/// assert_eq!((ismn.publisher(), ismn.item()), ("2600", "0043"));
/// assert_eq!(ismn.ean().as_str(), "9790260000438");
/// # Ok::<(), ismn::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ismn(Ean13);

/// Publisher and item code have this many digits together.
const CODE_DIGITS: usize = 8;

/// A publisher code's first digit tells its length.
fn publisher_length(first_digit: u8) -> usize {
    match first_digit {
        b'0' => 3,
        b'1'..=b'3' => 4,
        b'4'..=b'6' => 5,
        b'7' | b'8' => 6,
        _ => 7,
    }
}

impl Ismn {
    /// Numbers one of a publisher's items, working out the check digit.
    ///
    /// ```
    /// assert_eq!(ismn::Ismn::new("060", 11561)?.to_string(), "979-0-060-11561-5");
    /// # Ok::<(), ismn::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the publisher code is in none of the ranges, or the item lies beyond its block.
    pub fn new(publisher: &str, item: u32) -> Result<Self, Error> {
        let length = publisher.bytes().next().map(publisher_length);
        if length != Some(publisher.len()) || !publisher.bytes().all(|b| b.is_ascii_digit()) {
            return Err(Cause::Publisher.into());
        }
        let width = CODE_DIGITS - publisher.len();
        let last = 10_u32.pow(width as u32) - 1;
        if item > last {
            return Err(Cause::Item { last }.into());
        }
        Ok(Self(Ean13::complete(format!("9790{publisher}{item:0width$}").as_bytes())))
    }

    /// The publisher code: three to seven digits.
    pub fn publisher(&self) -> &str {
        &self.0.as_str()[4..self.item_start()]
    }

    /// The item code, with its leading zeros.
    pub fn item(&self) -> &str {
        &self.0.as_str()[self.item_start()..12]
    }

    /// The check digit, from 0 to 9.
    pub fn check_digit(&self) -> u8 {
        self.0.digits()[12] - b'0'
    }

    /// The bare digits, as the barcode holds them.
    pub fn ean(&self) -> Ean13 {
        self.0
    }

    /// The form used before 2008, such as `M-2600-0043-8`.
    pub fn legacy(&self) -> String {
        self.hyphenated("M")
    }

    pub(super) fn item_start(&self) -> usize {
        4 + publisher_length(self.0.digits()[4])
    }

    fn hyphenated(&self, prefix: &str) -> String {
        let (digits, item) = (self.0.as_str(), self.item_start());
        [prefix, &digits[4..item], &digits[item..12], &digits[12..]].join("-")
    }
}

impl TryFrom<Ean13> for Ismn {
    type Error = Error;

    fn try_from(ean: Ean13) -> Result<Self, Error> {
        match ean.kind() {
            Kind::Ismn => Ok(Self(ean)),
            kind => Err(Cause::Foreign(kind).into()),
        }
    }
}

impl fmt::Display for Ismn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.hyphenated("979-0"))
    }
}

impl fmt::Debug for Ismn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Ismn({self})")
    }
}
