use super::{Exit, batch_name, output, tell};
use crate::intake::export::{Format, Options};
use crate::intake::{Filter, Log};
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
  ismn export --format marc --since 2026-03-01 --output march.mrc
  ismn export --full --library MUS --item-type SCORE --output koha.mrc")]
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
    /// Write the catalogue's whole records, where look-ups found them
    #[arg(long)]
    full: bool,
    /// Give each copy an item field (952 or 995) for this library
    #[arg(long, value_name = "CODE", value_parser = batch_name)]
    library: Option<String>,
    /// Give each copy an item field of this type
    #[arg(long, value_name = "CODE", value_parser = batch_name)]
    item_type: Option<String>,
}

fn moment(text: &str) -> Result<Timestamp, &'static str> {
    let local = || TimeZone::system().to_timestamp(text.parse::<DateTime>()?);
    text.parse().or_else(|_| local()).map_err(|_| "write it as 2026-03-01 or 2026-03-01T14:30")
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let log = Log::open_existing(&args.db.map_or_else(Log::default_path, Ok)?)?;
    let output = args.output.as_deref();
    output::check_not(output, &log.path, "the log")?;
    let endings: Vec<_> =
        Format::value_variants().iter().map(|format| (format.extension(), *format)).collect();
    let format = output::choose_format(args.format, output, &endings)?.unwrap_or(Format::Csv);
    let would_garble = output.is_none()
        && io::stdout().is_terminal()
        && matches!(format, Format::Xlsx | Format::Marc | Format::Unimarc);
    ensure!(!would_garble, "this format is not for a terminal; name a file with --output");
    log.check_batch(args.batch.as_deref())?;
    let entries = log.all(&Filter { batch: args.batch, since: args.since, ..Filter::default() })?;
    let [library, item_type] = [args.library, args.item_type].map(Option::unwrap_or_default);
    let (bytes, remark) =
        format.write(&log, &entries, &Options { full: args.full, library, item_type })?;
    output::save(output, &bytes)?;
    remark.inspect(|remark| tell(remark));
    if io::stderr().is_terminal() {
        tell(&format!(
            "{} {} exported",
            entries.len(),
            if entries.len() == 1 { "entry" } else { "entries" }
        ));
    }
    Ok(Exit::Success)
}
