//! PDF, one page at a time: it is copied into an `excerpt` of its own and surveyed. Then it is
//! either taken as a `scan`, or mended and drawn.

mod annotation;
mod excerpt;
mod groups;
mod hatching;
mod layers;
mod mapped;
mod mend;
mod render;
mod resources;
mod scan;
#[cfg(feature = "printed")]
mod stencil;
mod store;
mod survey;
mod syntax;
#[cfg(feature = "printed")]
mod text;
mod tree;
mod unpacked;
mod work;

use super::error::{Fault, Result};
use super::format;
use super::page::{Page, Wanted};
use super::source::Source;
use crate::colour::Channel;
use excerpt::Excerpt;
use hayro::hayro_syntax::object::{self, Array, Dict};
use hayro::hayro_syntax::page;
use mend::Mends;
use store::Store;
use survey::Survey;

pub(super) struct File {
    store: Store,
    leaves: Vec<tree::Leaf>,
    shared: resources::Shared,
    layers: layers::Layers,
    /// Whether it lists more pages than it has.
    has_lost: bool,
    /// Whether the file ends before its index does.
    is_cut: bool,
    has_attachments: bool,
}

impl File {
    pub fn open(source: &Source) -> Result<Self> {
        let data = store::load(source)?;
        let is_cut = store::is_cut(data.as_ref());
        let explain = |fault| match fault {
            Fault::Corrupt(_) if is_cut => Fault::Truncated,
            fault => fault,
        };
        let store = Store::open(source, data).map_err(explain)?;
        let (shared, catalogue) = (resources::Shared::default(), store.catalogue());
        let leaves = tree::leaves(&store, &shared);
        if leaves.is_empty() {
            return Err(explain(Fault::corrupt("the PDF has no pages")));
        }
        let listed =
            catalogue.get::<Dict<'_>>(b"Pages").and_then(|pages| pages.get::<usize>(b"Count"));
        let has_lost = listed.map_or(is_cut, |count| count > leaves.len());
        let layers = layers::Layers::of(&catalogue, store.pdf.xref());
        let has_attachments = has_attachments(&catalogue);
        drop(catalogue);
        Ok(Self { store, leaves, shared, layers, has_lost, is_cut, has_attachments })
    }

    /// One page more stands for all that are lost.
    pub fn count(&self) -> usize {
        self.leaves.len() + usize::from(self.has_lost)
    }

    pub fn decode(&self, index: usize, channel: Channel, wanted: Wanted) -> Result<Page> {
        let leaf = self.leaves.get(index).ok_or_else(|| match self.is_cut {
            true => Fault::Truncated,
            false => Fault::corrupt("the PDF lacks pages that it lists"),
        })?;
        let excerpt = Excerpt::of(&self.store, leaf, &self.shared, &self.layers)?;
        let mut page = pixels(excerpt, channel, wanted)?;
        let attached = || Fault::Unsupported {
            name: "a PDF with other files inside it".into(),
            advice: "unpack them with `pdfdetach -saveall FILE`",
        };
        page.flaw = (self.is_cut.then_some(Fault::Truncated))
            .or(page.flaw.take())
            .or((self.has_attachments && index == 0).then(attached));
        Ok(page)
    }
}

fn pixels(mut excerpt: Excerpt, channel: Channel, wanted: Wanted) -> Result<Page> {
    let mut mends = Mends::default();
    let (survey, as_it_is) = excerpt.parse(|pdf| {
        let page = &pdf.pages()[0];
        let survey = survey::walk(page, &mut ())?;
        let mut pixels = scan::extract(page, &survey, channel)?;
        if pixels.is_none() {
            mends = Mends::for_page(pdf.xref(), &survey);
            pixels = mends.is_empty().then(|| draw(page, &survey, channel, wanted)).transpose()?;
        }
        Ok((survey, pixels))
    })?;
    mends.apply(&mut excerpt.0)?;
    let mut page = match as_it_is {
        Some(page) => page,
        None => excerpt.parse(|pdf| draw(&pdf.pages()[0], &survey, channel, wanted))?,
    };
    page.flaw = page.flaw.take().or(mends.flaw).or(survey.is_too_deep.then_some(Fault::TooDeep));
    Ok(page)
}

fn draw<'a>(
    page: &'a page::Page<'a>,
    survey: &Survey,
    channel: Channel,
    wanted: Wanted,
) -> Result<Page> {
    let draw = |preview_test| render::draw(page, survey, channel, preview_test);
    match wanted {
        Wanted::Pixels => Ok(draw(None)?.0),
        Wanted::Symbols(preview_test) => Ok(draw(Some(preview_test))?.0),
        #[cfg(feature = "printed")]
        Wanted::Letters => {
            let (mut drawn, scale) = draw(None)?;
            drawn.letters = text::shown(page, drawn.luma(), scale)?;
            Ok(drawn)
        }
    }
}

/// Whether it is a portfolio, or has pictures or PDFs attached.
fn has_attachments(catalogue: &Dict<'_>) -> bool {
    let files = catalogue
        .get::<Dict<'_>>(b"Names")
        .and_then(|names| names.get::<Dict<'_>>(b"EmbeddedFiles"));
    let is_picture = |file: Dict<'_>| {
        let name = file
            .get::<object::String<'_>>(b"F")
            .map(|name| String::from_utf8_lossy(name.as_bytes()).replace('\0', ""));
        name.is_some_and(|name| format::has_picture_ending(name.as_ref()))
    };
    let list = files.and_then(|files| files.get::<Array<'_>>(b"Names"));
    catalogue.contains_key(b"Collection")
        || list.is_some_and(|list| {
            list.iter::<object::Object<'_>>().filter_map(object::Object::into_dict).any(is_picture)
        })
}
