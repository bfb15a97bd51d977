//! All that was seen in one file. Every output, the review and the desk are views of it.

mod standing;

pub(crate) use standing::{Concern, Doubt, Standing};

use crate::messages::Message;
use crate::present;
use crate::printed::Mention;
use crate::{Corners, Ean13, Findings, Reason};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub pages: usize,
    /// In the order of their pages.
    pub findings: Vec<Finding>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Finding {
    pub page: usize,
    pub corners: Option<Corners>,
    pub seen: Seen,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Seen {
    Barcode(Ean13),
    /// A barcode that was refused, with the reason for each of its pieces.
    Unreadable(Vec<Reason>),
    /// A printed number or a misprint.
    Print(Box<Mention>),
    /// Print that looks like an ISMN, but could not be read for sure.
    Doubtful,
    Failed(Box<Failure>),
}

/// Why a page could not be read, or only in part.
#[derive(Serialize, Deserialize)]
pub(crate) struct Failure {
    /// The name of its kind, and its cause in English, as the outputs give them.
    pub kind: Option<String>,
    pub text: String,
    /// The same for a page to show.
    pub message: Message,
}

impl Finding {
    pub fn barcode(&self) -> Option<Ean13> {
        if let Seen::Barcode(ean) = self.seen { Some(ean) } else { None }
    }

    pub fn mention(&self) -> Option<&Mention> {
        if let Seen::Print(mention) = &self.seen { Some(mention) } else { None }
    }

    pub fn refusals(&self) -> &[Reason] {
        if let Seen::Unreadable(reasons) = &self.seen { reasons } else { &[] }
    }

    pub fn is_failure(&self) -> bool {
        matches!(self.seen, Seen::Failed(_))
    }

    /// Whether it is a symbol that may be made of two, so that its print proves nothing either.
    pub fn is_torn(&self) -> bool {
        self.refusals().iter().any(|reason| !reason.may_read_again())
    }

    /// The number with its kind, or what went wrong, for a page to show.
    pub fn message(&self) -> Message {
        match &self.seen {
            Seen::Barcode(ean) => present::labelled(*ean).into(),
            Seen::Unreadable(reasons) => {
                let on_paper = reasons.iter().copied().find(|reason| !reason.may_read_again());
                on_paper.unwrap_or(Reason::Unclear).into()
            }
            Seen::Print(mention) => present::mentioned(mention).into(),
            Seen::Doubtful => "".into(),
            Seen::Failed(failure) => failure.message.clone(),
        }
    }
}

impl Reading {
    pub fn has_failed(&self) -> bool {
        self.findings.iter().any(Finding::is_failure)
    }

    /// Takes in the next page: its barcodes, its printed numbers, and the places of doubtful print.
    pub fn add(&mut self, page: usize, bars: &Findings, print: &[Mention], doubtful: &[Corners]) {
        let read = bars.barcodes.iter().map(|it| (it.corners, Seen::Barcode(it.ean)));
        let refused = refused(bars).into_iter().map(|(at, why)| (at, Seen::Unreadable(why)));
        let mut all = Vec::from_iter(read.chain(refused));
        // The digits under a symbol are no doubt of their own.
        let is_apart = |place: &&Corners| !all.iter().any(|(symbol, _)| is_near(symbol, place));
        let doubtful = Vec::from_iter(doubtful.iter().filter(is_apart));
        all.extend(doubtful.into_iter().map(|&place| (place, Seen::Doubtful)));
        all.extend(print.iter().map(|it| (it.corners, Seen::Print(it.clone().into()))));
        let placed = all.into_iter().map(|(at, seen)| Finding { page, corners: Some(at), seen });
        self.findings.extend(placed);
    }

    pub fn add_failure(&mut self, page: usize, failure: Failure) {
        self.findings.push(Finding { page, corners: None, seen: Seen::Failed(failure.into()) });
    }
}

/// The pieces of a torn or covered symbol are found apart, but make one finding.
fn refused(bars: &Findings) -> Vec<(Corners, Vec<Reason>)> {
    let mut symbols: Vec<(Corners, Vec<Reason>)> = Vec::new();
    for (corners, doubt) in bars.unreadable.iter().zip(&bars.doubts) {
        match symbols.iter_mut().find(|(symbol, _)| is_near(symbol, corners)) {
            Some((_, reasons)) => reasons.push(doubt.reason),
            None => symbols.push((*corners, vec![doubt.reason])),
        }
    }
    symbols
}

/// Whether a place is so near a symbol that the symbol's crop shows it well.
fn is_near(symbol: &Corners, place: &Corners) -> bool {
    let distance = |a: [i32; 2], b: [i32; 2]| ((a[0] - b[0]) as f32).hypot((a[1] - b[1]) as f32);
    let middle = |corners: &Corners| [0, 1].map(|axis| (corners[0][axis] + corners[2][axis]) / 2);
    distance(middle(symbol), middle(place))
        < 0.8 * distance(symbol[0], symbol[1]).max(distance(symbol[0], symbol[3]))
}
