//! Opens a PDF as a store of objects.

use super::mapped::Mapped;
use super::syntax::{CATALOGUE, PAGES, Syntax, Writer, own_id, own_link};
use crate::input::error::{Fault, Result};
use crate::input::source::Source;
use hayro::hayro_syntax::object::{Dict, FromBytes, Object, ObjectIdentifier};
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf, PdfData};
use memchr::memmem;
use std::fs::File;
use std::io::Write;
use std::sync::Arc;

/// Larger files are mapped and not read, which would add a long scan's size to the memory in use.
const MAX_READ_BYTES: u64 = 2 << 20;
/// A file with fewer objects has too few pages for their lists of resources to cost much.
const MANY_OBJECTS: u32 = 1000;

pub(super) struct Store {
    pub pdf: Pdf,
    root: ObjectIdentifier,
}

impl Store {
    pub fn open(source: &Source, data: PdfData) -> Result<Self> {
        if let Some(store) = without_pages(source, data.as_ref()) {
            return Ok(store);
        }
        let pdf = Pdf::new(data).map_err(|error| match error {
            LoadPdfError::Decryption(DecryptionError::PasswordProtected) => Fault::Password,
            LoadPdfError::Decryption(_) => Fault::Unsupported {
                name: "this PDF's encryption".into(),
                advice: "print it to a new PDF from a viewer that can open it",
            },
            LoadPdfError::Invalid => Fault::corrupt("the PDF's structure is broken"),
        })?;
        Ok(Self { root: pdf.xref().root_id(), pdf })
    }

    pub fn catalogue(&self) -> Dict<'_> {
        self.pdf.xref().get(self.root).unwrap_or_default()
    }
}

/// The parser wants the whole file as one slice.
pub(super) fn load(source: &Source) -> Result<PdfData> {
    match source {
        Source::File(path) if source.len()? > MAX_READ_BYTES => {
            Ok(Arc::new(Mapped::new(&File::open(path)?)?).into())
        }
        _ => Ok(source.bytes()?.into()),
    }
}

/// The parser starts by reading each page's list of resources. Where all pages share one list of
/// everything, that takes quadratic time and memory. So it gets a copy of a long file, with an
/// update at its end that leaves it no pages.
fn without_pages(source: &Source, bytes: &[u8]) -> Option<Store> {
    let (index_at, trailer) = trailer(bytes)?;
    let root = trailer.get_ref(b"Root")?.into();
    trailer.get::<u32>(b"Size").filter(|&count| count > MANY_OBJECTS)?;
    let mut entries = Syntax::default();
    entries.raw(&format!("/Prev {index_at}/Root{}", own_link(CATALOGUE)));
    for key in [&b"Encrypt"[..], b"ID"] {
        if let Some(value) = trailer.get_raw::<Object<'_>>(key) {
            entries.name(key).value(&value);
        }
    }
    let mut update = Writer::after(bytes.len());
    update.object(own_id(CATALOGUE), &format!("<</Pages{}>>", own_link(PAGES)));
    update.object(own_id(PAGES), "<</Kids[]>>");
    update.close(&entries.text);
    let data: PdfData = match source {
        Source::File(path) if bytes.len() as u64 > MAX_READ_BYTES => {
            let mut copy = tempfile::tempfile().ok()?;
            std::io::copy(&mut File::open(path).ok()?, &mut copy).ok()?;
            copy.write_all(&update.bytes).ok()?;
            Arc::new(Mapped::new(&copy).ok()?).into()
        }
        _ => [bytes, &update.bytes].concat().into(),
    };
    let store = Store { pdf: Pdf::new(data).ok()?, root };
    store.catalogue().contains_key(b"Pages").then_some(store)
}

/// Where the last index starts, and the dictionary that goes with it.
fn trailer(bytes: &[u8]) -> Option<(usize, Dict<'_>)> {
    let pointer = bytes[memmem::rfind(bytes, b"startxref")? + 9..].trim_ascii_start();
    let digits = pointer.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let index_at: usize = std::str::from_utf8(&pointer[..digits]).ok()?.parse().ok()?;
    let mut rest = bytes.get(index_at..)?.trim_ascii_start();
    if !rest.first()?.is_ascii_digit() {
        rest = &rest[memmem::find(rest, b"trailer")?..];
    }
    Some((index_at, Dict::from_bytes(&rest[memmem::find(rest, b"<<")?..])?))
}

/// Whether objects follow the last index, or there is none. Anything else may: servers add HTML.
pub(super) fn is_cut(bytes: &[u8]) -> bool {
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
