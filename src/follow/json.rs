//! What a frame has come to, as the pages and the npm package get it.

use super::View;
use crate::Corners;
use crate::present::json::BarcodeJson;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Sighting {
    outlines: Vec<Outline>,
    confirmed: Vec<Confirmed>,
    hint: &'static str,
    /// The hint in English words.
    message: &'static str,
}

#[derive(Serialize)]
struct Outline {
    corners: Corners,
    /// Both are null until it has been read.
    ean: Option<String>,
    kind: Option<&'static str>,
}

#[derive(Serialize)]
struct Confirmed {
    #[serde(flatten)]
    barcode: BarcodeJson,
    /// Another number on the same cover, which was confirmed before this one showed.
    instead_of: Option<String>,
}

impl From<&View> for Sighting {
    fn from(view: &View) -> Self {
        let outlines = view.outlines.iter().map(|outline| Outline {
            corners: outline.corners,
            ean: outline.ean.map(|ean| ean.to_string()),
            kind: outline.ean.map(|ean| ean.kind().as_str()),
        });
        let confirmed = view.reports.iter().map(|report| Confirmed {
            barcode: BarcodeJson::from(&report.barcode),
            instead_of: report.instead_of.map(|ean| ean.to_string()),
        });
        Self {
            outlines: outlines.collect(),
            confirmed: confirmed.collect(),
            hint: view.hint.code(),
            message: view.hint.text(),
        }
    }
}
