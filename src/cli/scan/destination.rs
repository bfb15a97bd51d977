//! Where the results go.

use super::inputs::Inputs;
use super::layout::{Layout, Row};
use super::resume::{self, Earlier};
use super::workbook::Workbook;
use crate::cli::output::{self, Format, Printer, choose_format};
use crate::input;
use crate::input::walk::Found;
use anyhow::{Context, Result, bail, ensure};
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// No format stands for a workbook.
const ENDINGS: [(&str, Option<Format>); 5] = [
    ("csv", Some(Format::Csv)),
    ("json", Some(Format::Json)),
    ("jsonl", Some(Format::Jsonl)),
    ("txt", Some(Format::Text)),
    ("xlsx", None),
];

pub(super) enum Destination {
    Stream(Printer<Box<dyn Write>>),
    Workbook(Workbook),
}

impl Destination {
    /// Opens the output, and gives what it holds from an earlier run if that is being resumed.
    pub fn open(
        path: Option<&Path>,
        format: Option<Format>,
        layout: Layout,
        resume: Option<&Inputs>,
    ) -> Result<(Self, Earlier)> {
        let format = choose_format(format.map(Some), path, &ENDINGS)?.unwrap_or(Some(Format::Text));
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            let printer = Printer::new(
                Box::new(io::stdout()) as _,
                format.unwrap_or_default(),
                &layout.columns(),
            );
            return Ok((Self::Stream(printer), Earlier::default()));
        };
        let opened = match format {
            Some(format) => open_stream(path, format, layout, resume),
            None => open_workbook(path, layout, resume),
        };
        opened.with_context(|| path.display().to_string())
    }

    pub fn write(&mut self, record: &impl Row) -> Result<()> {
        match self {
            Self::Stream(printer) => printer.print(record).and_then(|()| printer.flush()),
            Self::Workbook(workbook) => workbook.add(record.rows()),
        }
    }

    /// Ends the output. One that `is_whole` is closed for good; of any other, what there is is kept.
    pub fn finish(self, is_whole: bool) -> Result<()> {
        match self {
            Self::Stream(printer) if is_whole => printer.finish(),
            Self::Stream(_) => Ok(()),
            Self::Workbook(mut workbook) => workbook.save(),
        }
    }
}

/// Opens a file for results, as it is.
fn claim(path: &Path) -> Result<File> {
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!("another scan is writing to it");
    }
    // `--output *.jpg` would otherwise cost the first picture, and a slip of the hand the log.
    let mut head = Vec::new();
    (&file).take(1024).read_to_end(&mut head)?;
    let is_picture = input::Format::of(&head[..]).is_ok();
    ensure!(
        !is_picture && !head.starts_with(b"SQLite format"),
        "this is a picture, a PDF or a database; choose another name for the results"
    );
    file.rewind()?;
    Ok(file)
}

fn earlier(
    text: impl BufRead,
    format: Format,
    layout: Layout,
    inputs: Option<&Inputs>,
) -> Result<Earlier> {
    let Some(inputs) = inputs else { return Ok(Earlier::default()) };
    resume::read(text, format, layout, inputs.files().filter_map(Found::into_path))
}

fn open_stream(
    path: &Path,
    format: Format,
    layout: Layout,
    resume: Option<&Inputs>,
) -> Result<(Destination, Earlier)> {
    let (file, earlier) = if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        (File::options().write(true).open(path)?, Earlier::default())
    } else {
        let mut file = claim(path)?;
        let earlier = earlier(BufReader::new(&file), format, layout, resume)?;
        file.set_len(earlier.length)?;
        if format == Format::Csv {
            file = widened(file, path, layout)?;
        }
        file.seek(SeekFrom::End(0))?;
        (file, earlier)
    };
    let printer = Printer::new(Box::new(file) as _, format, &layout.columns());
    Ok((Destination::Stream(printer.in_file(path, earlier.length > 0)), earlier))
}

/// Gives the CSV of an earlier release the columns that have come since, left empty.
fn widened(mut file: File, path: &Path, layout: Layout) -> Result<File> {
    file.rewind()?;
    let mut lines = BufReader::new(&file).lines();
    let header = lines.next().transpose()?.unwrap_or_default();
    let Some(lacking @ 1..) = layout.lacking_in(&header.split(',').collect::<Vec<_>>()) else {
        return Ok(file);
    };
    let mut text = layout.columns().join(",") + "\n";
    for line in lines {
        text += &format!("{}{}\n", line?, ",".repeat(lacking));
    }
    drop(file);
    output::save(Some(path), text.as_bytes())?;
    claim(path)
}

fn open_workbook(
    path: &Path,
    layout: Layout,
    resume: Option<&Inputs>,
) -> Result<(Destination, Earlier)> {
    let is_empty = claim(path)?.metadata()?.len() == 0;
    let mut workbook = Workbook::new(path, layout);
    let text = if resume.is_some() && !is_empty { workbook.load()? } else { String::new() };
    let earlier = earlier(text.as_bytes(), Format::Csv, layout, resume)?;
    workbook.keep(text[..earlier.length as usize].lines().skip(1).count());
    workbook.save()?;
    Ok((Destination::Workbook(workbook), earlier))
}
