//! How some pages stand: their numbers, and what a person should look at. This is the one rule for
//! every output, the review and the desk.

use super::{Finding, Seen};
use crate::printed::Mention;
use crate::{Corners, Ean13, Ismn, Kind, present};
use std::collections::{BTreeSet, HashSet};

/// In the order of their urgency.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Concern {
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

impl Concern {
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

/// A finding that a person should look at.
pub(crate) struct Doubt<'a> {
    pub concern: Concern,
    pub finding: &'a Finding,
}

impl Doubt<'_> {
    /// Where it is on its page, if that is worth a picture.
    pub fn place(&self) -> Option<Corners> {
        self.finding.corners.filter(|_| self.concern != Concern::Several)
    }

    /// The number, or what went wrong, in English.
    pub fn text(&self) -> String {
        match &self.finding.seen {
            Seen::Unreadable(reasons) => present::why(reasons.iter().copied()),
            Seen::Failed(failure) => failure.text.clone(),
            _ => self.finding.message().to_string(),
        }
    }
}

/// A number that stands on several of the pages is here once, as it came first.
pub(crate) struct Standing<'a> {
    pub barcodes: Vec<Ean13>,
    /// Printed numbers and misprints, each with its page.
    pub mentions: Vec<(usize, &'a Mention)>,
    pub doubts: Vec<Doubt<'a>>,
}

impl<'a> Standing<'a> {
    pub fn of(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        let (mut known_bars, mut known_print) = (HashSet::new(), HashSet::new());
        let is_new = |finding: &&Finding| match &finding.seen {
            Seen::Barcode(ean) => known_bars.insert(*ean),
            Seen::Print(mention) => known_print.insert(mention.identity()),
            _ => true,
        };
        let findings = Vec::from_iter(findings.into_iter().filter(is_new));
        let ismns = known_bars.iter().filter(|ean| ean.kind() == Kind::Ismn).count();
        let doubt = |&finding: &&'a Finding| {
            let concern = match &finding.seen {
                Seen::Barcode(ean) if ismns > 1 && ean.kind() == Kind::Ismn => Concern::Several,
                Seen::Barcode(_) => return None,
                Seen::Unreadable(_) => Concern::Unreadable,
                Seen::Print(mention) => match mention.ean {
                    None => Concern::Misprint,
                    Some(ean) if known_bars.contains(&ean) => return None,
                    Some(_) if ismns > 0 => Concern::AlsoPrinted,
                    Some(_) => Concern::Printed,
                },
                Seen::Doubtful => Concern::Doubtful,
                Seen::Failed(_) => Concern::Failed,
            };
            Some(Doubt { concern, finding })
        };
        Self {
            barcodes: findings.iter().filter_map(|it| it.barcode()).collect(),
            mentions: findings.iter().filter_map(|it| Some((it.page, it.mention()?))).collect(),
            doubts: findings.iter().filter_map(doubt).collect(),
        }
    }

    /// The ISMNs of the barcodes.
    pub fn ismns(&self) -> impl Iterator<Item = Ismn> {
        self.barcodes.iter().filter_map(|&ean| ean.try_into().ok())
    }

    /// The printed ISMNs that no barcode has.
    pub fn only_printed(&self) -> impl Iterator<Item = Ismn> {
        self.doubts.iter().filter_map(|doubt| doubt.finding.mention()?.ean?.try_into().ok())
    }

    /// The findings that cause one kind of concern.
    pub fn with(&self, concern: Concern) -> impl Iterator<Item = &'a Finding> {
        self.doubts.iter().filter(move |doubt| doubt.concern == concern).map(|doubt| doubt.finding)
    }

    /// The failed pages and unreadable barcodes, either of which could hide a number.
    pub fn faults(&self) -> impl Iterator<Item = &'a Finding> {
        let is_fault =
            |it: &&Doubt<'_>| matches!(it.concern, Concern::Unreadable | Concern::Failed);
        self.doubts.iter().filter(is_fault).map(|doubt| doubt.finding)
    }

    /// Whether a printed ISMN is worth offering: no barcode has one, and none may be made of two.
    pub fn could_use_print(&self) -> bool {
        self.ismns().next().is_none() && !self.faults().any(Finding::is_torn)
    }

    /// The number that the pages have without a question: their only ISMN barcode, if nothing on
    /// them could hide another.
    pub fn settled(&self) -> Option<Ismn> {
        let [only] = Vec::from_iter(self.ismns()).try_into().ok()?;
        self.faults().next().is_none().then_some(only)
    }

    /// Whether a row needs a look, and why.
    pub fn verdict(&self) -> String {
        let name = |doubt: &Doubt<'_>| match doubt.concern {
            Concern::Unreadable => format!("{} ({})", doubt.concern.name(), doubt.text()),
            concern => concern.name().into(),
        };
        let names = BTreeSet::from_iter(self.doubts.iter().map(|it| (it.concern, name(it))));
        let names = Vec::from_iter(names.into_iter().map(|(_, name)| name));
        if names.is_empty() { "no".into() } else { format!("yes: {}", names.join(", ")) }
    }
}
