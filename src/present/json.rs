//! The JSON objects that several commands and the desk share.

use crate::printed::Mention;
use crate::{Barcode, Corners, Doubt, Ismn, Remark};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
pub(crate) struct BarcodeJson {
    ean: String,
    kind: &'static str,
    ismn: Option<String>,
    addon: Option<String>,
    corners: Corners,
    evidence: &'static str,
}

impl From<&Barcode> for BarcodeJson {
    fn from(barcode: &Barcode) -> Self {
        Self {
            ean: barcode.ean.to_string(),
            kind: barcode.ean.kind().as_str(),
            ismn: barcode.ismn().map(|ismn| ismn.to_string()),
            addon: barcode.addon.clone(),
            corners: barcode.corners,
            evidence: barcode.evidence.as_str(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct DoubtJson {
    reason: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    candidate: Option<String>,
}

impl From<&Doubt> for DoubtJson {
    fn from(doubt: &Doubt) -> Self {
        let candidate = doubt.candidate.map(|ean| ean.to_string());
        Self { reason: doubt.reason.as_str(), candidate }
    }
}

#[derive(Serialize)]
pub(crate) struct PrintedJson<'a> {
    ean: &'a str,
    kind: &'static str,
    ismn: Option<String>,
    text: &'a str,
    source: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    page: Option<usize>,
}

impl<'a> PrintedJson<'a> {
    /// The valid ones. A file's record gives the `pages` that they stand on.
    pub fn list(mentions: &'a [Mention], pages: &[usize]) -> Vec<Self> {
        let one = |(index, mention): (usize, &'a Mention)| {
            let ean = mention.ean.as_ref()?;
            Some(Self {
                ean: ean.as_str(),
                kind: ean.kind().as_str(),
                ismn: Ismn::try_from(*ean).ok().map(|ismn| ismn.to_string()),
                text: &mention.text,
                source: mention.source.as_str(),
                page: pages.get(index).copied(),
            })
        };
        mentions.iter().enumerate().filter_map(one).collect()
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

/// Some text that was checked for an ISMN.
pub(crate) struct Checked<'a> {
    pub line: Option<u64>,
    pub input: &'a str,
    pub result: Result<(Ismn, Option<Remark>), crate::Error>,
}

impl Serialize for Checked<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(line) = self.line {
            map.serialize_entry("line", &line)?;
        }
        map.serialize_entry("input", self.input)?;
        map.serialize_entry("valid", &self.result.is_ok())?;
        map.serialize_entry("ismn", &self.result.as_ref().ok().map(|(ismn, _)| ismn.to_string()))?;
        if let Ok((ismn, remark)) = &self.result {
            map.serialize_entry("ean", ismn.ean().as_str())?;
            map.serialize_entry("legacy", &ismn.legacy())?;
            map.serialize_entry("publisher", ismn.publisher())?;
            map.serialize_entry("item", ismn.item())?;
            if let Some(remark) = remark {
                map.serialize_entry("remark", &remark.to_string())?;
            }
        }
        map.serialize_entry("error", &self.result.as_ref().err().map(ErrorJson::from))?;
        map.end()
    }
}

/// JSON Lines.
pub(crate) fn lines(values: &[impl Serialize]) -> serde_json::Result<Vec<u8>> {
    let lines = values.iter().map(|value| serde_json::to_string(value).map(|line| line + "\n"));
    lines.collect::<Result<String, _>>().map(String::into_bytes)
}
