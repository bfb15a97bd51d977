use crate::decode::{Budget, Symbols, may_hold_symbol};
use crate::input::{
    self, Channel, Fault, FileError, Page, Result, Source, Wanted, Window, guarded,
};
use crate::scan::{NextLook, look};
use crate::{Corners, Findings};
use std::path::Path;
use std::sync::Arc;

/// As a share of a weak symbol's width: what is looked at again around it. It may be only a half.
const MARGIN: f32 = 0.7;

/// An image file or a PDF, told by its content. Pages are decoded only when they are scanned,
/// and several threads may scan them at once.
///
/// ```
/// let document = ismn::Document::open("testdata/covers/two-pages.pdf")?;
/// let mut found = Vec::new();
/// for page in 1..=document.page_count() {
///     found.extend(document.scan(page)?.ismns());
/// }
/// assert_eq!(found[0].to_string(), "979-0-2600-0043-8");
/// # Ok::<(), ismn::FileError>(())
/// ```
pub struct Document {
    pub(crate) file: input::File,
}

/// What a page showed.
pub(crate) struct PageReading {
    pub findings: Findings,
    /// Why part of the page is missing, if it is.
    pub flaw: Option<Fault>,
}

/// A place on a page that a person may want to see.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program looks"))]
pub(crate) enum Spot {
    Unreadable(Corners),
    #[cfg(feature = "cli")]
    Print(Corners),
}

/// A callback for each such place, which can crop it while its page is still in memory.
pub(crate) type OnSpot<'a> = &'a mut dyn FnMut(&Page, Spot);

impl Document {
    /// Opens a file and counts its pages.
    ///
    /// # Errors
    /// If the file cannot be opened, or is in no supported format.
    pub fn open(path: impl AsRef<Path>) -> std::result::Result<Self, FileError> {
        Ok(Self::new(Source::open(path.as_ref())?)?)
    }

    /// Opens a file that is already in memory.
    ///
    /// # Errors
    /// If it is in no supported format.
    pub fn from_bytes(bytes: Vec<u8>) -> std::result::Result<Self, FileError> {
        Ok(Self::new(Source::Memory(Arc::new(bytes)))?)
    }

    pub(crate) fn new(source: Source) -> Result<Self> {
        Ok(Self { file: input::File::new(source)? })
    }

    /// How many pages there are; at least one.
    pub fn page_count(&self) -> usize {
        self.file.page_count()
    }

    /// Reads the barcodes on a page. The first page is 1.
    ///
    /// A page that is partly missing gives the barcodes that it does show.
    ///
    /// # Errors
    /// If that page is missing or too large, or is damaged and shows no barcode. The others may
    /// still be good.
    pub fn scan(&self, page: usize) -> std::result::Result<Findings, FileError> {
        Ok(self.read(page, &mut |_, _| ())?.findings)
    }

    pub(crate) fn read(&self, number: usize, on_spot: OnSpot<'_>) -> Result<PageReading> {
        let page = self.file.decode_for(number, Channel::Luma, Wanted::Symbols(may_hold_symbol))?;
        match self.read_all(number, page, on_spot)? {
            PageReading { findings, flaw: Some(flaw) } if findings.barcodes.is_empty() => Err(flaw),
            reading => Ok(reading),
        }
    }

    /// Reads a page in as many colours as it needs, however much of it is missing.
    pub(super) fn read_all(
        &self,
        number: usize,
        mut page: Page,
        on_spot: OnSpot<'_>,
    ) -> Result<PageReading> {
        let (mut symbols, flaw) = (Symbols::default(), page.flaw.take());
        let mut findings = find(&page, Budget::default(), &mut symbols, on_spot)?;
        let converter = &page.converter;
        let next = NextLook::after(&symbols, converter.coloured, || converter.revealing_channel());
        let (channels, budget) = next.channels();
        if let NextLook::RedAndBlue = next {
            let window = around_open(&symbols, &page);
            if let Some(planes) = guarded(|| Ok(page.red_and_blue(&window)))? {
                for greys in planes {
                    if symbols.open().next().is_some() {
                        page.show_only(&window, &greys);
                        findings = find(&page, budget, &mut symbols, on_spot)?;
                    }
                }
                return Ok(PageReading { findings, flaw });
            }
        }
        // A thread may hold only one page.
        drop(page);
        for channel in channels {
            let page = self.file.decode(number, channel);
            let Ok(more) = page.and_then(|page| find(&page, budget, &mut symbols, on_spot)) else {
                break;
            };
            findings = more;
            if symbols.open().next().is_none() {
                break;
            }
        }
        Ok(PageReading { findings, flaw })
    }
}

/// The part of a page in which its weak symbols lie.
fn around_open(symbols: &Symbols, page: &Page) -> Window {
    let span = |axis: usize, size: usize| {
        let (mut start, mut end) = (size - 1, 0);
        for quad in symbols.open() {
            let margin = MARGIN * quad.top_edge().length();
            for at in quad.corners().map(|corner| corner[axis] as f32) {
                (start, end) = (start.min((at - margin) as usize), end.max((at + margin) as usize));
            }
        }
        start..end.clamp(start + 1, size)
    };
    Window { columns: span(0, page.width), rows: span(1, page.height) }
}

/// What a page has shown after one more look, with its corners where a viewer has them.
fn find(
    page: &Page,
    budget: Budget,
    symbols: &mut Symbols,
    on_spot: OnSpot<'_>,
) -> Result<Findings> {
    if !page.is_preview {
        guarded(|| {
            look(page.luma(), &page.chroma, budget, symbols);
            Ok(())
        })?;
    }
    let mut findings = symbols.findings();
    let read = findings.barcodes.iter_mut().map(|barcode| &mut barcode.corners);
    read.chain(&mut findings.unreadable).for_each(|corners| page.orient(corners));
    findings.unreadable.iter().for_each(|corners| on_spot(page, Spot::Unreadable(*corners)));
    Ok(findings)
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Document({} pages)", self.page_count())
    }
}
