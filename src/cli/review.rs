use super::browser::{listen, show};
use super::{Exit, output, tell};
use crate::disk;
use crate::present::counted;
use crate::report::place;
use crate::review::list::{self, Format};
use crate::review::{self, How, Shelf};
use anyhow::{Context, Result, anyhow};
use indicatif::ProgressBar;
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

Exit status with --output: 0 every score is settled, 1 some are still open.")]
pub(super) struct Args {
    /// The folder of scans and PDFs
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Take the single pictures in each folder below DIR as one score
    #[arg(long)]
    per_folder: bool,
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
    let shelf = Shelf::open(&args.folder, args.per_folder)?;
    if let Some(path) = &args.output {
        return write(&shelf, path);
    }
    shelf.remember_flag()?;
    let listener = listen(args.port, USUAL_PORT)?;
    show(listener.local_addr()?.port(), args.no_open)?;
    tell(&format!("The review of {} is open. Ctrl-C closes it.", shelf.folder.display()));
    review::serve(listener, shelf).map(|()| Exit::Success)
}

fn write(shelf: &Shelf, path: &Path) -> Result<Exit> {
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
    let bytes =
        list::write(&state.scores, format, &shelf.folder, Some(&std::path::absolute(path)?))?;
    disk::save(Some(path), &bytes)?;
    let open = state.scores.iter().filter(|score| score.standing().0 == How::Open).count();
    let others = counted(state.passed_over.len() as u64, "other file");
    tell(&format!(
        "{}, {open} still open. {others} passed over.",
        counted(state.scores.len() as u64, "score")
    ));
    Ok(Exit::success_if(open == 0))
}
