//! PDF, one page at a time: its streams are measured, its content is surveyed, and then it is
//! either taken as a `scan` or drawn.

mod hatching;
mod mapped;
mod paste;
mod render;
mod scan;
mod survey;
#[cfg(feature = "printed")]
mod text;
mod unpacked;

use super::colour::Channel;
use super::error::{Fault, Result};
use super::format;
use super::page::{Page, Sieve};
use super::source::Source;
use hayro::hayro_syntax::object::{self, Array, Dict};
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf, PdfData, page};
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
    /// Whether the file ends before its index does.
    is_cut: bool,
    has_attachments: bool,
    /// The parsed file, and how many pages it has served.
    parsed: Mutex<(Arc<Pdf>, usize)>,
}

impl File {
    pub fn open(source: &Source) -> Result<Self> {
        let is_cut = is_cut(load(source)?.as_ref());
        let parsed = parse(source).and_then(|pdf| match pdf.pages().len() {
            0 => Err(Fault::corrupt("the PDF has no pages")),
            _ => Ok(pdf),
        });
        let pdf = parsed.map_err(|fault| {
            if is_cut && matches!(fault, Fault::Corrupt(_)) { Fault::Truncated } else { fault }
        })?;
        let catalogue: Dict<'_> = pdf.xref().get(pdf.xref().root_id()).unwrap_or_default();
        let promised =
            catalogue.get::<Dict<'_>>(b"Pages").and_then(|pages| pages.get::<usize>(b"Count"));
        // The parser drops lost pages in silence, so one more stands for them all.
        let has_lost = promised.map_or(is_cut, |count| count > pdf.pages().len());
        let (count, has_attachments) =
            (pdf.pages().len() + usize::from(has_lost), has_attachments(&catalogue));
        Ok(Self { count, is_cut, has_attachments, parsed: Mutex::new((Arc::clone(&pdf), 0)) })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Gives a page that is within the limits on unpacking to `read`.
    fn with_page<T>(
        &self,
        source: &Source,
        index: usize,
        read: impl for<'a> FnOnce(&'a page::Page<'a>) -> Result<T>,
    ) -> Result<T> {
        let pdf = {
            let mut parsed = self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
            if parsed.1 >= PAGES_A_PARSE.max(self.count / 50) {
                *parsed = (parse(source)?, 0);
            }
            parsed.1 += 1;
            Arc::clone(&parsed.0)
        };
        let lost = || match self.is_cut {
            true => Fault::Truncated,
            false => Fault::corrupt("the PDF lacks pages that it lists"),
        };
        let page = pdf.pages().get(index).ok_or_else(lost)?;
        unpacked::check_page(page)?;
        read(page)
    }

    #[cfg(feature = "printed")]
    pub fn text(&self, source: &Source, index: usize) -> Result<Vec<String>> {
        self.with_page(source, index, text::lines)
    }

    pub fn decode(
        &self,
        source: &Source,
        index: usize,
        channel: Channel,
        sieve: Option<Sieve>,
    ) -> Result<Page> {
        let (mut pixels, is_too_deep) = self.with_page(source, index, |page| {
            let survey = survey::walk(page, &mut ())?;
            let pixels = match scan::extract(page, &survey, channel)? {
                Some(scan) => scan,
                None => render::draw(page, &survey, channel, sieve)?,
            };
            Ok((pixels, survey.is_too_deep))
        })?;
        let attached = || Fault::Unsupported {
            name: "a PDF with other files inside it".into(),
            advice: "unpack them with `pdfdetach -saveall FILE`",
        };
        pixels.flaw = (self.is_cut.then_some(Fault::Truncated))
            .or(pixels.flaw.take())
            .or(is_too_deep.then_some(Fault::TooDeep))
            .or((self.has_attachments && index == 0).then(attached));
        Ok(pixels)
    }
}

/// Whether objects follow the last index, or there is none. Anything else may: servers add HTML.
fn is_cut(bytes: &[u8]) -> bool {
    let tail = bytes.len().saturating_sub(1 << 16);
    let last = |from: usize| {
        [&b"startxref"[..], b"%%EOF"]
            .into_iter()
            .filter_map(|end| memmem::rfind(&bytes[from..], end))
            .max()
            .map(|at| from + at)
    };
    let is_object = |rest: &[u8], at: usize| {
        rest[at - 1].is_ascii_digit() && !rest.get(at + 4).is_some_and(u8::is_ascii_alphabetic)
    };
    last(tail).or_else(|| last(0)).is_none_or(|end| {
        memmem::find_iter(&bytes[end..], b" obj").any(|at| is_object(&bytes[end..], at))
    })
}

/// Whether it is a portfolio, or has pictures or PDFs attached.
fn has_attachments(catalogue: &Dict<'_>) -> bool {
    let files = catalogue
        .get::<Dict<'_>>(b"Names")
        .and_then(|names| names.get::<Dict<'_>>(b"EmbeddedFiles"));
    let is_picture = |file: Dict<'_>| {
        let name = file
            .get::<object::String<'_>>(b"F")
            .map(|name| String::from_utf8_lossy(name.as_bytes()).replace('\0', ""));
        name.is_some_and(|name| format::has_picture_ending(name.as_ref()))
    };
    let list = files.and_then(|files| files.get::<Array<'_>>(b"Names"));
    catalogue.contains_key(b"Collection")
        || list.is_some_and(|list| {
            list.iter::<object::Object<'_>>().filter_map(object::Object::into_dict).any(is_picture)
        })
}

fn parse(source: &Source) -> Result<Arc<Pdf>> {
    let data = load(source)?;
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
