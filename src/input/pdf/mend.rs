//! Rewrites what the renderer would get wrong, so that it can draw the page in its own order.

use super::excerpt::PACKING;
use super::survey::Survey;
use super::syntax::{Syntax, Writer};
use crate::input::error::{Fault, Result};
use crate::input::jpeg;
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::{Dict, FromBytes, ObjectIdentifier, Stream};
use hayro::hayro_syntax::xref::XRef;
use std::borrow::Cow;
use std::collections::HashSet;

/// Streams to put in the place of a page's own.
#[derive(Default)]
pub(super) struct Mends {
    streams: Vec<(ObjectIdentifier, String, Vec<u8>)>,
    /// Why part of an image is missing, if it is.
    pub flaw: Option<Fault>,
}

impl Mends {
    pub fn for_page(objects: &XRef, survey: &Survey) -> Self {
        let mut mends = Self::default();
        let images = survey.images.iter().flat_map(|image| image.streams.iter().copied());
        for id in images.collect::<HashSet<_>>() {
            if let Some(image) = objects.get::<Stream<'_>>(id) {
                mends.decode_odd_jpeg(id, &image);
            }
        }
        // The renderer isolates every group, so a highlight in one would paint over the page.
        for id in survey.groups.needless() {
            if let Some(form) = objects.get::<Stream<'_>>(id) {
                mends.streams.push((id, entries(form.dict(), &[b"Group"]), form.raw_data().into()));
            }
        }
        mends
    }

    pub fn is_empty(&self) -> bool {
        self.streams.is_empty()
    }

    pub fn apply(&mut self, excerpt: &mut Writer) -> Result<()> {
        self.streams
            .drain(..)
            .try_for_each(|(id, entries, data)| excerpt.stream(id, &entries, &[&data]))
    }

    /// The renderer's decoder gives stripes or nothing for a JPEG that is not quite as usual.
    fn decode_odd_jpeg(&mut self, id: ObjectIdentifier, image: &Stream<'_>) -> Option<()> {
        let (dict, jpeg) = (image.dict(), jpeg::Stream::parse(&jpeg_data(image)?).ok()?);
        let [width, height]: [usize; 2] = [dict.get(b"Width")?, dict.get(b"Height")?];
        // Programs that copy a JPEG into a PDF often forget to say that its inks are inverted.
        let guess_inks = jpeg.components == 4 && !dict.contains_key(b"Decode");
        if jpeg.is_tidy && jpeg.is_usual && jpeg.height == height && !guess_inks {
            return None;
        }
        let (columns, components) = (jpeg.width, jpeg.components);
        let mut samples = jpeg.samples(height, guess_inks).ok()?;
        // A picture of another width is scaled to its place, and one of another height is not.
        let rows =
            if columns == width { height } else { samples.bytes.len() / (columns * components) };
        samples.bytes.resize(rows * columns * components, if guess_inks { 0 } else { 255 });
        let replaced = [&PACKING[..], &[b"Width", b"Height", b"BitsPerComponent"]].concat();
        let mut entries = entries(dict, &replaced);
        entries.push_str(&format!("/Width {columns}/Height {rows}/BitsPerComponent 8"));
        if !dict.contains_key(b"ColorSpace") {
            let space = ["Gray", "RGB", "CMYK"][components.saturating_sub(2).min(2)];
            entries.push_str(&format!("/ColorSpace/Device{space}"));
        }
        self.flaw = self.flaw.take().or(samples.flaw);
        self.streams.push((id, entries, samples.bytes));
        Some(())
    }
}

/// An image's JPEG, without any packing around it.
pub(super) fn jpeg_data<'a>(image: &Stream<'a>) -> Option<Cow<'a, [u8]>> {
    let filters = image.filters();
    let (Filter::DctDecode, outer) = filters.split_last()? else { return None };
    if outer.is_empty() {
        return Some(image.raw_data());
    }
    let name = |filter: &Filter| match filter {
        Filter::FlateDecode => Some("/FlateDecode"),
        Filter::Ascii85Decode => Some("/ASCII85Decode"),
        Filter::AsciiHexDecode => Some("/ASCIIHexDecode"),
        Filter::RunLengthDecode => Some("/RunLengthDecode"),
        Filter::LzwDecode => Some("/LZWDecode"),
        _ => None,
    };
    let (names, packed) = (outer.iter().map(name).collect::<Option<String>>()?, image.raw_data());
    let head = format!("<</Filter[{names}]/Length {}>>stream\n", packed.len());
    let wrapped = [head.as_bytes(), &packed, b"\nendstream"].concat();
    Some(Stream::from_bytes(&wrapped)?.decoded().ok()?.into_owned().into())
}

/// A stream's entries but for its length and those to `omit`.
fn entries(dict: &Dict<'_>, omit: &[&[u8]]) -> String {
    let mut syntax = Syntax::default();
    for (key, value) in dict.entries() {
        if &*key != b"Length" && !omit.contains(&&*key) {
            syntax.name(&key).value(&value);
        }
    }
    syntax.text
}
