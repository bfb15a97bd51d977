//! Copies one page, and only what it uses, into a PDF of its own. What the interpreter does and
//! keeps is then in proportion to the page, and what it would get wrong can be mended first.

use super::annotation;
use super::layers::{self, Layers, has};
use super::resources::{Resources, Shared};
use super::store::Store;
use super::syntax::{CATALOGUE, PAGES, Syntax, Writer, own_id, own_link};
use super::tree::Leaf;
use super::unpacked;
use crate::input::error::{Fault, Result};
use crate::input::limits::MAX_COMMAND_BYTES;
use hayro::hayro_syntax::Pdf;
use hayro::hayro_syntax::object::{Array, Dict, MaybeRef, Name, Object, ObjectIdentifier, Stream};
use std::collections::HashSet;
use std::sync::Arc;

const PAGE: usize = 2;
const FIRST_SCOPE: usize = 3;
/// Far beyond the last scope.
const FIRST_APPEARANCE: usize = 50_000_000;
/// Keys that lead back to the rest of the document, or to what is never drawn.
const ELSEWHERE: [&[u8]; 14] = [
    b"Parent",
    b"P",
    b"Dest",
    b"A",
    b"AA",
    b"FS",
    b"Popup",
    b"PieceInfo",
    b"Metadata",
    b"Kids",
    b"IRT",
    b"V",
    b"DR",
    b"Thumb",
];
/// Colour spaces that are used without being named.
const IMPLIED: [&[u8]; 3] = [b"DefaultGray", b"DefaultRGB", b"DefaultCMYK"];
/// How a stream is packed.
pub(super) const PACKING: [&[u8]; 4] = [b"Filter", b"DecodeParms", b"F", b"DP"];
/// The interpreter does not say which form it is drawing, so a transparency group's content starts
/// with a mark that has this name and the form's number.
pub(super) const GROUP_MARK: &str = "ismn-group-";

/// A PDF of one page.
pub(super) struct Excerpt(pub Writer);

impl Excerpt {
    /// Refuses a page whose commands, or whose fonts and other resources, are past their limits.
    pub fn of(store: &Store, leaf: &Leaf, shared: &Shared, layers: &Layers) -> Result<Self> {
        let dict = leaf.dict(store).unwrap_or_default();
        let own = leaf.inherited.with(&dict, shared);
        let mut copier = Copier {
            store,
            shared,
            layers,
            out: Writer::after(0),
            waiting: Vec::new(),
            seen: HashSet::new(),
            names: IMPLIED.into_iter().map(Vec::from).collect(),
            scopes: Vec::new(),
            others: Vec::new(),
            command_bytes: 0,
        };
        let mut page = Syntax::default();
        page.raw("<</Type/Page").raw(&own.geometry.concat()).raw(&copier.scope(own.resources));
        for key in ["Contents", "UserUnit"] {
            if let Some(value) = dict.get_raw::<Object<'_>>(key) {
                copier.value(page.name(key.as_bytes()), value, key == "Contents");
            }
        }
        copier.annotations(&mut page, dict.get("Annots").unwrap_or_default())?;
        copier.out.object(own_id(PAGE), &page.raw(">>").text);
        copier.out.object(own_id(PAGES), &format!("<</Kids[{}]>>", own_link(PAGE)));
        let layers = layers.entry();
        copier.out.object(own_id(CATALOGUE), &format!("<</Pages{}{layers}>>", own_link(PAGES)));
        copier.finish().map(Self)
    }

    /// Lends it to the parser.
    pub fn parse<T>(&mut self, read: impl FnOnce(&Pdf) -> Result<T>) -> Result<T> {
        self.0.close(&format!("/Root{}", own_link(CATALOGUE)));
        let bytes = Arc::new(std::mem::take(&mut self.0.bytes));
        let pdf = Pdf::new(Arc::clone(&bytes)).ok().filter(|pdf| pdf.pages().len() == 1);
        let result =
            pdf.ok_or_else(|| Fault::corrupt("the page is broken")).and_then(|pdf| read(&pdf));
        self.0.bytes = Arc::unwrap_or_clone(bytes);
        result
    }
}

/// A `/Resources` dictionary, and the entries of each list that have been found to be in use.
struct Scope {
    all: Resources,
    used: Vec<(HashSet<Vec<u8>>, Syntax)>,
}

struct Copier<'a> {
    store: &'a Store,
    shared: &'a Shared,
    layers: &'a Layers,
    out: Writer,
    /// The objects still to copy, and whether each holds drawing commands.
    waiting: Vec<(ObjectIdentifier, bool)>,
    seen: HashSet<ObjectIdentifier>,
    /// Every name in the commands so far. A form may use the resources of whatever draws it.
    names: HashSet<Vec<u8>>,
    scopes: Vec<Scope>,
    /// The streams that are neither commands nor images. Images are checked as they are drawn.
    others: Vec<Stream<'a>>,
    command_bytes: u64,
}

impl<'a> Copier<'a> {
    fn finish(mut self) -> Result<Writer> {
        while !self.waiting.is_empty() {
            while let Some((id, is_commands)) = self.waiting.pop() {
                if self.seen.insert(id) {
                    self.copy(id, is_commands)?;
                }
            }
            self.take_named();
        }
        for (index, scope) in self.scopes.iter().enumerate() {
            let lists = scope.all.0.iter().zip(&scope.used);
            let text: String =
                lists.map(|((kind, _), (_, used))| format!("/{kind}<<{}>>", used.text)).collect();
            self.out.object(own_id(FIRST_SCOPE + index), &format!("<<{text}>>"));
        }
        unpacked::check_resources(self.others)?;
        Ok(self.out)
    }

    /// Lists those that a viewer shows, each with an appearance if it needs one.
    fn annotations(&mut self, page: &mut Syntax, all: Array<'a>) -> Result<()> {
        let (layers, objects) = (self.layers, self.store.pdf.xref());
        let is_shown = |annotation: &Dict<'_>| {
            annotation.get_ref("OC").is_none_or(|layer| layers.show(layer.into(), objects))
        };
        let shown = all.iter::<Object<'a>>().filter_map(Object::into_dict).filter(is_shown);
        page.raw("/Annots[");
        for (number, dict) in (FIRST_APPEARANCE..).zip(shown) {
            self.entries(page.raw("<<"), &dict, &[], false);
            if let Some((entries, commands)) = annotation::appearance(&dict) {
                self.out.stream(own_id(number), &entries, &[commands.as_bytes()])?;
                page.raw(&format!("/AP<</N{}>>", own_link(number)));
            }
            page.raw(">>");
        }
        page.raw("]");
        Ok(())
    }

    /// Gives the entry that stands for these resources.
    fn scope(&mut self, all: Resources) -> String {
        let used = all.0.iter().map(|_| Default::default()).collect();
        let is_same = |scope: &Scope| {
            let mut lists = scope.all.0.iter().zip(&all.0);
            scope.all.0.len() == all.0.len() && lists.all(|(a, b)| Arc::ptr_eq(&a.1, &b.1))
        };
        // Forms often share their page's.
        let index = if self.scopes.first().is_some_and(is_same) { 0 } else { self.scopes.len() };
        if index == self.scopes.len() {
            self.scopes.push(Scope { all, used });
        }
        format!("/Resources{}", own_link(FIRST_SCOPE + index))
    }

    /// Takes from each list what the commands name.
    fn take_named(&mut self) {
        for Scope { all, used } in &mut self.scopes {
            for ((_, list), (taken, syntax)) in all.0.iter().zip(used) {
                let named: Vec<_> = match list.len() < self.names.len() {
                    true => list.iter().filter(|(name, _)| self.names.contains(*name)).collect(),
                    false => {
                        self.names.iter().filter_map(|name| list.get_key_value(name)).collect()
                    }
                };
                for (name, value) in
                    named.into_iter().filter(|(name, _)| taken.insert((*name).clone()))
                {
                    syntax.name(name).append(value);
                    self.waiting.extend(value.links.iter().map(|&id| (id, false)));
                }
            }
        }
    }

    fn copy(&mut self, id: ObjectIdentifier, is_commands: bool) -> Result<()> {
        let mut syntax = Syntax::default();
        match self.store.pdf.xref().get::<Object<'a>>(id) {
            Some(Object::Stream(stream)) => return self.stream(id, stream, is_commands),
            Some(Object::Dict(dict)) if has(&dict, "Type", "Page") => return Ok(()),
            Some(Object::Dict(dict)) if has(&dict, "Type", "OCMD") => {
                syntax.raw(&layers::fixed_rule(self.layers.show(id, self.store.pdf.xref())));
            }
            Some(object) => self.value(&mut syntax, MaybeRef::NotRef(object), is_commands),
            None => return Ok(()),
        }
        self.out.object(id, &syntax.text);
        Ok(())
    }

    fn value(&mut self, syntax: &mut Syntax, value: MaybeRef<Object<'a>>, is_commands: bool) {
        match value {
            MaybeRef::NotRef(Object::Dict(dict)) => {
                self.entries(syntax.raw("<<"), &dict, &[], is_commands);
                syntax.raw(">>");
            }
            MaybeRef::NotRef(Object::Array(array)) => {
                syntax.raw("[");
                array.raw_iter().for_each(|item| self.value(syntax, item, is_commands));
                syntax.raw("]");
            }
            plain => {
                self.waiting.extend(plain.as_obj_ref().map(|link| (link.into(), is_commands)));
                syntax.value(&plain);
            }
        }
    }

    fn entries(&mut self, syntax: &mut Syntax, dict: &Dict<'a>, omit: &[&[u8]], is_commands: bool) {
        // A glyph can be called anything, so only a dictionary with a type has keys to avoid.
        let is_typed = dict.contains_key(b"Subtype") || dict.contains_key(b"Type");
        for (key, value) in dict.entries().filter(|(key, _)| !omit.contains(&&**key)) {
            let is_plain = matches!(value, MaybeRef::NotRef(Object::Name(_) | Object::Number(_)));
            if &*key == b"Resources" {
                if let Some(resources) = self.shared.resources_of(dict) {
                    syntax.raw(&self.scope(resources));
                }
            } else if is_plain || !(is_typed && ELSEWHERE.contains(&&*key)) {
                self.value(syntax.name(&key), value, is_commands || &*key == b"CharProcs");
            }
        }
    }

    fn stream(
        &mut self,
        id: ObjectIdentifier,
        stream: Stream<'a>,
        is_commands: bool,
    ) -> Result<()> {
        let (dict, mut entries) = (stream.dict().clone(), Syntax::default());
        let is_image = has(&dict, "Subtype", "Image");
        if is_commands || (dict.contains_key(b"BBox") && !is_image) {
            if !unpacked::fit(vec![stream.clone()], MAX_COMMAND_BYTES - self.command_bytes) {
                return Err(Fault::TooManyCommands);
            }
            if let Ok(commands) = stream.decoded_data() {
                self.command_bytes =
                    MAX_COMMAND_BYTES.min(self.command_bytes + commands.len() as u64);
                self.note_names(&commands);
                self.entries(&mut entries, &dict, &[&PACKING[..], &[b"Length"]].concat(), false);
                let group = dict.get::<Dict<'_>>(b"Group");
                let mark = match group.is_some_and(|group| group.get(b"I") != Some(true)) {
                    true => format!("/{GROUP_MARK}{}-{} BMC EMC ", id.obj_number, id.gen_number),
                    false => String::new(),
                };
                return self.out.stream(id, &entries.text, &[mark.as_bytes(), &commands]);
            }
        }
        self.entries(&mut entries, &dict, &[b"Length"], false);
        self.out.stream(id, &entries.text, &[&stream.raw_data()])?;
        self.others.extend((!is_image).then_some(stream));
        Ok(())
    }

    /// A slash in a string or an image gives a name too many, which does no harm.
    fn note_names(&mut self, commands: &[u8]) {
        let is_regular = |byte: &&u8| !b"\0\t\n\x0C\r ()<>[]{}/%".contains(byte);
        for start in memchr::memchr_iter(b'/', commands) {
            let rest = &commands[start + 1..];
            let name = Name::new(&rest[..rest.iter().take_while(is_regular).count()]);
            if let Some(name) = name.filter(|name| !self.names.contains(&**name)) {
                self.names.insert(name.to_vec());
            }
        }
    }
}
