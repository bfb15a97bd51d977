//! A UNIMARC record for one title: the catalogue's own, or a brief one of notated music.

use super::copies::{Options, Title};
use crate::intake::bibliographic::{Field, Holding, Record, SORT_MARKS};

/// New, printed music, a monograph; a sublevel record that is not in ISBD form.
const LEADER: &str = "00000ncm  22000003n 450 ";
/// Where field 100 names the character sets, and its code for Unicode.
const CHARACTER_SETS: std::ops::Range<usize> = 26..34;
const UNICODE: &str = "50      ";

pub(super) fn record(title: &Title<'_>) -> Record {
    let theirs = title.record.filter(|record| record.is_unimarc());
    let mut record = theirs.map_or_else(|| brief(title), |theirs| full(title, theirs));
    record.fields.extend(title.for_each_number(|title| Vec::from_iter(number(title, theirs))));
    // Every record needs its origin. XX is the code for a country that is not known.
    if !record.tagged("801").any(|field| field.indicators == " 0") {
        let [_, day] = title.times(["", "%Y%m%d"]);
        record.fields.push(Field::data(
            "801",
            " 0",
            [('a', "XX"), ('b', title.options.agency()), ('c', &day)],
        ));
    }
    if let Some(source) = title.record {
        let number =
            source.tagged("001").flat_map(|field| field.texts(" ")).map(|number| ('h', number));
        record.fields.push(Field::data(
            "801",
            " 3",
            [('b', source.source.as_str())].into_iter().chain(number),
        ));
    }
    if record.tagged("001").next().is_none() {
        record.fields.push(title.control_number());
    }
    let Options { library, item_type, .. } = title.options;
    record.fields.extend(title.items().iter().map(|copy| {
        let subfields = [
            ('b', library),
            ('c', library),
            ('f', &copy.item),
            ('k', &copy.location),
            ('l', &title.volume(copy)),
            ('r', item_type),
        ];
        Field::data("995", "  ", subfields.map(|(code, text)| (code, text.as_str())))
    }));
    record
}

/// The field for the number of some copies, unless the catalogue's record has it.
fn number(title: &Title<'_>, theirs: Option<&Record>) -> Option<Field> {
    let first = title.first();
    let ean = first.ean.parse().ok()?;
    // Catalogues do not equate the M form with the new one.
    let is_held = |(holding, field): (Holding, &Field)| {
        holding == Holding::Valid && field.texts("a").any(|text| !text.starts_with(['M', 'm']))
    };
    let (tag, indicators, number) = match (first.kind, first.ean.strip_prefix('0')) {
        _ if theirs.and_then(|theirs| theirs.holding(ean)).is_some_and(is_held) => return None,
        ("ismn", _) => ("013", "  ", first.ismn.as_str()),
        ("isbn", _) => ("010", "  ", first.ean.as_str()),
        (_, Some(upc)) => ("072", " 0", upc),
        _ => ("073", " 0", first.ean.as_str()),
    };
    Some(Field::data(tag, indicators, [('a', number), ('b', &title.qualifiers().join(", "))]))
}

fn full(title: &Title<'_>, theirs: &Record) -> Record {
    let mut record = title.shareable(theirs);
    for field in &mut record.fields {
        for (_, text) in &mut field.subfields {
            if field.tag == "100" && text.is_ascii() && text.len() >= CHARACTER_SETS.end {
                text.replace_range(CHARACTER_SETS, UNICODE);
            }
            *text = text.replace(SORT_MARKS[0], "\u{98}").replace(SORT_MARKS[1], "\u{9C}");
        }
    }
    let codes = theirs.leader.get(5..20).filter(|codes| codes.is_ascii());
    record.leader = codes
        .map_or(LEADER.into(), |codes| format!("00000{} 2200000{}450 ", &codes[..4], &codes[12..]));
    record
}

fn brief(title: &Title<'_>) -> Record {
    let (first, [entered, changed]) = (title.first(), title.times(["%Y%m%d", "%Y%m%d%H%M%S.0"]));
    let dates = title.coded_year().map_or("u        ".into(), |year| format!("d{year}    "));
    let name = if first.title.is_empty() { title.stand_in() } else { first.title.clone() };
    let is_corporate =
        title.record.and_then(Record::creator).is_some_and(|field| field.tag == "110");
    let fields = vec![
        Field::control("005", &changed),
        Field::data("071", "31", [('a', first.publisher_number.as_str())]),
        Field::data("100", "  ", [('a', format!("{entered}{dates}u  u0undy{UNICODE}ba").as_str())]),
        Field::data("101", "0 ", [('a', "und")]),
        Field::data("200", "1 ", "ae".chars().zip(name.splitn(2, " : "))),
        Field::data("210", "  ", [('c', first.publisher.as_str()), ('d', &first.year)]),
        Field::data("300", "  ", [('a', first.details.as_str())]),
        match is_corporate {
            true => Field::data("710", "02", [('a', first.composer.as_str())]),
            false => Field::data("700", " 1", "ab".chars().zip(first.composer.splitn(2, ", "))),
        },
    ];
    Record { leader: LEADER.into(), fields, source: String::new() }
}
