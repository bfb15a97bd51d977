//! Writes PDF objects, and files that are made of them.

use crate::input::error::{Fault, Result};
use hayro::hayro_syntax::object::{MaybeRef, Object, ObjectIdentifier};
use std::collections::BTreeMap;

/// Some PDF syntax, and the objects that it refers to.
#[derive(Clone, Default)]
pub(super) struct Syntax {
    pub text: String,
    pub links: Vec<ObjectIdentifier>,
}

impl Syntax {
    pub fn raw(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    pub fn append(&mut self, other: &Self) {
        self.text.push_str(&other.text);
        self.links.extend(&other.links);
    }

    pub fn name(&mut self, name: &[u8]) -> &mut Self {
        self.text.push('/');
        for &byte in name {
            match byte.is_ascii_alphanumeric() {
                true => self.text.push(byte.into()),
                false => self.text.push_str(&format!("#{byte:02X}")),
            }
        }
        self.raw(" ")
    }

    /// Writes a value as it is. The parser limits how deeply values are nested.
    pub fn value(&mut self, value: &MaybeRef<Object<'_>>) -> &mut Self {
        match value {
            MaybeRef::Ref(link) => {
                self.links.push((*link).into());
                self.raw(&format!("{} {} R ", link.obj_number, link.gen_number))
            }
            MaybeRef::NotRef(Object::Null(_) | Object::Stream(_)) => self.raw("null "),
            MaybeRef::NotRef(Object::Boolean(truth)) => self.raw(&format!("{truth} ")),
            MaybeRef::NotRef(Object::Number(number)) => self.raw(&format!("{} ", number.as_f64())),
            MaybeRef::NotRef(Object::Name(name)) => self.name(name),
            MaybeRef::NotRef(Object::String(string)) => {
                let digit = |half: u8| char::from(b"0123456789ABCDEF"[usize::from(half)]);
                self.text.push('<');
                self.text.extend(string.iter().flat_map(|byte| [byte >> 4, byte & 15].map(digit)));
                self.raw(">")
            }
            MaybeRef::NotRef(Object::Array(array)) => {
                self.raw("[");
                array.raw_iter().fold(self, |syntax, item| syntax.value(&item)).raw("]")
            }
            MaybeRef::NotRef(Object::Dict(dict)) => {
                self.raw("<<");
                dict.entries()
                    .fold(self, |syntax, (key, item)| syntax.name(&key).value(&item))
                    .raw(">>")
            }
        }
    }
}

/// Objects that are added to a file. A later one replaces an earlier one of the same number.
pub(super) struct Writer {
    pub bytes: Vec<u8>,
    /// How much of the file comes before `bytes`.
    start: usize,
    /// The generation and the offset of each object.
    offsets: BTreeMap<u32, (i32, usize)>,
}

impl Writer {
    pub fn after(start: usize) -> Self {
        let bytes = if start == 0 { b"%PDF-1.7\n".to_vec() } else { b"\n".to_vec() };
        Self { bytes, start, offsets: BTreeMap::new() }
    }

    fn begin(&mut self, id: ObjectIdentifier) {
        self.offsets.insert(id.obj_number, (id.gen_number, self.start + self.bytes.len()));
        self.bytes.extend(format!("{} {} obj\n", id.obj_number, id.gen_number).bytes());
    }

    pub fn object(&mut self, id: ObjectIdentifier, text: &str) {
        self.begin(id);
        self.bytes.extend([text, "\nendobj\n"].concat().bytes());
    }

    /// `entries` are those of its dictionary, but for the length.
    pub fn stream(&mut self, id: ObjectIdentifier, entries: &str, parts: &[&[u8]]) -> Result<()> {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        // With room for what follows, since growing would double a large image's memory.
        let room = length + entries.len() + (1 << 16);
        if self.bytes.capacity() < self.bytes.len() + room {
            let more = room + self.bytes.len().min(8 << 20);
            self.bytes.try_reserve_exact(more).map_err(|_| Fault::Memory)?;
        }
        self.begin(id);
        self.bytes.extend(format!("<<{entries}/Length {length}>>stream\n").bytes());
        parts.iter().for_each(|part| self.bytes.extend_from_slice(part));
        self.bytes.extend(b"\nendstream\nendobj\n");
        Ok(())
    }

    /// Adds the index of the objects, and a trailer with these entries.
    pub fn close(&mut self, trailer: &str) {
        let start = self.start + self.bytes.len();
        self.bytes.extend(b"xref\n");
        for (number, (generation, offset)) in &self.offsets {
            self.bytes.extend(format!("{number} 1\n{offset:010} {generation:05} n \n").bytes());
        }
        self.bytes.extend(format!("trailer<<{trailer}>>\nstartxref\n{start}\n%%EOF\n").bytes());
    }
}

/// The `index`th object of our own making. No real file has numbers so high.
pub(super) fn own_id(index: usize) -> ObjectIdentifier {
    ObjectIdentifier::new(900_000_000 + index as u32, 0)
}

/// How a file refers to that object.
pub(super) fn own_link(index: usize) -> String {
    format!(" {} 0 R", own_id(index).obj_number)
}

/// Our own objects start with a catalogue and its list of pages.
pub(super) const CATALOGUE: usize = 0;
pub(super) const PAGES: usize = 1;
