use super::error::{Fault, Result, guarded};
use super::format::Format;
use super::page::{Page, Wanted};
use super::source::Source;
use super::{common, heic, jpeg, jpeg2000, pdf, png, pnm, tiff};
use crate::colour::Channel;

/// An image file or a PDF, told by its content. Pages are decoded on demand, by any thread.
pub(crate) struct File {
    pub source: Source,
    pages: Pages,
}

enum Pages {
    One(fn(&Source, Channel) -> Result<Page>),
    /// With the offset of each picture.
    Common(image::ImageFormat, Vec<u64>),
    Tiff(tiff::Directories),
    Pdf(Box<pdf::File>),
}

impl File {
    pub fn new(source: Source) -> Result<Self> {
        let pages = match Format::of(source.reader()?)? {
            Format::Jpeg => Pages::One(|source, channel| jpeg::decode(&source.bytes()?, channel)),
            Format::Png => Pages::One(png::decode),
            Format::Jpeg2000 => Pages::One(jpeg2000::decode),
            Format::Heic => Pages::One(heic::decode),
            Format::Common(format @ image::ImageFormat::Pnm) => {
                Pages::Common(format, pnm::list(&source)?)
            }
            Format::Common(format) => Pages::Common(format, vec![0]),
            Format::Tiff => Pages::Tiff(guarded(|| tiff::Directories::list(&source))?),
            Format::Pdf => Pages::Pdf(guarded(|| pdf::File::open(&source))?.into()),
            Format::Foreign(name, advice) => {
                return Err(Fault::Unsupported { name: name.into(), advice });
            }
        };
        Ok(Self { source, pages })
    }

    /// How many pages there are; at least one.
    pub fn page_count(&self) -> usize {
        match &self.pages {
            Pages::One(_) => 1,
            Pages::Common(_, offsets) => offsets.len(),
            Pages::Tiff(directories) => directories.count(),
            Pages::Pdf(file) => file.count(),
        }
    }

    /// The first page is 1.
    pub fn decode(&self, number: usize, channel: Channel) -> Result<Page> {
        self.decode_for(number, channel, Wanted::Pixels)
    }

    pub fn decode_for(&self, number: usize, channel: Channel, wanted: Wanted) -> Result<Page> {
        if !(1..=self.page_count()).contains(&number) {
            return Err(Fault::NoSuchPage(number));
        }
        guarded(|| match &self.pages {
            Pages::One(decode) => decode(&self.source, channel),
            Pages::Common(format, offsets) => {
                common::decode(&self.source, *format, offsets[number - 1], channel)
            }
            Pages::Tiff(directories) => directories.decode(&self.source, number - 1, channel),
            Pages::Pdf(file) => file.decode(number - 1, channel, wanted),
        })
    }
}
