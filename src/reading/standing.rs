//! What a person should look at.

use crate::batch::PageRecord;
use crate::present::crop;
use crate::printed::Mention;
use crate::{Corners, Ean13, Kind, present};

/// In the order of their urgency.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Unreadable,
    /// One of several different ISMN barcodes on a page or in a file.
    Several,
    Printed,
    /// Print that looks like an ISMN, but could not be read for sure.
    Doubtful,
    Misprint,
    Failed,
    /// A printed number beside an ISMN barcode, which is most often another title's.
    AlsoPrinted,
}

impl Reason {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreadable => "unreadable barcode",
            Self::Several => "several ISMN barcodes",
            Self::Doubtful => "doubtful printed number",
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
    /// Why the bars were refused, if it is about a barcode.
    pub refusal: Option<crate::Reason>,
}

/// Those that a page has whatever the rest of its file says.
pub(crate) fn in_barcodes(record: &PageRecord) -> Vec<Doubt> {
    let doubt = |reason, text: &str, corners| Doubt {
        reason,
        page: record.page,
        text: text.into(),
        corners,
        refusal: None,
    };
    // The pieces of a torn or covered symbol are found apart, but one crop shows them all.
    let mut unreadable: Vec<(&Corners, crate::Doubt)> = Vec::new();
    let refused = record.result.iter().flat_map(|it| it.unreadable.iter().zip(&it.doubts));
    for (corners, refusal) in refused {
        if !unreadable.iter().any(|(shown, _)| crop::shows(shown, corners)) {
            unreadable.push((corners, *refusal));
        }
    }
    let ismns = record.ismns();
    let several = ismns
        .iter()
        .filter(|_| ismns.len() > 1)
        .map(|ismn| doubt(Reason::Several, &present::labelled(ismn.ean()), None));
    // The digits under a symbol are no doubt of their own.
    let symbols: Vec<&Corners> = record
        .barcodes()
        .iter()
        .map(|barcode| &barcode.corners)
        .chain(unreadable.iter().map(|(corners, _)| *corners))
        .collect();
    let doubtful = record
        .doubtful
        .iter()
        .filter(|place| !symbols.iter().any(|symbol| crop::shows(symbol, place)));
    let failure = record.result.as_ref().err().or(record.warning.as_ref());
    let refused = |&(corners, why): &(&Corners, crate::Doubt)| Doubt {
        refusal: Some(why.reason),
        ..doubt(Reason::Unreadable, &present::why(&[why]), Some(*corners))
    };
    (unreadable.iter().map(refused))
        .chain(several)
        .chain(doubtful.map(|corners| doubt(Reason::Doubtful, "", Some(*corners))))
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
    Some(Doubt { reason, page, text, corners: Some(mention.corners), refusal: None })
}

/// Whether a row needs a look, and why.
pub(crate) fn verdict(doubts: &[Doubt]) -> String {
    let name = |doubt: &Doubt| match doubt.reason {
        Reason::Unreadable => (doubt.reason, format!("{} ({})", doubt.reason.name(), doubt.text)),
        reason => (reason, reason.name().into()),
    };
    let reasons: std::collections::BTreeSet<_> = doubts.iter().map(name).collect();
    let names: Vec<String> = reasons.into_iter().map(|(_, name)| name).collect();
    if names.is_empty() { "no".into() } else { format!("yes: {}", names.join(", ")) }
}
