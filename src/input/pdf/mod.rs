//! PDF, one page at a time.

mod commands;
mod mapped;
mod render;
mod survey;

use super::colour::Channel;
use super::error::{Fault, Result};
use super::page::Page;
use super::source::Source;
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf, PdfData};
use mapped::Mapped;
use memchr::memmem;
use std::sync::{Arc, Mutex, PoisonError};

/// A parsed PDF keeps the content of every page that it has drawn, so it is parsed afresh after
/// this many pages, or after a fiftieth of a very long file.
const PAGES_A_PARSE: usize = 8;
/// Larger files are mapped and not read.
const MAX_READ_BYTES: u64 = 2 << 20;

pub(super) struct File {
    count: usize,
    /// The parsed file, and how many pages it has served.
    parsed: Mutex<(Arc<Pdf>, usize)>,
}

impl File {
    pub fn open(source: &Source) -> Result<Self> {
        let pdf = parse(source)?;
        match pdf.pages().len() {
            0 => Err(Fault::corrupt("the PDF has no pages")),
            count => Ok(Self { count, parsed: Mutex::new((pdf, 0)) }),
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn decode(&self, source: &Source, index: usize, channel: Channel) -> Result<Page> {
        let pdf = {
            let mut parsed = self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
            if parsed.1 >= PAGES_A_PARSE.max(self.count / 50) {
                *parsed = (parse(source)?, 0);
            }
            parsed.1 += 1;
            Arc::clone(&parsed.0)
        };
        let page = pdf.pages().get(index).ok_or(Fault::NoSuchPage(index + 1))?;
        commands::check_size(page)?;
        render::draw(page, channel)
    }
}

fn parse(source: &Source) -> Result<Arc<Pdf>> {
    let data = load(source)?;
    // The parser makes what it can of a truncated file, and would drop pages in silence.
    let bytes = data.as_ref();
    let end = memmem::rfind(bytes, b"%%EOF").ok_or(Fault::Truncated)?;
    if memmem::find(&bytes[end..], b" obj").is_some() {
        return Err(Fault::Truncated);
    }
    Pdf::new(data).map(Arc::new).map_err(|error| match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Fault::Password,
        LoadPdfError::Decryption(_) => Fault::Unsupported {
            name: "this PDF's encryption".into(),
            advice: "print it to a new PDF from a viewer that can open it",
        },
        LoadPdfError::Invalid => Fault::corrupt("the PDF's structure is broken"),
    })
}

/// The parser wants the whole file as one slice, and reading a long scan would add its size to
/// the memory in use.
fn load(source: &Source) -> Result<PdfData> {
    match source {
        Source::File(path) if source.len()? > MAX_READ_BYTES => {
            Ok(Arc::new(Mapped::open(path)?).into())
        }
        _ => Ok(source.bytes()?.into()),
    }
}
