//! Where the results go.

use super::inputs::Inputs;
use super::resume::{self, Earlier};
use crate::cli::output::{Format, Printer, choose_format};
use crate::input;
use crate::input::walk::Found;
use anyhow::{Context, Result, bail, ensure};
use std::fs::{File, TryLockError};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

type Out = Printer<Box<dyn Write>>;

const ENDINGS: [(&str, Format); 4] =
    [("csv", Format::Csv), ("json", Format::Json), ("jsonl", Format::Jsonl), ("txt", Format::Text)];

/// Opens the output, and gives what it holds from an earlier run if that is being resumed.
pub(super) fn open(
    path: Option<&Path>,
    format: Option<Format>,
    resume: Option<&Inputs>,
) -> Result<(Out, Earlier)> {
    let format = choose_format(format, path, &ENDINGS)?.unwrap_or_default();
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        return Ok((Printer::new(Box::new(io::stdout()), format), Earlier::default()));
    };
    open_file(path, format, resume).with_context(|| path.display().to_string())
}

fn open_file(path: &Path, format: Format, resume: Option<&Inputs>) -> Result<(Out, Earlier)> {
    let is_device = path.metadata().is_ok_and(|metadata| !metadata.is_file());
    let mut file =
        File::options().read(!is_device).write(true).create(true).truncate(false).open(path)?;
    let mut earlier = Earlier::default();
    if !is_device {
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another scan is writing to it");
        }
        // `--output *.jpg` would otherwise cost the first picture, and a slip of the hand the log.
        let mut head = Vec::new();
        (&file).take(1024).read_to_end(&mut head)?;
        let is_precious =
            input::Format::of(&head[..]).is_ok() || head.starts_with(b"SQLite format");
        ensure!(
            !is_precious,
            "this is a picture, a PDF or a database; choose another name for the results"
        );
        if let Some(inputs) = resume {
            file.rewind()?;
            earlier = resume::read(
                BufReader::new(&file),
                format,
                inputs.files().filter_map(Found::into_path),
            )?;
        }
        file.set_len(earlier.length)?;
        file.seek(SeekFrom::End(0))?;
    }
    Ok((
        Printer::new(Box::new(file) as Box<dyn Write>, format).in_file(path, earlier.length > 0),
        earlier,
    ))
}
