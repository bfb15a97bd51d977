//! A score: its files, what was seen in them, and how it stands. No I/O.

use super::decisions::Decision;
use super::reading::{Kind, Reading, Sight};
use serde::Serialize;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub(super) struct Scan {
    pub path: PathBuf,
    /// Its path below the folder, with slashes.
    pub name: String,
    pub reading: OnceLock<Reading>,
}

impl Scan {
    /// The folder that it may be a page of. One that is still to be read may be.
    pub fn folder(&self) -> Option<&str> {
        let is_single = !self.name.to_lowercase().ends_with(".pdf")
            && self.reading.get().is_none_or(|reading| reading.pages <= 1);
        self.name
            .rsplit_once('/')
            .map(|(folder, _)| folder)
            .filter(|_| is_single && !self.is_folder())
    }

    /// A folder that could not be opened stands here as a failed file.
    fn is_folder(&self) -> bool {
        self.reading.get().is_some_and(|reading| reading.fingerprint.is_empty())
            && self.path.extension().is_none()
    }
}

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
    pub(super) scans: Vec<Arc<Scan>>,
    pub(super) decision: Option<Decision>,
}

/// The scores whose files have all been read, with their latest decisions. Also gives the names in
/// decisions that belong to none.
pub(super) fn scores(
    scans: &[Arc<Scan>],
    per_folder: bool,
    decisions: &[Decision],
) -> (Vec<Score>, Vec<String>) {
    let (mut all, mut places) = (Vec::<Score>::new(), HashMap::new());
    for scan in scans {
        let name = scan.folder().filter(|_| per_folder).unwrap_or(&scan.name);
        let place = *places.entry(name).or_insert(all.len());
        all.extend((place == all.len()).then(|| Score {
            name: name.into(),
            scans: Vec::new(),
            decision: None,
        }));
        all[place].scans.push(Arc::clone(scan));
    }
    // A renamed score is known by its content, unless another has the same.
    let (by_content, mut strays) = (OnceLock::new(), Vec::new());
    let index = |all: &[Score]| {
        let mut index = HashMap::new();
        for (place, score) in all.iter().enumerate() {
            index
                .entry(score.fingerprint())
                .and_modify(|known| *known = None)
                .or_insert(Some(place));
        }
        index
    };
    for decision in decisions {
        let renamed =
            || by_content.get_or_init(|| index(&all)).get(&decision.fingerprint).copied().flatten();
        match places.get(&decision.score[..]).copied().or_else(renamed) {
            Some(place) => all[place].decision = Some(decision.clone()),
            None if decision.fingerprint.is_empty() && decision.ismns.is_some() => {
                strays.push(decision.score.clone())
            }
            None => {}
        }
    }
    all.retain(|score| score.scans.iter().all(|scan| scan.reading.get().is_some()));
    (all, strays)
}

impl Score {
    fn readings(&self) -> impl Iterator<Item = &Reading> {
        self.scans.iter().filter_map(|scan| scan.reading.get())
    }

    pub(super) fn sights(&self) -> impl Iterator<Item = &Sight> {
        self.readings().flat_map(|reading| &reading.sights)
    }

    pub(super) fn pages(&self) -> usize {
        self.readings().map(|reading| reading.pages).sum()
    }

    /// Of its files' contents, whatever their names and order.
    pub(super) fn fingerprint(&self) -> String {
        let start =
            |reading: &Reading| u64::from_str_radix(reading.fingerprint.get(7..23)?, 16).ok();
        format!("x{:016x}", self.readings().filter_map(start).fold(0, u64::wrapping_add))
    }

    /// The different ISMNs among some kinds of sight.
    pub(super) fn seen(&self, kinds: &[Kind]) -> Vec<String> {
        let mut known = std::collections::HashSet::new();
        let all =
            kinds.iter().flat_map(|kind| self.sights().filter(move |sight| sight.kind == *kind));
        all.filter_map(|sight| sight.ismn.clone())
            .filter(|ismn| known.insert(ismn.clone()))
            .collect()
    }

    pub(super) fn all_seen(&self) -> Vec<String> {
        self.seen(&[Kind::Barcode, Kind::Printed])
    }

    /// Whether the scans show what the person did not have before them, and did not choose.
    fn contradicts(&self, decision: &Decision, decided: &[String]) -> bool {
        let is_new = |ismn: &String| !decided.contains(ismn) && !decision.seen.contains(ismn);
        let only_others = |seen: Vec<String>| {
            seen.iter().any(is_new) && !seen.iter().any(|ismn| decided.contains(ismn))
        };
        match &decision.fingerprint[..] {
            "" => only_others(self.seen(&[Kind::Barcode])),
            same if same == self.fingerprint() && self.all_seen() == decision.seen => false,
            _ => self.seen(&[Kind::Barcode]).iter().any(is_new) || only_others(self.all_seen()),
        }
    }

    /// How it stands, and its settled numbers.
    pub fn standing(&self) -> (How, Vec<String>) {
        let is_unsure =
            || self.sights().any(|sight| matches!(sight.kind, Kind::Failed | Kind::Unreadable));
        let Some(decision) = &self.decision else {
            let read = self.seen(&[Kind::Barcode]);
            return if read.len() == 1 && !is_unsure() {
                (How::Barcode, read)
            } else {
                (How::Open, Vec::new())
            };
        };
        match decision.ismns.as_deref().filter(|ismns| !self.contradicts(decision, ismns)) {
            None => (How::Open, Vec::new()),
            Some([]) => (How::None, Vec::new()),
            Some(ismns) => (How::Confirmed, ismns.into()),
        }
    }
}
