//! Results in an Excel workbook, which cannot be added to and so is written whole, now and then.

use super::layout::Layout;
use crate::cli::output;
use crate::input::catch_panics;
use crate::present::escape::{csv_row, printable};
use crate::present::table::{self, Column};
use anyhow::{Context, Result, anyhow, ensure};
use calamine::{Reader, Xlsx};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const SHEET: &str = "Scan";
/// Excel's limit, less the header.
const MAX_ROWS: usize = (1 << 20) - 1;
/// A kill loses at most this much work, unless saving is so slow that it would take over.
const SAVING_INTERVAL: Duration = Duration::from_secs(20);
const WORK_TO_SAVING: u32 = 20;

pub(super) struct Workbook {
    path: PathBuf,
    names: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    next_saving: Instant,
}

impl Workbook {
    pub fn new(path: &Path, layout: Layout) -> Self {
        Self {
            path: path.into(),
            names: layout.columns(),
            rows: Vec::new(),
            next_saving: Instant::now(),
        }
    }

    /// Takes over the rows of an earlier run, and gives its sheet as CSV.
    pub fn load(&mut self) -> Result<String> {
        let read = || -> Result<Vec<Vec<String>>> {
            let mut workbook: Xlsx<_> = calamine::open_workbook(&self.path)?;
            ensure!(workbook.sheet_names() == [SHEET], "it has other sheets");
            let range = workbook.worksheet_range(SHEET)?;
            Ok(range.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect())
        };
        let rows = catch_panics(read).map_err(|panic| anyhow!(panic)).flatten();
        let rows = rows.context("this is not a scan's workbook, so the run cannot be resumed")?;
        self.rows = rows.get(1..).unwrap_or_default().into();
        Ok(rows.iter().map(|row| csv_row(row)).collect())
    }

    pub fn keep(&mut self, rows: usize) {
        self.rows.truncate(rows);
    }

    pub fn add(&mut self, rows: Vec<Vec<String>>) -> Result<()> {
        ensure!(
            self.rows.len() + rows.len() <= MAX_ROWS,
            "Excel holds no more rows; use --per-file or a .csv file"
        );
        let safe = |row: Vec<String>| row.iter().map(|cell| printable(cell).into()).collect();
        self.rows.extend(rows.into_iter().map(safe));
        if Instant::now() > self.next_saving {
            // If someone has it open just now, the last saving will tell.
            self.save().unwrap_or_default();
        }
        Ok(())
    }

    pub fn save(&mut self) -> Result<()> {
        let column = |&name: &&'static str| match name {
            "page" | "pages" | "barcode" => Column::count(name),
            "path" | "error" => Column::text(name, 50),
            "status" | "kind" | "addon" | "unreadable" | "failed" => Column::text(name, 13),
            _ => Column::text(name, 21),
        };
        let (columns, started): (Vec<_>, _) =
            (self.names.iter().map(column).collect(), Instant::now());
        let bytes = table::xlsx(SHEET, &columns, self.rows.iter().cloned())?;
        self.next_saving = Instant::now() + SAVING_INTERVAL.max(started.elapsed() * WORK_TO_SAVING);
        output::save(Some(&self.path), &bytes)
    }
}
