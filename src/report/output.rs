//! Streams of records in the four formats, and whole files.

use super::place;
use crate::present::tell;
use anyhow::{Context, Result, ensure};
use serde::Serialize;
use std::fs::File;
use std::io::{self, Read, Write};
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

/// Writes a whole file, or standard output. A file that is there is replaced only by a complete one.
pub(crate) fn save(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        let mut out = io::stdout().lock();
        return out
            .write_all(bytes)
            .and_then(|()| out.flush())
            .context("cannot write to standard output");
    };
    save_with(path, |file| file.write_all(bytes))
}

/// As [`save`], for a file that `fill` writes bit by bit. It is whole and on disk before it takes
/// its name, and a workbook that a person has worked on is set aside first.
pub(crate) fn save_with(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let write = || -> io::Result<()> {
        let (target, old) = (path.canonicalize().unwrap_or(path.into()), path.metadata().ok());
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&mut File::create(path)?);
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut draft = builder.prefix("._").tempfile_in(target.parent().unwrap_or(&target))?;
        fill(draft.as_file_mut())?;
        old.map(|old| draft.as_file().set_permissions(old.permissions())).transpose()?;
        draft.as_file().sync_all()?;
        if is_edited_workbook(&target) == Some(true) {
            set_aside(&target)?;
        }
        Ok(draft.persist(target).map(drop)?)
    };
    write().with_context(|| format!("cannot write to {}", path.display()))
}

/// Each program that saves a workbook names itself in it, and our writer names Excel 2007.
fn is_edited_workbook(path: &Path) -> Option<bool> {
    let (mut archive, mut program) =
        (zip::ZipArchive::new(File::open(path).ok()?).ok()?, String::new());
    let is_named = archive
        .by_name("docProps/app.xml")
        .is_ok_and(|part| part.take(1 << 20).read_to_string(&mut program).is_ok());
    Some(!(is_named && program.contains("<AppVersion>12.0000<")))
}

/// Gives a file that could not be made again a dated name, and says so. An empty one stays.
pub(crate) fn set_aside(path: &Path) -> io::Result<()> {
    if !path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0) {
        return Ok(());
    }
    let [stem, ending] =
        [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    let dated = format!("{stem} before {}", jiff::ZonedDateTime::now().strftime("%F %H.%M"));
    let [other] = place::reserve(path.parent().unwrap_or(path), &dated, [&ending])
        .ok_or(io::ErrorKind::PermissionDenied)?;
    std::fs::rename(path, &other)
        .inspect_err(|_| std::fs::remove_file(&other).unwrap_or_default())?;
    tell(&format!("The earlier {} is kept as {}.", path.display(), other.display()));
    Ok(())
}

/// Refuses an output that would replace one of the command's own inputs.
pub(crate) fn check_not(output: Option<&Path>, input: &Path, what: &str) -> Result<()> {
    let is_same = output
        .and_then(|path| path.canonicalize().ok())
        .is_some_and(|path| input.canonicalize().is_ok_and(|input| input == path));
    ensure!(!is_same, "{}: that is {what} itself; choose another name", input.display());
    Ok(())
}
