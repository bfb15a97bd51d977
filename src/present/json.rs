//! The JSON objects that several commands and the desk share.

use crate::{Barcode, Corners};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct BarcodeJson {
    ean: String,
    kind: &'static str,
    ismn: Option<String>,
    addon: Option<String>,
    corners: Corners,
}

impl From<&Barcode> for BarcodeJson {
    fn from(barcode: &Barcode) -> Self {
        Self {
            ean: barcode.ean.to_string(),
            kind: barcode.ean.kind().as_str(),
            ismn: barcode.ismn().map(|ismn| ismn.to_string()),
            addon: barcode.addon.clone(),
            corners: barcode.corners,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct ErrorJson {
    pub kind: &'static str,
    pub message: String,
}

impl From<&crate::Error> for ErrorJson {
    fn from(error: &crate::Error) -> Self {
        Self { kind: error.kind().as_str(), message: error.to_string() }
    }
}

/// JSON Lines.
pub(crate) fn lines(values: &[impl Serialize]) -> serde_json::Result<Vec<u8>> {
    let lines = values.iter().map(|value| serde_json::to_string(value).map(|line| line + "\n"));
    lines.collect::<Result<String, _>>().map(String::into_bytes)
}
