//! The copies of one title, which make one record.

use crate::intake::Entry;
use crate::intake::bibliographic::{Field, Record};
use anyhow::Result;
use jiff::Timestamp;
use std::collections::HashMap;

/// With texts of the longest kind, these keep a field under 9,999 bytes and a record under 99,999.
const MAX_QUALIFIERS: usize = 4;
const MAX_INTAKE_NOTES: usize = 15;

/// What goes into records besides the entries.
#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Options {
    /// Whether to write the catalogue's whole record, where there is one.
    pub full: bool,
    /// The codes that each item gets; empty for none.
    pub library: String,
    pub item_type: String,
}

pub(super) struct Title<'a> {
    /// At least one.
    pub copies: &'a [&'a Entry],
    /// The catalogue's record for it.
    pub record: Option<&'a Record>,
    pub options: &'a Options,
}

/// Copies without a number are of one title if they were named alike.
pub(super) fn by_title(entries: &[Entry]) -> Vec<Vec<&Entry>> {
    grouped(entries, |entry| {
        (&entry.ean, entry.ean.is_empty().then_some((&entry.title, &entry.publisher_number)))
    })
}

/// Groups entries in the order in which their keys first appear.
fn grouped<'a, K: std::hash::Hash + Eq>(
    entries: impl IntoIterator<Item = &'a Entry>,
    key: impl Fn(&'a Entry) -> K,
) -> Vec<Vec<&'a Entry>> {
    let (mut groups, mut places) = (Vec::<Vec<_>>::new(), HashMap::new());
    for entry in entries {
        let place = *places.entry(key(entry)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(entry);
    }
    groups
}

impl Title<'_> {
    pub fn first(&self) -> &Entry {
        self.copies[0]
    }

    /// The record's own number.
    pub fn control_number(&self) -> Field {
        let Entry { id, ean, .. } = self.first();
        Field::control("001", &if ean.is_empty() { format!("intake-{id}") } else { ean.clone() })
    }

    /// When the first copy came, and the latest, in the given forms.
    pub fn times(&self, forms: [&str; 2]) -> Result<[String; 2]> {
        let [first, last] = [self.first(), self.copies[self.copies.len() - 1]]
            .map(|copy| copy.time.parse::<Timestamp>());
        Ok([first?.strftime(forms[0]).to_string(), last?.strftime(forms[1]).to_string()])
    }

    /// What the desk says that the number stands for, or else what the catalogue says.
    pub fn qualifiers(&self) -> Vec<String> {
        let groups = grouped(
            self.copies.iter().copied().filter(|copy| !copy.qualifier.is_empty()),
            |copy| &copy.qualifier,
        );
        let own: Vec<String> =
            groups.iter().take(MAX_QUALIFIERS).map(|group| group[0].qualifier.clone()).collect();
        let theirs = || Some(self.record?.qualifier(self.first().ean.parse().ok()?));
        if own.is_empty() { theirs().into_iter().collect() } else { own }
    }

    /// The copies that get an item: all of them, once there is anything to say of any.
    pub fn items(&self) -> &[&Entry] {
        let Options { library, item_type, .. } = self.options;
        let is_wanted = !library.is_empty()
            || !item_type.is_empty()
            || self.copies.iter().any(|copy| !copy.item.is_empty());
        if is_wanted { self.copies } else { &[] }
    }

    /// A title for a score that has none.
    pub fn stand_in(&self) -> String {
        let first = self.first();
        format!(
            "[{}]",
            first.ean.parse().map_or(first.publisher_number.clone(), crate::present::labelled)
        )
    }

    /// How many copies came in, when, in which batch and with what note.
    pub fn intake_notes(&self) -> Vec<String> {
        let groups = grouped(self.copies.iter().copied(), |copy| (&copy.batch, &copy.note));
        let (shown, rest) = groups.split_at(groups.len().min(MAX_INTAKE_NOTES));
        let count =
            |count: usize| format!("{count} {}", if count == 1 { "copy" } else { "copies" });
        let note = |group: &Vec<&Entry>| {
            let Entry { time, batch, note, .. } = group[0];
            let mut parts = vec![format!(
                "{} taken in {}",
                count(group.len()),
                time.split('T').next().unwrap_or_default()
            )];
            parts.extend((!batch.is_empty()).then(|| format!("batch: {batch}")));
            parts.extend((!note.is_empty()).then(|| format!("note: {note}")));
            parts.join("; ")
        };
        let more =
            (!rest.is_empty()).then(|| format!("{} more", count(rest.iter().map(Vec::len).sum())));
        shown.iter().map(note).chain(more).collect()
    }
}
