use super::list::{self, Columns};
use super::{Exit, output, tell};
use crate::disk;
use crate::intake::export::Report;
use crate::intake::standing::{Standing, State, reconcile};
use crate::intake::{Filter, Log};
use crate::lists::Purpose;
use crate::messages::ENGLISH;
use crate::present::counted;
use anyhow::{Result, ensure};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

const ENDINGS: [(&str, Report); 4] =
    [("txt", Report::Text), ("csv", Report::Csv), ("jsonl", Report::Jsonl), ("xlsx", Report::Xlsx)];

/// Set what was taken in against an order list
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn reconcile
  ismn reconcile --order order.xlsx --batch 'Spring delivery'
  ismn reconcile --order order.csv --output report.xlsx

Exit status: 0 all is complete, 1 something is not, 2 a line of the order could not be read.")]
pub(super) struct Args {
    /// The intake log [default: the desk's]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The order: text, CSV, xlsx or ods, with or without quantities [default: the desk's open orders]
    #[arg(long, value_name = "FILE")]
    order: Option<PathBuf>,
    #[command(flatten)]
    columns: Columns,
    /// Count only the entries of this batch
    #[arg(long, value_name = "NAME", requires = "order")]
    batch: Option<String>,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(clap::Args)]
pub(super) struct ReportArgs {
    /// The format [default: by the output's name, or text]
    #[arg(long, short, value_enum)]
    format: Option<Report>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl ReportArgs {
    /// The format, and the file to write if there is one.
    pub fn format(&self, log: &Log) -> Result<(Report, Option<&Path>)> {
        let output = self.output.as_deref();
        output::check_not(output, &log.path, "the log")?;
        let format = output::choose_format(self.format, output, &ENDINGS)?.unwrap_or(Report::Text);
        let would_garble = output.is_none() && io::stdout().is_terminal() && format == Report::Xlsx;
        ensure!(!would_garble, "this format is not for a terminal; name a file with --output");
        Ok((format, output))
    }
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let is_for_file = !args.columns.is_empty();
    ensure!(
        args.order.is_some() || !is_for_file,
        "columns and sheets are those of a file; name it with --order"
    );
    let log = Log::open_existing(&args.db.clone().map_or_else(Log::default_path, Ok)?, false)?;
    let (format, output) = args.report.format(&log)?;
    let (standings, has_faults) = match &args.order {
        Some(path) => against_file(&log, path, &args)?,
        None => (open_orders(&log)?, false),
    };
    disk::save(output, &format.write(&standings, ENGLISH)?)?;
    let complete = standings.iter().filter(|standing| standing.state == State::Complete).count();
    if io::stderr().is_terminal() {
        let doubt = if has_faults { ", of those that could be read" } else { "" };
        tell(&format!("{complete} of {} complete{doubt}", counted(standings.len() as u64, "line")));
    }
    Ok(if has_faults { Exit::Trouble } else { Exit::success_if(complete == standings.len()) })
}

/// Also gives whether any line of the order could not be read.
fn against_file(log: &Log, path: &Path, args: &Args) -> Result<(Vec<Standing>, bool)> {
    output::check_not(args.report.output.as_deref(), path, "the order")?;
    let order =
        args.columns.read(path, &list::content(path)?, Purpose::Order, Some(log), &mut |_| ())?;
    log.copies().check_batch(args.batch.as_deref())?;
    let entries = log.copies().all(&Filter { batch: args.batch.clone(), ..Filter::default() })?;
    Ok((reconcile(&order.lines(), &entries), !order.faults().is_empty()))
}

fn open_orders(log: &Log) -> Result<Vec<Standing>> {
    let (orders, mut standings) = (log.orders().all()?, Vec::new());
    ensure!(
        !orders.is_empty(),
        "the log has no orders; name a list with --order, or drop one on the desk"
    );
    for order in orders.iter().filter(|order| order.is_current) {
        tell(&format!(
            "order {}: {} of {} still missing",
            order.name, order.missing, order.ordered
        ));
        standings.extend(log.orders().standings(order.id)?);
    }
    if standings.is_empty() {
        tell("No order is open.");
    }
    Ok(standings)
}
