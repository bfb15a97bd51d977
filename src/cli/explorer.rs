//! Started from Windows' Explorer: a double-click opens the desk, and a dropped folder its review.
//! Other things that are dropped on the program are scanned into a workbook and a page beside them.

use super::{Command, Exit, report, scan, tell};
use crate::disk;
use crate::report::place;
use anyhow::{Context, Result, bail};
use clap::Parser;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Does what a start without a command asks for, or gives `None` if this is not such a start.
pub(super) fn run() -> Option<Exit> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    // Explorer gives whole paths, and no command's name is one.
    let is_dropped = |path: &PathBuf| path.is_absolute() && path.exists();
    let outcome = match paths.first() {
        None if has_own_window() => Command::parse_from(["ismn", "desk"]).run(),
        Some(first) if paths.len() == 1 && is_dropped(first) && first.is_dir() => {
            Command::parse_from(["ismn".as_ref(), "review".as_ref(), first.as_os_str()]).run()
        }
        Some(first) if paths.iter().all(is_dropped) => {
            scan_dropped(&paths, first.parent().unwrap_or(first))
        }
        _ => return None,
    };
    let exit = outcome.unwrap_or_else(|error| report(&error));
    if has_own_window() {
        tell("Press Enter to close this window.");
        std::io::stdin().read_line(&mut String::new()).unwrap_or_default();
    }
    Some(exit)
}

/// The results go into `folder`, or if that is read-only, among the user's documents.
fn scan_dropped(paths: &[PathBuf], folder: &Path) -> Result<Exit> {
    let [workbook, page] = place::folders(Some(folder))
        .find_map(|folder| disk::reserve(&folder, "ISMNs", ["xlsx", "html"]))
        .context("no folder takes the results")?;
    let words = ["ismn", "scan", "--per-file", "--printed", "--output"].map(OsString::from);
    let paths = [&workbook].into_iter().chain(paths).map(OsString::from);
    let Command::Scan(args) = Command::parse_from(words.into_iter().chain(paths)) else {
        bail!("this is not a scan")
    };
    let (exit, saved) = scan::run_with(args, Some(page))?;
    for path in &saved {
        tell(&format!("The results are in {}", path.display()));
    }
    let page = saved.last().and_then(|page| url::Url::from_file_path(page).ok());
    if page.is_none_or(|page| webbrowser::open(page.as_str()).is_err()) {
        tell("The page could not be opened; open it in your browser.");
    }
    Ok(exit)
}

/// Whether no shell shares the console, so that its window closes when the program ends.
#[allow(unsafe_code, reason = "only this system call tells, and no small crate wraps it")]
fn has_own_window() -> bool {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(list: *mut u32, room: u32) -> u32;
    }
    let mut list = [0; 2];
    // SAFETY: it writes no more than the two numbers that there is room for.
    unsafe { GetConsoleProcessList(list.as_mut_ptr(), 2) == 1 }
}
