//! The command line: one file for each subcommand.

mod barcode;
mod browser;
mod camera;
mod check;
mod desk;
#[cfg(windows)]
mod explorer;
mod export;
mod import;
mod list;
mod new;
mod preview;
mod reconcile;
mod review;
mod scan;
mod stock;

use crate::disk;
use crate::present::tell;
use crate::report::output;
use anyhow::Result;
use clap::{CommandFactory, Parser};
use std::io;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

/// Read, verify and hyphenate International Standard Music Numbers
#[derive(Parser)]
#[command(
    name = "ismn",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  ismn scan scores/                     the ISMNs in a folder of scans and PDFs
  ismn review scores/                   check them by eye, and get one list
  ismn camera                           hold scores up to a webcam
  ismn desk                             take in a delivery, in your browser
  ismn check M-2600-0043-8              verify and hyphenate a number

Exit status: 0 an ISMN was found (check: all were valid), 1 none was (some were invalid),
2 a usage error or an input that could not be read."
)]
enum Command {
    Scan(scan::Args),
    Review(review::Args),
    Camera(camera::Args),
    Desk(desk::Args),
    Import(import::Args),
    Export(export::Args),
    Reconcile(reconcile::Args),
    Stock(stock::Args),
    Check(check::Args),
    New(new::Args),
    Barcode(barcode::Args),
    /// Print tab completions for a shell
    #[command(
        after_help = "Example:\n  ismn completions bash > ~/.local/share/bash-completion/completions/ismn"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// How the program ends, as grep does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exit {
    /// An ISMN was found, or all were valid.
    Success = 0,
    /// None was found, or some were invalid.
    Negative = 1,
    /// A usage error, or an input that could not be read.
    Trouble = 2,
    /// A scan was stopped before its end.
    Interrupted = 130,
}

impl Exit {
    fn success_if(success: bool) -> Self {
        if success { Self::Success } else { Self::Negative }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Runs the command that the program's arguments give.
///
/// # Errors
/// If the command cannot start or go on.
pub fn run() -> Result<Exit> {
    keep_freed_memory();
    #[cfg(windows)]
    if let Some(exit) = explorer::run() {
        return Ok(exit);
    }
    Command::parse().run()
}

/// Once glibc has freed a block, it keeps twice that much for reuse. Otherwise each picture gives
/// its buffers back to the system and faults them in again, which is a twentieth of its time.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
}

impl Command {
    fn run(self) -> Result<Exit> {
        match self {
            Self::Scan(args) => scan::run(args),
            Self::Review(args) => review::run(&args),
            Self::Camera(args) => camera::run(&args),
            Self::Desk(args) => desk::run(&args),
            Self::Import(args) => import::run(&args),
            Self::Export(args) => export::run(args),
            Self::Reconcile(args) => reconcile::run(args),
            Self::Stock(args) => stock::run(&args),
            Self::Check(args) => check::run(&args),
            Self::New(args) => new::run(&args),
            Self::Barcode(args) => barcode::run(&args),
            Self::Completions { shell } => {
                // The generator panics if it cannot write.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "ismn", &mut script);
                disk::save(None, &script).map(|()| Exit::Success)
            }
        }
    }
}

/// Prints an error. A closed pipe is none: the reader has all that it wanted.
pub fn report(error: &anyhow::Error) -> Exit {
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return Exit::Success;
    }
    tell(&format!("ismn: {error:#}"));
    Exit::Trouble
}

/// Gives a flag that Ctrl-C or a polite kill sets. A second one ends the program at once.
fn watch_for_interrupt() -> Result<&'static AtomicBool> {
    static INTERRUPTED: AtomicBool = AtomicBool::new(false);
    ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(Exit::Interrupted as i32);
        }
    })?;
    Ok(&INTERRUPTED)
}

/// Checks a batch name as the desk does.
fn batch_name(text: &str) -> Result<String, String> {
    let most = crate::intake::MAX_TEXT_CHARS;
    if text.chars().count() <= most {
        Ok(text.into())
    } else {
        Err(format!("longer than {most} characters"))
    }
}
