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
const STRIP_BYTES: usize = 1 << 15;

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

/// One channel of a picture, and its hues. The buffer is used again for the next.
#[derive(Default)]
pub(super) struct Greys {
    buffer: Vec<u8>,
    size: [usize; 2],
    pub chroma: Chroma,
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

impl Rgba {
    /// Hands over the pixels in strips of whole rows, each with the number of its first row.
    fn for_each_strip(&self, mut take: impl FnMut(usize, &[u8])) {
        let row_bytes = 4 * self.width;
        let rows = STRIP_BYTES.div_ceil(row_bytes);
        let mut strip = vec![0; row_bytes * rows];
        for top in (0..self.height).step_by(rows) {
            let samples = &mut strip[..row_bytes * rows.min(self.height - top)];
            let start = row_bytes * top;
            self.bytes.subarray(start as u32, (start + samples.len()) as u32).copy_to(samples);
            take(top, samples);
        }
    }

    fn revealing_channel(&self) -> Option<Channel> {
        let mut converter = Converter::new(Channel::Luma);
        self.for_each_strip(|_, samples| converter.note(Layout::Rgba, samples));
        converter.revealing_channel()
    }
}

impl Greys {
    pub fn fill(&mut self, picture: &Rgba, channel: Channel) {
        (self.size, self.chroma) = ([picture.width, picture.height], Chroma::default());
        // All of the buffer is written below, so what it held may stay.
        self.buffer.resize(picture.width * picture.height, 0);
        picture.for_each_strip(|top, samples| {
            channel.convert(Layout::Rgba, samples, &mut self.buffer[top * picture.width..]);
            note_hues(&mut self.chroma, self.size, [0, top], Layout::Rgba, samples);
        });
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
    let (channels, budget) =
        NextLook::after(&symbols, true, || picture.revealing_channel()).channels();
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
