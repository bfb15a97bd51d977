//! Reads an interrupted run's output to learn which pages it has.

use super::record::{PageRecord, label};
use super::tally::Tally;
use crate::cli::output::{Format, Record};
use crate::present::escape::csv_cell;
use anyhow::{Result, bail};
use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::path::Path;

const MAX_LINE_BYTES: u64 = 1 << 20;

/// The pages in the output, as its format names them. A path may be given more than once.
#[derive(Default)]
pub(super) struct Done {
    format: Format,
    counts: HashMap<String, u32>,
}

impl Done {
    /// Whether the output has this page; if so, it is ticked off.
    pub fn take(&mut self, path: &Path, page: usize, pages: usize) -> bool {
        let path = path.to_string_lossy();
        let key = match self.format {
            Format::Text => label(&path, page, pages),
            Format::Csv => format!("{},{page}", csv_cell(&path)),
            Format::Json | Format::Jsonl => format!("{path},{page}"),
        };
        self.counts.get_mut(&key).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }
}

#[derive(Default)]
pub(super) struct Earlier {
    pub pages: Done,
    pub tally: Tally,
    /// The bytes to keep.
    pub length: u64,
}

enum Line {
    /// A page's key and status.
    Page(String, String),
    /// A header, a closing bracket, or a page's further barcode.
    Other,
}

/// The last page is always left out and scanned again, since it may be torn between two rows.
pub(super) fn read(mut reader: impl BufRead, format: Format) -> Result<Earlier> {
    let mut earlier =
        Earlier { pages: Done { format, counts: HashMap::new() }, ..Earlier::default() };
    let (mut last, mut offset, mut bytes) = (None::<(String, String)>, 0, Vec::new());
    for number in 1.. {
        bytes.clear();
        let length = (&mut reader).take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes)? as u64;
        let line = match bytes.strip_suffix(b"\n") {
            Some(whole) => {
                std::str::from_utf8(whole).ok().and_then(|text| parse(text, format, number == 1))
            }
            None if length < MAX_LINE_BYTES && (number > 1 || could_begin(&bytes, format)) => break,
            None => None,
        };
        match line {
            Some(Line::Page(key, status)) => {
                if let Some((key, status)) = last.replace((key, status)) {
                    *earlier.pages.counts.entry(key).or_default() += 1;
                    earlier.tally.add(&status);
                }
                earlier.length = offset;
            }
            Some(Line::Other) => {}
            None => bail!(
                "line {number} is not from a scan in this format, so the run cannot be resumed; check --format"
            ),
        }
        offset += length;
    }
    Ok(earlier)
}

/// Whether a torn first line could be ours.
fn could_begin(torn: &[u8], format: Format) -> bool {
    let start = match format {
        Format::Text => return true,
        Format::Csv => PageRecord::COLUMNS.join(","),
        Format::Json => "[{\"path\":".into(),
        Format::Jsonl => "{\"path\":".into(),
    };
    torn.iter().zip(start.bytes()).all(|(a, b)| *a == b)
}

fn parse(text: &str, format: Format, is_first: bool) -> Option<Line> {
    match format {
        Format::Text => parse_text(text),
        Format::Csv if is_first => (text == PageRecord::COLUMNS.join(",")).then_some(Line::Other),
        Format::Csv => parse_csv(text),
        Format::Json if matches!(text, "]" | "[]") => Some(Line::Other),
        Format::Json => parse_json(text.strip_prefix(if is_first { '[' } else { ',' })?),
        Format::Jsonl => parse_json(text),
    }
}

fn parse_text(text: &str) -> Option<Line> {
    if let Some((label, _)) = text.split_once(": error: ") {
        return Some(Line::Page(label.into(), "error".into()));
    }
    let (label, what) = text.rsplit_once(": ")?;
    let status = match what {
        "no barcode" => "none",
        _ if what.starts_with("979-0-") => "ismn",
        _ if what.ends_with("not an ISMN") => "other",
        _ if what.ends_with("scan it again") => "unreadable",
        _ => return None,
    };
    Some(Line::Page(label.into(), status.into()))
}

fn parse_csv(text: &str) -> Option<Line> {
    let mut quoted = false;
    let mut cells = text.split(|c| {
        quoted ^= c == '"';
        c == ',' && !quoted
    });
    let (path, page, status, barcode) =
        (cells.next()?, cells.next()?, cells.next()?, cells.next()?);
    page.parse::<usize>().ok()?;
    Some(if matches!(barcode, "" | "1") {
        Line::Page(format!("{path},{page}"), status.into())
    } else {
        Line::Other
    })
}

fn parse_json(text: &str) -> Option<Line> {
    #[derive(serde::Deserialize)]
    struct Page {
        path: String,
        page: usize,
        status: String,
    }
    let Page { path, page, status } = serde_json::from_str(text).ok()?;
    Some(Line::Page(format!("{path},{page}"), status))
}
