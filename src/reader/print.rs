//! A page's printed numbers: from a PDF's own text if that has an ISMN, and else from the pixels.

use super::document::{Document, Reading};
use crate::input::{FileError, Result};
use crate::{Luma, Printed, printed, read_printed};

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
        Ok(self.read_with_print(page)?.1)
    }

    pub(crate) fn read_with_print(&self, page: usize) -> Result<(Reading, Vec<Printed>)> {
        let mut found = printed::in_text(&self.file.text(page)?);
        let needs_pixels = found.iter().all(|number| number.ismn().is_none());
        let mut look = |image: Luma<'_>| {
            let mut more = read_printed(image);
            more.retain(|number| found.iter().all(|known| known.ean != number.ean));
            found.extend(more);
        };
        match self.read_all(page, if needs_pixels { Some(&mut look) } else { None })? {
            Reading { findings, flaw: Some(flaw) }
                if findings.barcodes.is_empty() && found.is_empty() =>
            {
                Err(flaw)
            }
            reading => Ok((reading, found)),
        }
    }
}
