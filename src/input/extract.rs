//! Some pages of a PDF or a TIFF as a file of their own. Nothing is decoded, so nothing is lost.

use super::format::Format;
use super::{Source, guarded, tiff};
use anyhow::{Context, Result, bail, ensure};
use lopdf::{Dictionary, Document, Object, ObjectId, dictionary};
use std::collections::BTreeSet;
use std::iter::successors;
use std::ops::RangeInclusive;
use std::path::Path;

/// What a page takes from the nodes above it, if it does not have it itself.
const INHERITED: [&[u8]; 4] = [b"Resources", b"MediaBox", b"CropBox", b"Rotate"];
/// What the catalogue says about the look of every page.
const SHARED: [&[u8]; 2] = [b"OCProperties", b"OutputIntents"];
const MAX_DEPTH: usize = 64;

pub(crate) enum Original {
    Pdf(Box<Document>),
    Tiff(Source),
}

impl Original {
    pub fn open(path: &Path) -> Result<Self> {
        match Format::of(std::fs::File::open(path)?)? {
            Format::Pdf => Ok(Self::Pdf(guarded(|| Ok(Document::load(path)))??.into())),
            Format::Tiff => Ok(Self::Tiff(Source::open(path)?)),
            _ => bail!("only a PDF or a TIFF can be cut"),
        }
    }

    /// The `pages`, counted from 1, of the `count` that the file was found to have.
    pub fn extract(&self, pages: RangeInclusive<usize>, count: usize) -> Result<Vec<u8>> {
        match self {
            Self::Pdf(whole) => guarded(|| Ok(from_pdf(whole, pages, count)))?,
            Self::Tiff(source) => Ok(tiff::extract(source, pages)?),
        }
    }
}

fn from_pdf(whole: &Document, pages: RangeInclusive<usize>, count: usize) -> Result<Vec<u8>> {
    let all: Vec<ObjectId> = whole.page_iter().collect();
    ensure!(all.len() == count, "its pages cannot be told apart for sure; save it again");
    let wanted = all.get(pages.start() - 1..*pages.end()).context("it has no such pages")?;
    let mut part = Document::with_version(whole.version.clone());
    part.max_id = whole.objects.keys().map(|(number, _)| *number).max().unwrap_or(0);
    let tree = part.new_object_id();
    let mut catalogue = dictionary! { "Type" => "Catalog", "Pages" => tree };
    for (key, value) in whole.catalog()?.iter().filter(|(key, _)| SHARED.contains(&&key[..])) {
        catalogue.set(key.clone(), value.clone());
    }
    for &id in wanted {
        let mut page = with_inheritance(whole, id)?;
        page.set("Parent", tree);
        if let Some(resources) = own_resources(whole, id, &page) {
            page.set("Resources", resources);
        }
        part.objects.insert(id, page.into());
    }
    let kids = Vec::from_iter(wanted.iter().map(|&id| Object::from(id)));
    let node = dictionary! { "Type" => "Pages", "Count" => kids.len() as i64, "Kids" => kids };
    part.objects.insert(tree, node.into());
    let root = part.add_object(catalogue);
    part.trailer.set("Root", root);

    // A link may lead to another page, which must not come along.
    let mut seen: BTreeSet<ObjectId> = all.iter().copied().chain([tree, root]).collect();
    let mut due = Vec::new();
    part.objects.values().for_each(|object| note_references(object, &mut due));
    while let Some(id) = due.pop() {
        if let Some(object) = whole.objects.get(&id).filter(|_| seen.insert(id)) {
            note_references(object, &mut due);
            part.objects.insert(id, object.clone());
        }
    }
    let mut bytes = Vec::new();
    part.save_to(&mut bytes)?;
    Ok(bytes)
}

fn with_inheritance(whole: &Document, id: ObjectId) -> Result<Dictionary> {
    let own = whole.get_dictionary(id)?;
    let mut page = own.clone();
    for key in INHERITED {
        let mut nodes = successors(Some(own), |node| whole.get_dict_in_dict(node, b"Parent").ok())
            .take(MAX_DEPTH);
        if let Some(value) = nodes.find_map(|node| node.get(key).ok()) {
            page.set(key, value.clone());
        }
    }
    Ok(page)
}

/// Some programs list every page's pictures for each page. This leaves out those that the page does
/// not name, if it has nothing else that could draw them.
fn own_resources(whole: &Document, id: ObjectId, page: &Dictionary) -> Option<Dictionary> {
    let mut resources = whole.get_dict_in_dict(page, b"Resources").ok()?.clone();
    let mut content = Vec::new();
    for part in whole.get_page_contents(id) {
        content.extend(whole.get_object(part).ok()?.as_stream().ok()?.get_plain_content().ok()?);
    }
    let ends_name = |byte: &u8| byte.is_ascii_whitespace() || b"/[]()<>%".contains(byte);
    let named: BTreeSet<&[u8]> = content.split(ends_name).collect();
    let mut own = Dictionary::new();
    let all = whole.get_dict_in_dict(&resources, b"XObject").ok()?;
    for (name, object) in all.iter().filter(|(name, _)| named.contains(&name[..])) {
        let kind = whole.dereference(object).ok()?.1.as_stream().ok()?.dict.get(b"Subtype").ok()?;
        own.set(name.clone(), (kind.as_name().ok()? == b"Image").then(|| object.clone())?);
    }
    // A name may be spelt with escapes.
    let is_sure = !content.contains(&b'#') && !resources.has(b"Pattern");
    resources.set("XObject", own);
    is_sure.then_some(resources)
}

fn note_references(object: &Object, due: &mut Vec<ObjectId>) {
    let mut values = |all: &Dictionary| all.iter().for_each(|(_, it)| note_references(it, due));
    match object {
        Object::Dictionary(all) => values(all),
        Object::Stream(stream) => values(&stream.dict),
        Object::Array(all) => all.iter().for_each(|item| note_references(item, due)),
        Object::Reference(id) => due.push(*id),
        _ => {}
    }
}
