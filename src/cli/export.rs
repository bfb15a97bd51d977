use super::{Exit, batch_name, output, tell};
use crate::disk::{self, Earlier};
use crate::intake::export::{Format, Options};
use crate::intake::{Filter, Log};
use crate::messages::{ENGLISH, message};
use anyhow::{Result, ensure};
use clap::ValueEnum;
use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use std::io::{self, IsTerminal};
use std::path::PathBuf;

/// Write the intake log for a spreadsheet or a catalogue
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn export --output delivery.xlsx
  ismn export --per-title --output titles.xlsx
  ismn export --format marc --since 2026-03-01 --output march.mrc
  ismn export --new --full --library MUS --item-type SCORE --output koha.mrc")]
pub(super) struct Args {
    /// The intake log [default: the desk's]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The format [default: by the output's name, or csv]
    #[arg(long, short, value_enum)]
    format: Option<Format>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Only entries from this local date or time on, such as 2026-03-01
    #[arg(long, value_name = "DATE", value_parser = moment)]
    since: Option<Timestamp>,
    /// Only the entries of this batch
    #[arg(long, value_name = "NAME")]
    batch: Option<String>,
    /// Only the copies not yet sent to the catalogue, which are then marked as sent
    #[arg(long)]
    new: bool,
    /// Write a row for each title and location, with its count
    #[arg(long, conflicts_with = "new")]
    per_title: bool,
    /// Write the catalogue's whole records, where look-ups found them
    #[arg(long)]
    full: bool,
    /// Give each copy an item field (952 or 995) for this library [default: the desk's]
    #[arg(long, value_name = "CODE", value_parser = batch_name)]
    library: Option<String>,
    /// Give each copy an item field of this type [default: the desk's]
    #[arg(long, value_name = "CODE", value_parser = batch_name)]
    item_type: Option<String>,
}

fn moment(text: &str) -> Result<Timestamp, &'static str> {
    let local = || TimeZone::system().to_timestamp(text.parse::<DateTime>()?);
    text.parse().or_else(|_| local()).map_err(|_| "write it as 2026-03-01 or 2026-03-01T14:30")
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let log = Log::open_existing(&args.db.map_or_else(Log::default_path, Ok)?, args.new)?;
    let output = args.output.as_deref();
    output::check_not(output, &log.path, "the log")?;
    let endings: Vec<_> =
        Format::value_variants().iter().map(|format| (format.extension(), *format)).collect();
    let format = output::choose_format(args.format, output, &endings)?.unwrap_or(Format::Csv);
    let would_garble = output.is_none()
        && io::stdout().is_terminal()
        && matches!(format, Format::Xlsx | Format::Marc | Format::Unimarc);
    ensure!(!would_garble, "this format is not for a terminal; name a file with --output");
    log.copies().check_batch(args.batch.as_deref())?;
    let saved = log.settings()?;
    let options = Options {
        full: args.full,
        library: args.library.unwrap_or(saved.library),
        item_type: args.item_type.unwrap_or(saved.item_type),
    };
    let filter =
        Filter { batch: args.batch, since: args.since, unsent: args.new, ..Filter::default() };
    let export = || {
        let entries = log.copies().all(&filter)?;
        let (bytes, remarks) = match args.per_title {
            true => (format.write_titles(&entries, ENGLISH)?, Vec::new()),
            false => format.write(&log, &entries, &options, ENGLISH)?,
        };
        let is_sending = args.new && !entries.is_empty();
        let sending =
            is_sending.then(|| log.sendings().add(&entries, Some((format, &bytes)))).transpose()?;
        // A marked file could not be written again by any later run.
        let earlier = if args.new { Earlier::SetAside } else { Earlier::Replace };
        Ok((entries.len(), remarks, sending, disk::Draft::new(output, earlier, bytes)?))
    };
    // Within one step, no other program can send the same copies. The file takes its name only once
    // they are marked, so that a log which cannot grow leaves no file to be sent twice.
    let (count, remarks, sending, draft) =
        if args.new { log.history().act(&message!("step.sending"), export)?.0 } else { export()? };
    if let Err(error) = draft.finish() {
        sending.map(|id| log.sendings().take_back(id)).transpose()?;
        return Err(error);
    }
    remarks.iter().for_each(|remark| tell(&remark.to_string()));
    if args.new || io::stderr().is_terminal() {
        let marked = if args.new { " and marked as sent" } else { "" };
        tell(&format!("{count} {} exported{marked}", if count == 1 { "entry" } else { "entries" }));
    }
    Ok(Exit::Success)
}
