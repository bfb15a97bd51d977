//! `ismn scan`: files and folders to a record for each page, or for each file.

mod progress;

use super::{Exit, batch_name, tell, watch_for_interrupt};
use crate::batch::task::{self, Extras, Need, Outcome};
use crate::batch::{Inputs, PageRecord, pool};
use crate::input::walk;
use crate::intake::{Arrival, Log, Source};
use crate::reading::Reading;
use crate::report::destination::{Destination, End};
use crate::report::file::FileRecord;
use crate::report::filing::Filing;
use crate::report::layout::{Layout, Row};
use crate::report::output::Format;
use crate::report::resume::Remainder;
use anyhow::{Context, Result};
use progress::Progress;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

/// Find the ISMNs in scans, photos and PDFs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn scan back-cover.jpg
  ismn scan scores/ --per-file --output scores.xlsx     one row for each score, for Excel
  ismn scan scores/ --printed --output doubts.html      a page of all that is in doubt
  ismn scan scores/ --copy-to filed/                    a copy of each under its ISMN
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
    /// Write the results to this file as they come: .xlsx, .html, .csv, .json, .jsonl or .txt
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
    /// Write a picture of each page, with what was found outlined, into this folder
    #[arg(long, value_name = "DIR")]
    annotate: Option<PathBuf>,
    /// Copy each file that has an ISMN barcode into this folder, with the number before its name
    #[arg(long, value_name = "DIR")]
    copy_to: Option<PathBuf>,
    /// Pass over files and folders with this name, such as "drafts" or "*.tif"; may be repeated
    #[arg(long, value_name = "GLOB", value_parser = walk::pattern)]
    exclude: Vec<glob::Pattern>,
    /// Also add each ISMN barcode to this intake log, once for each file
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The batch name for the intake log
    #[arg(long, value_name = "NAME", requires = "db", value_parser = batch_name)]
    batch: Option<String>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    run_with(args, None).map(|(exit, _)| exit)
}

/// Writes a `second` output too. Gives the names that a workbook and a page of doubts are saved under.
pub(super) fn run_with(args: Args, second: Option<PathBuf>) -> Result<(Exit, Vec<PathBuf>)> {
    // All that can stop the run from starting comes before the output is touched.
    let mut inputs = Inputs::new(args.paths, args.files_from.as_deref())?;
    if args.output.is_some() {
        inputs.check_any_exists()?;
    }
    inputs.excluded.patterns = args.exclude;
    for folder in [&args.annotate, &args.copy_to].into_iter().flatten() {
        let made = std::fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
        inputs
            .excluded
            .folders
            .push(made.with_context(|| format!("cannot make the folder {}", folder.display()))?);
    }
    let log = args.db.as_deref().map(Log::open).transpose()?;
    let interrupted = watch_for_interrupt()?;
    let layout = Layout { per_file: args.per_file, printed: args.printed };
    let resume = args.resume.then_some(&inputs);
    let (destination, earlier) =
        Destination::open(args.output.as_deref(), args.format, layout, resume)?;
    let mut destinations = vec![destination];
    if let Some(second) = &second {
        destinations.push(Destination::open(Some(second), None, layout, None)?.0);
    }
    let has_doubts_page = destinations.iter().any(|it| matches!(it, Destination::DoubtsPage(_)));
    let mut run = Run {
        destinations,
        progress: Progress::start(&inputs, earlier.tally, layout, args.output.is_some()),
        file: args.per_file.then(Reading::default),
        filing: args.copy_to.as_deref().map(Filing::new),
        batch: args.batch.unwrap_or_default(),
        log,
    };

    let extras = Extras {
        annotate: args.annotate,
        fingerprint: run.log.is_some(),
        printed: args.printed,
        crops: has_doubts_page,
    };
    let jobs = args
        .jobs
        .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let mut remainder = Remainder {
        done: earlier.pages,
        per_file: args.per_file,
        annotate: extras.annotate.clone(),
        filing: args.copy_to.as_deref().map(Filing::new),
        latest: Need::All,
    };
    let need = move |path: &Path, page, pages| remainder.need(path, page, pages);
    let tasks = task::plan(inputs.files(), need, args.printed);
    let flow = pool::map_in_order(
        tasks,
        jobs,
        move |task| task.run(&extras),
        |outcome| {
            run.take(outcome?)?;
            Ok(if interrupted.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        },
    );

    let end = match &flow {
        Ok(ControlFlow::Continue(())) => End::Whole,
        Ok(ControlFlow::Break(())) => End::Stopped,
        Err(_) => End::Failed,
    };
    let Run { destinations, progress, filing, .. } = run;
    // Each is finished, whatever becomes of the other.
    let saved: Vec<_> =
        progress.aside(|| destinations.into_iter().map(|it| it.finish(end)).collect());
    let is_stopped = flow?.is_break();
    let saved: Vec<PathBuf> =
        saved.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?;
    let exit = progress.finish(is_stopped, !has_doubts_page);
    filing.inspect(|filing| tell(&filing.summary()));
    let wanted = args.output.and_then(|path| std::path::absolute(path).ok());
    let has_moved = saved.first().is_some_and(|path| Some(path) != wanted.as_ref());
    Ok((if has_moved { Exit::Trouble } else { exit }, saved))
}

/// All that the pages go to.
struct Run {
    destinations: Vec<Destination>,
    progress: Progress,
    /// The file so far, if each gets one record.
    file: Option<Reading>,
    filing: Option<Filing>,
    log: Option<Log>,
    batch: String,
}

impl Run {
    fn take(&mut self, mut outcome: Outcome) -> Result<()> {
        if let (Some(record), Some(filing)) = (&outcome.record, &mut self.filing) {
            let failures =
                record.ismns().into_iter().filter_map(|ismn| filing.add(&record.file, ismn).err());
            outcome.troubles.extend(failures.map(|error| format!("{error:#}")));
        }
        outcome.record.take_if(|_| outcome.is_written);
        if let Some(record) = &outcome.record {
            // This comes first, so that a resumed run cannot skip a page that the log lacks.
            self.enter(record, outcome.fingerprint.as_deref())?;
            for destination in &mut self.destinations {
                if let Destination::DoubtsPage(page) = destination {
                    page.add(record, std::mem::take(&mut outcome.crops), outcome.ends_file)?;
                }
            }
            match &mut self.file {
                Some(file) => {
                    record.add_to(file);
                    if outcome.ends_file {
                        let whole = std::mem::take(file);
                        self.write(&FileRecord::new(
                            &record.path,
                            &whole,
                            record.printed.is_some(),
                        ))?;
                    }
                }
                None => self.write(record)?,
            }
        }
        self.progress.count(&outcome);
        Ok(())
    }

    fn enter(&self, record: &PageRecord, origin: Option<&str>) -> Result<()> {
        let Some(log) = &self.log else { return Ok(()) };
        for ismn in record.ismns() {
            let arrival = Arrival::new(ismn.ean(), Source::File, &self.batch);
            log.copies().add(&Arrival { file: &record.path, origin, ..arrival })?;
        }
        Ok(())
    }

    fn write(&mut self, record: &impl Row) -> Result<()> {
        self.progress.above(|| self.destinations.iter_mut().try_for_each(|it| it.write(record)))?;
        self.progress.tally(record);
        Ok(())
    }
}
