//! Hands a browser's `ImageData` to the reader, as greys and hues.

use crate::colour::{Channel, Converter, Layout, note_hues};
use crate::decode::{Budget, Chroma, Symbols};
use crate::printed::{self, Mention};
use crate::scan::{NextLook, look};
use crate::{Findings, Luma};
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

/// WebAssembly can address 4 GB, and phones allow far less.
const MAX_PIXELS: f64 = 200e6;
/// Pixels are copied in strips of about this many bytes, so that only the greys are ever whole.
const STRIP_BYTES: usize = 1 << 17;

#[wasm_bindgen]
extern "C" {
    /// An `ImageData`, or any object with its three fields.
    pub type Pixels;

    #[wasm_bindgen(method, getter, catch)]
    fn data(this: &Pixels) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, getter, catch)]
    fn width(this: &Pixels) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, getter, catch)]
    fn height(this: &Pixels) -> Result<JsValue, JsValue>;
}

/// Pixels whose size has been checked. They are still in JavaScript's memory.
pub(super) struct Rgba {
    bytes: Uint8Array,
    width: usize,
    height: usize,
}

/// One channel of a picture. Its buffer is used again for the next.
pub(super) struct Greys {
    buffer: Vec<u8>,
    size: [usize; 2],
    pub chroma: Chroma,
    pub converter: Converter,
}

impl TryFrom<&Pixels> for Rgba {
    type Error = JsError;

    fn try_from(pixels: &Pixels) -> Result<Self, JsError> {
        let side = |field: Result<JsValue, _>| {
            field.ok()?.as_f64().filter(|side| *side >= 1.0 && side.fract() == 0.0)
        };
        let is_bytes = |data: &JsValue| {
            data.is_instance_of::<Uint8Array>()
                || data.is_instance_of::<js_sys::Uint8ClampedArray>()
        };
        let data = pixels.data().ok().filter(is_bytes);
        let (Some(data), Some(width), Some(height)) =
            (data, side(pixels.width()), side(pixels.height()))
        else {
            return Err(JsError::new(
                "expected an ImageData: an array of bytes in `data`, a `width` and a `height`",
            ));
        };
        if width * height > MAX_PIXELS {
            let message = format!("{width} x {height} is more than {MAX_PIXELS} pixels");
            return Err(JsError::new(&message));
        }
        let (bytes, expected) = (data.unchecked_into::<Uint8Array>(), 4.0 * width * height);
        if f64::from(bytes.length()) != expected {
            let found = bytes.length();
            let message =
                format!("{width} x {height} RGBA pixels are {expected} bytes, not {found}");
            return Err(JsError::new(&message));
        }
        Ok(Self { bytes, width: width as usize, height: height as usize })
    }
}

impl Default for Greys {
    fn default() -> Self {
        let converter = Converter::new(Channel::Luma);
        Self { buffer: Vec::new(), size: [0, 0], chroma: Chroma::default(), converter }
    }
}

impl Greys {
    pub fn fill(&mut self, picture: &Rgba, channel: Channel) {
        let Rgba { bytes, width, height } = picture;
        self.size = [*width, *height];
        self.buffer.resize(width * height, 0);
        (self.chroma, self.converter) = (Chroma::default(), Converter::new(channel));
        let rows = STRIP_BYTES.div_ceil(4 * width);
        let mut strip = vec![0; 4 * width * rows];
        for (index, greys) in self.buffer.chunks_mut(width * rows).enumerate() {
            let (top, samples) = (index * rows, &mut strip[..4 * greys.len()]);
            let start = 4 * width * top;
            bytes.subarray(start as u32, (start + samples.len()) as u32).copy_to(samples);
            self.converter.convert(Layout::Rgba, samples, greys);
            note_hues(&mut self.chroma, self.size, [0, top], Layout::Rgba, samples);
        }
    }

    pub fn luma(&self) -> Luma<'_> {
        Luma { pixels: &self.buffer, width: self.size[0], height: self.size[1] }
    }
}

/// Reads a picture's barcodes, in as many colours as it needs.
pub(super) fn barcodes(picture: &Rgba) -> Findings {
    let (mut greys, mut symbols) = (Greys::default(), Symbols::default());
    greys.fill(picture, Channel::Luma);
    look(greys.luma(), &greys.chroma, Budget::default(), &mut symbols);
    let (channels, budget) = NextLook::after(&symbols, &greys.converter).channels();
    for channel in channels {
        greys.fill(picture, channel);
        look(greys.luma(), &greys.chroma, budget, &mut symbols);
        if symbols.open().next().is_none() {
            break;
        }
    }
    symbols.findings()
}

/// Reads a picture's printed numbers and misprints.
pub(super) fn print(picture: &Rgba) -> Vec<Mention> {
    let mut greys = Greys::default();
    greys.fill(picture, Channel::Luma);
    printed::in_image(greys.luma())
}
