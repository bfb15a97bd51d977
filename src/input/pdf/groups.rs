//! Finds the transparency groups whose content has to blend with the page behind them.

use super::excerpt::GROUP_MARK;
use hayro::hayro_syntax::object::ObjectIdentifier;
use std::collections::HashSet;

struct Group {
    /// Its form, unless that asks to be isolated.
    form: Option<ObjectIdentifier>,
    /// Whether it is drawn opaque, unmasked and with no blend mode of its own.
    is_plain: bool,
    has_blend: bool,
}

#[derive(Default)]
pub(super) struct Groups {
    open: Vec<Group>,
    blending: HashSet<ObjectIdentifier>,
    /// Those that are, somewhere, not drawn plainly.
    needed: HashSet<ObjectIdentifier>,
}

impl Groups {
    pub fn open(&mut self, is_plain: bool) {
        self.open.push(Group { form: None, is_plain, has_blend: false });
    }

    /// Takes in the tag of some marked content.
    pub fn mark(&mut self, tag: &[u8]) {
        let form = || {
            let (number, generation) =
                str::from_utf8(tag).ok()?.strip_prefix(GROUP_MARK)?.split_once('-')?;
            Some(ObjectIdentifier::new(number.parse().ok()?, generation.parse().ok()?))
        };
        if let Some(group) = self.open.last_mut().filter(|group| group.form.is_none()) {
            group.form = form();
        }
    }

    /// Notes that something is drawn with a blend mode.
    pub fn blend(&mut self) {
        if let Some(group) = self.open.last_mut() {
            group.has_blend = true;
        }
    }

    pub fn close(&mut self) {
        let Some(Group { form: Some(form), is_plain, has_blend }) = self.open.pop() else { return };
        if !is_plain {
            self.needed.insert(form);
        } else if has_blend {
            self.blending.insert(form);
            self.blend();
        }
    }

    /// The forms that look right only without their group. By the standard, a group that is not
    /// isolated and is drawn plainly looks just as its content would.
    pub fn needless(&self) -> impl Iterator<Item = ObjectIdentifier> {
        self.blending.difference(&self.needed).copied()
    }
}
