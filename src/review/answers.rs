//! Which score each answer is about. It belongs to the content that the person saw, wherever that
//! now lies; only a line written by hand goes by name. No I/O.

use super::decisions::{Decision, Verdict};
use super::pile::{normal, range_in, unique};
use super::score::Score;
use std::collections::HashMap;

/// That of files which could not be read, and so says nothing of their content.
const NO_CONTENT: &str = "x0000000000000000";

/// Gives each score its latest answer. Returns the names in lines by hand that belong to none.
pub(super) fn assign(scores: &mut [Score], decisions: &[Decision]) -> Vec<String> {
    let places = || scores.iter().enumerate();
    let mut by_name: HashMap<String, usize> =
        places().map(|(at, it)| (normal(&it.name), at)).collect();
    // A whole file may be written as the range of all its pages.
    for (place, score) in places().filter(|(_, score)| score.parts.len() == 1) {
        let part = &score.parts[0];
        let range =
            format!("{}#{}-{}", normal(&part.scan.name), part.pages.start(), part.pages.end());
        by_name.entry(range).or_insert(place);
    }
    let by_content = unique(places().map(|(at, score)| (score.fingerprint.clone(), at)));
    let mut strays = Vec::new();
    for decision in decisions.iter().filter(|decision| decision.verdict != Verdict::Cut) {
        let Decision { score: name, fingerprint, .. } = decision;
        let in_full =
            || range_in(name).map(|(file, run)| format!("{file}#{}-{}", run.start + 1, run.end));
        let named = by_name.get(name).or_else(|| by_name.get(&in_full()?)).copied();
        let is_same =
            |&at: &usize| fingerprint.is_empty() || scores[at].fingerprint == *fingerprint;
        let moved =
            || by_content.get(fingerprint).filter(|_| fingerprint != NO_CONTENT)?.to_owned();
        match (named.filter(is_same).or_else(moved), named) {
            (Some(place), _) => scores[place].decision = Some(decision.clone()),
            (None, Some(place)) => scores[place].outdated = Some(decision.clone()),
            (None, None) if fingerprint.is_empty() && decision.verdict != Verdict::Open => {
                strays.push(name.clone())
            }
            (None, None) => {}
        }
    }
    strays
}
