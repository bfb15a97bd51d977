use super::geometry::Corners;
use crate::{Ean13, Ismn};

/// An EAN-13 barcode that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Barcode {
    /// Its digits.
    pub ean: Ean13,
    /// The two or five digits of the small symbol beside it, if there is one and it is sharp.
    pub addon: Option<String>,
    /// Where it lies.
    pub corners: Corners,
    /// What it took to be sure of it.
    pub evidence: Basis,
}

/// What a barcode's number rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// The bars alone.
    Bars,
    /// Damaged bars, together with the digits that are printed under or above them.
    BarsAndDigits,
}

impl Basis {
    /// The name used in machine-readable output: `bars` or `bars+digits`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Bars => "bars",
            Self::BarsAndDigits => "bars+digits",
        }
    }
}

impl Barcode {
    /// The ISMN, if that is what the barcode holds.
    pub fn ismn(&self) -> Option<Ismn> {
        self.ean.try_into().ok()
    }
}

/// All that one image holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// The barcodes that were read, in reading order.
    pub barcodes: Vec<Barcode>,
    /// Where something looks like an EAN-13 but could not be read with certainty.
    pub unreadable: Vec<Corners>,
    /// Why each of the `unreadable` was refused, in the same order.
    pub doubts: Vec<Doubt>,
}

/// Why a barcode was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// What stood in the way.
    pub reason: Reason,
    /// The valid number that the bars spell, if they spell one. It may well be wrong: the halves of
    /// two symbols can spell a third. Show it to a person at most, and never count it.
    pub candidate: Option<Ean13>,
}

/// What stands in the way of a barcode's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "results", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "results", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Reason {
    /// Some of its bars are blurred, covered or damaged.
    Unclear,
    /// Its digits are clear, but the last does not fit the others.
    CheckDigit,
    /// It lies on two pieces of paper, as where a sticker is torn.
    Seam,
    /// The figures under it are too many or too few, as across a fold.
    Miscount,
    /// Its bars and the figures beside them give different numbers.
    Altered,
}

impl Reason {
    /// The name used in machine-readable output: `unclear`, `check_digit`, `seam`, `miscount` or
    /// `altered`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Unclear => "unclear",
            Self::CheckDigit => "check_digit",
            Self::Seam => "seam",
            Self::Miscount => "miscount",
            Self::Altered => "altered",
        }
    }

    /// Whether a better picture could help. The other faults are on the paper itself.
    pub fn may_read_again(self) -> bool {
        self == Self::Unclear
    }
}

/// The findings in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// At least one ISMN was read.
    Ismn,
    /// Every barcode was read, and none is an ISMN.
    Other,
    /// No ISMN was read, and an unreadable symbol might hold one.
    Unreadable,
    /// There is no EAN-13.
    None,
}

impl Findings {
    /// The ISMNs in reading order, each only once.
    pub fn ismns(&self) -> Vec<Ismn> {
        let mut distinct = Vec::new();
        for ismn in self.barcodes.iter().filter_map(Barcode::ismn) {
            if !distinct.contains(&ismn) {
                distinct.push(ismn);
            }
        }
        distinct
    }

    /// The findings in a word.
    pub fn status(&self) -> Status {
        if self.barcodes.iter().any(|barcode| barcode.ismn().is_some()) {
            Status::Ismn
        } else if !self.unreadable.is_empty() {
            Status::Unreadable
        } else if self.barcodes.is_empty() {
            Status::None
        } else {
            Status::Other
        }
    }
}

impl Status {
    /// The name used in machine-readable output: `ismn`, `other`, `unreadable` or `none`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ismn => "ismn",
            Self::Other => "other",
            Self::Unreadable => "unreadable",
            Self::None => "none",
        }
    }
}
