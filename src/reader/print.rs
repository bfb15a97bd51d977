//! A page's printed numbers, from a PDF's own text and from the pixels.

use super::document::Document;
#[cfg(feature = "cli")]
use super::document::{OnSpot, PageReading, Spot};
use crate::input::{Channel, FileError, Page, Result, Wanted, guarded};
use crate::printed::{self, Mention};
use crate::{Corners, Printed};

impl Document {
    /// Reads the ISMNs and thirteen-digit ISBNs that a page has as text. The first page is 1.
    ///
    /// A page may list the numbers of other titles, so these are for a person to confirm.
    ///
    /// ```
    /// let printed = ismn::Document::open("testdata/printed/verso.png")?.printed(1)?;
    /// assert!(printed.iter().any(|number| number.ean.as_str() == "9790260000438"));
    /// # Ok::<(), ismn::FileError>(())
    /// ```
    ///
    /// # Errors
    /// If that page is missing or too large, or is damaged and shows no number.
    pub fn printed(&self, page: usize) -> std::result::Result<Vec<Printed>, FileError> {
        let mut page = self.file.decode_for(page, Channel::Luma, Wanted::Letters)?;
        let found: Vec<Printed> = mentions(&page)?.0.iter().filter_map(Mention::printed).collect();
        match page.flaw.take() {
            Some(flaw) if found.is_empty() => Err(flaw.into()),
            _ => Ok(found),
        }
    }

    /// A page's barcodes, printed numbers, misprints and doubtful numbers, from one decoding of it.
    #[cfg(feature = "cli")]
    pub(crate) fn read_with_print(
        &self,
        number: usize,
        on_spot: OnSpot<'_>,
    ) -> Result<(PageReading, Vec<Mention>, Vec<Corners>)> {
        let page = self.file.decode_for(number, Channel::Luma, Wanted::Letters)?;
        let (found, doubtful) = mentions(&page)?;
        let places = found.iter().map(|mention| &mention.corners).chain(&doubtful);
        places.for_each(|corners| on_spot(&page, Spot::Print(*corners)));
        match self.read_all(number, page, on_spot)? {
            PageReading { findings, flaw: Some(flaw) }
                if findings.barcodes.is_empty() && found.is_empty() =>
            {
                Err(flaw)
            }
            reading => Ok((reading, found, doubtful)),
        }
    }
}

/// With their corners where a viewer has them.
fn mentions(page: &Page) -> Result<(Vec<Mention>, Vec<Corners>)> {
    let (mut found, mut doubtful) = guarded(|| Ok(printed::on_page(page.luma(), &page.letters)))?;
    found
        .iter_mut()
        .map(|mention| &mut mention.corners)
        .chain(&mut doubtful)
        .for_each(|corners| page.orient(corners));
    Ok((found, doubtful))
}
