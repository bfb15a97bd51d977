use super::list::{self, Columns};
use super::reconcile::ReportArgs;
use super::{Exit, output, tell};
use crate::disk;
use crate::intake::Log;
use crate::intake::stock::State;
use crate::lists::Purpose;
use crate::messages::ENGLISH;
use crate::present::counted;
use anyhow::Result;
use std::path::PathBuf;

/// Set what was found at one location against the log, and change nothing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn stock scanned.txt --location 'Cupboard 2'
  ismn stock counted.xlsx --location Loft --output report.xlsx

Exit status: 0 all is complete, 1 something is not, 2 a line of the list could not be read.")]
pub(super) struct Args {
    /// What was found: text, CSV, xlsx or ods, with or without quantities
    list: PathBuf,
    /// The location that was checked
    #[arg(long, value_name = "TEXT")]
    location: String,
    /// The intake log [default: the desk's]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    #[command(flatten)]
    columns: Columns,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let log = Log::open_existing(&args.db.clone().map_or_else(Log::default_path, Ok)?, false)?;
    let (format, output) = args.report.format(&log)?;
    output::check_not(output, &args.list, "the list")?;
    let content = list::content(&args.list)?;
    let list = args.columns.read(&args.list, &content, Purpose::Copies, Some(&log), &mut |_| ())?;
    if log.copies().known_location(&args.location)?.is_none() && !args.location.is_empty() {
        let known = log.copies().locations()?;
        let known =
            Vec::from_iter(known.iter().take(20).map(|name| format!("{name:?}"))).join(", ");
        tell(&format!(
            "The log has nothing at {:?}. Its latest locations are {known}.",
            args.location
        ));
    }
    let (finds, elsewhere) = log.stock().finds_in(&list.lines(), &args.location)?;
    if elsewhere > 0 {
        tell(&format!("Left out, since the list has them at other locations: {elsewhere}."));
    }
    let rows = log.stock().report(&args.location, &finds)?;
    disk::save(output, &format.write_stock(&rows, ENGLISH)?)?;
    let complete = rows.iter().filter(|row| row.state == State::Complete).count();
    tell(&format!("{complete} of {} complete", counted(rows.len() as u64, "title")));
    Ok(if list.faults().is_empty() {
        Exit::success_if(complete == rows.len())
    } else {
        Exit::Trouble
    })
}
