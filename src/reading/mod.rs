//! All that was seen in one file, and how that stands. The review and the desk both go by it.

use super::doubt::{self, Doubt, Reason};
use crate::batch::PageRecord;
use crate::messages::{Message, message};
use crate::{Corners, Ean13, Ismn, present};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Failed,
    Barcode,
    Unreadable,
    Printed,
    Doubtful,
    Misprint,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub kind: Kind,
    pub page: usize,
    /// The number with its kind, or what went wrong.
    pub text: Message,
    /// The valid number, if it is one, and the same with its hyphens if that is an ISMN.
    pub ean: Option<String>,
    pub ismn: Option<String>,
    pub corners: Option<Corners>,
    /// Whether it is a symbol that may be made of two, so that its print proves nothing either.
    pub is_torn: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub pages: usize,
    pub findings: Vec<Finding>,
}

/// The different ISMNs among some kinds of finding, those of the first kind first.
pub(crate) fn ismns<'a>(
    findings: impl Iterator<Item = &'a Finding>,
    kinds: &[Kind],
) -> Vec<String> {
    let mut wanted = Vec::from_iter(findings.filter(|finding| kinds.contains(&finding.kind)));
    wanted.sort_by_key(|finding| kinds.iter().position(|kind| *kind == finding.kind));
    let mut known = std::collections::HashSet::new();
    let all = wanted.into_iter().filter_map(|finding| finding.ismn.clone());
    all.filter(|ismn| known.insert(ismn.clone())).collect()
}

/// The number that some pages have without a question: their only ISMN barcode, if nothing on
/// them could hide another.
pub(crate) fn settled<'a>(findings: impl Iterator<Item = &'a Finding> + Clone) -> Option<String> {
    let is_unsure = findings.clone().any(|it| matches!(it.kind, Kind::Failed | Kind::Unreadable));
    let [only] = ismns(findings, &[Kind::Barcode]).try_into().ok()?;
    (!is_unsure).then_some(only)
}

impl Reading {
    pub fn has_failed(&self) -> bool {
        self.findings.iter().any(|finding| finding.kind == Kind::Failed)
    }

    pub fn add(&mut self, record: &PageRecord) {
        let finding = |kind, text, ean: Option<Ean13>, corners| {
            let ismn = ean.and_then(|ean| Ismn::try_from(ean).ok()).map(|ismn| ismn.to_string());
            let ean = ean.map(|ean| ean.to_string());
            Finding { kind, page: record.page, text, ean, ismn, corners, is_torn: false }
        };
        for barcode in record.barcodes() {
            let name = present::name(barcode).into();
            self.findings.push(finding(
                Kind::Barcode,
                name,
                Some(barcode.ean),
                Some(barcode.corners),
            ));
        }
        let barcodes = Vec::from_iter(record.barcodes().iter().map(|barcode| barcode.ean));
        let in_print = (record.printed.iter().flatten())
            .filter_map(|it| Some((doubt::in_print(it, record.page, &barcodes)?, it.ean)));
        let in_bars = doubt::in_barcodes(record).into_iter().map(|doubt| (doubt, None));
        for (Doubt { reason, text, corners, refusal, .. }, ean) in in_bars.chain(in_print) {
            let (kind, text) = match reason {
                Reason::Unreadable => {
                    (Kind::Unreadable, refusal.map_or(text.into(), Message::from))
                }
                Reason::Printed | Reason::AlsoPrinted => (Kind::Printed, text.into()),
                Reason::Doubtful => (Kind::Doubtful, text.into()),
                Reason::Misprint => (Kind::Misprint, text.into()),
                Reason::Failed => (Kind::Failed, failure(record, text)),
                Reason::Several => continue,
            };
            let is_torn = refusal.is_some_and(|why| why != crate::Reason::Unclear);
            self.findings.push(Finding { is_torn, ..finding(kind, text, ean, corners) });
        }
        self.pages = record.pages;
    }
}

fn failure(record: &PageRecord, text: String) -> Message {
    match record.error_kind.filter(|_| record.result.is_err()) {
        Some(kind) => Message::of_file(kind, &text),
        None => message!("file.partly_read"),
    }
}
