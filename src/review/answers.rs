//! Which score each answer is about. It belongs to the content that the person saw, wherever that
//! now lies; only a line written by hand goes by name. No I/O.

use super::cuts::Finder;
use super::decisions::{Decision, Verdict, Words};
use super::pile::{Pile, normal, range_in};
use super::score::Score;
use std::collections::HashMap;

/// That of files which could not be read, and so says nothing of their content.
const NO_CONTENT: &str = "x0000000000000000";

/// Finds scores by their places in a list of them.
#[derive(Default)]
struct Index {
    by_name: HashMap<String, usize>,
    by_content: HashMap<String, Vec<usize>>,
    by_pile: HashMap<usize, Vec<usize>>,
}

impl Index {
    fn of(scores: &[Score]) -> Self {
        let mut index = Self::default();
        for (place, score) in scores.iter().enumerate() {
            index.by_name.insert(normal(&score.name), place);
            // A whole file may be written as the range of all its pages.
            if let [part] = &score.parts[..] {
                let (file, first, last) =
                    (normal(&part.scan.name), part.pages.start(), part.pages.end());
                index.by_name.entry(format!("{file}#{first}-{last}")).or_insert(place);
            }
            index.by_content.entry(score.fingerprint.clone()).or_default().push(place);
            index.by_pile.entry(score.span.0).or_default().push(place);
        }
        index.by_content.remove(NO_CONTENT);
        index
    }

    fn called(&self, name: &str) -> Option<usize> {
        let in_full =
            || range_in(name).map(|(file, run)| format!("{file}#{}-{}", run.start + 1, run.end));
        self.by_name.get(name).or_else(|| self.by_name.get(&in_full()?)).copied()
    }
}

fn is_cut(decision: &Decision) -> bool {
    decision.verdict == Verdict::Cut
}

/// Gives each score its latest answer. One whose pages have changed, or have been cut differently, is
/// only offered to the scores in their place. Returns the names in lines by hand that belong to none.
pub(super) fn assign(scores: &mut [Score], piles: &[Pile], decisions: &[Decision]) -> Vec<String> {
    let (index, mut finder, mut strays) = (Index::of(scores), None, Vec::new());
    for decision in decisions {
        let (named, fingerprint) = (index.called(&decision.score), &decision.fingerprint);
        let alike = index.by_content.get(fingerprint).map_or(&[][..], Vec::as_slice);
        let is_same =
            |&at: &usize| fingerprint.is_empty() || scores[at].fingerprint == *fingerprint;
        let only = alike.first().copied().filter(|_| alike.len() == 1);
        let says_nothing = decision.verdict == Verdict::Open && decision.words == Words::default();
        if let Some(place) = named.filter(is_same).or(only) {
            match is_cut(decision) {
                true => _ = scores[place].outdated.take_if(|outdated| is_cut(outdated)),
                false => scores[place].decision = Some(decision.clone()),
            }
        } else if fingerprint.is_empty() {
            strays.extend((!says_nothing).then(|| decision.score.clone()));
        } else if is_cut(decision) {
            named.map(|place| scores[place].outdated.get_or_insert_with(|| decision.clone()));
        } else if !says_nothing {
            let span = finder.get_or_insert_with(|| Finder::new(piles)).place_of(decision);
            let (pile, run) = span.unwrap_or_default();
            let in_pile = index.by_pile.get(&pile).map_or(&[][..], Vec::as_slice);
            let overlaps = |at: &&usize| {
                scores[**at].span.1.start < run.end && run.start < scores[**at].span.1.end
            };
            for place in
                Vec::from_iter(in_pile.iter().filter(overlaps).chain(alike).chain(&named).copied())
            {
                scores[place].decision.take_if(|earlier| earlier.fingerprint.is_empty());
                scores[place].outdated = Some(decision.clone());
            }
        }
    }
    strays
}
