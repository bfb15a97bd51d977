//! The pictures in a folder, in the order a person would put them.

use super::error::Fault;
use super::format::{Format, has_picture_ending};
use std::cmp::Ordering;
use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// What operating systems and file servers leave in folders, besides names that start with `._`.
const LITTER: [&str; 9] = [
    "thumbs.db",
    ".ds_store",
    "__macosx",
    "@eadir",
    ".appledouble",
    ".git",
    ".thumbnails",
    ".trashes",
    "$recycle.bin",
];

pub(crate) enum Found {
    File(PathBuf),
    Unreadable(PathBuf, Fault),
    PassedOver,
}

impl Found {
    pub fn into_path(self) -> Option<PathBuf> {
        match self {
            Self::File(path) | Self::Unreadable(path, _) => Some(path),
            Self::PassedOver => None,
        }
    }
}

/// What a path on the command line stands for: itself, or all that lies below it but `excluded`.
pub(crate) fn walk(
    path: PathBuf,
    excluded: Option<PathBuf>,
) -> Box<dyn Iterator<Item = Found> + Send> {
    if path == Path::new("-") || !path.is_dir() {
        return Box::new([Found::File(path)].into_iter());
    }
    let order = |a: &DirEntry, b: &DirEntry| natural_order(a.file_name(), b.file_name());
    let mut entries =
        WalkDir::new(&path).follow_links(true).min_depth(1).sort_by(order).into_iter();
    Box::new(std::iter::from_fn(move || {
        loop {
            let entry = match entries.next()? {
                Ok(entry) => entry,
                Err(error) => {
                    let place = error.path().unwrap_or(&path).to_owned();
                    // Without an I/O error, it is a link back to a folder above.
                    return Some(error.into_io_error().map_or(Found::PassedOver, |error| {
                        match place.is_symlink() && !has_picture_ending(&place) {
                            true => Found::PassedOver,
                            false => Found::Unreadable(place, error.into()),
                        }
                    }));
                }
            };
            if !entry.file_type().is_dir() {
                let wanted = entry.file_type().is_file()
                    && !is_litter(&entry)
                    && may_be_picture(entry.path());
                return Some(if wanted {
                    Found::File(entry.into_path())
                } else {
                    Found::PassedOver
                });
            }
            if is_litter(&entry)
                || (excluded.is_some() && entry.path().canonicalize().ok() == excluded)
            {
                entries.skip_current_dir();
                return Some(Found::PassedOver);
            }
        }
    }))
}

pub(crate) fn natural_order(a: &OsStr, b: &OsStr) -> Ordering {
    natord::compare_ignore_case(&a.to_string_lossy(), &b.to_string_lossy()).then_with(|| a.cmp(b))
}

fn is_litter(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    name.as_encoded_bytes().starts_with(b"._")
        || LITTER.iter().any(|litter| name.eq_ignore_ascii_case(litter))
}

/// A file that cannot even be opened may be one, so it is reported.
fn may_be_picture(path: &Path) -> bool {
    has_picture_ending(path) || File::open(path).map_or(true, |file| Format::of(file).is_ok())
}
