//! Records of pages as streams, workbooks and pages for the browser; and copies filed by number.

pub(crate) mod destination;
pub(crate) mod file;
pub(crate) mod filing;
mod html;
pub(crate) mod layout;
pub(crate) mod output;
pub(crate) mod place;
mod record;
pub(crate) mod resume;
pub(crate) mod tally;
pub(crate) mod workbook;
