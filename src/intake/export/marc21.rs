//! A MARC 21 record for one title: the catalogue's own, or a brief one of notated music.

use super::copies::{Options, Title, local};
use super::title_field;
use crate::intake::Entry;
use crate::intake::bibliographic::{Field, Record, SORT_MARKS, tidy};

/// New, notated music, a monograph, in Unicode; an abbreviated record with ISBD punctuation.
const LEADER: &str = "00000ncm a22000003i 4500";

pub(super) fn record(title: &Title<'_>) -> Record {
    let theirs = title.record.filter(|record| !record.is_unimarc());
    let mut record = match theirs.filter(|_| title.options.full) {
        Some(theirs) => full(title, theirs),
        None => brief(title, theirs),
    };
    // Koha's default framework requires 003, 040 $c and 942 $c.
    let Options { library, item_type, .. } = title.options;
    let agency = title.options.agency();
    if record.tagged("003").next().is_none() {
        record.fields.push(Field::control(
            "003",
            theirs.filter(|_| title.options.full).map_or(agency, |theirs| &theirs.source),
        ));
    }
    match record.fields.iter_mut().find(|field| field.tag == "040") {
        Some(field) if field.texts("c").next().is_none() => {
            field.subfields.push(('c', agency.into()))
        }
        Some(_) => {}
        None => record.fields.push(Field::data(
            "040",
            "  ",
            [('a', theirs.map_or(agency, |theirs| &theirs.source)), ('c', agency)],
        )),
    }
    record.fields.push(Field::data("942", "  ", [('c', item_type.as_str())]));
    record.fields.extend(title.items().iter().map(|copy| {
        let (volume, day) = (title.volume(copy), local(&copy.time, "%F"));
        let subfields = [
            ('3', &volume),
            ('a', library),
            ('b', library),
            ('d', &day),
            ('o', &copy.location),
            ('p', &copy.item),
            ('x', &copy.note),
            ('y', item_type),
        ];
        Field::data("952", "  ", subfields.map(|(code, text)| (code, text.as_str())))
    }));
    record
}

/// The fields for a copy's number. Catalogues do not equate an ISMN's forms, so it has both.
fn numbers(title: &Title<'_>) -> Vec<Field> {
    let (Entry { ean, legacy, kind, .. }, qualifiers) = (title.first(), title.qualifiers());
    let field = |tag, indicators, digits: &str| {
        Field::data(
            tag,
            indicators,
            [('a', digits)].into_iter().chain(qualifiers.iter().map(|text| ('q', text.as_str()))),
        )
    };
    match (*kind, ean.strip_prefix('0')) {
        ("", _) => Vec::new(),
        ("ismn", _) => vec![field("024", "2 ", ean), field("024", "2 ", &legacy.replace('-', ""))],
        ("isbn", _) => vec![field("020", "  ", ean)],
        (_, Some(upc)) => vec![field("024", "1 ", upc)],
        _ => vec![field("024", "3 ", ean)],
    }
}

/// Where a record came from, as the other catalogue's code and its number there.
fn source_number(theirs: &Record) -> Option<Field> {
    let control = |tag| theirs.tagged(tag).next().and_then(|field| field.texts(" ").next());
    let number = format!("({}){}", control("003").unwrap_or(&theirs.source), control("001")?);
    let is_new = !theirs.tagged("035").any(|field| field.texts("a").any(|text| text == number));
    is_new.then(|| Field::data("035", "  ", [('a', number.as_str())]))
}

fn full(title: &Title<'_>, theirs: &Record) -> Record {
    let mut record = title.shareable(theirs);
    for field in &mut record.fields {
        if field.tag == "245" {
            let count = title_field::non_filing(
                field.texts("a").next().unwrap_or_default(),
                field.indicators.chars().nth(1),
            );
            field.indicators.replace_range(1.., &count.to_string());
        }
        // MARC 21 counts such words in an indicator, and other systems would show the marks.
        for (_, text) in &mut field.subfields {
            *text = text.replace(SORT_MARKS[0], "").replace(SORT_MARKS[1], "");
        }
    }
    let is_held = |ours: &Field| {
        theirs.tagged(&ours.tag).any(|field| {
            field.indicators == ours.indicators && field.texts("a").eq(ours.texts("a"))
        })
    };
    let has_own_qualifier = title.copies.iter().any(|copy| !copy.qualifier.is_empty());
    for ours in title.for_each_number(numbers) {
        let same = record
            .fields
            .iter_mut()
            .find(|field| field.tag == ours.tag && field.texts("a").eq(ours.texts("a")));
        match same.filter(|_| is_held(&ours)) {
            Some(field) if has_own_qualifier && field.texts("q").next().is_none() => {
                field.subfields.extend_from_slice(&ours.subfields[1..])
            }
            Some(_) => {}
            None => record.fields.push(ours),
        }
    }
    record.fields.extend(source_number(theirs));
    record.fields.extend(theirs.tagged("001").next().is_none().then(|| title.control_number()));
    record.leader = match theirs.leader.get(5..20).filter(|codes| codes.is_ascii()) {
        Some(codes) => format!("00000{}a2200000{}4500", &codes[..4], &codes[12..]),
        None => LEADER.into(),
    };
    record
}

fn brief(title: &Title<'_>, theirs: Option<&Record>) -> Record {
    let (first, [entered, changed]) = (title.first(), title.times(["%y%m%d", "%Y%m%d%H%M%S.0"]));
    let dates = title.coded_year().map_or("nuuuuuuuu".into(), |year| format!("s{year}    "));
    let creator = match title.record.and_then(Record::creator) {
        Some(field) if matches!(&field.tag[..], "110" | "710") => {
            Field::data("110", "2 ", [('a', first.composer.as_str())])
        }
        _ => Field::data(
            "100",
            if first.composer.contains(',') { "1 " } else { "0 " },
            [('a', first.composer.as_str())],
        ),
    };
    let (stand_in, their_title) =
        (title.stand_in(), theirs.and_then(|record| record.tagged("245").next()));
    let parts: Vec<(char, &str)> =
        match their_title.filter(|field| field.texts("a").next().is_some()) {
            Some(field) => field
                .subfields
                .iter()
                .filter(|(code, _)| "abnp".contains(*code))
                .map(|(code, text)| (*code, text.as_str()))
                .take(8)
                .collect(),
            None if first.title.is_empty() => vec![('a', &stand_in)],
            None => "ab".chars().zip(first.title.splitn(2, " : ")).collect(),
        };
    let given = their_title.and_then(|field| field.indicators.chars().nth(1));
    let edition = theirs
        .and_then(|record| record.tagged("250").next()?.texts("a").next())
        .map(tidy)
        .unwrap_or_default();
    let publisher = format!(
        "{}{}",
        first.publisher,
        if first.publisher.is_empty() || first.year.is_empty() { "" } else { "," }
    );
    let mut fields = vec![
        title.control_number(),
        Field::control("005", &changed),
        Field::control("007", "qu"),
        // The place and language are unknown, and no attempt is made to code the music.
        Field::control("008", &format!("{entered}{dates}xx |||||||||||||| | und d")),
        Field::data("028", "32", [('a', first.publisher_number.as_str())]),
        creator,
        title_field::build(&parts, given, !first.composer.is_empty()),
        Field::data("250", "  ", [('a', edition.as_str())]),
        Field::data("264", " 1", [('b', publisher.as_str()), ('c', &first.year)]),
        Field::data("500", "  ", [('a', first.details.as_str())]),
        Field::data("336", "  ", [('a', "notated music"), ('b', "ntm"), ('2', "rdacontent")]),
        Field::data("337", "  ", [('a', "unmediated"), ('b', "n"), ('2', "rdamedia")]),
        Field::data("338", "  ", [('a', "volume"), ('b', "nc"), ('2', "rdacarrier")]),
    ];
    fields.extend(title.for_each_number(numbers).into_iter().chain(theirs.and_then(source_number)));
    Record { leader: LEADER.into(), fields, source: String::new() }
}
