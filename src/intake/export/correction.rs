//! Puts a corrected composer, title or imprint into a catalogue's record, and leaves the rest of it
//! alone.

use super::title_field;
use crate::intake::Entry;
use crate::intake::bibliographic::{Field, Record};

pub(super) fn corrected(mut record: Record, entry: &Entry) -> Record {
    let [has_composer, has_title, has_imprint] = entry.is_corrected;
    if has_composer {
        set_composer(&mut record, &entry.composer);
    }
    if has_title {
        set_title(&mut record, &entry.title);
    }
    if has_imprint {
        set_imprint(&mut record, entry);
    }
    record
}

/// The place of publication stays.
fn set_imprint(record: &mut Record, entry: &Entry) {
    let (tags, indicators, [by, at]) = match record.is_unimarc() {
        true => (["210", "214"], "  ", ['c', 'd']),
        false => (["264", "260"], " 1", ['b', 'c']),
    };
    let is_imprint = |field: &Field| {
        tags.contains(&field.tag.as_str())
            && (field.tag != "264" || field.indicators.ends_with('1'))
    };
    let own = Field::data(tags[0], indicators, [(by, entry.publisher.as_str()), (at, &entry.year)]);
    match record.fields.iter_mut().find(|field| is_imprint(field)) {
        Some(field) => {
            field.subfields.retain(|(code, _)| ![by, at].contains(code));
            field.subfields.extend(own.subfields);
        }
        None => record.fields.push(own),
    }
}

/// The old name's dates and authority links go with it, since they may be another person's.
fn set_composer(record: &mut Record, name: &str) {
    // The field that was shown as the composer is the one to go. A UNIMARC 700 may be the
    // lyricist's.
    let old = record.creator().cloned();
    record.fields.retain(|field| Some(field) != old.as_ref());
    let mut field = if record.is_unimarc() {
        let has_main_entry =
            record.fields.iter().any(|field| ["700", "710"].contains(&&field.tag[..]));
        let tag = if has_main_entry { "701" } else { "700" };
        Field::data(tag, " 1", "ab".chars().zip(name.splitn(2, ", ")))
    } else {
        Field::data("100", if name.contains(',') { "1 " } else { "0 " }, [('a', name)])
    };
    field
        .subfields
        .extend(old.into_iter().flat_map(|old| old.subfields).filter(|(code, _)| *code == '4'));
    record.fields.push(field);
    let is_marc21 = !record.is_unimarc();
    for field in record.fields.iter_mut().filter(|_| is_marc21) {
        if field.tag == "245" {
            field.indicators.replace_range(..1, "1");
        } else if field.tag == "130" {
            // Under a name, a uniform title is a 240, which counts its skipped letters second.
            let skipped =
                field.indicators.chars().next().filter(char::is_ascii_digit).unwrap_or('0');
            (field.tag, field.indicators) = ("240".into(), format!("1{skipped}"));
        }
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
    fn a_lyricist_stays_and_a_uniform_title_goes_under_the_name() {
        let person = |tag, name, role| Field::data(tag, " 1", [('a', name), ('4', role)]);
        let title = Field::data("200", "1 ", [('a', "Lieder")]);
        let fields =
            vec![title.clone(), person("700", "Heine", "520"), person("701", "Schuman", "230")];
        let mut record = Record { fields, ..Record::default() };
        set_composer(&mut record, "Schumann");
        assert_eq!(
            record.fields,
            [title, person("700", "Heine", "520"), person("701", "Schumann", "230")]
        );

        let fields = vec![
            Field::data("130", "4 ", [('a', "Das Lied")]),
            Field::data("245", "00", [('a', "Lied")]),
        ];
        let mut record = Record { fields, ..Record::default() };
        set_composer(&mut record, "Anon");
        assert_eq!(record.fields[0], Field::data("240", "14", [('a', "Das Lied")]));
    }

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
