//! Which of a PDF's layers a viewer shows. The interpreter knows only lists of layers that are on
//! and off, so expressions and the settings for the screen are worked out here.

use super::syntax::own_link;
use hayro::hayro_syntax::object::{Array, Dict, MaybeRef, Name, Object, ObjectIdentifier};
use hayro::hayro_syntax::xref::XRef;
use std::collections::HashSet;

/// An expression may refer to itself, so only this many of its terms are worked out.
const MAX_TERMS: usize = 200;

/// The layers that are off.
#[derive(Default)]
pub(super) struct Layers(HashSet<ObjectIdentifier>);

fn links(dict: &Dict<'_>, key: &str) -> Vec<ObjectIdentifier> {
    let listed = |list: Array<'_>| list.raw_iter().filter_map(|item| item.as_obj_ref()).collect();
    let all: Vec<_> = dict.get(key).map_or_else(|| Vec::from_iter(dict.get_ref(key)), listed);
    all.into_iter().map(Into::into).collect()
}

/// Whether a dictionary has this name under a key.
pub(super) fn has(dict: &Dict<'_>, key: &str, value: &str) -> bool {
    dict.get::<Name<'_>>(key).is_some_and(|name| &*name == value.as_bytes())
}

impl Layers {
    pub fn of(catalogue: &Dict<'_>, objects: &XRef) -> Self {
        let all: Dict<'_> = catalogue.get("OCProperties").unwrap_or_default();
        let usual: Dict<'_> = all.get("D").unwrap_or_default();
        let mut off = HashSet::new();
        if has(&usual, "BaseState", "OFF") {
            off.extend(links(&all, "OCGs"));
        }
        for layer in links(&usual, "ON") {
            off.remove(&layer);
        }
        off.extend(links(&usual, "OFF"));
        let events: Array<'_> = usual.get("AS").unwrap_or_default();
        let on_screen = events.iter::<Dict<'_>>().filter(|event| has(event, "Event", "View"));
        let is_for_print_only = |layer: &ObjectIdentifier| {
            let view = || objects.get::<Dict<'_>>(*layer)?.get::<Dict<'_>>("Usage")?.get("View");
            view().is_some_and(|view| has(&view, "ViewState", "OFF"))
        };
        off.extend(on_screen.flat_map(|event| links(&event, "OCGs")).filter(is_for_print_only));
        Self(off)
    }

    /// The catalogue's entry. The interpreter knows layers by their numbers alone.
    pub fn entry(&self) -> String {
        let link = |id: &ObjectIdentifier| format!("{} {} R ", id.obj_number, id.gen_number);
        format!("/OCProperties<</D<</OFF[{}]>>>>", self.0.iter().map(link).collect::<String>())
    }

    /// Whether what belongs to this layer, or to this rule over several layers, is shown.
    pub fn show(&self, id: ObjectIdentifier, objects: &XRef) -> bool {
        let Some(rule) = objects.get::<Dict<'_>>(id).filter(|dict| has(dict, "Type", "OCMD"))
        else {
            return !self.0.contains(&id);
        };
        if let Some(expression) = rule.get::<Array<'_>>("VE") {
            return self.holds(&expression, objects, &mut { MAX_TERMS });
        }
        let on: Vec<bool> = links(&rule, "OCGs").iter().map(|id| !self.0.contains(id)).collect();
        match rule.get::<Name<'_>>("P").as_deref() {
            _ if on.is_empty() => true,
            Some(b"AllOn") => !on.contains(&false),
            Some(b"AnyOff") => on.contains(&false),
            Some(b"AllOff") => !on.contains(&true),
            _ => on.contains(&true),
        }
    }

    fn holds(&self, expression: &Array<'_>, objects: &XRef, terms_left: &mut usize) -> bool {
        let mut values = Vec::new();
        for term in expression.raw_iter().skip(1) {
            let Some(left) = terms_left.checked_sub(1) else { break };
            *terms_left = left;
            values.extend(match term {
                MaybeRef::Ref(link) => Some(match objects.get::<Array<'_>>(link.into()) {
                    Some(inner) => self.holds(&inner, objects, terms_left),
                    None => !self.0.contains(&link.into()),
                }),
                MaybeRef::NotRef(Object::Array(inner)) => {
                    Some(self.holds(&inner, objects, terms_left))
                }
                MaybeRef::NotRef(_) => None,
            });
        }
        match expression.iter::<Name<'_>>().next().as_deref() {
            Some(b"And") => !values.contains(&false),
            Some(b"Not") => !values.contains(&true),
            _ => values.contains(&true),
        }
    }
}

/// A rule that the interpreter finds always true, or never. No layer of our own is ever off.
pub(super) fn fixed_rule(is_shown: bool) -> String {
    format!("<</Type/OCMD/OCGs[{}]/P/{}>>", own_link(0), if is_shown { "AllOn" } else { "AllOff" })
}
