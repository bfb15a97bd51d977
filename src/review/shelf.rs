//! A folder under review: its files, as far as they have been read, and its decisions.

use super::cache::Cache;
use super::decisions::{self, Store};
use super::score::{self, Scan, Score};
use crate::batch::pool;
use crate::input::walk::{self, Exclusions, Found};
use crate::server::lock;
use anyhow::{Context, Result, ensure};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

pub(crate) struct Shelf {
    /// Absolute, with links resolved.
    pub folder: PathBuf,
    pub(super) store: Store,
    /// Whether a flag has said that folders are scores.
    per_folder: bool,
    scans: Mutex<Vec<Arc<Scan>>>,
    passed_over: Mutex<Vec<String>>,
}

/// How all stands at one moment.
pub(crate) struct State {
    pub scores: Vec<Score>,
    /// What is wrong with the file of decisions.
    pub faults: Vec<String>,
    pub passed_over: Vec<String>,
    /// How many files have been read, and how many there are.
    pub progress: [usize; 2],
    /// None while it is still to be asked whether folders are scores.
    pub per_folder: Option<bool>,
    /// Whether that rests on a person's answer, which they may change.
    pub is_answered: bool,
}

impl Shelf {
    pub fn open(folder: &Path, per_folder: bool) -> Result<Self> {
        let real = folder.canonicalize().with_context(|| folder.display().to_string())?;
        ensure!(real.is_dir(), "{}: this is no folder", folder.display());
        // Excel does not follow a link that starts with Windows' `\\?\`.
        let folder = if cfg!(windows) { std::path::absolute(folder)? } else { real };
        Ok(Self {
            store: Store::of(&folder)?,
            folder,
            per_folder,
            scans: Mutex::default(),
            passed_over: Mutex::default(),
        })
    }

    /// Finds the files afresh, and reads those that are new or changed. `on_file` follows each.
    pub fn read(&self, mut on_file: impl FnMut(usize)) -> Result<()> {
        let (mut tasks, mut passed_over) = (Vec::new(), Vec::new());
        for found in walk::walk(self.folder.clone(), Exclusions::default()) {
            let (Found::File(path) | Found::Unreadable(path, _) | Found::PassedOver(path, _)) =
                &found;
            let parts: Vec<_> = path
                .strip_prefix(&self.folder)
                .unwrap_or(path)
                .iter()
                .map(|part| part.to_string_lossy())
                .collect();
            let name = parts.join("/").replace(char::is_control, "\u{FFFD}");
            match found {
                Found::PassedOver(..) => {
                    passed_over.extend((name != decisions::NAME).then_some(name))
                }
                _ => tasks.push((
                    Arc::new(Scan { path: path.clone(), name, reading: OnceLock::new() }),
                    found,
                )),
            }
        }
        *lock(&self.scans) = tasks.iter().map(|(scan, _)| Arc::clone(scan)).collect();
        *lock(&self.passed_over) = passed_over;
        let (cache, count) = (Cache::open(), tasks.len());
        let work = move |(scan, found): (Arc<Scan>, Found)| {
            cache.read(found).map(|reading| drop(scan.reading.set(reading)))
        };
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        let take = |result: Result<()>| {
            on_file(count);
            result.map(ControlFlow::Continue)
        };
        pool::map_in_order(tasks.into_iter(), jobs, work, take).map(drop)
    }

    /// The decisions are read each time, since a person or another program may have added some.
    pub fn state(&self) -> Result<State> {
        let (scans, decisions) = (lock(&self.scans).clone(), self.store.read()?);
        let is_moot = || {
            !scans
                .windows(2)
                .any(|pair| pair[0].folder().is_some() && pair[0].folder() == pair[1].folder())
        };
        let per_folder = self
            .per_folder
            .then_some(true)
            .or(decisions.per_folder)
            .or_else(|| is_moot().then_some(false));
        let (scores, strays) = score::scores(&scans, per_folder == Some(true), &decisions.all);
        let stray =
            |name| format!("{}: there is no score called {name}", self.store.path().display());
        Ok(State {
            scores,
            faults: decisions.faults.into_iter().chain(strays.into_iter().map(stray)).collect(),
            passed_over: lock(&self.passed_over).clone(),
            progress: [
                scans.iter().filter(|scan| scan.reading.get().is_some()).count(),
                scans.len(),
            ],
            per_folder,
            is_answered: decisions.per_folder.is_some() && !self.per_folder,
        })
    }

    /// The file of a scan, unless a link leads out of the folder.
    pub(super) fn scan_called(&self, name: &str) -> Option<Arc<Scan>> {
        let scan = lock(&self.scans).iter().find(|scan| scan.name == name).cloned()?;
        scan.path.canonicalize().ok()?.starts_with(self.folder.canonicalize().ok()?).then_some(scan)
    }

    /// Remembers for the folder that its folders are scores, if a flag has said so.
    pub fn remember_flag(&self) -> Result<()> {
        let is_new = self.per_folder && self.store.read()?.per_folder != Some(true);
        if is_new { self.store.set_per_folder(true) } else { Ok(()) }
    }
}
