//! Where the results go.

use super::html::DoubtsPage;
use super::layout::{Layout, Row};
use super::output::{Format, Printer, choose_format};
use super::place::claim;
use super::resume::{self, Earlier};
use super::workbook::Workbook;
use crate::batch::Inputs;
use crate::disk;
use crate::input::walk::Found;
use anyhow::{Context, Result, bail};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
enum Kind {
    Stream(Format),
    Workbook,
    DoubtsPage,
}

const ENDINGS: [(&str, Kind); 7] = [
    ("csv", Kind::Stream(Format::Csv)),
    ("json", Kind::Stream(Format::Json)),
    ("jsonl", Kind::Stream(Format::Jsonl)),
    ("txt", Kind::Stream(Format::Text)),
    ("xlsx", Kind::Workbook),
    ("html", Kind::DoubtsPage),
    ("htm", Kind::DoubtsPage),
];

pub(crate) enum Destination {
    Stream(Printer<Box<dyn Write>>),
    Workbook(Workbook),
    DoubtsPage(Box<DoubtsPage>),
}

impl Destination {
    /// Opens the output, and gives what it holds from an earlier run if that is being resumed.
    pub fn open(
        path: Option<&Path>,
        format: Option<Format>,
        layout: Layout,
        resume: Option<&Inputs>,
    ) -> Result<(Self, Earlier)> {
        let kind = choose_format(format.map(Kind::Stream), path, &ENDINGS)?;
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            let printer = Printer::new(
                Box::new(io::stdout()) as _,
                format.unwrap_or_default(),
                &layout.columns(),
            );
            return Ok((Self::Stream(printer), Earlier::default()));
        };
        let opened = match kind.unwrap_or(Kind::Stream(Format::Text)) {
            Kind::Stream(format) => open_stream(path, format, layout, resume),
            Kind::Workbook => open_workbook(path, layout, resume),
            Kind::DoubtsPage if resume.is_some() => bail!(
                "{}: a page of doubts cannot be resumed; scan again without --resume",
                path.display()
            ),
            Kind::DoubtsPage => DoubtsPage::new(path, layout.printed)
                .map(|doubts_page| (Self::DoubtsPage(doubts_page.into()), Earlier::default())),
        };
        opened.with_context(|| path.display().to_string())
    }

    pub fn write(&mut self, record: &impl Row) -> Result<()> {
        match self {
            Self::Stream(printer) => printer.print(record).and_then(|()| printer.flush()),
            Self::Workbook(workbook) => workbook.add(record),
            // It takes each page with its pictures.
            Self::DoubtsPage(_) => Ok(()),
        }
    }

    /// Ends the output, and gives the name of one that is saved whole. After an error, a stream
    /// is left as it is.
    pub fn finish(self, end: End) -> Result<Option<PathBuf>> {
        match self {
            Self::Stream(_) if end == End::Failed => Ok(None),
            Self::Stream(printer) => printer.finish().map(|()| None),
            Self::Workbook(workbook) => workbook.finish(end == End::Whole).map(Some),
            Self::DoubtsPage(doubts_page) => doubts_page.finish(end == End::Whole).map(Some),
        }
    }
}

/// How a run has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Whole,
    Stopped,
    Failed,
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
    disk::save(Some(path), text.as_bytes())?;
    claim(path)
}

fn open_workbook(
    path: &Path,
    layout: Layout,
    resume: Option<&Inputs>,
) -> Result<(Destination, Earlier)> {
    let mut workbook = Workbook::new(path, layout)?;
    let is_empty = path.metadata()?.len() == 0;
    let text = if resume.is_some() && !is_empty { workbook.load()? } else { String::new() };
    let earlier = earlier(text.as_bytes(), Format::Csv, layout, resume)?;
    workbook.keep(text[..earlier.length as usize].lines().skip(1).count());
    workbook.save()?;
    Ok((Destination::Workbook(workbook), earlier))
}
