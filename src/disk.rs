//! The one rule for files of results. A file is whole and on disk before it takes its name. One that
//! could not be made again is never replaced: it is set aside under a dated name, and the user is told.

use crate::input::walk::DRAFT_PREFIX;
use crate::present::tell;
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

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
    Draft::new(path, Earlier::Replace, bytes.into())?.finish()
}

/// The same for a file that `fill` writes bit by bit, with a say in what becomes of an earlier one.
pub(crate) fn save_with(
    path: &Path,
    earlier: Earlier,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<()> {
    match is_stream(path) {
        true => File::create(path)
            .and_then(|mut file| fill(&mut file))
            .with_context(|| cannot_write(path)),
        false => Draft::filled(path, earlier, fill)?.finish(),
    }
}

/// A pipe or a device has no name to take.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|old| !old.is_file())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write to {}", path.display())
}

/// A result that is whole, and has yet to take its name.
pub(crate) enum Draft {
    File {
        path: PathBuf,
        target: PathBuf,
        earlier: Earlier,
        file: tempfile::NamedTempFile,
    },
    /// For a pipe or a device, or without a path for standard output.
    Stream(Option<PathBuf>, Vec<u8>),
}

impl Draft {
    pub fn new(path: Option<&Path>, earlier: Earlier, bytes: Vec<u8>) -> Result<Self> {
        match path.filter(|path| *path != Path::new("-")) {
            Some(path) if !is_stream(path) => {
                Self::filled(path, earlier, |file| file.write_all(&bytes))
            }
            path => Ok(Self::Stream(path.map(PathBuf::from), bytes)),
        }
    }

    fn filled(
        path: &Path,
        earlier: Earlier,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<Self> {
        let write = || -> io::Result<Self> {
            // On Windows a real path is in the form that may be longer than 260 characters.
            let beside = || -> io::Result<PathBuf> {
                let path = std::path::absolute(path)?;
                let folder = path.parent().unwrap_or(&path);
                Ok(folder
                    .canonicalize()
                    .unwrap_or_else(|_| folder.into())
                    .join(path.file_name().unwrap_or_default()))
            };
            let target = path.canonicalize().or_else(|_| beside())?;
            let mut file = draft_in(target.parent().unwrap_or(&target))?;
            fill(file.as_file_mut())?;
            // Many shares have no permissions to set.
            if let Ok(old) = path.metadata() {
                file.as_file().set_permissions(old.permissions()).unwrap_or_default();
            }
            sync(file.as_file())?;
            Ok(Self::File { path: path.into(), target, earlier, file })
        };
        write().with_context(|| cannot_write(path))
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Stream(None, bytes) => {
                let mut out = io::stdout().lock();
                out.write_all(&bytes)
                    .and_then(|()| out.flush())
                    .context("cannot write to standard output")
            }
            Self::Stream(Some(path), bytes) => {
                fs::write(&path, bytes).with_context(|| cannot_write(&path))
            }
            Self::File { path, target, earlier, file } => {
                take_name(file, &target, earlier).with_context(|| cannot_write(&path))
            }
        }
    }
}

/// Waits until a file is on its disk, as far as that disk can say. A Mac's full sync is not to be had
/// on a share, but any other error means that the data may not have arrived.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    // ENOTSUP and ENOTTY on macOS, which have no kind of their own.
    let is_unsupported = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
            || cfg!(target_os = "macos") && matches!(error.raw_os_error(), Some(25 | 45))
    };
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn take_name(draft: tempfile::NamedTempFile, target: &Path, earlier: Earlier) -> io::Result<()> {
    match earlier {
        Earlier::Keep => match draft.persist_noclobber(target) {
            Ok(_) => {}
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => {
                return Err(failure.error);
            }
            // exFAT and some shares have neither hard links nor an exclusive rename. An empty file
            // holds the name there instead.
            Err(failure) => {
                File::create_new(target)?;
                failure
                    .file
                    .persist(target)
                    .inspect_err(|_| fs::remove_file(target).unwrap_or_default())?;
            }
        },
        Earlier::Replace if !is_edited_workbook(target) => drop(draft.persist(target)?),
        Earlier::Replace | Earlier::SetAside => {
            set_aside(target)?;
            draft.persist(target)?;
        }
    }
    // This makes the name last too. Windows and some shares cannot sync a folder.
    File::open(target.parent().unwrap_or(target))
        .and_then(|folder| folder.sync_all())
        .unwrap_or_default();
    Ok(())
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
    // With a password, a workbook is no ZIP but one of Microsoft's compound files.
    let mut start = [0; 4];
    if File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == [0xD0, 0xCF, 0x11, 0xE0]
    {
        return true;
    }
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
