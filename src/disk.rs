//! The one rule for files of results. A file is whole and on disk before it takes its name. One that
//! could not be made again is never replaced: it is set aside under a dated name, and the user is told.

use crate::present::tell;
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// File managers hide such names, and scans pass over them.
const DRAFT_PREFIX: &str = "._ismn-";

/// What becomes of a file that has the name already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Earlier {
    /// It is replaced, unless it is a workbook that a person has saved.
    Replace,
    SetAside,
    /// It stays, and the writing fails.
    Keep,
}

/// Writes a file that could be made again, or standard output.
pub(crate) fn save(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    save_over(path, Earlier::Replace, bytes)
}

/// The same, with a say in what becomes of an earlier file.
pub(crate) fn save_over(path: Option<&Path>, earlier: Earlier, bytes: &[u8]) -> Result<()> {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        let mut out = io::stdout().lock();
        let written = out.write_all(bytes).and_then(|()| out.flush());
        return written.context("cannot write to standard output");
    };
    save_with(path, earlier, |file| file.write_all(bytes))
}

/// The same, for a file that `fill` writes bit by bit.
pub(crate) fn save_with(
    path: &Path,
    earlier: Earlier,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    let write = || -> io::Result<()> {
        let old = path.metadata().ok();
        // A pipe or a device has no name to take.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&mut File::create(path)?);
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        let mut draft = draft_in(folder)?;
        fill(draft.as_file_mut())?;
        old.map(|old| draft.as_file().set_permissions(old.permissions())).transpose()?;
        draft.as_file().sync_all()?;
        match earlier {
            Earlier::Keep => drop(draft.persist_noclobber(&target)?),
            Earlier::Replace if !is_edited_workbook(&target) => drop(draft.persist(&target)?),
            Earlier::Replace | Earlier::SetAside => {
                set_aside(&target)?;
                draft.persist(&target)?;
            }
        }
        // This makes the name last too. Windows and some shares cannot sync a folder.
        File::open(folder).and_then(|folder| folder.sync_all()).unwrap_or_default();
        Ok(())
    };
    write().with_context(|| format!("cannot write to {}", path.display()))
}

/// A draft is locked for as long as its program runs.
fn draft_in(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    remove_abandoned_drafts(folder);
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let draft = builder.prefix(DRAFT_PREFIX).tempfile_in(folder)?;
    // Where there are no locks, no draft is ever taken for abandoned.
    draft.as_file().lock().unwrap_or_default();
    Ok(draft)
}

/// Removes what a killed run has left in a folder. Each folder is looked through only once.
fn remove_abandoned_drafts(folder: &Path) {
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SWEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.into()) {
        return;
    }
    // An empty draft may be one that another program is just about to lock.
    let is_abandoned = |draft: File| {
        draft.metadata().is_ok_and(|draft| draft.len() > 0) && draft.try_lock().is_ok()
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(DRAFT_PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && File::options().write(true).open(entry.path()).is_ok_and(is_abandoned)
        {
            fs::remove_file(entry.path()).unwrap_or_default();
        }
    }
}

/// Our writer calls itself Excel 2007, and gives one time for making and for changing a workbook.
/// A program that saves it alters one or the other.
fn is_edited_workbook(path: &Path) -> bool {
    let Some(mut archive) = File::open(path).ok().and_then(|file| zip::ZipArchive::new(file).ok())
    else {
        return false;
    };
    let mut property = |part: &str, name: &str| {
        let mut xml = String::new();
        archive.by_name(part).ok()?.take(1 << 20).read_to_string(&mut xml).ok()?;
        let document = roxmltree::Document::parse(&xml).ok()?;
        let element = document.descendants().find(|node| node.tag_name().name() == name)?;
        element.text().map(String::from)
    };
    property("docProps/app.xml", "AppVersion").as_deref() != Some("12.0000")
        || property("docProps/core.xml", "created") != property("docProps/core.xml", "modified")
}

/// An empty file holds nothing to lose, and stays.
fn set_aside(path: &Path) -> io::Result<()> {
    if !path.metadata().is_ok_and(|old| old.len() > 0) {
        return Ok(());
    }
    let other = dated_name(path)?;
    fs::rename(path, &other).inspect_err(|_| fs::remove_file(&other).unwrap_or_default())?;
    let [old, new] = [path, &other].map(|path| path.file_name().unwrap_or_default().display());
    tell(&format!("The earlier {old} is kept as {new}."));
    Ok(())
}

/// Reserves a name beside a file, for its state before this minute.
pub(crate) fn dated_name(path: &Path) -> io::Result<PathBuf> {
    let [stem, ending] =
        [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    let dated = format!("{stem} before {}", jiff::ZonedDateTime::now().strftime("%F %H.%M"));
    let [name] = reserve(path.parent().unwrap_or(path), &dated, [&ending])
        .ok_or(ErrorKind::PermissionDenied)?;
    Ok(name)
}

/// Makes empty files of one name that is free with all these endings, if the folder takes them.
/// Two runs cannot get the same.
pub(crate) fn reserve<const N: usize>(
    folder: &Path,
    stem: &str,
    endings: [&str; N],
) -> Option<[PathBuf; N]> {
    for number in 1..10_000 {
        let stem = if number == 1 { stem.into() } else { format!("{stem} {number}") };
        let paths = endings.map(|ending| folder.join(format!("{stem}.{ending}")));
        if paths.iter().any(|path| path.symlink_metadata().is_ok()) {
            continue;
        }
        match paths.iter().try_for_each(|path| File::create_new(path).map(drop)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            made => return made.ok().map(|()| paths),
        }
    }
    None
}
