//! Pictures of pages, and of what was seen on them.

use super::pile::Scan;
use crate::input::Channel;
use crate::present::annotate::{self, LONGEST_SIDE};
use crate::present::crop::{Crop, Subject};
use crate::reading::{Finding, Seen};
use crate::server::Failure;
use crate::{Document, FileError};
use anyhow::Context;
use std::io::Cursor;
use std::sync::Arc;

const THUMBNAIL_SIDE: u32 = 400;

#[derive(serde::Deserialize)]
pub(super) struct Place {
    pub file: String,
    page: usize,
    /// Without one, the whole page is meant.
    finding: Option<usize>,
    #[serde(default)]
    small: bool,
}

/// Keeps the latest file open, since its next page is usually asked for next.
#[derive(Default)]
pub(super) struct Pictures(Option<(Arc<Scan>, Document)>);

/// A barcode may be printed sideways, but hardly ever upside down.
fn is_upside_down(finding: &Finding) -> bool {
    let Some([start, end, ..]) = finding.barcode().and(finding.corners) else { return false };
    start[0] - end[0] > (start[1] - end[1]).abs()
}

impl Pictures {
    pub fn png(&mut self, scan: Arc<Scan>, place: &Place) -> Result<Vec<u8>, Failure> {
        let open = self.0.take().filter(|(open, _)| Arc::ptr_eq(open, &scan));
        let open = open.map_or_else(|| Document::open(&scan.path).map(|it| (scan, it)), Ok)?;
        let (scan, document) = self.0.insert(open);
        let findings = scan.reading.get().map_or(&[][..], |reading| &reading.findings);
        if let Some(&Finding { ref seen, corners: Some(corners), .. }) =
            place.finding.and_then(|at| findings.get(at))
        {
            let is_symbol = matches!(seen, Seen::Barcode(_) | Seen::Unreadable(_));
            let page = document.file.decode(place.page, Channel::Luma).map_err(FileError)?;
            return Ok(Crop::new(
                &page,
                corners,
                if is_symbol { Subject::Symbol } else { Subject::Number },
            )?
            .png);
        }
        let side = if place.small { THUMBNAIL_SIDE } else { LONGEST_SIDE };
        let (mut page, _) = annotate::upright(document, place.page, side)?;
        if findings.iter().any(|finding| finding.page == place.page && is_upside_down(finding)) {
            page = page.rotate180();
        }
        let mut png = Cursor::new(Vec::new());
        page.write_to(&mut png, image::ImageFormat::Png).context("cannot draw the page")?;
        Ok(png.into_inner())
    }
}
