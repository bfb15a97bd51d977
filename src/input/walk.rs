//! The pictures in a folder, in the order a person would put them.

use super::error::Fault;
use super::format::{Format, has_picture_ending};
use glob::{MatchOptions, Pattern, PatternError};
use std::cmp::Ordering;
use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf, is_separator};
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

/// Waste bins and snapshots, which hold old copies of the scores; and those that start `.Trash-`.
const BINS: [&str; 7] = [
    "#recycle",
    "@Recycle",
    ".snapshot",
    "#snapshot",
    "~snapshot",
    ".stversions",
    "@Recently-Snapshot",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skipped {
    /// No picture, or no folder of the user's.
    Other,
    /// A waste bin, a snapshot, or what the user has named.
    Excluded,
}

#[derive(Clone, Default)]
pub(crate) struct Exclusions {
    /// Canonical paths that the run itself writes pictures to.
    pub folders: Vec<PathBuf>,
    pub patterns: Vec<Pattern>,
}

impl Exclusions {
    fn names(&self, path: &Path) -> bool {
        let options = MatchOptions {
            case_sensitive: false,
            require_literal_separator: true,
            require_literal_leading_dot: false,
        };
        self.patterns.iter().any(|pattern| pattern.matches_with(&path.to_string_lossy(), options))
    }
}

/// What matches the paths that end in a name, or in several such as `old/*.tif`.
pub(crate) fn pattern(text: &str) -> Result<Pattern, PatternError> {
    let text = text.trim_end_matches(is_separator);
    let text =
        text.strip_prefix('.').and_then(|rest| rest.strip_prefix(is_separator)).unwrap_or(text);
    Pattern::new(text)?;
    Pattern::new(&if Path::new(text).is_absolute() { text.into() } else { format!("**/{text}") })
}

pub(crate) enum Found {
    File(PathBuf),
    Unreadable(PathBuf, Fault),
    PassedOver(PathBuf, Skipped),
}

impl Found {
    pub fn into_path(self) -> Option<PathBuf> {
        match self {
            Self::File(path) | Self::Unreadable(path, _) => Some(path),
            Self::PassedOver(..) => None,
        }
    }
}

/// What a path on the command line stands for: itself, or all that lies below it but `excluded`.
pub(crate) fn walk(path: PathBuf, excluded: Exclusions) -> Box<dyn Iterator<Item = Found> + Send> {
    if excluded.names(&path) {
        return Box::new([Found::PassedOver(path, Skipped::Excluded)].into_iter());
    }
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
                    if is_bin(&place) || excluded.names(&place) {
                        return Some(Found::PassedOver(place, Skipped::Excluded));
                    }
                    // Without an I/O error, it is a link back to a folder above.
                    return Some(error.into_io_error().map_or(
                        Found::PassedOver(place.clone(), Skipped::Other),
                        |error| match place.is_symlink() && !has_picture_ending(&place) {
                            true => Found::PassedOver(place, Skipped::Other),
                            false => Found::Unreadable(place, error.into()),
                        },
                    ));
                }
            };
            if is_bin(entry.path()) || excluded.names(entry.path()) {
                if entry.file_type().is_dir() {
                    entries.skip_current_dir();
                }
                return Some(Found::PassedOver(entry.path().into(), Skipped::Excluded));
            }
            if !entry.file_type().is_dir() {
                let wanted = entry.file_type().is_file()
                    && !is_litter(&entry)
                    && may_be_picture(entry.path());
                return Some(if wanted {
                    Found::File(entry.into_path())
                } else {
                    Found::PassedOver(entry.path().into(), Skipped::Other)
                });
            }
            let is_output =
                |folder: &PathBuf| entry.path().canonicalize().is_ok_and(|real| real == *folder);
            if is_litter(&entry) || excluded.folders.iter().any(is_output) {
                entries.skip_current_dir();
                return Some(Found::PassedOver(entry.path().into(), Skipped::Other));
            }
        }
    }))
}

pub(crate) fn natural_order(a: &OsStr, b: &OsStr) -> Ordering {
    natord::compare_ignore_case(&a.to_string_lossy(), &b.to_string_lossy()).then_with(|| a.cmp(b))
}

fn is_bin(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b".Trash-")
        || BINS.iter().any(|bin| name.eq_ignore_ascii_case(bin))
}

/// The start of the name of a result that is still being written. File managers hide such names.
/// Samba can refuse one that starts with `._`.
pub(crate) const DRAFT_PREFIX: &str = ".ismn-draft-";

fn is_litter(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    ["._", DRAFT_PREFIX].iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes()))
        || LITTER.iter().any(|litter| name.eq_ignore_ascii_case(litter))
}

/// A file that cannot even be opened may be one, so it is reported.
fn may_be_picture(path: &Path) -> bool {
    has_picture_ending(path) || File::open(path).map_or(true, |file| Format::of(file).is_ok())
}
