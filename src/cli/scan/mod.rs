//! `ismn scan`: files and folders to a record for each page, or for each file.

mod destination;
mod inputs;
mod layout;
mod names;
mod pool;
mod progress;
mod record;
mod resume;
mod score;
mod tally;
mod task;
mod workbook;

use super::output::Format;
use super::{Exit, batch_name, watch_for_interrupt};
use crate::intake::{Arrival, Log, Source};
use anyhow::{Context, Result};
use destination::Destination;
use inputs::Inputs;
use layout::{Layout, Row};
use progress::Progress;
use score::FileRecord;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use task::{Extras, Outcome};

/// Find the ISMNs in scans, photos and PDFs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn scan back-cover.jpg
  ismn scan scores/ --per-file --output scores.xlsx     one row for each score, for Excel
  ismn scan parts/ --printed                            also where there is no barcode
  ismn scan archive/ --output archive.jsonl --resume    go on after an interruption
  ismn scan scores/ --annotate checked/                 see what was found, and where")]
pub(super) struct Args {
    /// Files, and folders with all that is in them; - is standard input
    #[arg(value_name = "PATH", required_unless_present = "files_from")]
    paths: Vec<PathBuf>,
    /// How to print the results [default: by the output's name, or text]
    #[arg(long, short, value_enum)]
    format: Option<Format>,
    /// Write the results to this file as they come: .xlsx, .csv, .json, .jsonl or .txt
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Give one record for each file, and not for each page
    #[arg(long)]
    per_file: bool,
    /// Also look for ISMNs and ISBNs that are printed as text; they are marked as such
    #[arg(long)]
    printed: bool,
    /// How many pages to read at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=512))]
    jobs: Option<u16>,
    /// Also scan the paths in this file, one a line or separated by NULs; - is standard input
    #[arg(long, value_name = "FILE")]
    files_from: Option<PathBuf>,
    /// Keep the pages that the output already has, and add the rest
    #[arg(long, requires = "output")]
    resume: bool,
    /// Write a picture of each page, with its barcodes outlined, into this folder
    #[arg(long, value_name = "DIR")]
    annotate: Option<PathBuf>,
    /// Also add each ISMN barcode to this intake log, once for each file
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The batch name for the intake log
    #[arg(long, value_name = "NAME", requires = "db", value_parser = batch_name)]
    batch: Option<String>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    // All that can stop the run from starting comes before the output is touched.
    let mut inputs = Inputs::new(args.paths, args.files_from.as_deref())?;
    if args.output.is_some() {
        inputs.check_any_exists()?;
    }
    if let Some(folder) = &args.annotate {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        inputs.exclude(folder);
    }
    let log = args.db.as_deref().map(Log::open).transpose()?;
    let interrupted = watch_for_interrupt()?;
    let layout = Layout { per_file: args.per_file, printed: args.printed };
    let (mut destination, earlier) = Destination::open(
        args.output.as_deref(),
        args.format,
        layout,
        args.resume.then_some(&inputs),
    )?;

    let mut progress = Progress::start(&inputs, earlier.tally, layout, args.output.is_some());
    let extras =
        Extras { annotate: args.annotate, fingerprint: log.is_some(), printed: args.printed };
    let jobs = args
        .jobs
        .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let tasks = task::plan(inputs.files(), earlier.pages, args.printed);
    let mut file = args.per_file.then(FileRecord::default);
    let flow = pool::map_in_order(
        tasks,
        jobs,
        move |task| task.run(&extras),
        |outcome: Result<Outcome>| {
            let outcome = outcome?;
            if let Some(record) = &outcome.record {
                // The log comes first, so that a resumed run cannot skip a page that it lacks.
                if let (Some(log), Some(origin)) = (&log, outcome.fingerprint.as_deref()) {
                    for ismn in record.ismns() {
                        let arrival = Arrival::new(
                            Some(ismn.ean()),
                            Source::File,
                            args.batch.as_deref().unwrap_or_default(),
                        );
                        log.add(&Arrival { file: &record.path, origin: Some(origin), ..arrival })?;
                    }
                }
                match &mut file {
                    Some(file) => {
                        file.add(record);
                        if outcome.ends_file {
                            write(&std::mem::take(file), &mut destination, &mut progress)?;
                        }
                    }
                    None => write(record, &mut destination, &mut progress)?,
                }
            }
            progress.count(&outcome);
            Ok(if interrupted.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        },
    );
    let finished = progress.above(|| destination.finish(flow.is_ok()));
    let is_stopped = flow?.is_break();
    finished.map(|()| progress.finish(is_stopped))
}

fn write(record: &impl Row, destination: &mut Destination, progress: &mut Progress) -> Result<()> {
    progress.above(|| destination.write(record)).map(|()| progress.tally(record))
}
