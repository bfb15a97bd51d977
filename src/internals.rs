//! Single stages and their measurements, for the benchmarks and the fuzzers. Not part of the API.

use crate::decode::{Budget, Chroma, Symbols};
use crate::{Barcode, Luma};
#[cfg(feature = "files")]
use crate::{Document, FileError, input::Channel};

/// Runs only the first stage, and gives the number of regions that it finds.
pub fn locate(image: Luma<'_>) -> usize {
    crate::decode::count_regions(image)
}

/// For each barcode that is read, whether rxing read its measured edges and not redrawn ones.
pub fn are_measured(image: Luma<'_>) -> Vec<bool> {
    let mut symbols = Symbols::default();
    crate::scan::look(image, &Chroma::default(), Budget::default(), &mut symbols);
    let is_measured = |barcode: &Barcode| {
        symbols.looks().any(|look| look.is_measured && look.barcode().as_ref() == Some(barcode))
    };
    symbols.findings().barcodes.iter().map(is_measured).collect()
}

/// Decodes the first page and lends its pixels.
///
/// # Errors
/// If the page cannot be decoded.
#[cfg(feature = "files")]
pub fn with_pixels<T>(
    document: &Document,
    work: impl FnOnce(Luma<'_>) -> T,
) -> Result<T, FileError> {
    Ok(work(document.file.decode(1, Channel::Luma)?.luma()))
}

/// The line of each row with a number in a list's first sheet, up to the first error.
#[cfg(feature = "lists")]
pub fn list_lines(bytes: &[u8], column: Option<&str>) -> Vec<u64> {
    let list = crate::lists::List::open(bytes, column, crate::lists::Purpose::Check);
    let (mut sheet, mut lines) =
        (list.ok().and_then(|list| list.sheets.into_iter().next()), Vec::new());
    while let Some(sheet) = &mut sheet
        && let Ok(Some(layout)) = sheet.next_table()
    {
        while let Ok(Some(row)) = sheet.next_row(&layout) {
            lines.extend(matches!(layout.ismn_text(&row), Ok(Some(_))).then_some(row.line));
        }
    }
    lines
}

/// The quantity of each line of an order, unless it is refused.
#[cfg(feature = "lists")]
pub fn order_quantities(bytes: &[u8], quantity: Option<&str>) -> Vec<u32> {
    use crate::lists::scores::{Choice, read};
    let order = read(bytes, &Choice { quantity, ..Choice::default() }, &mut |_| ());
    order.unwrap_or_default().lines().iter().map(|line| line.quantity).collect()
}

/// Decodes a JPEG's luma into `pixels` by the short cut, and gives whether that applies.
#[cfg(feature = "files")]
pub fn jpeg_luma(bytes: &[u8], pixels: &mut Vec<u8>) -> bool {
    crate::input::jpeg::Stream::parse(bytes).is_ok_and(|stream| {
        let size = stream.width * stream.height;
        if pixels.len() < size {
            *pixels = vec![0; size];
        }
        stream.take_short_cut(&mut pixels[..size]).is_some()
    })
}
