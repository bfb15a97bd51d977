//! Puts a corrected composer or title into a catalogue's record, and leaves the rest of it alone.

use super::title_field;
use crate::intake::Entry;
use crate::intake::bibliographic::{Field, Record};

pub(super) fn corrected(mut record: Record, entry: &Entry) -> Record {
    let [has_composer, has_title] = entry.is_corrected;
    if has_composer {
        set_composer(&mut record, &entry.composer);
    }
    if has_title {
        set_title(&mut record, &entry.title);
    }
    record
}

/// The old name's dates and authority links go with it, since they may be another person's.
fn set_composer(record: &mut Record, name: &str) {
    let (tags, mut field) = match record.is_unimarc() {
        true => (["700", "710"], Field::data("700", " 1", "ab".chars().zip(name.splitn(2, ", ")))),
        false => (
            ["100", "110"],
            Field::data("100", if name.contains(',') { "1 " } else { "0 " }, [('a', name)]),
        ),
    };
    for old in record.fields.extract_if(.., |old| tags.contains(&old.tag.as_str())) {
        field.subfields.extend(old.subfields.into_iter().filter(|(code, _)| *code == '4'));
    }
    record.fields.push(field);
    for title in record.fields.iter_mut().filter(|field| field.tag == "245") {
        title.indicators.replace_range(..1, "1");
    }
}

/// The statement of responsibility stays.
fn set_title(record: &mut Record, title: &str) {
    let (tag, own_codes, kept_codes) =
        if record.is_unimarc() { ("200", "ae", "bfg") } else { ("245", "ab", "c") };
    let parts: Vec<(char, &str)> = own_codes.chars().zip(title.splitn(2, " : ")).collect();
    let has_main_entry = record.fields.iter().any(|field| field.tag.starts_with('1'));
    let old = record.fields.extract_if(.., |old| old.tag == tag).flat_map(|old| old.subfields);
    let kept: Vec<_> = old.filter(|(code, _)| kept_codes.contains(*code)).collect();
    let mut field = if tag == "200" {
        Field::data(tag, "1 ", parts)
    } else {
        title_field::build(&parts, None, has_main_entry)
    };
    if let Some((_, last)) = field.subfields.last_mut().filter(|_| tag == "245" && !kept.is_empty())
    {
        *last = format!("{} /", last.trim_end_matches('.'));
    }
    field.subfields.extend(kept);
    record.fields.push(field);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_corrected_field_changes() {
        let note = Field::data("500", "  ", [('a', "For piano")]);
        let title = Field::data("245", "00", [('a', "Sonatn /"), ('c', "ed. by the composer.")]);
        let mut record = Record { fields: vec![title, note.clone()], ..Record::default() };
        set_composer(&mut record, "Haydn, Joseph");
        set_title(&mut record, "Die Sonaten");
        let composer = Field::data("100", "1 ", [('a', "Haydn, Joseph")]);
        let title =
            Field::data("245", "14", [('a', "Die Sonaten /"), ('c', "ed. by the composer.")]);
        assert_eq!(record.fields, [note, composer, title]);
    }
}
