//! Every file of results is written here.

use crate::present::tell;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// Writes a whole file, or standard output. A file that is there is replaced only by a complete one.
pub(crate) fn save(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        let mut out = io::stdout().lock();
        return out
            .write_all(bytes)
            .and_then(|()| out.flush())
            .context("cannot write to standard output");
    };
    save_with(path, |file| file.write_all(bytes))
}

/// As [`save`], for a file that `fill` writes bit by bit. It is whole and on disk before it takes
/// its name, and a workbook that a person has worked on is set aside first.
pub(crate) fn save_with(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let write = || -> io::Result<()> {
        let (target, old) = (path.canonicalize().unwrap_or(path.into()), path.metadata().ok());
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&mut File::create(path)?);
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut draft = builder.prefix("._").tempfile_in(target.parent().unwrap_or(&target))?;
        fill(draft.as_file_mut())?;
        old.map(|old| draft.as_file().set_permissions(old.permissions())).transpose()?;
        draft.as_file().sync_all()?;
        if is_edited_workbook(&target) == Some(true) {
            set_aside(&target)?;
        }
        Ok(draft.persist(target).map(drop)?)
    };
    write().with_context(|| format!("cannot write to {}", path.display()))
}

/// Each program that saves a workbook names itself in it, and our writer names Excel 2007.
fn is_edited_workbook(path: &Path) -> Option<bool> {
    let (mut archive, mut program) =
        (zip::ZipArchive::new(File::open(path).ok()?).ok()?, String::new());
    let is_named = archive
        .by_name("docProps/app.xml")
        .is_ok_and(|part| part.take(1 << 20).read_to_string(&mut program).is_ok());
    Some(!(is_named && program.contains("<AppVersion>12.0000<")))
}

/// Gives a file that could not be made again a dated name, and says so. An empty one stays.
pub(crate) fn set_aside(path: &Path) -> io::Result<()> {
    if !path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0) {
        return Ok(());
    }
    let [stem, ending] =
        [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    let dated = format!("{stem} before {}", jiff::ZonedDateTime::now().strftime("%F %H.%M"));
    let [other] = reserve(path.parent().unwrap_or(path), &dated, [&ending])
        .ok_or(io::ErrorKind::PermissionDenied)?;
    std::fs::rename(path, &other)
        .inspect_err(|_| std::fs::remove_file(&other).unwrap_or_default())?;
    tell(&format!("The earlier {} is kept as {}.", path.display(), other.display()));
    Ok(())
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
