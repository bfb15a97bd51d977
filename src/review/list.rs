//! The checked list, and copies of the scores that are filed by it.

use super::score::{How, Score};
use crate::present::json;
use crate::present::table::{self, Column};
use crate::report::filing::Filing;
use crate::report::{place, workbook};
use anyhow::{Context, Result};
use rust_xlsxwriter::Workbook;
use std::path::{Path, PathBuf};

const COLUMNS: [Column; 5] = [
    Column::text("score", 50),
    Column::text("ismn", 21),
    Column::text("how", 12),
    Column::text("suggested", 38),
    Column::count("pages"),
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
}

fn row(score: &Score) -> Row<'_> {
    let (how, ismns) = score.standing();
    let mut suggested = score.all_seen();
    let decided = score.decision.iter().flat_map(|decision| decision.ismns.iter().flatten());
    suggested.extend(decided.filter(|ismn| !suggested.contains(ismn)).cloned().collect::<Vec<_>>());
    suggested.retain(|ismn| !ismns.contains(ismn));
    Row {
        score: &score.name,
        ismn: ismns.join(" "),
        how,
        suggested: suggested.join(" "),
        pages: score.pages(),
    }
}

/// A workbook's links lead to the scores in `folder`, from the workbook's own place if that is known.
pub(crate) fn write(
    scores: &[Score],
    format: Format,
    folder: &Path,
    place: Option<&Path>,
) -> Result<Vec<u8>> {
    let rows: Vec<Row<'_>> = scores.iter().map(row).collect();
    let cells = rows.iter().map(|row| table::cells(&COLUMNS, row));
    let mut workbook = match format {
        Format::Csv => return Ok(table::csv(&COLUMNS, cells).into_bytes()),
        Format::Jsonl => return Ok(json::lines(&rows)?),
        Format::Xlsx => Workbook::new(),
    };
    let sheet = workbook.add_worksheet().set_name("Scores")?;
    table::fill(sheet, &COLUMNS, cells, crate::messages::ENGLISH)?;
    let links = rows.iter().map(|row| (row.score, folder.join(row.score).components().collect()));
    workbook::add_links(sheet, links, place.unwrap_or(Path::new("")));
    Ok(workbook.save_to_buffer()?)
}

/// Copies each settled score, whole, to a folder beside `folder`. Gives that folder, and how many
/// files were copied and were there already.
pub(super) fn file(scores: &[Score], folder: &Path) -> Result<(PathBuf, [u64; 2])> {
    let name = format!("{} by ISMN", folder.file_name().unwrap_or_default().to_string_lossy());
    let mut targets = place::folders(folder.parent()).map(|parent| parent.join(&name));
    let target = targets
        .find(|target| !target.starts_with(folder) && std::fs::create_dir_all(target).is_ok())
        .context("no folder takes the copies")?;
    let mut counts = [0; 2];
    for score in scores {
        for ismn in score.standing().1 {
            let is_file = score.scans[0].name == score.name;
            let own = if is_file {
                target.clone()
            } else {
                target.join(format!("{ismn} {}", score.name.replace('/', " - ")))
            };
            std::fs::create_dir_all(&own)
                .with_context(|| format!("cannot make the folder {}", own.display()))?;
            let (mut filing, ismn) = (Filing::new(&own), ismn.parse()?);
            score.scans.iter().try_for_each(|scan| filing.add(&scan.path, ismn))?;
            counts = std::array::from_fn(|at| counts[at] + filing.counts()[at]);
        }
    }
    Ok((target, counts))
}
