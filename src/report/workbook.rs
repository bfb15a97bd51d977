//! Results in an Excel workbook, which cannot be added to and so is written whole, now and then.

use super::layout::{Layout, Row};
use super::place::{Place, seen_from};
use crate::disk;
use crate::input::catch_panics;
use crate::present::escape::{csv_row, printable};
use crate::present::number;
use crate::present::table::{self, Column};
use anyhow::{Context, Result, anyhow, ensure};
use calamine::{Reader, Xlsx};
use percent_encoding::{AsciiSet, CONTROLS, percent_encode};
use rust_xlsxwriter::{Format, Url, Worksheet};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const SCAN: &str = "Scan";
const PRINTED: &str = "Printed";
const UNFINISHED: &str = "Unfinished";
const LOOK: &str = "needs_a_look";
const PRINTED_COLUMNS: [&str; 5] = ["path", "page", "kind", "number", "line"];
/// Excel's limits on a sheet, less the header.
const MAX_ROWS: usize = (1 << 20) - 1;
const MAX_LINKS: usize = 65_530;
/// A kill loses at most this much work, unless saving is so slow that it would take over.
const SAVING_INTERVAL: Duration = Duration::from_secs(20);
const WORK_TO_SAVING: u32 = 20;

/// Each starts with a path.
type Rows = Vec<Vec<String>>;

pub(crate) struct Workbook {
    place: Place,
    layout: Layout,
    rows: Rows,
    printed: Rows,
    next_saving: Instant,
}

impl Workbook {
    pub fn new(path: &Path, layout: Layout) -> Result<Self> {
        let place = Place::new(path)?;
        Ok(Self {
            place,
            layout,
            rows: Vec::new(),
            printed: Vec::new(),
            next_saving: Instant::now(),
        })
    }

    /// Takes over the rows of an earlier run, and gives its sheet as CSV. What a person has added
    /// stays in their workbook, which the first saving sets aside.
    pub fn load(&mut self) -> Result<String> {
        let read = || -> Result<[Rows; 2]> {
            let mut workbook: Xlsx<_> = calamine::open_workbook(&self.place.path)?;
            let names = workbook.sheet_names();
            let mut rows = |name: &str| -> Result<Rows> {
                let range = workbook.worksheet_range(name)?;
                Ok(own_columns(
                    range.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect(),
                ))
            };
            let has_printed = names.iter().any(|name| name == PRINTED);
            Ok([rows(SCAN)?, if has_printed { rows(PRINTED)? } else { Vec::new() }])
        };
        let sheets = catch_panics(read).map_err(|panic| anyhow!(panic)).flatten();
        let [rows, printed] =
            sheets.context("this is not a scan's workbook, so the run cannot be resumed")?;
        let has_look =
            rows.first().and_then(|header| header.last()).is_some_and(|name| name == LOOK);
        let text =
            rows.iter().map(|row| csv_row(&row[..row.len() - usize::from(has_look)])).collect();
        self.printed = printed.into_iter().skip(1).collect();
        self.rows = rows.into_iter().skip(1).collect();
        // An earlier release wrote fewer columns.
        for row in self.rows.iter_mut().filter(|_| !has_look) {
            row.resize(self.layout.columns().len(), String::new());
            row.push("not known".into());
        }
        Ok(text)
    }

    /// Forgets all but so many rows. Those that go are one page's, which is read again.
    pub fn keep(&mut self, rows: usize) {
        if let Some(page) = self.rows.get(rows).and_then(|row| row.get(..2)) {
            while self.printed.pop_if(|row| row.starts_with(page)).is_some() {}
        }
        self.rows.truncate(rows);
    }

    pub fn add(&mut self, record: &impl Row) -> Result<()> {
        let (rows, mentions) = (record.rows(), record.mentions());
        ensure!(
            (self.rows.len() + rows.len()).max(self.printed.len() + mentions.len()) <= MAX_ROWS,
            "Excel holds no more rows; use --per-file or a .csv file"
        );
        let safe = |row: &[String]| row.iter().map(|cell| printable(cell).into()).collect();
        for (page, mention) in mentions {
            let (kind, number) = mention.ean.map_or(("misprint", mention.number.clone()), |ean| {
                (ean.kind().as_str(), number(ean))
            });
            self.printed.push(safe(&[
                rows[0][0].clone(),
                page.to_string(),
                kind.into(),
                number,
                mention.text.clone(),
            ]));
        }
        let look = [record.verdict()];
        self.rows.extend(rows.iter().map(|row| safe(&[&row[..], &look].concat())));
        if Instant::now() > self.next_saving {
            // If someone has it open just now, the last saving will tell.
            self.save().unwrap_or_default();
        }
        Ok(())
    }

    /// Saves what there is so far, marked as unfinished.
    pub fn save(&mut self) -> Result<()> {
        let started = Instant::now();
        let saved = self.save_as(&self.place.path, false);
        self.next_saving = Instant::now() + SAVING_INTERVAL.max(started.elapsed() * WORK_TO_SAVING);
        saved
    }

    /// Gives the name that it is saved under.
    pub fn finish(self, is_whole: bool) -> Result<PathBuf> {
        self.place.finish(|path| self.save_as(path, is_whole))
    }

    fn save_as(&self, path: &Path, is_whole: bool) -> Result<()> {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let names = [self.layout.columns(), vec![LOOK]].concat();
        fill(workbook.add_worksheet().set_name(SCAN)?, &names, &self.rows, path)?;
        if self.layout.printed {
            fill(
                workbook.add_worksheet().set_name(PRINTED)?,
                &PRINTED_COLUMNS,
                &self.printed,
                path,
            )?;
        }
        if !is_whole {
            let sheet = workbook
                .add_worksheet()
                .set_name(UNFINISHED)?
                .set_active(true)
                .set_tab_color("B3201B");
            let loud = Format::new().set_bold().set_font_size(16).set_font_color("B3201B");
            sheet.write_string_with_format(
                0,
                0,
                "Unfinished: this scan is still going, or was stopped.",
                &loud,
            )?;
            sheet.write_string(
                1,
                0,
                "The sheet Scan lacks some files. Scan again, or add --resume to the same command.",
            )?;
        }
        disk::save(Some(path), &workbook.save_to_buffer()?)
    }
}

/// A sheet without the columns that a person has added.
fn own_columns(rows: Rows) -> Rows {
    let is_own = |name: &String| {
        Layout::is_known(name) || name == LOOK || PRINTED_COLUMNS.contains(&name.as_str())
    };
    let kept: Vec<bool> = rows.first().into_iter().flatten().map(is_own).collect();
    let own_cells = |row: Vec<String>| {
        row.into_iter().zip(&kept).filter_map(|(cell, is_kept)| is_kept.then_some(cell)).collect()
    };
    rows.into_iter().map(own_cells).collect()
}

fn fill(sheet: &mut Worksheet, names: &[&'static str], rows: &Rows, workbook: &Path) -> Result<()> {
    let column = |&name: &&'static str| match name {
        "page" | "pages" | "barcode" => Column::count(name),
        "path" | "error" | "line" | LOOK => Column::text(name, 45),
        "status" | "kind" | "addon" | "unreadable" | "failed" => Column::text(name, 13),
        _ => Column::text(name, 21),
    };
    table::fill(
        sheet,
        &names.iter().map(column).collect::<Vec<_>>(),
        rows.iter().cloned(),
        crate::messages::ENGLISH,
    )?;
    add_links(sheet, rows.iter().map(|row| (&row[0][..], PathBuf::from(&row[0]))), workbook);
    Ok(())
}

/// Makes the first cell of each row, which has this text, a link to this file.
pub(crate) fn add_links<'a>(
    sheet: &mut Worksheet,
    rows: impl Iterator<Item = (&'a str, PathBuf)>,
    workbook: &Path,
) {
    for (place, (text, file)) in (1..).zip(rows).take(MAX_LINKS) {
        if let Some(link) = link(&file, workbook) {
            // A path that is too long for a link stays text.
            sheet.write_url(place, 0, Url::new(link).set_text(text)).map(drop).unwrap_or_default();
        }
    }
}

/// The address of a file, as a workbook at the given place should have it.
fn link(path: &Path, workbook: &Path) -> Option<String> {
    const ESCAPED: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'#')
        .add(b'%')
        .add(b'<')
        .add(b'>')
        .add(b'?')
        .add(b'[')
        .add(b']')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'}');
    let file = std::path::absolute(path).ok().filter(|_| path != Path::new("-"))?;
    let seen = seen_from(workbook.parent(), &file);
    // A colon in a relative link's first name would make that a scheme.
    let name = seen.to_str()?;
    let name =
        if seen.is_relative() && name.contains(':') { format!("./{name}") } else { name.into() };
    // Excel wants letters beyond ASCII as they are.
    let escape = |c: char| {
        if c.is_ascii() { percent_encode(&[c as u8], ESCAPED).to_string() } else { c.into() }
    };
    let mut link: String = name.chars().map(escape).collect();
    // The writer escapes a link again unless it sees one of a few escapes, which %23 is not among.
    if link.contains('%') && !link.contains("%20") {
        let start = link.rfind(std::path::is_separator).map_or(0, |at| at + 1);
        link.insert_str(start, "%20/../");
    }
    Some(format!("file:///{link}"))
}
