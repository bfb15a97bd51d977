//! The named fonts, images and so on that a page or a form may use.

use super::syntax::Syntax;
use hayro::hayro_syntax::object::{Dict, Object, ObjectIdentifier};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

const KINDS: [&str; 7] =
    ["XObject", "Font", "ExtGState", "ColorSpace", "Pattern", "Shading", "Properties"];
/// A shorter list is as quickly read again.
const MIN_KEPT_NAMES: usize = 32;

/// Each name with its value.
pub(super) type List = Arc<HashMap<Vec<u8>, Syntax>>;

/// The lists of a `/Resources` dictionary, each with its key.
#[derive(Clone, Default)]
pub(super) struct Resources(pub Vec<(&'static str, List)>);

/// The long lists that have been read. Many programs give all pages one list of everything.
#[derive(Default)]
pub(super) struct Shared(Mutex<HashMap<ObjectIdentifier, Resources>>);

impl Shared {
    /// The resources of a page, a form, a pattern or a font, if it has its own.
    pub fn resources_of(&self, owner: &Dict<'_>) -> Option<Resources> {
        self.read_once(owner, "Resources", |all| {
            let list = |kind: &'static str| {
                self.read_once(&all, kind, |list| Resources(vec![(kind, read_list(&list))]))
            };
            Resources(KINDS.into_iter().filter_map(list).flat_map(|one| one.0).collect())
        })
    }

    fn read_once<'a>(
        &self,
        owner: &Dict<'a>,
        key: &str,
        read: impl FnOnce(Dict<'a>) -> Resources,
    ) -> Option<Resources> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let id = owner.get_ref(key).map(ObjectIdentifier::from);
        if let Some(resources) = id.and_then(|id| kept().get(&id).cloned()) {
            return Some(resources);
        }
        let resources = read(owner.get(key)?);
        let names: usize = resources.0.iter().map(|(_, list)| list.len()).sum();
        if let Some(id) = id.filter(|_| names >= MIN_KEPT_NAMES) {
            kept().insert(id, resources.clone());
        }
        Some(resources)
    }
}

fn read_list(list: &Dict<'_>) -> List {
    let entry = |name: &[u8]| {
        let mut value = Syntax::default();
        value.value(&list.get_raw::<Object<'_>>(name)?);
        Some((name.to_vec(), value))
    };
    Arc::new(list.keys().filter_map(|name| entry(&name)).collect())
}
