//! A page's printed numbers: from a PDF's own text if that has an ISMN, and else from the pixels.

use super::document::Document;
use crate::input::{Channel, FileError, guarded};
use crate::{Luma, Printed, printed, read_printed};
#[cfg(feature = "cli")]
use {super::document::Reading, crate::input::Result};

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
        let mut found = printed::in_text(&self.file.text(page)?);
        if lacks_ismn(&found) {
            let mut image = self.file.decode(page, Channel::Luma)?;
            found = guarded(|| Ok(with_pixels(found, image.luma())))?;
            if let Some(flaw) = image.flaw.take().filter(|_| found.is_empty()) {
                return Err(flaw.into());
            }
        }
        Ok(found)
    }

    /// A page's barcodes and its printed numbers, from one decoding of it.
    #[cfg(feature = "cli")]
    pub(crate) fn read_with_print(&self, page: usize) -> Result<(Reading, Vec<Printed>)> {
        let mut found = printed::in_text(&self.file.text(page)?);
        let needs_pixels = lacks_ismn(&found);
        let mut look = |image: Luma<'_>| found = with_pixels(std::mem::take(&mut found), image);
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

fn lacks_ismn(found: &[Printed]) -> bool {
    found.iter().all(|number| number.ismn().is_none())
}

/// Adds what the pixels show to what the text had.
fn with_pixels(mut found: Vec<Printed>, image: Luma<'_>) -> Vec<Printed> {
    found.extend(read_printed(image));
    printed::distinct(found)
}
