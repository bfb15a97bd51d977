//! All that was seen in one file.

use crate::batch::PageRecord;
use crate::batch::task::{self, Extras};
use crate::input::walk::Found;
use crate::report::doubt::{self, Reason};
use crate::{Corners, Ean13, Ismn, present};
use anyhow::Result;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Failed,
    Barcode,
    Unreadable,
    Printed,
    Doubtful,
    Misprint,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Sight {
    pub kind: Kind,
    pub page: usize,
    /// The number with its kind, or what went wrong.
    pub text: String,
    /// With its hyphens, if that is what the number is.
    pub ismn: Option<String>,
    pub corners: Option<Corners>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Reading {
    /// Of the file's content; empty if that could not be read.
    pub fingerprint: String,
    pub pages: usize,
    pub sights: Vec<Sight>,
}

impl Reading {
    pub fn of(file: Found, fingerprint: String) -> Result<Self> {
        let extras = Extras { annotate: None, fingerprint: false, printed: true, crops: false };
        let mut reading = Self { fingerprint, ..Self::default() };
        for task in task::plan(std::iter::once(file), |_, _, _| task::Need::All, true) {
            task.run(&extras)?.record.inspect(|record| reading.add(record));
        }
        Ok(reading)
    }

    pub fn has_failed(&self) -> bool {
        self.sights.iter().any(|sight| sight.kind == Kind::Failed)
    }

    fn add(&mut self, record: &PageRecord) {
        let sight = |kind, text, ean: Option<Ean13>, corners| {
            let ismn = ean.and_then(|ean| Ismn::try_from(ean).ok()).map(|ismn| ismn.to_string());
            Sight { kind, page: record.page, text, ismn, corners }
        };
        let barcodes: Vec<Ean13> = record.barcodes().iter().map(|barcode| barcode.ean).collect();
        let read = record
            .barcodes()
            .iter()
            .map(|it| sight(Kind::Barcode, present::name(it), Some(it.ean), Some(it.corners)));
        let in_print = record
            .printed
            .iter()
            .flatten()
            .filter_map(|it| Some((doubt::in_print(it, record.page, &barcodes)?, it.ean)));
        let doubts =
            doubt::in_barcodes(record).into_iter().map(|doubt| (doubt, None)).chain(in_print);
        self.sights.extend(read.chain(doubts.filter_map(|(doubt, ean)| {
            let kind = match doubt.reason {
                Reason::Unreadable => Kind::Unreadable,
                Reason::Printed | Reason::AlsoPrinted => Kind::Printed,
                Reason::Doubtful => Kind::Doubtful,
                Reason::Misprint => Kind::Misprint,
                Reason::Failed => Kind::Failed,
                Reason::Several => return None,
            };
            Some(sight(kind, doubt.text, ean, doubt.corners))
        })));
        self.pages = record.pages;
    }
}
