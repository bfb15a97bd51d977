//! Which pages are one score. Every page is in exactly one. No I/O.

use super::decisions::Decision;
use super::pile::{Pile, Span, normal, range_in, unique};
use std::collections::HashMap;
use std::ops::Range;

/// What becomes of the pages that no decision speaks of.
#[derive(Clone, Copy)]
pub(super) struct Grouping {
    pub per_folder: bool,
    pub pages: Option<usize>,
}

impl Grouping {
    /// The most pages of a pile that are one score.
    fn longest(self, pile: &Pile) -> usize {
        let is_one = !pile.has_pictures || self.per_folder && !pile.name.is_empty();
        self.pages.unwrap_or(if is_one { usize::MAX } else { 1 })
    }
}

/// Finds the pages that a decision keeps together.
pub(super) struct Finder<'a> {
    piles: &'a [Pile],
    /// Where each pile and each picture starts, by name.
    starts: HashMap<String, (usize, usize)>,
    /// For each length that has been asked for, the runs by their content.
    runs: HashMap<(usize, Option<usize>), HashMap<String, Option<Span>>>,
}

impl<'a> Finder<'a> {
    pub fn new(piles: &'a [Pile]) -> Self {
        let mut starts = HashMap::new();
        for (place, pile) in piles.iter().enumerate() {
            let scans =
                (0..).zip(&pile.scans).map(|(page, scan)| (normal(&scan.name), (place, page)));
            starts.extend(scans.chain([(normal(&pile.name), (place, 0))]));
        }
        Self { piles, starts, runs: HashMap::new() }
    }

    fn by_name(&self, Decision { score, pages, .. }: &Decision) -> Option<Span> {
        let span = match (self.starts.get(score), range_in(score)) {
            (Some(&(pile, start)), _) => (pile, start..start.checked_add((*pages)?)?),
            (None, Some((file, run))) => {
                let (pile, _) = *self.starts.get(file)?;
                (!self.piles[pile].has_pictures).then_some((pile, run))?
            }
            (None, None) => return None,
        };
        (span.1.end <= self.piles[span.0].pages()).then_some(span)
    }

    fn by_content(&mut self, fingerprint: &str, length: usize) -> Option<Span> {
        let (piles, start) = (self.piles, range_in(fingerprint).map(|(_, run)| run.start));
        let runs = |(place, pile): (usize, &'a Pile)| {
            let starts = 0..(pile.pages() + 1).saturating_sub(length);
            let starts = starts.filter(move |&at| pile.has_pictures || at == start.unwrap_or(0));
            starts.map(move |at| (pile.fingerprint(&(at..at + length)), (place, at..at + length)))
        };
        let index = || unique(piles.iter().enumerate().flat_map(runs));
        self.runs.entry((length, start)).or_insert_with(index).get(fingerprint)?.clone()
    }

    /// The pages that a decision was about, or else those that have their name now.
    pub fn place_of(&mut self, decision: &Decision) -> Option<Span> {
        let whole = |&(pile, start): &(usize, usize)| match normal(&self.piles[pile].name)
            == decision.score
        {
            true => (pile, 0..self.piles[pile].pages()),
            false => (pile, start..start + 1),
        };
        let named = self.by_name(decision).or_else(|| self.starts.get(&decision.score).map(whole));
        self.find(decision).or(named)
    }

    fn find(&mut self, decision: &Decision) -> Option<Span> {
        let Decision { fingerprint, pages, .. } = decision;
        let is_meant = |(pile, run): &Span| {
            fingerprint.is_empty() || self.piles[*pile].fingerprint(run) == *fingerprint
        };
        let named = self.by_name(decision).filter(is_meant);
        named.or_else(|| self.by_content(fingerprint, (*pages)?))
    }
}

/// The scores of one pile.
pub(super) struct Cuts {
    pub runs: Vec<Range<usize>>,
    /// Whether a person has decided on any of them.
    pub is_decided: bool,
}

/// Cuts each pile. Of two decisions that overlap, the later holds. One whose pages have been replaced
/// still keeps those together that have their names, so that no score vanishes into another.
pub(super) fn cut(piles: &[Pile], decisions: &[Decision], grouping: Grouping) -> Vec<Cuts> {
    let (mut finder, mut found, mut replaced) = (None, Vec::new(), Vec::new());
    let keeps_pages = |it: &&Decision| it.pages.is_some() || range_in(&it.score).is_some();
    for decision in decisions.iter().rev().filter(keeps_pages) {
        let finder = finder.get_or_insert_with(|| Finder::new(piles));
        match finder.find(decision) {
            Some(span) => found.push(span),
            None => replaced.extend(finder.by_name(decision)),
        }
    }
    // For each page, the end of the score that a decision has put it in.
    let mut ends = Vec::from_iter(piles.iter().map(|pile| vec![None; pile.pages()]));
    for (pile, run) in found.into_iter().chain(replaced) {
        if ends[pile][run.clone()].iter().all(Option::is_none) {
            ends[pile][run.clone()].fill(Some(run.end));
        }
    }
    let cuts = |(pile, ends): (&Pile, Vec<Option<usize>>)| {
        let (mut runs, mut start) = (Vec::new(), 0);
        while start < ends.len() {
            let free =
                ends[start..].iter().take(grouping.longest(pile)).take_while(|it| it.is_none());
            let end = ends[start].unwrap_or(start + free.count());
            runs.push(start..end);
            start = end;
        }
        Cuts { runs, is_decided: ends.iter().any(Option::is_some) }
    };
    piles.iter().zip(ends).map(cuts).collect()
}
