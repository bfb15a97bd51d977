use super::{Exit, batch_name, tell};
use crate::intake::{Import, Log};
use crate::lists::order::{self, Choice, Item, Line, Verdict};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_LIST_BYTES: u64 = 256 << 20;

/// Take a list in as copies: an old spreadsheet, a phone's list, or another desk's export
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn import library.xlsx
  ismn import scanned.csv --batch 'Spring delivery' --location 'Cupboard 2'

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
    /// Its column of numbers, by name or counted from 1
    #[arg(long, value_name = "COLUMN")]
    column: Option<String>,
    /// Its column of quantities, or none for one copy of each
    #[arg(long, value_name = "COLUMN|none")]
    quantity: Option<String>,
    /// Its one sheet to read, by name or counted from 1; or all
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,
}

/// Reads a list of scores, and tells the user how it was understood. Gives the lines that count,
/// and whether any other has a fault.
pub(super) fn read_list(
    path: &Path,
    content: impl Read,
    choice: Choice<'_>,
) -> Result<(Vec<Line>, bool)> {
    let name = path.display().to_string();
    let order = order::read(content, choice).context(name.clone())?;
    order.understood.iter().chain(&order.notes).for_each(|note| tell(&format!("{name}: {note}")));
    for Item { line, verdict, text } in &order.items {
        let what = match verdict {
            Verdict::Counted if line.ean.is_none() => {
                "has no ISMN or ISBN, and counts all the same"
            }
            Verdict::PassedOver => "was passed over",
            _ => continue,
        };
        tell(&format!("{name}: {} {what}: {text}", line.place));
    }
    let (lines, faults) = (order.lines(), order.faults());
    faults.iter().for_each(|fault| tell(&format!("ismn: {name}: {fault}")));
    ensure!(!lines.is_empty(), "{name}: no line of it can be used");
    Ok((lines, !faults.is_empty()))
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let (path, mut content) = (args.list.display().to_string(), Vec::new());
    let read =
        File::open(&args.list).and_then(|file| file.take(MAX_LIST_BYTES).read_to_end(&mut content));
    ensure!(
        (read.context(path.clone())? as u64) < MAX_LIST_BYTES,
        "{path}: a list has at most 256 MiB"
    );
    let choice = Choice {
        column: args.column.as_deref(),
        quantity: args.quantity.as_deref(),
        sheet: args.sheet.as_deref(),
    };
    let (lines, has_faults) = read_list(&args.list, &content[..], choice)?;
    let log = Log::open(&args.db.clone().map_or_else(Log::default_path, Ok)?)?;
    let list = Import {
        name: &args.list.file_name().unwrap_or_default().to_string_lossy(),
        content: &content,
        lines: &lines,
        batch: args.batch.as_deref().unwrap_or_default(),
        location: args.location.as_deref().unwrap_or_default(),
        order: None,
    };
    let step = log.act(&format!("taking in {}", list.name), || log.import(&list));
    let ([added, repeated], _) = step.with_context(|| format!("{path}: nothing was taken in"))?;
    let before = if repeated > 0 {
        format!("; {repeated} had come from this file before")
    } else {
        String::new()
    };
    tell(&format!("{added} {} taken in{before}", if added == 1 { "copy" } else { "copies" }));
    Ok(if has_faults { Exit::Trouble } else { Exit::Success })
}
