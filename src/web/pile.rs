//! What the scanner's page needs besides the package's API. `package/reader.d.ts` declares it.

use super::pixels::{self, Pixels, Rgba};
use super::{Outcome, object};
use crate::messages::Message;
use crate::number::{self, keyed};
use crate::present::{self, escape};
use crate::reading::{Finding, Reading, Standing};
use crate::{Ean13, Kind};
use serde::Serialize;
use serde_json::json;
use sha2::{Digest, Sha256};
use wasm_bindgen::prelude::*;

/// The desk knows these as its own list of titles, and so asks nothing about them. The last three
/// are left for a person to fill in.
const COLUMNS: [&str; 7] =
    ["ismn", "copies", "location", "ean", "composer", "title", "publisher_number"];

#[derive(Serialize)]
struct Named {
    ean: Ean13,
    is_ismn: bool,
    name: String,
}

impl From<Ean13> for Named {
    fn from(ean: Ean13) -> Self {
        let is_ismn = ean.kind() == Kind::Ismn;
        let name = if matches!(ean.kind(), Kind::Ismn | Kind::Other) {
            present::number(ean)
        } else {
            present::labelled(ean)
        };
        Self { ean, is_ismn, name }
    }
}

/// Any number that a barcode can carry, as a person or a hand scanner types it.
#[wasm_bindgen(js_name = readTyped)]
pub fn read_typed(text: &str) -> Outcome {
    let scanned = || keyed::at_end(text).filter(|(_, keys)| *keys == text.chars().count());
    match number::product(text).or_else(|error| scanned().map(|(ean, _)| ean).ok_or(error)) {
        Ok(ean) => object(&json!({ "number": Named::from(ean) })),
        Err(error) => object(&json!({ "problem": Message::from(&error) })),
    }
}

/// The keys at the end of some text that a hand scanner has typed, if there are any.
#[wasm_bindgen(js_name = scanAtEnd)]
pub fn scan_at_end(text: &str) -> Option<String> {
    let (keys, (_, length)) = (Vec::from_iter(text.trim_end().chars()), keyed::at_end(text)?);
    Some(keys[keys.len().saturating_sub(length)..].iter().collect())
}

/// How a picture stands, as the page needs to know it.
#[wasm_bindgen]
pub fn judge(image: &Pixels) -> Outcome {
    let (picture, mut reading) = (Rgba::try_from(image)?, Reading::default());
    reading.add(1, &pixels::barcodes(&picture), &[], &[]);
    if Standing::of(&reading.findings).could_use_print() {
        reading.add(1, &Default::default(), &pixels::print(&picture), &[]);
    }
    let standing = Standing::of(&reading.findings);
    let mut problems = Vec::from_iter(standing.faults().map(Finding::message));
    problems.dedup();
    object(&json!({
        "settled": standing.settled().map(|ismn| Named::from(ismn.ean())),
        "barcodes": Vec::from_iter(standing.barcodes.iter().copied().map(Named::from)),
        "printed": Vec::from_iter(standing.only_printed().map(|ismn| Named::from(ismn.ean()))),
        "problems": problems,
    }))
}

/// Identifies a file by its content. The browser's own digest is missing on a page without https.
#[wasm_bindgen]
pub fn fingerprint(bytes: &[u8]) -> String {
    Sha256::digest(bytes)[..12].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The list as a file. `counts` is JSON, with a pair of a number and its copies for each row.
#[wasm_bindgen(js_name = listAsCsv)]
pub fn list_as_csv(counts: &str, location: &str, separator: &str) -> Result<String, JsError> {
    let counts: Vec<(Ean13, u32)> = serde_json::from_str(counts)?;
    let location = escape::one_line(location);
    // Without the mark, Excel takes the file to be in the system's code page.
    let mut text = format!("\u{FEFF}{}\r\n", COLUMNS.join(separator));
    for (ean, copies) in counts.into_iter().filter(|&(_, copies)| copies > 0) {
        // Excel would round thirteen bare digits, but leaves them alone with a hyphen among them.
        let (ismn, other) = match ean.kind() {
            Kind::Ismn => (present::number(ean), String::new()),
            _ => (String::new(), format!("{}-{}", &ean.as_str()[..3], &ean.as_str()[3..])),
        };
        let cells = [&ismn, &copies.to_string(), &location, &other, "", "", ""];
        text += &(cells.map(escape::csv_cell).join(separator) + "\r\n");
    }
    Ok(text)
}
