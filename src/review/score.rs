//! A score: its pages, what was seen on them, and how it stands. No I/O.

use super::decisions::{Decision, Verdict, Words};
use super::pile::{Part, Span};
use crate::reading::{Finding, Standing};
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum How {
    Barcode,
    Confirmed,
    None,
    Open,
}

pub(crate) struct Score {
    pub name: String,
    /// The name of the pile that it lies in.
    pub(super) pile: String,
    pub(super) span: Span,
    pub(super) parts: Vec<Part>,
    pub(super) fingerprint: String,
    /// The latest answer about these very pages, and the latest about others in their place.
    pub(super) decision: Option<Decision>,
    pub(super) outdated: Option<Decision>,
}

impl Part {
    /// Each with its place among its file's.
    pub(super) fn findings(&self) -> impl Iterator<Item = (usize, &Finding)> {
        let all = self.scan.reading.get().map_or(&[][..], |reading| &reading.findings);
        let first = all.partition_point(|finding| finding.page < *self.pages.start());
        (first..).zip(&all[first..]).take_while(|(_, finding)| finding.page <= *self.pages.end())
    }
}

impl Score {
    /// How its pages stand before anyone has answered.
    pub(super) fn as_read(&self) -> Standing<'_> {
        Standing::of(self.parts.iter().flat_map(Part::findings).map(|(_, finding)| finding))
    }

    pub(super) fn pages(&self) -> usize {
        self.parts.iter().map(|part| part.pages.clone().count()).sum()
    }

    pub(super) fn all_seen(&self) -> Vec<String> {
        let read = self.as_read();
        read.ismns().chain(read.only_printed()).map(|ismn| ismn.to_string()).collect()
    }

    pub(super) fn words(&self) -> Words {
        self.decision.as_ref().map(|decision| decision.words.clone()).unwrap_or_default()
    }

    /// The numbers of its own answer, or else of the outdated one.
    pub(super) fn answered(&self) -> Option<&[String]> {
        match &self.decision.as_ref().or(self.outdated.as_ref())?.verdict {
            Verdict::Numbers(ismns) => Some(ismns),
            _ => None,
        }
    }

    /// Whether a barcode shows that the person did not have before them, and did not choose.
    fn contradicts(&self, decision: &Decision, decided: &[String]) -> bool {
        let read = Vec::from_iter(self.as_read().ismns().map(|ismn| ismn.to_string()));
        let has_new =
            read.iter().any(|ismn| !decided.contains(ismn) && !decision.seen.contains(ismn));
        let is_by_hand = decision.fingerprint.is_empty();
        has_new && !(is_by_hand && read.iter().any(|ismn| decided.contains(ismn)))
    }

    /// How it stands, and its settled numbers.
    pub fn standing(&self) -> (How, Vec<String>) {
        let as_read = || self.as_read().settled().map(|it| (How::Barcode, vec![it.to_string()]));
        let settled = match &self.decision {
            None => as_read().filter(|_| self.outdated.is_none()),
            Some(decision) => match &decision.verdict {
                Verdict::Numbers(ismns) if self.contradicts(decision, ismns) => None,
                Verdict::Numbers(ismns) if ismns.is_empty() => Some((How::None, Vec::new())),
                Verdict::Numbers(ismns) => Some((How::Confirmed, ismns.clone())),
                Verdict::AsRead | Verdict::Cut => as_read(),
                Verdict::Open => None,
            },
        };
        settled.unwrap_or((How::Open, Vec::new()))
    }
}
