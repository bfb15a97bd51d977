//! A file for results: one run has it to itself, and a blocked last saving goes elsewhere.

use crate::disk::reserve;
use crate::input;
use crate::present::tell;
use anyhow::{Context, Result, bail, ensure};
use std::fs::{File, TryLockError};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

/// Opens a file for results, as it is.
pub(crate) fn claim(path: &Path) -> Result<File> {
    let mut file = lock(path)?;
    // `--output *.jpg` would otherwise cost the first picture, and a slip of the hand the log.
    let mut head = Vec::new();
    (&file).take(1024).read_to_end(&mut head)?;
    let is_picture = input::Format::of(&head[..]).is_ok();
    ensure!(
        !is_picture && !head.starts_with(b"SQLite format"),
        "this is a picture, a PDF or a database; choose another name for the results"
    );
    file.rewind()?;
    Ok(file)
}

fn lock(path: &Path) -> Result<File> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!("another scan is writing to it");
    }
    Ok(file)
}

/// A file that is replaced whole at each saving. A lock on it would go with the old file, and keep
/// its readers out on Windows, so the lock is on another beside it.
pub(crate) struct Place {
    /// Absolute.
    pub path: PathBuf,
    lock: (PathBuf, File),
}

impl Place {
    pub fn new(path: &Path) -> Result<Self> {
        drop(claim(path)?);
        let mut beside = path.canonicalize()?.into_os_string();
        beside.push(".lock");
        let beside = PathBuf::from(beside);
        Ok(Self { path: std::path::absolute(path)?, lock: (beside.clone(), lock(&beside)?) })
    }

    /// Saves for the last time, elsewhere if need be. Gives the name that it has used.
    pub fn finish(&self, mut save: impl FnMut(&Path) -> Result<()>) -> Result<PathBuf> {
        let Err(error) = save(&self.path) else { return Ok(self.path.clone()) };
        let ending = self.path.extension().unwrap_or_default().to_string_lossy();
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        for folder in folders(self.path.parent()) {
            let Some([other]) = reserve(&folder, &stem, [&ending]) else { continue };
            if save(&other).is_ok() {
                tell(&format!("ismn: {error:#}"));
                tell(&format!("The results are in {} instead.", other.display()));
                return Ok(other);
            }
            std::fs::remove_file(other).unwrap_or_default();
        }
        Err(error).context("the results could not be saved anywhere")
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        if self.lock.1.metadata().is_ok_and(|lock| lock.len() == 0) {
            std::fs::remove_file(&self.lock.0).unwrap_or_default();
        }
    }
}

/// Where results can go, the best first.
pub(crate) fn folders(wanted: Option<&Path>) -> impl Iterator<Item = PathBuf> {
    [wanted.map(PathBuf::from), dirs::document_dir(), dirs::home_dir(), Some(std::env::temp_dir())]
        .into_iter()
        .flatten()
}

/// How a document in `folder` should name a file: from there if it lies below, so that the two can
/// move together.
pub(crate) fn seen_from<'a>(folder: Option<&Path>, file: &'a Path) -> &'a Path {
    folder.and_then(|folder| file.strip_prefix(folder).ok()).unwrap_or(file)
}
