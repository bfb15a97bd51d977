//! A folder under review: its files, as far as they have been read, and its decisions.

use super::cache::{Cache, Lookup};
use super::cuts::{self, Cuts, Grouping};
use super::decisions::{self, Store};
use super::pile::{self, Content, Names, Pile, Scan};
use super::{Score, answers};
use crate::batch::pool;
use crate::batch::task::{self, Extras, Need, Task};
use crate::input::walk::{self, Exclusions, Found};
use crate::messages::{Message, message};
use crate::reading::Reading;
use crate::server::lock;
use anyhow::{Context, Result, ensure};
use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

/// Such a file may hold pictures that cannot be read, so it is a score that stays open.
const CONTAINERS: [&str; 10] =
    ["livp", "zip", "7z", "rar", "cbz", "cbr", "djvu", "djv", "xps", "oxps"];
const EXTRAS: Extras = Extras { annotate: None, fingerprint: false, printed: true, crops: false };

pub(crate) struct Shelf {
    /// Absolute, with links resolved.
    pub folder: PathBuf,
    pub(super) store: Store,
    /// What the flags have said of the scores.
    flags: Grouping,
    scans: Mutex<Vec<Arc<Scan>>>,
    passed_over: Mutex<Vec<String>>,
}

/// How all stands at one moment.
pub(crate) struct State {
    /// Those whose files have all been read.
    pub scores: Vec<Score>,
    /// Each pile, with the pages of each of its scores.
    pub(super) piles: Vec<(Pile, Cuts)>,
    /// What is wrong with the file of decisions.
    pub faults: Vec<Message>,
    pub passed_over: Vec<String>,
    /// How many files have been read, and how many there are.
    pub progress: [usize; 2],
    /// None while it is still to be asked whether folders are scores.
    pub per_folder: Option<bool>,
    /// Whether that rests on a person's answer, which they may change.
    pub is_answered: bool,
}

/// One page to read, or none for a file whose reading is known.
type Step = (Arc<Scan>, Option<(Arc<Lookup>, Task)>);

/// Opens a file when its turn comes, so that its pages can be read on all cores.
fn steps(cache: &Cache, scan: Arc<Scan>, found: Found) -> Vec<Step> {
    let mut lookup = cache.look_up(&scan.path);
    let note = |pages, lookup: &Lookup| {
        scan.content.get_or_init(|| Content { fingerprint: lookup.fingerprint.clone(), pages })
    };
    if let Some(reading) = lookup.reading.take() {
        note(reading.pages, &lookup);
        scan.reading.get_or_init(|| reading);
        return vec![(scan, None)];
    }
    let tasks = Vec::from_iter(task::plan(std::iter::once(found), |_, _, _| Need::All, true));
    note(tasks.len(), &lookup);
    let lookup = Arc::new(lookup);
    tasks.into_iter().map(|task| (Arc::clone(&scan), Some((Arc::clone(&lookup), task)))).collect()
}

fn is_container(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let ending = path.extension().unwrap_or_default();
    !is_hidden && CONTAINERS.iter().any(|it| ending.eq_ignore_ascii_case(it)) && path.is_file()
}

impl Shelf {
    pub fn open(folder: &Path, per_folder: bool, pages: Option<usize>) -> Result<Self> {
        let real = folder.canonicalize().with_context(|| folder.display().to_string())?;
        ensure!(real.is_dir(), "{}: this is no folder", folder.display());
        // Excel does not follow a link that starts with Windows' `\\?\`.
        let folder = if cfg!(windows) { std::path::absolute(folder)? } else { real };
        Ok(Self {
            store: Store::of(&folder)?,
            folder,
            flags: Grouping { per_folder, pages },
            scans: Mutex::default(),
            passed_over: Mutex::default(),
        })
    }

    fn find_files(&self) -> Vec<(Arc<Scan>, Found)> {
        let (mut files, mut passed_over, mut names) = (Vec::new(), Vec::new(), Names::default());
        for found in walk::walk(self.folder.clone(), Exclusions::default()) {
            let (Found::File(path) | Found::Unreadable(path, _) | Found::PassedOver(path, _)) =
                &found;
            let path = path.clone();
            let below = path.strip_prefix(&self.folder).unwrap_or(&path);
            let name = Vec::from_iter(below.iter().map(|part| part.to_string_lossy())).join("/");
            let name = name.replace(char::is_control, "\u{FFFD}");
            let found = match found {
                Found::PassedOver(..) if is_container(&path) => Found::File(path.clone()),
                Found::PassedOver(..) => {
                    passed_over.extend((name != decisions::NAME).then_some(name));
                    continue;
                }
                found => found,
            };
            let (content, reading) = (OnceLock::new(), OnceLock::new());
            files
                .push((Arc::new(Scan { path, name: names.claim(&name), content, reading }), found));
        }
        *lock(&self.scans) = files.iter().map(|(scan, _)| Arc::clone(scan)).collect();
        *lock(&self.passed_over) = passed_over;
        files
    }

    /// Finds the files afresh, and reads those that are new or changed. `on_file` follows each.
    pub fn read(&self, mut on_file: impl FnMut(usize)) -> Result<()> {
        let (files, cache) = (self.find_files(), Arc::new(Cache::open()));
        let (count, opener) = (files.len(), Arc::clone(&cache));
        let all = files.into_iter().flat_map(move |(scan, found)| steps(&opener, scan, found));
        let work =
            |(scan, page): Step| (scan, page.map(|(lookup, task)| (lookup, task.run(&EXTRAS))));
        let mut reading = Reading::default();
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        pool::map_in_order(all, jobs, work, |(scan, page)| {
            if let Some((lookup, outcome)) = page {
                let outcome = outcome?;
                outcome.record.inspect(|record| record.add_to(&mut reading));
                if !outcome.ends_file {
                    return Ok(ControlFlow::Continue(()));
                }
                cache.keep(&scan.path, &lookup, &reading);
                scan.reading.get_or_init(|| std::mem::take(&mut reading));
            }
            on_file(count);
            Ok(ControlFlow::Continue(()))
        })
        .map(drop)
    }

    /// The decisions are read each time, since a person or another program may have added some.
    pub fn state(&self) -> Result<State> {
        let (scans, decisions) = (lock(&self.scans).clone(), self.store.read()?);
        let read = scans.iter().filter(|scan| scan.reading.get().is_some()).count();
        let piles = pile::piles(&scans);
        let pages = self.flags.pages.or(decisions.pages.filter(|_| !self.flags.per_folder));
        let is_moot =
            pages.is_some() || !piles.iter().any(|it| it.scans.len() > 1 && !it.name.is_empty());
        let per_folder = self
            .flags
            .per_folder
            .then_some(true)
            .or(decisions.per_folder)
            .or(is_moot.then_some(false));
        let grouping = Grouping { per_folder: per_folder == Some(true), pages };
        let cuts = cuts::cut(&piles, &decisions.all, grouping);
        let mut scores = Vec::new();
        for (place, (pile, Cuts { runs, .. })) in piles.iter().zip(&cuts).enumerate() {
            scores.extend(runs.iter().map(|run| Score {
                name: pile.name_of(run, grouping.per_folder),
                pile: pile.name.clone(),
                span: (place, run.clone()),
                parts: pile.parts(run),
                fingerprint: pile.fingerprint(run),
                decision: None,
                outdated: None,
            }));
        }
        let place: HashMap<&str, usize> =
            scans.iter().map(|scan| &scan.name[..]).zip(0..).collect();
        scores.sort_by_cached_key(|score| place.get(&score.parts[0].scan.name[..]).copied());
        let mut strays = answers::assign(&mut scores, &piles, &decisions.all);
        strays.retain(|_| read == scans.len());
        scores.retain(|score| score.parts.iter().all(|part| part.scan.reading.get().is_some()));
        let file = self.store.path().to_string_lossy();
        let strays = strays.iter().map(|name| message!("review.stray", file = file, name = name));
        Ok(State {
            scores,
            piles: piles.into_iter().zip(cuts).collect(),
            faults: decisions.faults.into_iter().chain(strays).collect(),
            passed_over: lock(&self.passed_over).clone(),
            progress: [read, scans.len()],
            per_folder,
            is_answered: decisions.per_folder.is_some()
                && !self.flags.per_folder
                && pages.is_none(),
        })
    }

    /// The file of a scan, unless a link leads out of the folder.
    pub(super) fn scan_called(&self, name: &str) -> Option<Arc<Scan>> {
        let scan = lock(&self.scans).iter().find(|scan| scan.name == name).cloned()?;
        scan.path.canonicalize().ok()?.starts_with(self.folder.canonicalize().ok()?).then_some(scan)
    }

    /// Remembers for the folder what the flags have said of its scores.
    pub fn remember_flags(&self) -> Result<()> {
        let (known, Grouping { per_folder, pages }) = (self.store.read()?, self.flags);
        match pages {
            Some(count) if known.pages != pages => self.store.set_pages(count),
            None if per_folder && (known.per_folder, known.pages) != (Some(true), None) => {
                self.store.set_per_folder(true)
            }
            _ => Ok(()),
        }
    }
}
