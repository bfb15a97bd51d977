//! Reads, verifies and hyphenates International Standard Music Numbers.
//!
//! ```
//! let ismn: ismn::Ismn = "M-2600-0043-8".parse()?;
//! assert_eq!(ismn.to_string(), "979-0-2600-0043-8");
//! # Ok::<(), ismn::Error>(())
//! ```
//!
//! With the feature `files`, from a scan, a photo or a PDF:
//!
//! ```
//! # #[cfg(feature = "files")] {
//! let findings = ismn::Document::open("testdata/covers/back.jpg")?.scan(1)?;
//! for ismn in findings.ismns() {
//!     println!("{ismn}");
//! }
//! # assert_eq!(findings.ismns(), ["979-0-2600-0043-8".parse()?]);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | [`Ismn`] and [`Ean13`], with no dependencies |
//! | `decode` | `scan_image`: barcodes from grey pixels |
//! | `files` | `Document`: barcodes from image files and PDFs |
//! | `printed` | `read_printed`, and with `files` `Document::printed`: numbers printed as text |
//! | `cli` (default) | the `ismn` program |
//! | `v4l` | webcams on Linux; building it needs libclang |

mod number;
pub use number::{Ean13, Error, ErrorKind, Ismn, Kind, Remark};

#[cfg(feature = "decode")]
mod decode;
#[cfg(feature = "decode")]
pub use decode::{Barcode, Corners, Doubt, Evidence, Findings, Luma, Reason, Status};

#[cfg(feature = "printed")]
mod printed;
#[cfg(feature = "printed")]
pub use printed::{Printed, PrintedSource, read_printed};

#[cfg(feature = "decode")]
mod scan;
#[cfg(feature = "decode")]
pub use scan::scan_image;

#[cfg(any(feature = "files", feature = "web"))]
#[cfg_attr(not(feature = "files"), allow(dead_code))]
mod colour;
#[cfg(feature = "files")]
mod input;
#[cfg(feature = "files")]
mod reader;
#[cfg(feature = "files")]
pub use {
    input::{FileError, FileErrorKind},
    reader::Document,
};

#[cfg(feature = "lists")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod lists;
#[cfg(any(feature = "lists", feature = "results"))]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod messages;

#[cfg(feature = "results")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod follow;
#[cfg(feature = "results")]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod present;
#[cfg(feature = "results")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]
mod reading;

#[cfg(feature = "web")]
mod web;

#[cfg(feature = "cli")]
mod batch;
#[cfg(feature = "cli")]
mod camera;
#[cfg(feature = "cli")]
mod desk;
#[cfg(feature = "cli")]
mod disk;
#[cfg(feature = "cli")]
mod intake;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod review;
#[cfg(feature = "cli")]
mod server;

/// The program itself, public only so that `main.rs` can call it. Not part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

/// The manual's example is a test too.
#[cfg(all(doctest, feature = "files"))]
#[doc = include_str!("../docs/crate.md")]
struct Manual;
