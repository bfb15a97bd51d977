//! The reader for JavaScript. This file is the npm package's API, whose results are the program's
//! JSON objects. `package/index.d.ts` declares and documents it.

mod pile;
mod pixels;

use crate::colour::Channel;
use crate::follow::{Sighting, Tracker};
use crate::present::json::{BarcodeJson, Checked, DoubtJson, PrintedJson};
use crate::{Corners, Ismn};
use pixels::{Greys, Pixels, Rgba};
use serde::Serialize;
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// A result for JavaScript, or the error that it throws.
type Outcome = Result<JsValue, JsError>;

fn object(value: &impl Serialize) -> Outcome {
    Ok(js_sys::JSON::parse(&serde_json::to_string(value)?).unwrap_throw())
}

#[derive(Serialize)]
struct FindingsJson<'a> {
    status: &'static str,
    barcodes: Vec<BarcodeJson>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unreadable: &'a [Corners],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    doubts: Vec<DoubtJson>,
}

#[wasm_bindgen]
pub fn check(text: &JsValue) -> Outcome {
    let input = &text.as_string().ok_or_else(|| JsError::new("expected a string"))?;
    object(&Checked { line: None, input, result: Ismn::parse_with_remark(input) })
}

#[wasm_bindgen]
pub fn scan(image: &Pixels) -> Outcome {
    let findings = pixels::barcodes(&Rgba::try_from(image)?);
    object(&FindingsJson {
        status: findings.status().as_str(),
        barcodes: findings.barcodes.iter().map(BarcodeJson::from).collect(),
        unreadable: &findings.unreadable,
        doubts: findings.doubts.iter().map(DoubtJson::from).collect(),
    })
}

#[wasm_bindgen(js_name = readPrinted)]
pub fn read_printed(image: &Pixels) -> Outcome {
    object(&PrintedJson::list(&pixels::print(&Rgba::try_from(image)?), &[]))
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Follower {
    tracker: Tracker,
    greys: Greys,
}

#[wasm_bindgen]
impl Follower {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn update(&mut self, frame: &Pixels, milliseconds: f64) -> Outcome {
        let time = Duration::try_from_secs_f64(milliseconds / 1000.0)
            .map_err(|_| JsError::new("expected the frame's time in milliseconds"))?;
        self.greys.fill(&Rgba::try_from(frame)?, Channel::Luma);
        let view = self.tracker.update(time, self.greys.luma(), &self.greys.chroma);
        object(&Sighting::from(&view))
    }
}
