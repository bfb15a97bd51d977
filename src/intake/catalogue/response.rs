//! What an SRU response says about one number.

use crate::Ean13;
use crate::intake::bibliographic::{Holding, Record};
use crate::intake::lookups::{Answer, short};
use crate::messages::message;
use roxmltree::{Document, Node};

/// Ten long records have a few thousand. The bound also limits how deeply elements can nest.
const MAX_TAGS: usize = 50_000;

fn named<'a, 'input>(
    root: Node<'a, 'input>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    root.descendants().filter(move |node| node.tag_name().name() == name)
}

fn text_of<'a>(root: Node<'a, '_>, name: &'static str) -> Option<&'a str> {
    named(root, name).next()?.text().map(str::trim)
}

fn parse(text: &str) -> Option<Document<'_>> {
    (text.matches('<').count() <= MAX_TAGS).then(|| Document::parse(text.trim_start()).ok())?
}

pub(super) fn interpret(body: &[u8], ean: Ean13, source: &str) -> Answer {
    let encoding = if std::str::from_utf8(body).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    let text = encoding.decode(body).0;
    let Some(document) = parse(&text) else {
        return Answer::failed(message!("lookup.not_xml"));
    };
    let root = document.root_element();
    // A record is either XML, or XML escaped as text.
    let read = |data: Node<'_, '_>| match data.first_element_child() {
        Some(record) => Record::read(record, source),
        None => Record::read(parse(data.text()?)?.root_element(), source),
    };
    let mut records: Vec<Record> = named(root, "recordData").filter_map(read).collect();
    let sent = records.len() as u64;
    let was_deleted = records.iter().any(|one| one.is_deleted() && one.holding(ean).is_some());
    records.retain(|record| !record.is_deleted());
    // Servers can answer with records that have nothing to do with the query.
    let holding = |record: &Record| record.holding(ean).map(|(holding, _)| holding);
    let has_valid = records.iter().any(|record| holding(record) == Some(Holding::Valid));
    let wanted = Some(if has_valid { Holding::Valid } else { Holding::Cancelled });
    let mut matches: Vec<Record> = Vec::new();
    for record in records.iter().filter(|record| holding(record) == wanted) {
        if !matches.iter().any(|other| other.describe(ean) == record.describe(ean)) {
            matches.push(record.clone());
        }
    }
    let count = text_of(root, "numberOfRecords").and_then(|count| count.parse::<u64>().ok());
    match (matches.len(), named(root, "diagnostic").next(), count) {
        (1.., _, Some(count)) if count > sent => Answer::Partial(matches),
        (1.., Some(_), None) => Answer::Partial(matches),
        (1.., ..) => Answer::Matches(matches),
        // With no hits, some servers call the first position out of range.
        (_, Some(diagnostic), Some(0))
            if text_of(diagnostic, "uri").is_some_and(|uri| uri.ends_with("/1/61")) =>
        {
            Answer::NoMatch(None)
        }
        (_, Some(diagnostic), _) => {
            let what = text_of(diagnostic, "message").or_else(|| text_of(diagnostic, "uri"));
            let words = Vec::from_iter(what.into_iter().chain(text_of(diagnostic, "details")));
            Answer::Diagnostic(short(&words.join(": ")).into())
        }
        (.., Some(0)) => Answer::NoMatch(None),
        (.., Some(_)) if sent == 0 => Answer::Diagnostic(message!("lookup.not_marc")),
        _ if was_deleted => Answer::NoMatch(Some(message!("lookup.deleted"))),
        (.., Some(count)) if count > sent => {
            Answer::NoMatch(Some(message!("lookup.some_others", sent = sent, all = count)))
        }
        (.., Some(_)) => Answer::NoMatch(Some(message!("lookup.others"))),
        (.., None) => Answer::failed(message!("lookup.not_sru")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EAN: &str = "9790260000438";

    /// A record from fields written as `245 a:Title|b:More`.
    fn record(fields: &[&str]) -> String {
        let subfield =
            |text: &str| format!("<m:subfield code='{}'>{}</m:subfield>", &text[..1], &text[2..]);
        let field = |text: &&str| {
            let subfields: String = text[4..].split('|').map(subfield).collect();
            format!(
                "<m:datafield tag='{}' ind1=' ' ind2='{}'>{subfields}</m:datafield>",
                &text[..3],
                text[3..4].replace(' ', "1")
            )
        };
        format!(
            "<m:record xmlns:m='urn:marc'>{}</m:record>",
            fields.iter().map(field).collect::<String>()
        )
    }

    fn answer(records: &[String]) -> Answer {
        let data: String = records
            .iter()
            .map(|r| format!("<record><recordData>{r}</recordData></record>"))
            .collect();
        let body = format!("<r><numberOfRecords>{}</numberOfRecords>{data}</r>", records.len());
        interpret(body.as_bytes(), EAN.parse().unwrap(), "test")
    }

    /// Each match's composer, title, publisher, year and edition.
    fn shown(records: &[String]) -> Vec<String> {
        let Answer::Matches(matches) = answer(records) else { return Vec::new() };
        let line = |record: &Record| {
            let it = record.describe(EAN.parse().unwrap());
            [it.composer, it.title, it.publisher, it.year, it.edition].join("|")
        };
        matches.iter().map(line).collect()
    }

    #[test]
    fn reads_marc_21_composed_and_without_its_punctuation() {
        let fields = [
            "024 a:M260000438 (kart.)",
            "100 a:Dvor\u{30C}ák, Antonín,",
            "245 a:\u{98}Die \u{9c}Waldtaube :|b:op. 110 /|c:A. D.",
            "260 b:Verlag,|c:c1989.",
        ];
        let expected = ["Dvořák, Antonín|Die Waldtaube : op. 110|Verlag|1989|"];
        assert_eq!(shown(&[record(&fields)]), expected);
        assert_eq!(shown(&[record(&fields).replace('<', "&lt;")]), expected);
    }

    #[test]
    fn reads_unimarc_with_its_set_and_without_taking_an_editor_for_the_composer() {
        let fields = [
            "013 a:979-0-2600-0043-8",
            "200 a:Mélodies|b:Musique imprimée|e:voix moyenne",
            "214 c:Éditions|d:[2020]",
            "700 a:Fauré|b:Gabriel",
        ];
        assert_eq!(
            shown(&[record(&fields)]),
            ["Fauré, Gabriel|Mélodies : voix moyenne|Éditions|2020|"]
        );
        let fields = ["013 a:9790260000438", "200 a:Tome 3", "461 t:Études", "701 a:Roy|4:340"];
        assert_eq!(shown(&[record(&fields)]), ["|Études : Tome 3|||"]);
    }

    #[test]
    fn the_number_shows_which_part_of_a_record_it_is() {
        let fields = [
            "024 a:9790345246805|q:Partitur",
            "020 a:9790260000438|q:Bericht",
            "245 a:Messe",
            "264 b:Verlag",
            "2644c:©1992",
            "300 a:12 S.",
        ];
        assert_eq!(shown(&[record(&fields)]), ["|Messe (Bericht)|Verlag|1992|12 S."]);
    }

    #[test]
    fn a_record_must_hold_the_number_and_says_if_that_is_cancelled() {
        let (other, cancelled) = (
            record(&["024 a:9790345246805", "245 a:Other"]),
            record(&["024 z:9790260000438", "245 a:Old"]),
        );
        assert_eq!(
            answer(std::slice::from_ref(&other)),
            Answer::NoMatch(Some(message!("lookup.others")))
        );
        assert_eq!(answer(&[]), Answer::NoMatch(None));
        let Answer::Matches(offered) = answer(&[other, cancelled.clone()]) else { panic!("none") };
        let described = offered.iter().map(|record| record.describe(EAN.parse().unwrap()));
        assert_eq!(
            Vec::from_iter(described.map(|it| (it.title, it.is_cancelled))),
            [("Old".into(), true)]
        );
        assert_eq!(shown(&[cancelled, record(&["024 a:9790260000438", "245 a:New"])]), ["|New|||"]);
    }

    #[test]
    fn an_answer_is_believed_only_as_far_as_it_goes() {
        let own = record(&["024 a:9790260000438|q: : kart. : EUR 12.95|q:Bratsche", "245 a:Trio"]);
        assert_eq!(shown(std::slice::from_ref(&own)), ["|Trio (Bratsche)|||"]);
        assert!(matches!(answer(&[own.clone(), "<diagnostic/>".into()]), Answer::Partial(_)));
        let deleted = own.replacen('>', "><m:leader>00000dcm</m:leader>", 1);
        let gone = Answer::NoMatch(Some(message!("lookup.deleted")));
        assert_eq!(answer(&[deleted]), gone);
        let body = b"<r><numberOfRecords>0</numberOfRecords>\
            <diagnostic><uri>info:srw/diagnostic/1/61</uri></diagnostic></r>";
        assert_eq!(interpret(body, EAN.parse().unwrap(), "test"), Answer::NoMatch(None));
    }

    #[test]
    fn another_library_s_fields_are_left_out() {
        let fields = [
            "024 a:9790260000438",
            "090 a:M23",
            "245 a:Trio|9:12",
            "541 a:Gift",
            "590 a:Torn",
            "856 u:https://ezproxy.example",
        ];
        let Answer::Matches(records) = answer(&[record(&fields)]) else { panic!("no match") };
        let left = records[0].without_local_fields().fields;
        assert_eq!(
            Vec::from_iter(left.iter().map(|field| (&field.tag[..], field.subfields.len()))),
            [("024", 1), ("245", 1)]
        );
    }

    #[test]
    fn only_differing_records_are_several() {
        let with = |edition: &str| {
            record(&["024 a:9790260000438", "245 a:Trio", &format!("250 a:{edition}")])
        };
        assert_eq!(shown(&[with("Score"), with("Score")]), ["|Trio|||Score"]);
        assert_eq!(shown(&[with("Score"), with("Parts")]), ["|Trio|||Score", "|Trio|||Parts"]);
    }
}
