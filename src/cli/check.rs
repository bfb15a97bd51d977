use super::output::{Format, Printer, Record};
use super::{Exit, tell};
use crate::lists::{List, ListError, Purpose, Sheet};
use crate::number::find;
use crate::present::counted;
use crate::present::escape::{csv_row, printable};
use crate::present::json::Checked;
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read};
use std::path::{Path, PathBuf};

/// Verify and hyphenate typed numbers, lists, CSV files and workbooks
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ismn check M-2600-0043-8 9790345246805
  ismn check --file holdings.csv
  ismn check --file holdings.csv --column 'Score number' --format csv > checked.csv")]
pub(super) struct Args {
    /// Numbers in any usual form; without any, standard input is read
    #[arg(value_name = "NUMBER", conflicts_with_all = ["file", "column"])]
    numbers: Vec<String>,
    /// A list with one number a line, a CSV file, or an xlsx or ods workbook
    #[arg(long, short = 'i')]
    file: Option<PathBuf>,
    /// The column that holds the ISMNs, by name or counted from 1
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// How to print the results
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let mut printer =
        Printer::new(BufWriter::with_capacity(1 << 16, io::stdout().lock()), args.format, COLUMNS);
    let (mut total, mut invalid) = (0, 0);
    let mut check = |line: Option<u64>, input: &str, show_now: bool| {
        for result in find::all(input) {
            (total, invalid) = (total + 1, invalid + u64::from(result.is_err()));
            printer.print(&Checked { line, input, result })?;
        }
        if show_now { printer.flush() } else { Ok(()) }
    };
    if args.numbers.is_empty() || args.numbers == ["-"] {
        check_list(args, &mut check)?;
    } else {
        // `ISMN 979-0-...` without quotes arrives as two arguments.
        let is_label = |text: &&String| {
            args.numbers.len() > 1 && text.trim_end_matches(':').eq_ignore_ascii_case("ismn")
        };
        args.numbers
            .iter()
            .filter(|text| !is_label(text))
            .try_for_each(|text| check(None, text, false))?;
    }
    printer.finish()?;
    if total > 1 && io::stderr().is_terminal() {
        tell(&format!(
            "{}: {} valid, {invalid} invalid",
            counted(total, "number"),
            total - invalid
        ));
    }
    Ok(Exit::success_if(invalid == 0))
}

fn check_list(
    args: &Args,
    check: &mut impl FnMut(Option<u64>, &str, bool) -> Result<()>,
) -> Result<()> {
    let file = args.file.as_deref().filter(|path| *path != Path::new("-"));
    let name = file.map_or("standard input".into(), |path| path.display().to_string());
    let typed = file.is_none() && io::stdin().is_terminal();
    if typed {
        tell("Type or scan one number a line; Ctrl-D ends.");
    }
    let reader: Box<dyn Read> = match file {
        Some(path) => Box::new(File::open(path).context(name.clone())?),
        None => Box::new(io::stdin().lock()),
    };
    let List { sheets, notes } = List::open(
        reader,
        args.column.as_deref(),
        if typed { Purpose::Typing } else { Purpose::Check },
    )
    .context(name.clone())?;
    notes.iter().for_each(|note| tell(&format!("{name}: {note}")));
    let mut count = 0;
    for mut sheet in sheets {
        count += check_sheet(&mut sheet, &name, check)?;
    }
    ensure!(typed || count > 0, "{name}: {}", ListError::no_numbers());
    Ok(())
}

/// Gives how many rows had a number.
fn check_sheet(
    sheet: &mut Sheet<'_>,
    file: &str,
    check: &mut impl FnMut(Option<u64>, &str, bool) -> Result<()>,
) -> Result<u64> {
    let (prefix, mut count) = (format!("{file}: {}", sheet.prefix()), 0);
    let blame =
        |sheet: &Sheet<'_>, error| anyhow::Error::new(sheet.blame(error)).context(file.to_owned());
    while let Some(layout) = sheet.next_table().map_err(|error| blame(sheet, error))? {
        for heading in &layout.headings {
            tell(&format!(
                "{prefix}line {} was taken for a heading: {}",
                heading.line,
                heading.quote()
            ));
        }
        let (mut with, mut without) = (0, 0);
        while let Some(row) = sheet.next_row(&layout).map_err(|error| blame(sheet, error))? {
            match layout.ismn_text(&row).map_err(|error| blame(sheet, error))? {
                Some(text) => {
                    check(Some(row.line), &text, sheet.is_drained()).map(|()| with += 1)?
                }
                None => without += 1,
            }
        }
        if let Some(columns) =
            layout.describe().or(sheet.name.as_ref().map(|_| "one column".into()))
        {
            let rest = (without > 0)
                .then(|| format!("; {} with no ISMN passed over", counted(without, "row")));
            tell(&format!(
                "{prefix}{columns}; {}{}",
                counted(with, "line"),
                rest.unwrap_or_default()
            ));
        }
        count += with;
    }
    if count == 0 && sheet.name.is_some() {
        tell(&format!("{prefix}passed over: it has no numbers"));
    }
    Ok(count)
}

const COLUMNS: &[&str] =
    &["line", "input", "valid", "ismn", "ean", "legacy", "publisher", "item", "error", "message"];

impl Record for Checked<'_> {
    fn text(&self) -> String {
        let place = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        match &self.result {
            Ok((ismn, None)) => format!("{place}{ismn}"),
            Ok((ismn, Some(remark))) => format!("{place}{ismn} ({remark})"),
            Err(error) => format!("{place}{} is invalid: {error}", printable(self.input)),
        }
    }

    fn csv(&self) -> String {
        let line = self.line.map(|line| line.to_string()).unwrap_or_default();
        match &self.result {
            Ok((ismn, remark)) => {
                let (text, ean, remark) = (
                    ismn.to_string(),
                    ismn.ean(),
                    remark.map(|r| r.to_string()).unwrap_or_default(),
                );
                csv_row(&[
                    &line,
                    self.input,
                    "true",
                    &text,
                    ean.as_str(),
                    &ismn.legacy(),
                    ismn.publisher(),
                    ismn.item(),
                    "",
                    &remark,
                ])
            }
            Err(error) => csv_row(&[
                &line,
                self.input,
                "false",
                "",
                "",
                "",
                "",
                "",
                error.kind().as_str(),
                &error.to_string(),
            ]),
        }
    }
}
