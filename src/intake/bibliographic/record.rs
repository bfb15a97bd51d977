//! A whole record, as a catalogue sent it. The log keeps it as JSON, so its fields' names are
//! fixed.

use crate::present::escape::one_line;
use crate::{Ean13, number};
use roxmltree::Node;
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};
use unicode_normalization::UnicodeNormalization;

/// What catalogues put around words that do not count for sorting. All are stored as the first
/// pair.
pub(crate) const SORT_MARKS: [&str; 2] = ["<<", ">>"];

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub leader: String,
    pub fields: Vec<Field>,
    /// The name of the catalogue that sent it.
    pub source: String,
}

/// A control field has no indicators, and its text as its only subfield.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Field {
    pub tag: String,
    pub indicators: String,
    pub subfields: Vec<(char, String)>,
}

/// How a record has a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holding {
    Valid,
    /// As cancelled or invalid.
    Cancelled,
}

impl Field {
    /// Spaces count in it, so only what would break a record's structure is replaced.
    pub fn control(tag: &str, text: &str) -> Self {
        Self {
            tag: tag.into(),
            indicators: String::new(),
            subfields: vec![(' ', text.replace(char::is_control, " "))],
        }
    }

    /// Composes the text, and leaves out empty subfields and control characters.
    pub fn data<'a>(
        tag: &str,
        indicators: &str,
        subfields: impl IntoIterator<Item = (char, &'a str)>,
    ) -> Self {
        let clean = |code: char, text: &str| {
            let marked = text
                .replace(['\u{88}', '\u{98}'], SORT_MARKS[0])
                .replace(['\u{89}', '\u{9C}'], SORT_MARKS[1]);
            // In coded fields, embedded fields and Library of Congress numbers, each space holds a
            // place.
            let is_coded = (tag.starts_with('1') && indicators == "  "
                || tag.starts_with("18")
                || tag == "010"
                || code == '1')
                && marked.bytes().all(|byte| (b' '..=b'~').contains(&byte));
            if is_coded { marked } else { one_line(&marked).nfc().collect() }
        };
        let subfields = subfields.into_iter().map(|(code, text)| (code, clean(code, text)));
        Self {
            tag: tag.into(),
            indicators: indicators.into(),
            subfields: subfields.filter(|(_, text): &(_, String)| !text.is_empty()).collect(),
        }
    }

    /// The subfields with any of these codes, in order.
    pub fn texts<'a>(&'a self, codes: &'a str) -> impl Iterator<Item = &'a str> {
        self.subfields
            .iter()
            .filter(|(code, _)| codes.contains(*code))
            .map(|(_, text)| text.as_str())
    }

    fn read(node: Node<'_, '_>) -> Option<Self> {
        let tag = node
            .attribute("tag")
            .filter(|tag| tag.len() == 3 && tag.bytes().all(|byte| byte.is_ascii_digit()))?;
        let sign = |node: Node<'_, '_>, name| {
            node.attribute(name)?.chars().next().filter(char::is_ascii_alphanumeric)
        };
        match (node.tag_name().name(), tag < "010") {
            ("controlfield", true) => Some(Self::control(tag, node.text()?)),
            ("datafield", false) => {
                let indicators: String =
                    ["ind1", "ind2"].map(|name| sign(node, name).unwrap_or(' ')).iter().collect();
                Some(Self::data(
                    tag,
                    &indicators,
                    node.children().filter_map(|child| Some((sign(child, "code")?, child.text()?))),
                ))
            }
            _ => None,
        }
    }
}

/// Whether a link goes through a library's own login, which holds the real address within its own.
fn is_proxied(link: &str) -> bool {
    ["proxy", ".idm.oclc.org", "openathens", "url=http"].iter().any(|sign| link.contains(sign))
}

impl Record {
    /// Gives `None` for XML that has no MARC fields.
    pub fn read(xml: Node<'_, '_>, source: &str) -> Option<Self> {
        let fields: Vec<Field> = xml
            .descendants()
            .filter_map(Field::read)
            .filter(|field| !field.subfields.is_empty())
            .collect();
        let leader = xml
            .descendants()
            .find(|node| node.tag_name().name() == "leader")
            .and_then(|node| node.text());
        (!fields.is_empty()).then(|| Self {
            leader: leader.unwrap_or_default().replace(char::is_control, " "),
            fields,
            source: source.into(),
        })
    }

    pub fn tagged<'a>(&'a self, tag: &'a str) -> impl Iterator<Item = &'a Field> {
        self.fields.iter().filter(move |field| field.tag == tag)
    }

    /// What it has in common with itself, when the catalogue sends it for another of its numbers.
    pub fn identity(&self) -> String {
        let own: Vec<&Field> = self.tagged("001").collect();
        let mut hasher = DefaultHasher::new();
        (&self.source, if own.is_empty() { self.fields.iter().collect() } else { own })
            .hash(&mut hasher);
        format!("{:x}", hasher.finish())
    }

    /// Leaves out what is about the other library's own copies, its access or its system.
    pub fn without_local_fields(&self) -> Self {
        let (mut record, is_marc_21) = (self.clone(), !self.is_unimarc());
        record.fields.retain(|field| match field.tag.parse() {
            Ok(90..=99 | 850..=855 | 863..=868 | 876..=878 | 900..) => false,
            Ok(541 | 561..=563 | 583 | 590..=599) => !is_marc_21,
            Ok(856) => !field.texts("u").any(is_proxied),
            _ => !is_marc_21 || field.texts("5").next().is_none(),
        });
        record.fields.iter_mut().for_each(|field| field.subfields.retain(|(code, _)| *code != '9'));
        record
    }

    pub fn is_unimarc(&self) -> bool {
        self.tagged("200").next().is_some() && self.tagged("245").next().is_none()
    }

    pub fn is_deleted(&self) -> bool {
        self.leader.get(5..6) == Some("d")
    }

    fn number_fields(&self) -> impl Iterator<Item = &Field> {
        let tags: &[&str] =
            if self.is_unimarc() { &["010", "013", "072", "073"] } else { &["020", "024"] };
        self.fields.iter().filter(|field| tags.contains(&field.tag.as_str()))
    }

    /// Its standard numbers, but for those that it marks as cancelled.
    pub fn valid_numbers(&self) -> impl Iterator<Item = Ean13> {
        self.number_fields().flat_map(|field| field.texts("a")).flat_map(number::product)
    }

    /// The field that has the number, in any form and under any indicator; a valid one if there is
    /// one.
    pub fn holding(&self, ean: Ean13) -> Option<(Holding, &Field)> {
        let with = |(holding, code)| {
            let holds =
                |field: &&Field| field.texts(code).any(|text| number::product(text) == Ok(ean));
            Some((holding, self.number_fields().find(holds)?))
        };
        [(Holding::Valid, "a"), (Holding::Cancelled, "z")].into_iter().find_map(with)
    }
}
