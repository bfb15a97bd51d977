//! Files as piles of pages. A pile is a file of several pages, or a folder's single pictures. No I/O.

use crate::present::name_suffixes;
use crate::reading::Reading;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use unicode_normalization::UnicodeNormalization;

pub(super) struct Scan {
    pub path: PathBuf,
    /// Its path below the folder, with slashes. No other scan has the same.
    pub name: String,
    /// This is known as soon as the file is opened, and the reading once its last page is read.
    pub content: OnceLock<Content>,
    pub reading: OnceLock<Reading>,
}

pub(super) struct Content {
    /// Empty if the file could not be read.
    pub fingerprint: String,
    pub pages: usize,
}

impl Scan {
    pub fn pages(&self) -> usize {
        self.content.get().map_or(1, |content| content.pages.max(1))
    }

    pub fn fingerprint(&self) -> &str {
        self.content.get().map_or("", |content| &content.fingerprint)
    }

    fn hash(&self) -> u64 {
        self.fingerprint().get(7..23).and_then(|it| u64::from_str_radix(it, 16).ok()).unwrap_or(0)
    }

    /// A folder that could not be opened stands here as a failed file, and is no picture.
    fn is_picture(&self) -> bool {
        let is_folder = self.fingerprint().is_empty() && self.path.extension().is_none();
        self.pages() == 1 && !self.name.to_lowercase().ends_with(".pdf") && !is_folder
    }
}

/// Names as they are compared: macOS spells an accent as a character of its own.
pub(super) fn normal(name: &str) -> String {
    // Most names need no work, and every name comes here at each request.
    if name.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return name.into();
    }
    name.replace(char::is_control, "\u{FFFD}").nfc().collect()
}

/// Gives out names, and numbers one that would print as an earlier one does.
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    pub fn claim(&mut self, name: &str) -> String {
        let mut candidates = name_suffixes().map(|suffix| format!("{name}{suffix}"));
        candidates.find(|name| self.0.insert(normal(name))).unwrap_or_default()
    }
}

/// Some pages of one file, counted from 1.
#[derive(Clone)]
pub(super) struct Part {
    pub scan: Arc<Scan>,
    pub pages: std::ops::RangeInclusive<usize>,
}

impl Part {
    pub fn is_whole(&self) -> bool {
        self.pages == (1..=self.scan.pages())
    }
}

pub(super) struct Pile {
    /// The file's or the folder's. The top folder's is empty.
    pub name: String,
    pub scans: Vec<Arc<Scan>>,
    pub has_pictures: bool,
}

/// A run of pages in one of the piles, counted from 0.
pub(super) type Span = (usize, Range<usize>);

pub(super) fn piles(scans: &[Arc<Scan>]) -> Vec<Pile> {
    let (mut all, mut names) = (Vec::<Pile>::new(), Names::default());
    let mut folders: HashMap<Option<&Path>, usize> = HashMap::new();
    for scan in scans {
        let has_pictures = scan.is_picture();
        let place = match has_pictures {
            true => *folders.entry(scan.path.parent()).or_insert(all.len()),
            false => all.len(),
        };
        if place == all.len() {
            let folder = scan.name.rsplit_once('/').map_or("", |(folder, _)| folder);
            let name = names.claim(if has_pictures { folder } else { &scan.name });
            all.push(Pile { name, scans: Vec::new(), has_pictures });
        }
        all[place].scans.push(Arc::clone(scan));
    }
    all
}

impl Pile {
    pub fn pages(&self) -> usize {
        if self.has_pictures { self.scans.len() } else { self.scans[0].pages() }
    }

    pub fn is_opened(&self) -> bool {
        self.scans.iter().all(|scan| scan.content.get().is_some())
    }

    pub fn parts(&self, run: &Range<usize>) -> Vec<Part> {
        let part = |scan: &Arc<Scan>, pages| Part { scan: Arc::clone(scan), pages };
        match self.has_pictures {
            true => self.scans[run.clone()].iter().map(|scan| part(scan, 1..=1)).collect(),
            false => vec![part(&self.scans[0], run.start + 1..=run.end)],
        }
    }

    /// Of some pages' content, whatever the files are called.
    pub fn fingerprint(&self, run: &Range<usize>) -> String {
        let scans = if self.has_pictures { &self.scans[run.clone()] } else { &self.scans };
        let sum = scans.iter().map(|scan| scan.hash()).fold(0, u64::wrapping_add);
        format!("x{sum:016x}{}", self.range_mark(run))
    }

    /// Several pictures are called after the first, unless they are all of a folder's.
    pub fn name_of(&self, run: &Range<usize>, folders_are_scores: bool) -> String {
        let is_folder = run.len() == self.pages() && (folders_are_scores || run.len() > 1);
        match self.has_pictures {
            true if is_folder && !self.name.is_empty() => self.name.clone(),
            true => self.scans[run.start].name.clone(),
            false => format!("{}{}", self.name, self.range_mark(run)),
        }
    }

    fn range_mark(&self, run: &Range<usize>) -> String {
        match self.has_pictures || run.len() == self.pages() {
            true => String::new(),
            false => format!("#{}-{}", run.start + 1, run.end),
        }
    }
}

/// The file and the pages that a name such as `all.pdf#5-8` or `all.pdf#5` stands for.
pub(super) fn range_in(name: &str) -> Option<(&str, Range<usize>)> {
    let (file, range) = name.rsplit_once('#')?;
    let (first, last) = range.split_once(['-', '–']).unwrap_or((range, range));
    let run = first.trim().parse::<usize>().ok()?.checked_sub(1)?..last.trim().parse().ok()?;
    (!run.is_empty()).then_some((file, run))
}

/// Finds things by their keys, but for those whose key another has too.
pub(super) fn unique<K: Hash + Eq, V>(
    pairs: impl Iterator<Item = (K, V)>,
) -> HashMap<K, Option<V>> {
    let mut index = HashMap::new();
    for (key, value) in pairs {
        index.entry(key).and_modify(|known| *known = None).or_insert(Some(value));
    }
    index
}
