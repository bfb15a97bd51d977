//! The copies of one title, which make one record.

use super::correction::corrected;
use crate::intake::bibliographic::{Field, Record};
use crate::intake::{Entry, Log};
use crate::messages::{Message, message};
use anyhow::Result;
use jiff::{Timestamp, tz::TimeZone};
use std::collections::HashMap;

/// With texts of the longest kind, this keeps a field under 9,999 bytes.
const MAX_QUALIFIERS: usize = 4;
/// How catalogues mark the number of a whole set.
const SET_WORDS: [&str; 9] =
    ["set", "satz", "gesamtwerk", "kpl", "komplett", "complete", "complète", "ensemble", "série"];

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
    pub fn lack(&self, entries: &[Entry], is_unimarc: bool) -> Option<Message> {
        match (self.library.is_empty(), self.item_type.is_empty()) {
            _ if entries.is_empty() => None,
            (true, true) => Some(message!("export.no_items")),
            (false, false) => (is_unimarc && entries.iter().any(|entry| !entry.note.is_empty()))
                .then(|| message!("export.no_notes")),
            _ => Some(message!("export.half_items")),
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
        let (mut matches, chosen) = log.lookups().matches(&copies[0].ean)?;
        let record = chosen.map(|place| corrected(matches.swap_remove(place), copies[0]));
        let shared = record.as_ref().filter(|record| {
            record.is_unimarc() == is_unimarc && copies[0].is_corrected == [false; 3]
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

    /// The year, if it is one that a coded field can hold.
    pub fn coded_year(&self) -> Option<&str> {
        let year = &self.first().year;
        (year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit())).then_some(year)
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

    /// A catalogue's record without what is its own library's. The numbers of a whole set no longer
    /// count for matching, since every volume has them.
    pub fn shareable(&self, theirs: &Record) -> Record {
        let mut record = theirs.without_local_fields();
        let is_ours = |text: &str| {
            crate::number::product(text)
                .is_ok_and(|ean| self.copies.iter().any(|copy| copy.ean == ean.as_str()))
        };
        let tags = if theirs.is_unimarc() { ["010", "013"] } else { ["020", "024"] };
        for field in record.fields.iter_mut().filter(|field| tags.contains(&field.tag.as_str())) {
            let words =
                field.texts("abq").flat_map(|text| text.split(|c: char| !c.is_alphabetic()));
            if words.map(str::to_lowercase).any(|word| SET_WORDS.contains(&word.as_str()))
                && !field.texts("a").any(is_ours)
            {
                field
                    .subfields
                    .iter_mut()
                    .filter(|(code, _)| *code == 'a')
                    .for_each(|(code, _)| *code = 'z');
            }
        }
        record
    }

    /// What `fields` gives for the copies of each of its numbers.
    pub fn for_each_number(&self, fields: impl Fn(&Title<'_>) -> Vec<Field>) -> Vec<Field> {
        let numbers = grouped(self.copies.iter().copied(), |copy| &copy.ean);
        let further = |copies: &Vec<&Entry>| -> Vec<Field> {
            let others =
                copies[0].other_numbers.split_whitespace().filter_map(|ean| ean.parse().ok());
            let copies: Vec<Entry> = others.map(|ean| copies[0].with_number(ean)).collect();
            copies.iter().flat_map(|copy| fields(&Title { copies: &[copy], ..*self })).collect()
        };
        numbers
            .iter()
            .flat_map(|copies| [fields(&Title { copies, ..*self }), further(copies)].concat())
            .collect()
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
}
