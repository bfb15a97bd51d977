//! The copies of one title, which make one record.

use super::correction::corrected;
use crate::intake::bibliographic::{Field, Record};
use crate::intake::{Entry, Log};
use anyhow::Result;
use jiff::{Timestamp, tz::TimeZone};
use std::collections::HashMap;

/// With texts of the longest kind, these keep a field under 9,999 bytes and a record under 99,999.
const MAX_QUALIFIERS: usize = 4;
const MAX_INTAKE_NOTES: usize = 15;

/// What goes into records besides the entries.
pub(crate) struct Options {
    /// Whether to write the catalogue's whole record, where there is one.
    pub full: bool,
    /// The codes that each item gets; empty for none.
    pub library: String,
    pub item_type: String,
}

impl Options {
    fn has_items(&self) -> bool {
        !self.library.is_empty() || !self.item_type.is_empty()
    }

    /// What the user must know of these copies' items.
    pub fn lack(&self, entries: &[Entry]) -> Option<&'static str> {
        match (self.library.is_empty(), self.item_type.is_empty()) {
            (true, true) => entries.iter().any(|entry| !entry.item.is_empty()).then_some("Without a library and an item type there are no items, so the labels stand only in a note"),
            (false, false) => None,
            _ => Some("The items lack either their library or their type, and Koha needs both"),
        }
    }

    /// Who made the record.
    pub(super) fn agency(&self) -> &str {
        if self.library.is_empty() { "local" } else { &self.library }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Title<'a> {
    /// At least one.
    pub copies: &'a [&'a Entry],
    /// The catalogue's record for it.
    pub record: Option<&'a Record>,
    pub options: &'a Options,
}

/// The copies for each record, with the catalogue's. Volumes that share one there share it here,
/// unless one has been corrected.
pub(super) fn by_record<'a>(
    log: &Log,
    entries: &'a [Entry],
    is_unimarc: bool,
) -> Result<Vec<(Vec<&'a Entry>, Option<Record>)>> {
    let (mut all, mut places) = (Vec::<(Vec<&Entry>, Option<Record>)>::new(), HashMap::new());
    for copies in grouped(entries, |entry| entry.title_id) {
        let (mut matches, chosen) = log.matches(&copies[0].ean)?;
        let record = chosen.map(|place| corrected(matches.swap_remove(place), copies[0]));
        let shared = record.as_ref().filter(|record| {
            record.is_unimarc() == is_unimarc && copies[0].is_corrected == [false; 2]
        });
        let place = shared.map(|record| *places.entry(record.identity()).or_insert(all.len()));
        match place.and_then(|place| all.get_mut(place)) {
            Some((known, _)) => known.extend(copies),
            None => all.push((copies, record)),
        }
    }
    Ok(all)
}

/// A time of the log's in the user's own zone.
pub(super) fn local(time: &str, form: &str) -> String {
    time.parse().map_or(time.into(), |time: Timestamp| {
        time.to_zoned_datetime(TimeZone::system()).strftime(form).to_string()
    })
}

/// Groups entries in the order in which their keys first appear.
pub(super) fn grouped<'a, K: std::hash::Hash + Eq>(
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
    pub fn times(&self, forms: [&str; 2]) -> [String; 2] {
        let times = || self.copies.iter().map(|copy| copy.time.as_str());
        [
            local(times().min().unwrap_or_default(), forms[0]),
            local(times().max().unwrap_or_default(), forms[1]),
        ]
    }

    /// What `fields` gives for the copies of each of its numbers.
    pub fn for_each_number(&self, fields: impl Fn(&Title<'_>) -> Vec<Field>) -> Vec<Field> {
        let numbers = grouped(self.copies.iter().copied(), |copy| &copy.ean);
        numbers.iter().flat_map(|copies| fields(&Title { copies, ..*self })).collect()
    }

    /// Which volume or part a copy is. Where they share a record, its number at least tells.
    pub fn volume(&self, copy: &Entry) -> String {
        let own = Title { copies: &[copy], ..*self }.qualifiers().concat();
        // The copies of each number stand together.
        let is_shared = self.copies.last().is_some_and(|last| last.ean != self.first().ean);
        if own.is_empty() && is_shared { copy.name().into() } else { own }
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

    /// The copies that get an item.
    pub fn items(&self) -> &[&Entry] {
        if self.options.has_items() { self.copies } else { &[] }
    }

    /// A title for a score that has none.
    pub fn stand_in(&self) -> String {
        let first = self.first();
        format!(
            "[{}]",
            first.ean.parse().map_or(first.publisher_number.clone(), crate::present::labelled)
        )
    }

    /// How many copies came in, when, in which batch and with what note. If `is_whole`, no item
    /// holds the notes, so none is left out.
    pub fn intake_notes(&self, is_whole: bool) -> Vec<String> {
        let day = |copy: &Entry| local(&copy.time, "%F");
        let label = |copy: &Entry| {
            if self.options.has_items() && (copy.note.is_empty() || !is_whole) {
                String::new()
            } else {
                copy.item.clone()
            }
        };
        let groups = grouped(self.copies.iter().copied(), |copy| {
            (day(copy), &copy.batch, &copy.note, label(copy))
        });
        let has_labels = groups.iter().any(|group| !label(group[0]).is_empty());
        let (shown, rest) = groups.split_at(groups.len().min(if is_whole || has_labels {
            usize::MAX
        } else {
            MAX_INTAKE_NOTES
        }));
        let count =
            |count: usize| format!("{count} {}", if count == 1 { "copy" } else { "copies" });
        let note = |group: &Vec<&Entry>| {
            let (Entry { batch, note, .. }, label) = (group[0], label(group[0]));
            let mut parts = vec![format!("{} taken in {}", count(group.len()), day(group[0]))];
            parts.extend((!label.is_empty()).then(|| format!("label: {label}")));
            parts.extend((!batch.is_empty()).then(|| format!("batch: {batch}")));
            parts.extend((!note.is_empty()).then(|| format!("note: {note}")));
            parts.join("; ")
        };
        let more =
            (!rest.is_empty()).then(|| format!("{} more", count(rest.iter().map(Vec::len).sum())));
        shown.iter().map(note).chain(more).collect()
    }
}
