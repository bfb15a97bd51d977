//! From names as Windows hands them over to the files that were meant. A name that exists is
//! always taken as it is.

use crate::input::walk::natural_order;
use anyhow::{Result, bail};
use encoding_rs as web;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use std::path::{Path, PathBuf};

/// `dir /b` writes in the console's code page, and `Set-Content` in the system's.
const CONSOLE_PAGES: [u16; 8] = [850, 437, 852, 866, 857, 737, 775, 862];
const SYSTEM_PAGES: [&web::Encoding; 10] = [
    web::WINDOWS_1252,
    web::WINDOWS_1250,
    web::WINDOWS_1251,
    web::WINDOWS_1253,
    web::WINDOWS_1254,
    web::WINDOWS_1257,
    web::SHIFT_JIS,
    web::GBK,
    web::EUC_KR,
    web::BIG5,
];

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// A path from the command line, where no shell may have expanded a wildcard.
pub(crate) fn from_argument(path: PathBuf) -> Result<Vec<PathBuf>> {
    let Some(name) = path.to_str().filter(|_| !exists(&path)) else { return Ok(vec![path]) };
    // Windows takes the `\"` of `"my scans\"` for a quote in the name, which then runs on.
    match name.split_once('"').filter(|(folder, _)| Path::new(folder).is_dir()) {
        Some((folder, "")) => Ok(vec![folder.into()]),
        Some((folder, rest)) => bail!(
            "a \\ before the closing quote made `{}` part of the name; write \"{folder}\" without it",
            rest.trim()
        ),
        None => Ok(matching(name).unwrap_or_else(|| vec![path.clone()])),
    }
}

/// A line of a list that lies in `folder`. `dir /b scans > scans\list.txt` names files there.
pub(crate) fn from_list(line: &[u8], folder: &Path) -> Vec<PathBuf> {
    // Explorer quotes paths, and editors leave spaces.
    let trimmed = line.trim_ascii();
    let unquoted = trimmed.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
    let tidy = unquoted.unwrap_or(trimmed);
    let console = CONSOLE_PAGES.iter().filter_map(|page| DECODING_TABLE_CP_MAP.get(page));
    let decoded = (console.map(|page| page.decode_string_lossy(tidy)))
        .chain(SYSTEM_PAGES.iter().map(|page| page.decode(tidy).0.into_owned()))
        .take_while(|_| !tidy.is_ascii());
    let spellings = [line, tidy].into_iter().map(as_path).chain(decoded.map(PathBuf::from));
    match spellings.flat_map(|path| [path.clone(), folder.join(path)]).find(|path| exists(path)) {
        Some(path) if tidy != b"-" => vec![path],
        // A letter that a code page lacks is written as `?`.
        _ => str::from_utf8(tidy).ok().and_then(matching).unwrap_or_else(|| vec![as_path(tidy)]),
    }
}

fn as_path(name: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(name).into_owned().into();
}

/// What a name with `*` or `?` in it matches, in any case, if anything.
fn matching(name: &str) -> Option<Vec<PathBuf>> {
    let pattern = name.contains(['*', '?']).then(|| name.replace('[', "[[]"))?;
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..Default::default() };
    let found = glob::glob_with(&pattern, options).ok()?;
    // A folder that cannot be searched is reported in its turn.
    let mut paths: Vec<PathBuf> =
        found.map(|found| found.unwrap_or_else(|error| error.path().into())).collect();
    paths.sort_by(|a, b| natural_order(a.as_os_str(), b.as_os_str()));
    (!paths.is_empty()).then_some(paths)
}
