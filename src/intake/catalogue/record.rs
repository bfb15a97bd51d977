//! The few fields that the desk shows, from MARC 21 or UNIMARC in XML.

use super::Description;
use crate::Ismn;
use roxmltree::Node;

struct Field {
    tag: String,
    second_indicator: String,
    subfields: Vec<(char, String)>,
}

pub(super) struct Record(Vec<Field>);

impl Record {
    /// Gives `None` for XML that has no MARC fields.
    pub fn read(record: Node<'_, '_>) -> Option<Self> {
        let subfield = |node: Node<'_, '_>| {
            Some((node.attribute("code")?.chars().next()?, node.text()?.to_owned()))
        };
        let field = |node: Node<'_, '_>| Field {
            tag: node.attribute("tag").unwrap_or_default().into(),
            second_indicator: node.attribute("ind2").unwrap_or_default().into(),
            subfields: node.children().filter_map(subfield).collect(),
        };
        let fields: Vec<Field> = record
            .descendants()
            .filter(|node| node.tag_name().name() == "datafield")
            .map(field)
            .collect();
        (!fields.is_empty()).then_some(Self(fields))
    }

    fn is_unimarc(&self) -> bool {
        self.0.iter().any(|field| field.tag == "200")
            && !self.0.iter().any(|field| field.tag == "245")
    }

    /// Whether a `$a` has the number, in any form and under any indicator. A `$z` is an invalid one.
    pub fn holds(&self, ismn: Ismn) -> bool {
        let tags: &[&str] = if self.is_unimarc() { &["013", "073"] } else { &["024"] };
        let mut subfields = self
            .0
            .iter()
            .filter(|field| tags.contains(&field.tag.as_str()))
            .flat_map(|field| &field.subfields);
        subfields.any(|(code, text)| *code == 'a' && text.parse() == Ok(ismn))
    }

    /// The subfields with these codes in the first field that has any, trying `tags` in order.
    fn parts(&self, tags: &[&str], codes: &str) -> Vec<String> {
        // A 264 may name a distributor or a printer; only with indicator 1 is it the publisher.
        let wanted = |tag: &str, field: &Field| {
            field.tag == tag && (tag != "264" || field.second_indicator == "1")
        };
        let fields =
            tags.iter().flat_map(|tag| self.0.iter().filter(move |field| wanted(tag, field)));
        let parts = |field: &Field| -> Vec<String> {
            field
                .subfields
                .iter()
                .filter(|(code, _)| codes.contains(*code))
                .map(|(_, text)| tidy(text))
                .collect()
        };
        fields.map(parts).find(|parts| !parts.is_empty()).unwrap_or_default()
    }

    pub fn describe(&self) -> Description {
        let [composer, title, publisher, date] = if self.is_unimarc() {
            let (names, imprint) = (["700", "701", "710"], ["214", "210"]);
            [
                self.parts(&names, "ab"),
                self.parts(&["200"], "aehi"),
                self.parts(&imprint, "c"),
                self.parts(&imprint, "d"),
            ]
        } else {
            let (names, imprint) = (["100", "110"], ["264", "260"]);
            [
                self.parts(&names, "a"),
                self.parts(&["245"], "abnp"),
                self.parts(&imprint, "b"),
                self.parts(&imprint, "c"),
            ]
        };
        let date = date.join(" ");
        let year = date
            .split(|c: char| !c.is_ascii_digit())
            .find(|digits| digits.len() == 4)
            .unwrap_or_default();
        Description {
            composer: composer.join(", "),
            title: title.join(" : "),
            publisher: publisher.join("; "),
            year: year.into(),
        }
    }
}

/// Drops the marks around words that do not count for sorting, and cataloguers' closing punctuation.
fn tidy(text: &str) -> String {
    let text = text
        .replace(['\u{88}', '\u{89}', '\u{98}', '\u{9C}'], "")
        .replace("<<", "")
        .replace(">>", "");
    let text = text.trim().trim_end_matches([' ', '/', ':', ';', ',', '=']);
    // The full stop after an initial or an abbreviation belongs to it.
    let is_word =
        |rest: &&str| rest.rsplit([' ', '.']).next().is_some_and(|word| word.chars().count() > 3);
    text.strip_suffix('.').filter(is_word).unwrap_or(text).to_owned()
}
