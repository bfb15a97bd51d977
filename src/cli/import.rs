use super::list::{self, Columns};
use super::{Exit, batch_name, tell};
use crate::intake::import::{Import, Novelty, Taken};
use crate::intake::{Log, NO_ORDER};
use crate::lists::scores::Scores;
use crate::lists::{Purpose, Verdict};
use crate::messages::message;
use crate::present::counted;
use anyhow::{Context, Result, bail};
use std::collections::HashMap;
use std::path::PathBuf;

/// Take a list in: an old spreadsheet, a delivery note, another desk's export, or a price list
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn import library.xlsx
  ismn import choir.csv --map Name=title --map Voicing=details --map Box=location
  ismn import scanned.csv --batch 'Spring delivery' --location 'Cupboard 2'
  ismn import prices.xlsx --as titles

The same file adds nothing a second time. Exit status: 0 all was taken in, 2 a line or the file could not be read.")]
pub(super) struct Args {
    /// The list: text, CSV, xlsx or ods
    list: PathBuf,
    /// The intake log [default: the desk's]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    /// The batch for copies that have none in the list
    #[arg(long, value_name = "NAME", value_parser = batch_name)]
    batch: Option<String>,
    /// The location for copies that have none in the list
    #[arg(long, value_name = "TEXT", value_parser = batch_name)]
    location: Option<String>,
    #[command(flatten)]
    columns: Columns,
    /// What its rows are
    #[arg(long = "as", value_enum, default_value_t = Rows::Copies)]
    rows: Rows,
    /// The order that its copies count against, or none [default: any open one]
    #[arg(long, value_name = "NAME|none")]
    order: Option<String>,
    /// Leave out the rows that an earlier list has had too
    #[arg(long)]
    only_new: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Rows {
    /// Copies to take in
    Copies,
    /// Titles that name each score as it is scanned
    Titles,
}

fn copies(count: u64) -> String {
    message!("common.copies", count = count).to_string()
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (path, content) = (args.list.display().to_string(), list::content(&args.list)?);
    let name = args.list.file_name().unwrap_or_default().to_string_lossy();
    let db = args.db.clone().map_or_else(Log::default_path, Ok)?;
    // A list that is refused must not leave a new, empty log behind.
    let log = (db.exists() || args.rows == Rows::Titles).then(|| Log::open(&db)).transpose()?;
    let remember = |log: &Log, scores: &Scores| {
        let mut tables = scores.tables.iter().filter(|_| args.columns.has_map());
        tables.try_for_each(|table| log.lists().remember_roles(table))
    };
    let what = message!("step.list", name = name);
    if let (Rows::Titles, Some(log)) = (args.rows, &log) {
        let (scores, _) = log.history().act(&what, || {
            let scores = log.lists().add_titles(&name, |add| {
                args.columns.read(&args.list, &content, Purpose::Titles, Some(log), &mut |line| {
                    add(line.into())
                })
            })?;
            remember(log, &scores).map(|()| scores)
        })?;
        let lines: usize = scores.tables.iter().map(|table| table.lines).sum();
        tell(&format!("{} will name scores as they are scanned", counted(lines as u64, "title")));
        return Ok(if scores.faults().is_empty() { Exit::Success } else { Exit::Trouble });
    }
    let scores =
        args.columns.read(&args.list, &content, Purpose::Copies, log.as_ref(), &mut |_| ())?;
    let log = log.map_or_else(|| Log::open(&db), Ok)?;
    let list = Import {
        name: &name,
        content: &content,
        scores: &scores,
        batch: args.batch.as_deref().unwrap_or_default(),
        location: args.location.as_deref().unwrap_or_default(),
        order: args.order.as_deref().map(|name| order_called(&log, name)).transpose()?,
        only_new: args.only_new,
        same: &HashMap::new(),
    };
    tell_plans(&log, &list, &path)?;
    let step = log
        .history()
        .act(&what, || remember(&log, &scores).and_then(|()| log.lists().import(&list)));
    let (taken, _) = step.with_context(|| format!("{path}: nothing was taken in"))?;
    taken.faults.iter().for_each(|fault| tell(&format!("ismn: {path}: {fault}")));
    tell_result(&taken, args.order.is_some());
    Ok(if scores.faults().is_empty() && taken.faults.is_empty() {
        Exit::Success
    } else {
        Exit::Trouble
    })
}

fn order_called(log: &Log, name: &str) -> Result<i64> {
    let mut open = log.orders().all()?;
    open.retain(|order| !order.closed);
    let called: Vec<_> =
        open.iter().filter(|order| order.name.to_lowercase() == name.to_lowercase()).collect();
    let names = Vec::from_iter(open.iter().map(|order| format!("{:?}", order.name))).join(", ");
    match called[..] {
        [order] => Ok(order.id),
        [] if name.eq_ignore_ascii_case("none") => Ok(NO_ORDER),
        [] if open.is_empty() => bail!("there is no open order; give --order none"),
        [] => bail!("there is no open order called {name:?}; the open ones are {names}"),
        _ => bail!(
            "several open orders are called {name:?}; drop the list on the desk to choose one"
        ),
    }
}

/// Says what will change in the log's own titles, and which rows may be titles that it has.
fn tell_plans(log: &Log, list: &Import<'_>, path: &str) -> Result<()> {
    for (item, plan) in list.scores.items.iter().zip(log.lists().plan(list.scores, list.content)?) {
        let say = |text: String| tell(&format!("{path}: {}: {text}", item.line.place));
        if item.verdict != Verdict::Counted {
            continue;
        }
        for change in &plan.revision.changes {
            say(format!("{} changes from {:?} to {:?}", change.column, change.from, change.to));
        }
        plan.revision.remarks.iter().for_each(|remark| say(remark.to_string()));
        if let Some(other) = plan.alike.first().filter(|_| plan.novelty == Novelty::New) {
            say(format!(
                "it becomes a new title; if it is the log's {}, join the two at the desk",
                other.names.heading()
            ));
        }
    }
    Ok(())
}

fn tell_result(taken: &Taken, has_order: bool) {
    let Taken { added, here, again, ordered, revised, .. } = *taken;
    let mut parts = vec![format!("{} taken in", copies(added))];
    parts.extend((here > 0).then(|| format!("{here} had come before")));
    parts.extend((revised > 0).then(|| format!("{} changed", counted(revised, "title"))));
    let advice = if has_order { "" } else { " (--order none prevents that)" };
    parts.extend((ordered > 0).then(|| format!("{ordered} counted against an order{advice}")));
    tell(&parts.join("; "));
    if again > 0 {
        tell(&format!(
            "The rows of {} came before, in another file, and now count twice. If this is that list mended, \
             choose Undo at the desk, and import it again with --only-new.",
            copies(again)
        ));
    }
}
