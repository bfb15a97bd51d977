//! What one page may cost, and what all pages may cost together.

/// An A3 page at 1200 dpi has 278 million.
pub(super) const MAX_PIXELS: u64 = 500_000_000;
/// For the formats that are read into memory whole, and for standard input.
pub(super) const MAX_FILE_BYTES: u64 = 1 << 30;
/// For a PDF page's drawing commands once unpacked.
pub(super) const MAX_COMMAND_BYTES: u64 = 128 << 20;
/// Pages wait for each other rather than use more than this together. One alone may.
pub(super) const SHARED_BYTES: u64 = 1 << 30;
