use super::browser::{listen, show};
use super::{Exit, output, tell};
use crate::disk;
use crate::intake::Log;
use crate::messages::ENGLISH;
use crate::present::counted;
use crate::report::place;
use crate::review::list::{self, Format};
use crate::review::{self, How, Score, Shelf, filing, handover};
use anyhow::{Context, Result, anyhow, ensure};
use indicatif::ProgressBar;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

const USUAL_PORT: u16 = 9791;
const ENDINGS: [(&str, Format); 3] =
    [("xlsx", Format::Xlsx), ("csv", Format::Csv), ("jsonl", Format::Jsonl)];

/// Check a folder of scans by eye in your browser, and get one list of its scores
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn review scans/
  ismn review scans/ --per-folder --output list.xlsx
  ismn review photos/ --pages 2 --output list.xlsx --copy-to filed --db intake.db

Exit status with --output: 0 every score is settled, 1 some are still open, 2 one could not be filed.")]
pub(super) struct Args {
    /// The folder of scans and PDFs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Take the single pictures in each folder below DIR as one score
    #[arg(long)]
    per_folder: bool,
    /// Take every N pages of a file, and every N single pictures of a folder, as one score
    #[arg(long, value_name = "N", conflicts_with = "per_folder")]
    pages: Option<NonZeroUsize>,
    /// File a copy of each settled score there [default on the page: beside DIR]
    #[arg(long, value_name = "FOLDER")]
    copy_to: Option<PathBuf>,
    /// Take the settled scores into this intake log [default on the page: the desk's]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// Write the list and end, with no page: .xlsx, .csv or .jsonl
    #[arg(long, short, value_name = "LIST")]
    output: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 picks a free one [default: 9791 if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let shelf = Shelf::open(&args.folder, args.per_folder, args.pages.map(usize::from))?;
    if let Some(path) = &args.output {
        return write(&shelf, path, args);
    }
    shelf.remember_flags()?;
    let listener = listen(args.port, USUAL_PORT)?;
    show(listener.local_addr()?.port(), args.no_open)?;
    tell(&format!("The review of {} is open. Ctrl-C closes it.", shelf.folder.display()));
    review::serve(listener, shelf, args.copy_to.clone(), args.db.clone()).map(|()| Exit::Success)
}

fn write(shelf: &Shelf, path: &Path, args: &Args) -> Result<Exit> {
    let format = output::choose_format(None, Some(path), &ENDINGS)
        .map_err(|_| anyhow!("{}: end the name in .xlsx, .csv or .jsonl", path.display()))?
        .unwrap_or(Format::Csv);
    if path.is_file() {
        place::claim(path).with_context(|| path.display().to_string())?;
    }
    let bar = ProgressBar::no_length();
    shelf.read(|count| {
        bar.set_length(count as u64);
        bar.inc(1);
    })?;
    bar.finish_and_clear();
    let state = shelf.state()?;
    state.faults.iter().for_each(|fault| tell(&format!("ismn: {fault}")));
    let bytes = list::write(&state.scores, format, Some(&std::path::absolute(path)?), ENGLISH)?;
    disk::save(Some(path), &bytes)?;
    let open = state.scores.iter().filter(|score| score.standing().0 == How::Open).count();
    let others = counted(state.passed_over.len() as u64, "other file");
    tell(&format!(
        "{}, {open} still open. {others} passed over.",
        counted(state.scores.len() as u64, "score")
    ));
    if let Some(db) = &args.db {
        take_in(&state.scores, shelf, db)?;
    }
    args.copy_to.iter().try_for_each(|target| file(&state.scores, shelf, target))?;
    Ok(Exit::success_if(open == 0))
}

fn take_in(scores: &[Score], shelf: &Shelf, db: &Path) -> Result<()> {
    let handover = handover::take_in(scores, &shelf.folder, &Log::open(db)?)?;
    for name in &handover.differing {
        tell(&format!("ismn: {name} was taken in under another number; correct it at the desk"));
    }
    for name in &handover.alike {
        tell(&format!(
            "ismn: {name} was left out: other pages of this folder have given a copy like it"
        ));
    }
    let added = counted(handover.added as u64, "score");
    tell(&format!("{added} taken in; {} had come before.", handover.known));
    Ok(())
}

fn file(scores: &[Score], shelf: &Shelf, target: &Path) -> Result<()> {
    let filed = filing::file(scores, &shelf.folder, target)?;
    filed.removed.iter().for_each(|name| tell(&format!("The outdated copy {name} was removed.")));
    filed.faults.iter().for_each(|fault| tell(&format!("ismn: {fault}")));
    let made = counted(filed.made as u64, "file");
    tell(&format!("{made} copied into {}; {} there already.", filed.folder, filed.found));
    ensure!(filed.faults.is_empty(), "{} does not follow the list yet", filed.folder);
    Ok(())
}
