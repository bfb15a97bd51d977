//! Streams of records in the four formats, and the choice of a format.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use std::io::Write;
use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Csv,
    Json,
    Jsonl,
}

/// One result, which can be written in any format.
pub(crate) trait Record: Serialize {
    /// One line, without its end.
    fn text(&self) -> String;
    /// One or more lines of CSV, with their ends.
    fn csv(&self) -> String;
}

/// Writes records as they come. Each takes whole lines, in JSON too, so a run can be resumed.
pub(crate) struct Printer<W> {
    out: W,
    format: Format,
    /// The header, in CSV.
    columns: Vec<&'static str>,
    /// What to call the output in an error.
    name: String,
    started: bool,
    buffer: Vec<u8>,
}

impl<W: Write> Printer<W> {
    pub fn new(out: W, format: Format, columns: &[&'static str]) -> Self {
        Self {
            out,
            format,
            columns: columns.into(),
            name: "standard output".into(),
            started: false,
            buffer: Vec::new(),
        }
    }

    /// For a file, which may have records in it already.
    pub fn in_file(self, path: &Path, started: bool) -> Self {
        Self { name: path.display().to_string(), started, ..self }
    }

    pub fn print(&mut self, record: &impl Record) -> Result<()> {
        self.start();
        match self.format {
            Format::Text => self.buffer.extend(record.text().as_bytes()),
            Format::Csv => self.buffer.extend(record.csv().trim_end_matches('\n').as_bytes()),
            Format::Json | Format::Jsonl => serde_json::to_writer(&mut self.buffer, record)?,
        }
        self.buffer.push(b'\n');
        self.write()
    }

    /// Puts what goes before a record into the buffer.
    fn start(&mut self) {
        match (self.format, std::mem::replace(&mut self.started, true)) {
            (Format::Csv, false) => {
                self.buffer.extend(format!("{}\n", self.columns.join(",")).as_bytes())
            }
            (Format::Json, false) => self.buffer.push(b'['),
            (Format::Json, true) => self.buffer.push(b','),
            _ => {}
        }
    }

    fn write(&mut self) -> Result<()> {
        let written = self.out.write_all(&self.buffer);
        self.buffer.clear();
        written.with_context(|| format!("cannot write to {}", self.name))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.out.flush().with_context(|| format!("cannot write to {}", self.name))
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.started {
            self.start();
        }
        if self.format == Format::Json {
            self.buffer.extend(b"]\n");
        }
        self.write()?;
        self.flush()
    }
}

/// The format that was given, or else the one that the output's ending stands for. The ending of a
/// format that the command does not write is refused, since its program would call the file corrupt.
pub(crate) fn choose_format<F: Copy>(
    given: Option<F>,
    path: Option<&Path>,
    endings: &[(&str, F)],
) -> Result<Option<F>> {
    const PROMISING: [&str; 9] = ["xlsx", "xls", "ods", "tsv", "json", "xml", "mrc", "marc", "pdf"];
    let (None, Some(path)) = (given, path) else { return Ok(given) };
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let format = endings.iter().find(|(known, _)| *known == ending).map(|(_, format)| *format);
    ensure!(
        format.is_some() || !PROMISING.contains(&ending.as_str()),
        "{}: this command does not write .{ending} files; end the name in one of .{}, or give --format",
        path.display(),
        endings.iter().map(|(known, _)| *known).collect::<Vec<_>>().join(", .")
    );
    Ok(format)
}

/// Refuses an output that would replace one of the command's own inputs.
pub(crate) fn check_not(output: Option<&Path>, input: &Path, what: &str) -> Result<()> {
    let is_same = output
        .and_then(|path| path.canonicalize().ok())
        .is_some_and(|path| input.canonicalize().is_ok_and(|input| input == path));
    ensure!(!is_same, "{}: that is {what} itself; choose another name", input.display());
    Ok(())
}
