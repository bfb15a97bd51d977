//! What a person should look at.

use crate::batch::PageRecord;
use crate::printed::Mention;
use crate::{Corners, Ean13, Kind, present};

/// In the order of their urgency.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Unreadable,
    Printed,
    Misprint,
    Failed,
    /// A printed number beside an ISMN barcode, which is most often another title's.
    AlsoPrinted,
}

impl Reason {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreadable => "unreadable barcode",
            Self::Printed => "printed number",
            Self::Misprint => "misprint",
            Self::Failed => "failed page",
            Self::AlsoPrinted => "further printed number",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Doubt {
    pub reason: Reason,
    pub page: usize,
    /// The number, or what went wrong.
    pub text: String,
    pub corners: Option<Corners>,
}

/// Those that a page has whatever its print says.
pub(crate) fn in_barcodes(record: &PageRecord) -> Vec<Doubt> {
    let doubt = |reason, text: &str, corners| Doubt {
        reason,
        page: record.page,
        text: text.into(),
        corners,
    };
    let unreadable = record.result.iter().flat_map(|findings| &findings.unreadable);
    let failure = record.result.as_ref().err().or(record.warning.as_ref());
    (unreadable.map(|corners| doubt(Reason::Unreadable, "", Some(*corners))))
        .chain(failure.map(|error| doubt(Reason::Failed, error, None)))
        .collect()
}

/// None for a number that one of the `barcodes` confirms.
pub(crate) fn in_print(mention: &Mention, page: usize, barcodes: &[Ean13]) -> Option<Doubt> {
    let has_ismn = barcodes.iter().any(|ean| ean.kind() == Kind::Ismn);
    let (reason, text) = match mention.ean {
        None => (Reason::Misprint, mention.number.clone()),
        Some(ean) if barcodes.contains(&ean) => return None,
        Some(ean) if has_ismn => (Reason::AlsoPrinted, present::labelled(ean)),
        Some(ean) => (Reason::Printed, present::labelled(ean)),
    };
    Some(Doubt { reason, page, text, corners: Some(mention.corners) })
}

/// Whether a row needs a look, and why.
pub(crate) fn verdict(doubts: &[Doubt]) -> String {
    let mut reasons: Vec<Reason> = doubts.iter().map(|doubt| doubt.reason).collect();
    reasons.sort();
    reasons.dedup();
    let names: Vec<&str> = reasons.into_iter().map(Reason::name).collect();
    if names.is_empty() { "no".into() } else { format!("yes: {}", names.join(", ")) }
}
