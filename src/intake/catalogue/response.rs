//! What an SRU response says about one number.

use super::Answer;
use super::record::Record;
use crate::Ismn;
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

pub(super) fn interpret(body: &[u8], ismn: Ismn) -> Answer {
    let encoding = if std::str::from_utf8(body).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    let text = encoding.decode(body).0;
    let Some(document) = parse(&text) else {
        return Answer::failed("the answer is not well-formed XML");
    };
    let root = document.root_element();
    // A record is either XML, or XML escaped as text.
    let read = |data: Node<'_, '_>| match data.first_element_child() {
        Some(record) => Record::read(record),
        None => Record::read(parse(data.text()?)?.root_element()),
    };
    let records: Vec<Record> = named(root, "recordData").filter_map(read).collect();
    // Servers can answer with records that have nothing to do with the query.
    let mut matches = Vec::new();
    for description in records.iter().filter(|record| record.holds(ismn)).map(Record::describe) {
        if !matches.contains(&description) {
            matches.push(description);
        }
    }
    let count = text_of(root, "numberOfRecords").and_then(|count| count.parse::<u64>().ok());
    match (matches.len(), named(root, "diagnostic").next(), count) {
        (1, ..) => Answer::Found(matches.remove(0)),
        (2.., ..) => {
            let titles: Vec<&str> =
                matches.iter().map(|description| description.title.as_str()).collect();
            Answer::Several(format!("{} records: {}", matches.len(), titles.join("; ")))
        }
        (_, Some(diagnostic), _) => {
            let what = text_of(diagnostic, "message").or_else(|| text_of(diagnostic, "uri"));
            Answer::Diagnostic(
                what.into_iter()
                    .chain(text_of(diagnostic, "details"))
                    .collect::<Vec<_>>()
                    .join(": "),
            )
        }
        (.., Some(0)) => Answer::NoMatch(String::new()),
        (.., Some(_)) if records.is_empty() => {
            Answer::Diagnostic("its records are not in MARC 21 or UNIMARC".into())
        }
        (.., Some(_)) => {
            Answer::NoMatch("the catalogue sent only records with other numbers".into())
        }
        (.., None) => Answer::failed("the answer is not an SRU response"),
    }
}

#[cfg(test)]
mod tests {
    use super::super::Description;
    use super::*;

    /// A record from fields written as `245 a:Title|b:More`.
    fn record(fields: &[&str]) -> String {
        let subfield =
            |text: &str| format!("<m:subfield code='{}'>{}</m:subfield>", &text[..1], &text[2..]);
        let field = |text: &&str| {
            let subfields: String = text[4..].split('|').map(subfield).collect();
            format!("<m:datafield tag='{}' ind1=' ' ind2='1'>{subfields}</m:datafield>", &text[..3])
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
        interpret(body.as_bytes(), "979-0-2600-0043-8".parse().unwrap())
    }

    fn found([composer, title, publisher, year]: [&str; 4]) -> Answer {
        let (composer, title, publisher, year) =
            (composer.into(), title.into(), publisher.into(), year.into());
        Answer::Found(Description { composer, title, publisher, year })
    }

    #[test]
    fn reads_marc_21_without_its_punctuation() {
        let fields = [
            "024 a:M260000438 (score)",
            "100 a:Dvořák, Antonín,",
            "245 a:\u{98}Die \u{9c}Waldtaube :|b:op. 110 /|c:A. D.",
            "260 b:Verlag,|c:c1989.",
        ];
        let expected = found(["Dvořák, Antonín", "Die Waldtaube : op. 110", "Verlag", "1989"]);
        assert_eq!(answer(&[record(&fields)]), expected);
        assert_eq!(answer(&[record(&fields).replace('<', "&lt;")]), expected);
    }

    #[test]
    fn reads_unimarc() {
        let fields = [
            "013 a:979-0-2600-0043-8",
            "200 a:Mélodies|b:Musique imprimée|e:voix moyenne",
            "214 c:Éditions|d:[2020]",
            "700 a:Fauré|b:Gabriel",
        ];
        assert_eq!(
            answer(&[record(&fields)]),
            found(["Fauré, Gabriel", "Mélodies : voix moyenne", "Éditions", "2020"])
        );
    }

    #[test]
    fn a_record_must_hold_the_number_as_valid() {
        let records = [
            record(&["024 a:9790345246805", "245 a:Other"]),
            record(&["024 z:9790260000438", "245 a:Cancelled"]),
        ];
        assert_eq!(
            answer(&records),
            Answer::NoMatch("the catalogue sent only records with other numbers".into())
        );
        assert_eq!(answer(&[]), Answer::NoMatch(String::new()));
    }

    #[test]
    fn only_differing_records_are_several() {
        let titled = |title: &str| record(&["024 a:9790260000438", &format!("245 a:{title}")]);
        assert_eq!(answer(&[titled("One"), titled("One")]), found(["", "One", "", ""]));
        assert_eq!(
            answer(&[titled("One"), titled("Two")]),
            Answer::Several("2 records: One; Two".into())
        );
    }
}
