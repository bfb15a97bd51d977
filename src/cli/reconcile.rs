use super::import::read_list;
use super::{Exit, output, tell};
use crate::disk;
use crate::intake::export::Report;
use crate::intake::standing::{Standing, State, reconcile};
use crate::intake::{Filter, Log};
use crate::lists::order::Choice;
use crate::present::counted;
use anyhow::{Context, Result, ensure};
use std::fs::File;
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
    /// The order's column of numbers, by name or counted from 1
    #[arg(long, value_name = "COLUMN", requires = "order")]
    column: Option<String>,
    /// Its column of quantities, or none for one copy of each
    #[arg(long, value_name = "COLUMN|none", requires = "order")]
    quantity: Option<String>,
    /// Its one sheet to read, by name or counted from 1; or all
    #[arg(long, value_name = "SHEET", requires = "order")]
    sheet: Option<String>,
    /// Count only the entries of this batch
    #[arg(long, value_name = "NAME", requires = "order")]
    batch: Option<String>,
    /// The format [default: by the output's name, or text]
    #[arg(long, short, value_enum)]
    format: Option<Report>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let log = Log::open_existing(&args.db.clone().map_or_else(Log::default_path, Ok)?, false)?;
    let output = args.output.as_deref();
    output::check_not(output, &log.path, "the log")?;
    let format = output::choose_format(args.format, output, &ENDINGS)?.unwrap_or(Report::Text);
    let would_garble = output.is_none() && io::stdout().is_terminal() && format == Report::Xlsx;
    ensure!(!would_garble, "this format is not for a terminal; name a file with --output");
    let (standings, has_faults) = match &args.order {
        Some(path) => against_file(&log, path, &args)?,
        None => (open_orders(&log)?, false),
    };
    disk::save(output, &format.write(&standings)?)?;
    let complete = standings.iter().filter(|standing| standing.state == State::Complete).count();
    if io::stderr().is_terminal() {
        let doubt = if has_faults { ", of those that could be read" } else { "" };
        tell(&format!("{complete} of {} complete{doubt}", counted(standings.len() as u64, "line")));
    }
    Ok(if has_faults { Exit::Trouble } else { Exit::success_if(complete == standings.len()) })
}

/// Also gives whether any line of the order could not be read.
fn against_file(log: &Log, path: &Path, args: &Args) -> Result<(Vec<Standing>, bool)> {
    output::check_not(args.output.as_deref(), path, "the order")?;
    let choice = Choice {
        column: args.column.as_deref(),
        quantity: args.quantity.as_deref(),
        sheet: args.sheet.as_deref(),
    };
    let (lines, has_faults) =
        read_list(path, File::open(path).context(path.display().to_string())?, choice)?;
    log.check_batch(args.batch.as_deref())?;
    let entries = log.all(&Filter { batch: args.batch.clone(), ..Filter::default() })?;
    Ok((reconcile(&lines, &entries), has_faults))
}

fn open_orders(log: &Log) -> Result<Vec<Standing>> {
    let (orders, mut standings) = (log.orders()?, Vec::new());
    ensure!(
        !orders.is_empty(),
        "the log has no orders; name a list with --order, or drop one on the desk"
    );
    for order in orders.iter().filter(|order| order.is_current) {
        tell(&format!(
            "order {}: {} of {} still missing",
            order.name, order.missing, order.ordered
        ));
        standings.extend(log.standings(order.id)?);
    }
    if standings.is_empty() {
        tell("No order is open.");
    }
    Ok(standings)
}
