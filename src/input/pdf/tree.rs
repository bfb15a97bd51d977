//! Lists a PDF's pages.

use super::resources::{Resources, Shared};
use super::store::Store;
use hayro::hayro_syntax::object::{Array, Dict, MaybeRef, Name, Object, ObjectIdentifier};
use std::collections::HashSet;
use std::sync::Arc;

/// What a page takes from the nodes above it, where it has none of its own.
#[derive(Clone, Default)]
pub(super) struct Inherited {
    /// Its media box, crop box and rotation, as entries of a dictionary.
    pub geometry: [String; 3],
    pub resources: Resources,
}

impl Inherited {
    pub fn with(&self, node: &Dict<'_>, shared: &Shared) -> Self {
        let area = |key: &str| {
            node.get::<[f64; 4]>(key).map(|[a, b, c, d]| format!("/{key}[{a} {b} {c} {d}]"))
        };
        let turn = node.get::<i32>(b"Rotate").map(|degrees| format!("/Rotate {degrees}"));
        let mut own = [area("MediaBox"), area("CropBox"), turn];
        Self {
            geometry: std::array::from_fn(|index| {
                own[index].take().unwrap_or_else(|| self.geometry[index].clone())
            }),
            resources: shared.resources_of(node).unwrap_or_else(|| self.resources.clone()),
        }
    }
}

/// Where a page's dictionary is.
pub(super) enum Place {
    Object(ObjectIdentifier),
    /// Against the standard, in its parent's list: the parent, and the place in that list.
    Kid(ObjectIdentifier, usize),
}

pub(super) struct Leaf {
    place: Place,
    pub inherited: Arc<Inherited>,
}

impl Leaf {
    pub fn dict<'a>(&self, store: &'a Store) -> Option<Dict<'a>> {
        match self.place {
            Place::Object(id) => store.pdf.xref().get(id),
            Place::Kid(parent, index) => {
                let kids = store.pdf.xref().get::<Dict<'_>>(parent)?.get::<Array<'_>>(b"Kids")?;
                kids.iter::<Object<'_>>().nth(index)?.into_dict()
            }
        }
    }
}

/// The pages that can be found. With no tree of pages, all objects that have content.
pub(super) fn leaves(store: &Store, shared: &Shared) -> Vec<Leaf> {
    let root = store.catalogue().get_ref(b"Pages").map(ObjectIdentifier::from);
    let mut waiting: Vec<Leaf> = root
        .map(|id| Leaf { place: Place::Object(id), inherited: Arc::default() })
        .into_iter()
        .collect();
    let (mut leaves, mut seen) = (Vec::new(), root.into_iter().collect::<HashSet<_>>());
    let mut has_tree = false;
    while let Some(leaf) = waiting.pop() {
        let Some(dict) = leaf.dict(store) else { continue };
        let is_node = dict.get::<Name<'_>>(b"Type").is_some_and(|kind| &*kind == b"Pages");
        let Place::Object(id) = leaf.place else {
            leaves.extend((!is_node).then_some(leaf));
            continue;
        };
        if !is_node && Some(id) != root {
            leaves.push(leaf);
        } else if let Some(kids) = dict.get::<Array<'_>>(b"Kids") {
            has_tree = true;
            let inherited = Arc::new(leaf.inherited.with(&dict, shared));
            let places = kids.raw_iter().enumerate().filter_map(|(index, kid)| match kid {
                MaybeRef::Ref(link) => seen.insert(link.into()).then(|| Place::Object(link.into())),
                MaybeRef::NotRef(_) => Some(Place::Kid(id, index)),
            });
            let first = waiting.len();
            waiting.extend(places.map(|place| Leaf { place, inherited: Arc::clone(&inherited) }));
            waiting[first..].reverse();
        }
    }
    if has_tree {
        return leaves;
    }
    let dicts = store.pdf.objects().into_iter().filter_map(Object::into_dict);
    let ids = dicts.filter(|dict| dict.contains_key(b"Contents")).filter_map(|dict| dict.obj_id());
    ids.map(|id| Leaf { place: Place::Object(id), inherited: Arc::default() }).collect()
}
