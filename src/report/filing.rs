//! `--copy-to`: a copy of each score under each of its ISMNs.

use crate::Ismn;
use crate::disk::{self, Earlier};
use crate::present::escape::printable;
use crate::present::{counted, name_suffixes, tell};
use anyhow::{Context, Result, ensure};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

pub(crate) struct Filing {
    folder: PathBuf,
    /// The latest file, and the numbers that it has been filed under.
    latest: (PathBuf, Vec<Ismn>),
    made: u64,
    found: u64,
}

impl Filing {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), latest: Default::default(), made: 0, found: 0 }
    }

    pub fn add(&mut self, path: &Path, ismn: Ismn) -> Result<()> {
        if self.latest.0 != path {
            self.latest = (path.into(), Vec::new());
        }
        if self.latest.1.contains(&ismn) {
            return Ok(());
        }
        self.latest.1.push(ismn);
        if self.latest.1.len() == 2 {
            let name = printable(&path.to_string_lossy()).into_owned();
            tell(&format!(
                "ismn: {name} has several ISMNs, and is copied whole under each; `ismn review` can cut it into scores"
            ));
        }
        let is_made = self.copy(path, ismn).with_context(|| {
            format!("cannot copy {} into {}", path.display(), self.folder.display())
        })?;
        *(if is_made { &mut self.made } else { &mut self.found }) += 1;
        Ok(())
    }

    /// Gives whether a copy had to be made.
    fn copy(&self, path: &Path, ismn: Ismn) -> Result<bool> {
        let Some(target) = self.free_name(path, ismn)? else { return Ok(false) };
        let copy = |file: &mut File| io::copy(&mut File::open(path)?, file).map(drop);
        disk::save_with(&target, Earlier::Keep, copy).map(|()| true)
    }

    /// Whether a file has been filed under this number.
    pub fn has(&self, path: &Path, ismn: Ismn) -> bool {
        matches!(self.free_name(path, ismn), Ok(None))
    }

    /// The name for a file's copy, unless it has one.
    fn free_name(&self, path: &Path, ismn: Ismn) -> Result<Option<PathBuf>> {
        ensure!(path != Path::new("-") && path.is_file(), "it is a stream, not a file");
        if self.is_own_copy(path) {
            return Ok(None);
        }
        // Another score of the same name and number is kept beside the first.
        for suffix in name_suffixes() {
            let mut name = OsString::from(format!("{ismn} "));
            name.extend([path.file_stem().unwrap_or_default(), suffix.as_ref()]);
            name.extend(path.extension().into_iter().flat_map(|ending| [OsStr::new("."), ending]));
            let target = self.folder.join(name);
            if target.symlink_metadata().is_err() {
                return Ok(Some(target));
            }
            if target.is_file() && is_same(path, &target)? {
                break;
            }
        }
        Ok(None)
    }

    /// The folder may be the very one that is scanned.
    fn is_own_copy(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default();
        let real = |path: &Path| path.canonicalize().ok();
        name.to_string_lossy()
            .split_once(' ')
            .is_some_and(|(start, _)| start.parse::<Ismn>().is_ok())
            && real(path) == real(&self.folder.join(name))
    }

    pub fn summary(&self) -> String {
        let found =
            if self.found > 0 { format!("; {} there already", self.found) } else { String::new() };
        format!("{} copied into {}{found}.", counted(self.made, "file"), self.folder.display())
    }
}

fn is_same(a: &Path, b: &Path) -> io::Result<bool> {
    if a.metadata()?.len() != b.metadata()?.len() {
        return Ok(false);
    }
    let [mut a, mut b] = [File::open(a)?, File::open(b)?].map(BufReader::new);
    loop {
        let (left, right) = (a.fill_buf()?, b.fill_buf()?);
        let length = left.len().min(right.len());
        if length == 0 || left[..length] != right[..length] {
            return Ok(left.is_empty() && right.is_empty());
        }
        a.consume(length);
        b.consume(length);
    }
}
