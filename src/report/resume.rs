//! Reads an interrupted run's output to learn which pages it has.

use super::filing::Filing;
use super::layout::{Layout, MISPRINT_MARK, PRINTED_MARK};
use super::output::Format;
use super::tally::Tally;
use crate::Ismn;
use crate::batch::label;
use crate::batch::task::{Need, annotated_path};
use crate::present::escape::{csv_cell, from_csv_cell};
use anyhow::{Result, bail};
use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

const MAX_LINE_BYTES: u64 = 1 << 20;

/// The pages in the output.
#[derive(Default)]
pub(crate) struct Done {
    format: Format,
    records: HashMap<PathBuf, Written>,
    /// The folder of the latest page, as it was written and as it really is.
    folder: (PathBuf, PathBuf),
}

/// What the output has under one name.
#[derive(Clone, Default)]
struct Written {
    /// A path may be given more than once.
    count: u32,
    /// Any that are named beside an ISMN barcode, so printed ones too.
    ismns: Vec<Ismn>,
}

/// Tells what is left to do for each page of a run.
pub(crate) struct Remainder {
    pub done: Done,
    pub per_file: bool,
    pub annotate: Option<PathBuf>,
    pub filing: Option<Filing>,
    /// What was needed for the latest page, but for its picture.
    pub latest: Need,
}

impl Remainder {
    /// A missing copy is made from a fresh reading, since the file may have changed.
    pub fn need(&mut self, path: &Path, page: usize, pages: usize) -> Need {
        if !self.per_file || page == 1 {
            let lacks = |&ismn: &Ismn| self.filing.as_ref().is_some_and(|it| !it.has(path, ismn));
            self.latest = match self.done.take(path, page, if self.per_file { 1 } else { pages }) {
                None => Need::All,
                Some(ismns) if ismns.iter().any(lacks) => Need::Extras,
                Some(_) => Need::Nothing,
            };
        }
        let lacks_picture = |folder: &PathBuf| !annotated_path(folder, path, page, pages).is_file();
        match self.latest {
            Need::Nothing if self.annotate.as_ref().is_some_and(lacks_picture) => Need::Extras,
            need => need,
        }
    }
}

impl Done {
    /// Ticks a page off and gives its ISMNs, if the output has it.
    fn take(&mut self, path: &Path, page: usize, pages: usize) -> Option<&[Ismn]> {
        if self.records.is_empty() {
            return None;
        }
        let key = self.key(path, page, pages);
        let written = self.records.get_mut(&key)?;
        written.count = written.count.checked_sub(1)?;
        Some(&written.ismns)
    }

    fn key(&mut self, path: &Path, page: usize, pages: usize) -> PathBuf {
        let path = path.to_string_lossy();
        self.identify(&match self.format {
            Format::Text => label(&path, page, pages),
            Format::Csv => format!("{},{page}", from_csv_cell(&csv_cell(&path))),
            Format::Json | Format::Jsonl => format!("{path},{page}"),
        })
    }

    /// A page's name with its folder spelt in one way, however the run spelt it.
    fn identify(&mut self, name: &str) -> PathBuf {
        let name = Path::new(".").join(name);
        let folder = name.parent().unwrap_or(&name);
        if self.folder.0.as_os_str() != folder {
            let real = folder.canonicalize().or_else(|_| std::path::absolute(folder));
            self.folder = (folder.into(), real.unwrap_or_else(|_| folder.into()));
        }
        self.folder.1.join(name.file_name().unwrap_or_default())
    }
}

#[derive(Default)]
pub(crate) struct Earlier {
    pub pages: Done,
    pub tally: Tally,
    /// The bytes to keep.
    pub length: u64,
}

enum Line {
    /// A page's name and status.
    Page(String, String),
    /// A page's further barcode.
    More,
    /// A header or a closing bracket.
    Other,
}

/// A page's rows of CSV may be torn apart, so there the last page is left out and scanned again,
/// if it is among the `files` to come.
pub(crate) fn read(
    mut reader: impl BufRead,
    format: Format,
    layout: Layout,
    mut files: impl Iterator<Item = PathBuf>,
) -> Result<Earlier> {
    let mut earlier = Earlier { pages: Done { format, ..Done::default() }, ..Earlier::default() };
    let (mut last, mut offset, mut bytes) = (None::<(PathBuf, usize, u64, Tally)>, 0, Vec::new());
    for number in 1.. {
        bytes.clear();
        let length = (&mut reader).take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes)? as u64;
        let line = match bytes.strip_suffix(b"\n") {
            Some(whole) => std::str::from_utf8(whole)
                .ok()
                .and_then(|text| parse(text, format, layout, number == 1)),
            None if length < MAX_LINE_BYTES
                && (number > 1 || could_begin(&bytes, format, layout)) =>
            {
                break;
            }
            None => None,
        };
        match line {
            Some(Line::Page(name, status)) => {
                let key = earlier.pages.identify(&name);
                let written = earlier.pages.records.entry(key.clone()).or_default();
                written.count += 1;
                if status == "ismn" {
                    written.ismns.extend(ismns_in(&bytes));
                }
                let page = name.rsplit(',').next().and_then(|page| page.parse().ok());
                last = page.map(|page| (key, page, offset, earlier.tally));
                earlier.tally.add(&status);
                earlier.length = offset + length;
            }
            Some(Line::More) => {
                let page = last.as_ref().and_then(|(key, ..)| earlier.pages.records.get_mut(key));
                page.into_iter().for_each(|written| written.ismns.extend(ismns_in(&bytes)));
                earlier.length = offset + length;
            }
            Some(Line::Other) => {}
            None if number == 1 && has_added_column(&bytes) => bail!(
                "it has a column that no scan writes, so the run cannot be resumed; \
                 take that out, or name another output"
            ),
            None => bail!(
                "line {number} is not from a scan in this format, so the run cannot be resumed; \
                 check --format, --per-file and --printed"
            ),
        }
        offset += length;
    }
    if let (Format::Csv, Some((key, page, start, tally))) = (format, last)
        && !layout.per_file
        && files.any(|path| earlier.pages.key(&path, page, 0) == key)
    {
        earlier.pages.records.entry(key).and_modify(|written| written.count -= 1);
        (earlier.length, earlier.tally) = (start, tally);
    }
    Ok(earlier)
}

fn has_added_column(header: &[u8]) -> bool {
    let header = String::from_utf8_lossy(header);
    let names = || header.trim_end().split(',');
    names().any(|name| name == "path") && !names().all(Layout::is_known)
}

/// Every format writes an ISMN with its hyphens.
fn ismns_in(line: &[u8]) -> impl Iterator<Item = Ismn> {
    const LENGTH: usize = "979-0-2600-0043-8".len();
    let at = |start: usize| str::from_utf8(line.get(start..start + LENGTH)?).ok()?.parse().ok();
    memchr::memmem::find_iter(line, b"979-0-").filter_map(at)
}

/// Whether a torn first line could be ours.
fn could_begin(torn: &[u8], format: Format, layout: Layout) -> bool {
    let start = match format {
        Format::Text => return true,
        Format::Csv => layout.columns().join(","),
        Format::Json => "[{\"path\":".into(),
        Format::Jsonl => "{\"path\":".into(),
    };
    torn.iter().zip(start.bytes()).all(|(a, b)| *a == b)
}

fn parse(text: &str, format: Format, layout: Layout, is_first: bool) -> Option<Line> {
    match format {
        Format::Text => parse_text(text),
        Format::Csv if is_first => {
            layout.lacking_in(&text.split(',').collect::<Vec<_>>()).map(|_| Line::Other)
        }
        Format::Csv => parse_csv(text, layout),
        Format::Json if matches!(text, "]" | "[]") => Some(Line::Other),
        Format::Json => parse_json(text.strip_prefix(if is_first { '[' } else { ',' })?, layout),
        Format::Jsonl => parse_json(text, layout),
    }
}

fn parse_text(text: &str) -> Option<Line> {
    if let Some((label, _)) = text.split_once(": error: ") {
        return Some(Line::Page(label.into(), "error".into()));
    }
    let (label, what) = text.rsplit_once(": ")?;
    let split = |text, mark| str::strip_suffix(text, mark)?.rsplit_once("; ");
    let what = split(what, MISPRINT_MARK).map_or(what, |(rest, _)| rest);
    let (what, printed) = split(what, PRINTED_MARK).unwrap_or((what, ""));
    let status = match what {
        _ if what.starts_with("979-0-") => "ismn",
        _ if printed.contains("979-0-") => "printed",
        "no barcode" => "none",
        _ if what.ends_with("not an ISMN") => "other",
        _ if what.contains("unreadable barcode") => "unreadable",
        _ => return None,
    };
    Some(Line::Page(label.into(), status.into()))
}

fn parse_csv(text: &str, layout: Layout) -> Option<Line> {
    let mut quoted = false;
    let mut cells = text.split(|c| {
        quoted ^= c == '"';
        c == ',' && !quoted
    });
    let (path, page, status, barcode) =
        (cells.next()?, cells.next()?, cells.next()?, cells.next()?);
    page.parse::<usize>().ok()?;
    let (page, barcode) = if layout.per_file { ("1", "") } else { (page, barcode) };
    Some(if matches!(barcode, "" | "1") {
        Line::Page(format!("{},{page}", from_csv_cell(path)), status.into())
    } else {
        Line::More
    })
}

fn parse_json(text: &str, layout: Layout) -> Option<Line> {
    #[derive(serde::Deserialize)]
    struct Page {
        path: String,
        page: Option<usize>,
        status: String,
    }
    let Page { path, page, status } = serde_json::from_str(text).ok()?;
    (page.is_none() == layout.per_file)
        .then(|| Line::Page(format!("{path},{}", page.unwrap_or(1)), status))
}
