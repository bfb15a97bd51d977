//! A brief MARC 21 record of notated music for each ISMN.

use super::marc::{Field, Record};
use crate::intake::Entry;
use anyhow::Result;
use jiff::Timestamp;
use std::collections::HashMap;

/// With texts of the longest kind, these keep a field under 9,999 bytes and a record under 99,999.
const MAX_QUALIFIERS: usize = 4;
const MAX_INTAKE_NOTES: usize = 15;

pub(super) fn records(entries: &[Entry]) -> Result<Vec<Record>> {
    grouped(entries, |entry| &entry.ean).iter().map(|copies| record(copies)).collect()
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

fn record(copies: &[&Entry]) -> Result<Record> {
    let (first, last) = (copies[0], copies[copies.len() - 1]);
    let entered = first.time.parse::<Timestamp>()?.strftime("%y%m%d");
    let dates =
        if first.year.is_empty() { "nuuuuuuuu".into() } else { format!("s{}    ", first.year) };
    let notes =
        grouped(copies.iter().copied().filter(|copy| !copy.note.is_empty()), |copy| &copy.note);
    let qualifiers = notes.iter().take(MAX_QUALIFIERS).map(|group| ('q', group[0].note.as_str()));
    let legacy = first.legacy.replace('-', "");
    let number =
        |digits| Field::data("024", "2 ", [('a', digits)].into_iter().chain(qualifiers.clone()));
    let title =
        if first.title.is_empty() { &format!("[ISMN {}]", first.ismn) } else { &first.title };
    let mut fields = vec![
        Field::Control("001", first.ean.clone()),
        Field::Control(
            "005",
            last.time.parse::<Timestamp>()?.strftime("%Y%m%d%H%M%S.0").to_string(),
        ),
        Field::Control("007", "qu".into()),
        // The place and language are unknown, and no attempt is made to code the music.
        Field::Control("008", format!("{entered}{dates}xx |||||||||||||| | und d")),
        // Catalogues do not equate the two forms, so a search must be able to find either.
        number(first.ean.as_str()),
        number(&legacy),
        Field::data(
            "100",
            if first.composer.contains(',') { "1 " } else { "0 " },
            [('a', first.composer.as_str())],
        ),
        Field::data(
            "245",
            if first.composer.is_empty() { "00" } else { "10" },
            [('a', title.as_str())],
        ),
        Field::data("264", " 1", [('b', first.publisher.as_str()), ('c', &first.year)]),
        Field::data("336", "  ", [('a', "notated music"), ('b', "ntm"), ('2', "rdacontent")]),
        Field::data("337", "  ", [('a', "unmediated"), ('b', "n"), ('2', "rdamedia")]),
        Field::data("338", "  ", [('a', "volume"), ('b', "nc"), ('2', "rdacarrier")]),
    ];
    fields.extend(
        intake_notes(copies).iter().map(|note| Field::data("590", "  ", [('a', note.as_str())])),
    );
    fields.retain(|field| !matches!(field, Field::Data(_, _, subfields) if subfields.is_empty()));
    Ok(Record(fields))
}

/// How many copies came in, when, in which batch and with what note.
fn intake_notes(copies: &[&Entry]) -> Vec<String> {
    let groups = grouped(copies.iter().copied(), |copy| (&copy.batch, &copy.note));
    let (shown, rest) = groups.split_at(groups.len().min(MAX_INTAKE_NOTES));
    let count = |count: usize| format!("{count} {}", if count == 1 { "copy" } else { "copies" });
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
