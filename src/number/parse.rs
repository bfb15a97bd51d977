//! Text to [`Ismn`].

use super::error::{Cause, Error};
use super::{Ean13, Ismn, Kind, typing};
use std::fmt;
use std::str::FromStr;

/// Something worth knowing about the way a valid number was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remark {
    /// The hyphens did not follow the publisher ranges.
    MisplacedHyphens,
    /// The number ends in so many zeros that a spreadsheet may have rounded it.
    MaybeRounded,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MisplacedHyphens => "hyphens corrected",
            Self::MaybeRounded => "ends in many zeros; did a spreadsheet round it?",
        })
    }
}

/// The digits at the start of some text, and how they were grouped.
struct Body<'a> {
    digits: Vec<u8>,
    legacy: bool,
    /// Bit n is set if a hyphen stands before digit n.
    hyphens: u32,
    /// Whether the digits stop at a separator, not in the middle of a word.
    separated: bool,
    rest: &'a str,
}

impl Ismn {
    /// Parses as [`FromStr`] does, and also says what was odd about a valid number.
    ///
    /// ```
    /// use ismn::{Ismn, Remark};
    ///
    /// let (ismn, remark) = Ismn::parse_with_remark("979-0-260-00043-8")?;
    /// assert_eq!(ismn.to_string(), "979-0-2600-0043-8");
    /// assert_eq!(remark, Some(Remark::MisplacedHyphens));
    /// # Ok::<(), ismn::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text does not hold one valid ISMN.
    pub fn parse_with_remark(text: &str) -> Result<(Self, Option<Remark>), Error> {
        parse(text)
    }
}

impl FromStr for Ismn {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text).map(|(ismn, _)| ismn)
    }
}

pub(super) fn parse(text: &str) -> Result<(Ismn, Option<Remark>), Error> {
    let text = typing::normalise(text);
    let text = typing::skip_labels(&text);
    let exact = from_spreadsheet(text)?;
    let body = Body::read(exact.as_deref().unwrap_or(text));
    let ismn = body.verify()?;
    if holds_another(body.rest, ismn) {
        return Err(Cause::SeveralNumbers.into());
    }
    let proper = 1 << 3 | 1 << 4 | 1 << ismn.item_start() | 1 << 12;
    let remark = if body.hyphens & !proper != 0 {
        Some(Remark::MisplacedHyphens)
    } else {
        body.looks_rounded().then_some(Remark::MaybeRounded)
    };
    Ok((ismn, remark))
}

/// Any number that an EAN-13 can carry: an ISMN, an ISBN of either length, a UPC or the like.
#[cfg(any(feature = "lists", feature = "web"))]
pub(crate) fn product(text: &str) -> Result<Ean13, Error> {
    use super::ErrorKind::{Isbn, Prefix};
    match parse(text) {
        Err(error) if matches!(error.kind(), Isbn | Prefix) => {}
        other => return other.map(|(ismn, _)| ismn.ean()),
    }
    let text = typing::normalise(text);
    let text = typing::skip_labels(&text);
    let exact = from_spreadsheet(text)?;
    let digits = Body::read(exact.as_deref().unwrap_or(text)).digits;
    match digits.len() {
        13 => Ean13::verify(&digits),
        12 => Ean13::verify(&[b"0", &digits[..]].concat()),
        _ => {
            let with = |check| Ean13::verify(&[b"978", &digits[..9], &[check]].concat());
            (b'1'..=b'9').fold(with(b'0'), |found, check| found.or_else(|_| with(check)))
        }
    }
}

/// The bytes that the number at the start of some normalised text takes.
#[cfg(feature = "lists")]
pub(super) fn length(text: &[u8]) -> usize {
    let ascii = text.iter().take(64).take_while(|byte| byte.is_ascii()).count();
    ascii - Body::read(std::str::from_utf8(&text[..ascii]).unwrap_or_default()).rest.len()
}

/// The digits of a number that a spreadsheet wrote as a decimal, if it kept them all.
fn from_spreadsheet(text: &str) -> Result<Option<String>, Error> {
    let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let (whole, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let Some(fraction) = rest.trim_end().strip_prefix(['.', ',']).filter(|_| !whole.is_empty())
    else {
        return Ok(None);
    };
    if whole.len() == 13 && fraction.bytes().all(|b| b == b'0') {
        return Ok(Some(whole.into()));
    }
    let Some((decimals, exponent)) = fraction.split_once(['E', 'e']) else { return Ok(None) };
    let exponent = exponent.trim_start_matches(['+', '0']);
    match (whole.len(), decimals.len(), exponent) {
        _ if !all_digits(decimals) || !all_digits(exponent) => Ok(None),
        (1, 12, "12") if !decimals.ends_with("000") => Ok(Some([whole, decimals].concat())),
        _ => Err(Cause::ScientificNotation.into()),
    }
}

/// Whether the text after a number holds a different ISMN, which must not be dropped in silence.
fn holds_another(rest: &str, first: Ismn) -> bool {
    // Qualifiers are short; the bound keeps the cost of very long text in check.
    const LOOK_AHEAD: usize = 200;
    rest.char_indices().take(LOOK_AHEAD).filter(|&(_, c)| matches!(c, '9' | 'M' | 'm')).any(
        |(at, _)| {
            let body = Body::read(&rest[at..]);
            body.digits.len() == 13
                && Kind::of(&body.digits) == Kind::Ismn
                && body.digits != first.ean().as_str().as_bytes()
        },
    )
}

impl<'a> Body<'a> {
    fn read(text: &'a str) -> Self {
        let is_separator = |c| matches!(c, '-' | '.' | ' ');
        let after_m = text.strip_prefix(['M', 'm']).filter(|rest| {
            rest.trim_start_matches(is_separator).starts_with(|c: char| c.is_ascii_digit())
        });
        let mut body = Self {
            digits: Vec::with_capacity(18),
            legacy: after_m.is_some(),
            hyphens: 0,
            separated: false,
            rest: after_m.unwrap_or(text),
        };
        if body.legacy {
            body.digits.extend(typing::M_DIGITS.bytes());
        }
        let mut spaced = false;
        while let Some(c) = body.rest.chars().next() {
            let count = body.digits.len();
            match c {
                '0'..='9' => body.digits.push(c as u8),
                ' ' if count == 13 && !spaced && !starts_with_lone_digit(body.rest) => break,
                ' ' => spaced |= count > 4,
                '-' if (1..13).contains(&count) => body.hyphens |= 1 << count,
                '-' | '.' => {}
                _ => break,
            }
            body.separated = is_separator(c);
            body.rest = &body.rest[1..];
        }
        // A scanner appends an add-on to the bare digits.
        let bare = text.bytes().take_while(u8::is_ascii_digit).count();
        if bare >= 13 && matches!(body.digits.len(), 15 | 18) {
            body.digits.truncate(13);
        }
        body
    }

    fn verify(&self) -> Result<Ismn, Error> {
        let count = self.digits.len();
        if count == 13 {
            return match Kind::of(&self.digits) {
                Kind::Ismn => match Ean13::verify(&self.digits) {
                    Err(_) if self.looks_rounded() => Err(Cause::ScientificNotation.into()),
                    verified => verified?.try_into(),
                },
                kind => Err(Cause::Foreign(kind).into()),
            };
        }
        let cause = match self.stray_character() {
            _ if self.is_isbn10() => Cause::Foreign(Kind::Isbn),
            _ if self.is_upc() => Cause::Foreign(Kind::Other),
            Some(stray) if count < 13 => Cause::Character(stray),
            _ if self.legacy => Cause::Length { found: count - 4, after_m: true },
            _ => Cause::Length { found: count, after_m: false },
        };
        Err(cause.into())
    }

    /// The character that broke the number off, unless it begins a qualifier.
    fn stray_character(&self) -> Option<char> {
        let mut rest = self.rest.chars();
        let first = rest.next()?;
        let begins_word = self.separated && rest.next().is_some_and(char::is_alphabetic);
        let qualifier = begins_word || first.is_whitespace() || "([:;\"')]".contains(first);
        (self.digits.is_empty() || !qualifier).then_some(first)
    }

    /// Twelve digits that start as an ISMN or an ISBN does have more likely lost one.
    fn is_upc(&self) -> bool {
        self.digits.len() == 12
            && self.digits[0] != b'9'
            && !self.digits.starts_with(b"790")
            && Ean13::verify(&[b"0", &self.digits[..]].concat()).is_ok()
    }

    fn is_isbn10(&self) -> bool {
        let ten = (self.digits.len() == 9 && self.rest.starts_with(['X', 'x'])).then_some(10);
        let values = self.digits.iter().map(|d| usize::from(d - b'0')).chain(ten);
        values.clone().count() == 10
            && !self.digits.starts_with(b"9790")
            && values.enumerate().map(|(i, value)| (10 - i) * value).sum::<usize>() % 11 == 0
    }

    /// Spreadsheets keep six digits of a long number and pad them with zeros.
    fn looks_rounded(&self) -> bool {
        self.hyphens == 0 && !self.legacy && self.digits.ends_with(b"0000000")
    }
}

/// One more digit after a space is a slip of the hand, not a qualifier.
fn starts_with_lone_digit(text: &str) -> bool {
    matches!(text.trim().as_bytes(), [b'0'..=b'9'])
}
