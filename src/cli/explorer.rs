//! Started from Windows' Explorer: a double-click opens the desk, and what is dropped on the
//! program is scanned into a workbook beside it.

use super::{Command, Exit, report, tell};
use anyhow::Result;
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
        Some(first) if paths.iter().all(is_dropped) => scan(&paths, &free_name(first)),
        _ => return None,
    };
    let exit = outcome.unwrap_or_else(|error| report(&error));
    if has_own_window() {
        tell("Press Enter to close this window.");
        std::io::stdin().read_line(&mut String::new()).unwrap_or_default();
    }
    Some(exit)
}

fn scan(paths: &[PathBuf], output: &Path) -> Result<Exit> {
    let words = ["ismn", "scan", "--per-file", "--printed", "--output"].map(OsString::from);
    let paths = [output].into_iter().chain(paths.iter().map(PathBuf::as_path));
    let exit = Command::parse_from(words.into_iter().chain(paths.map(OsString::from))).run()?;
    tell(&format!("The results are in {}", output.display()));
    Ok(exit)
}

/// A name beside the first thing dropped that no file has yet.
fn free_name(dropped: &Path) -> PathBuf {
    let folder = dropped.parent().unwrap_or(dropped);
    let mut name = folder.join("ISMNs.xlsx");
    for number in 2.. {
        if !name.exists() {
            break;
        }
        name = folder.join(format!("ISMNs {number}.xlsx"));
    }
    name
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
