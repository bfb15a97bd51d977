//! What one page may cost, and what all pages may cost together.

/// An A3 page at 1200 dpi has 278 million.
pub(super) const MAX_PIXELS: u64 = 500_000_000;
/// For the formats that are read into memory whole, and for standard input.
pub(super) const MAX_FILE_BYTES: u64 = 1 << 30;
/// For a PDF page's drawing commands once unpacked.
pub(super) const MAX_COMMAND_BYTES: u64 = 128 << 20;
/// For its fonts and other resources once unpacked, and for what an image has beyond its pixels.
pub(super) const MAX_RESOURCE_BYTES: u64 = 256 << 20;
/// The shapes, letters, clips and images on a PDF page. A full score has some tens of thousands.
pub(super) const MAX_MARKS: u64 = 1_000_000;
/// How many times over they may cover the page.
pub(super) const MAX_COATS: f64 = 200.0;
/// Its soft masks, each of which is drawn at the size of the page.
pub(super) const MAX_MASKS: usize = 1000;
/// For commands that draw nothing, which cannot be counted. A full score takes milliseconds.
pub(super) const MAX_SURVEY_TIME: std::time::Duration = std::time::Duration::from_secs(20);
/// Pages wait for each other rather than use more than this together. One alone may.
pub(super) const SHARED_BYTES: u64 = 1 << 30;
