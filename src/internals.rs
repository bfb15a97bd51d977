//! Single stages and their measurements, for the benchmarks and the fuzzers. Not part of the API.

use crate::Luma;
#[cfg(feature = "files")]
use crate::{Document, FileError, input::Channel};

pub use crate::decode::measures::{Measure, take_measures};

/// Runs only the first stage, and gives the number of regions that it finds.
pub fn locate(image: Luma<'_>) -> usize {
    crate::decode::measures::count_regions(image)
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

/// The line of each item in a typed list, up to the first error.
#[cfg(feature = "files")]
pub fn list_lines(bytes: &[u8], column: Option<&str>) -> Vec<u64> {
    let Ok(mut list) = crate::lists::List::open(bytes, column, false) else {
        return Vec::new();
    };
    std::iter::from_fn(|| Some(list.next().ok()??.line)).collect()
}

/// Walks a JPEG's segments and tries the short cut to its luma, with no other decoder.
#[cfg(feature = "files")]
pub fn jpeg_short_cut(bytes: &[u8]) {
    if let Ok(stream) = crate::input::jpeg::Stream::parse(bytes) {
        stream.take_short_cut(&mut vec![0; stream.width * stream.height]);
    }
}
