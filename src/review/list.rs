//! The checked list.

use super::decisions::Words;
use super::score::{How, Score};
use crate::present::json;
use crate::present::table::{self, Column};
use crate::reading::Concern;
use crate::report::workbook;
use anyhow::Result;
use rust_xlsxwriter::Workbook;
use std::path::Path;

const COLUMNS: [Column; 10] = [
    Column::text("score", 50),
    Column::text("ismn", 21),
    Column::text("how", 12),
    Column::text("suggested", 38),
    Column::count("pages"),
    Column::text("composer", 24),
    Column::text("title", 36),
    Column::text("publisher_number", 18),
    Column::text("files", 50),
    Column::text("misprints", 21),
];

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Xlsx,
    Csv,
    Jsonl,
}

#[derive(serde::Serialize)]
struct Row<'a> {
    score: &'a str,
    ismn: String,
    how: How,
    suggested: String,
    pages: usize,
    #[serde(flatten)]
    words: Words,
    files: String,
    misprints: String,
}

fn row(score: &Score) -> Row<'_> {
    let (how, ismns) = score.standing();
    let mut suggested = score.all_seen();
    let answered = score.answered().unwrap_or_default().iter();
    suggested.extend(Vec::from_iter(answered.filter(|ismn| !suggested.contains(ismn)).cloned()));
    suggested.retain(|ismn| !ismns.contains(ismn));
    let read = score.as_read();
    let misprints = read.with(Concern::Misprint).map(|finding| finding.message().to_string());
    Row {
        score: &score.name,
        ismn: ismns.join(" "),
        how,
        suggested: suggested.join(" "),
        pages: score.pages(),
        words: score.words(),
        files: Vec::from_iter(score.parts.iter().map(|part| &part.scan.name[..])).join(" | "),
        misprints: Vec::from_iter(misprints).join(" "),
    }
}

/// A workbook's links lead to the scores, from the workbook's own place if that is known.
pub(crate) fn write(
    scores: &[Score],
    format: Format,
    place: Option<&Path>,
    language: &str,
) -> Result<Vec<u8>> {
    let rows: Vec<Row<'_>> = scores.iter().map(row).collect();
    let cells = rows.iter().map(|row| table::cells(&COLUMNS, row));
    let mut workbook = match format {
        // Without the mark, Excel takes the file to be in the system's code page.
        Format::Csv => return Ok(format!("\u{FEFF}{}", table::csv(&COLUMNS, cells)).into_bytes()),
        Format::Jsonl => return Ok(json::lines(&rows)?),
        Format::Xlsx => Workbook::new(),
    };
    let sheet = workbook.add_worksheet().set_name("Scores")?;
    table::fill(sheet, &COLUMNS, cells, language)?;
    let links = scores.iter().map(|score| {
        let first = &score.parts[0].scan;
        let folder =
            first.path.parent().filter(|_| score.name == score.pile && score.name != first.name);
        (&score.name[..], folder.unwrap_or(&first.path).to_owned())
    });
    workbook::add_links(sheet, links, place.unwrap_or(Path::new("")));
    Ok(workbook.save_to_buffer()?)
}
