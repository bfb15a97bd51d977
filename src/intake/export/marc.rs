//! MARC records as ISO 2709 and as MARCXML.

use crate::present::escape::{one_line, xml as escape};

const SUBFIELD: char = '\u{1F}';
const FIELD_END: char = '\u{1E}';
const RECORD_END: char = '\u{1D}';
const LEADER_BYTES: usize = 24;

pub(super) struct Record(pub Vec<Field>);

pub(super) enum Field {
    Control(&'static str, String),
    /// A tag, two indicators and the subfields.
    Data(&'static str, &'static str, Vec<(char, String)>),
}

impl Field {
    /// Leaves out empty subfields, and the control characters that give a record its structure.
    pub fn data<'a>(
        tag: &'static str,
        indicators: &'static str,
        subfields: impl IntoIterator<Item = (char, &'a str)>,
    ) -> Self {
        let subfields = subfields.into_iter().map(|(code, text)| (code, one_line(text)));
        Self::Data(tag, indicators, subfields.filter(|(_, text)| !text.is_empty()).collect())
    }
}

pub(super) fn iso2709(record: &Record) -> String {
    let (mut directory, mut data) = (String::new(), String::new());
    for field in &record.0 {
        let (tag, content) = match field {
            Field::Control(tag, text) => (tag, text.clone()),
            Field::Data(tag, indicators, subfields) => (
                tag,
                subfields.iter().fold(indicators.to_string(), |all, (code, text)| {
                    format!("{all}{SUBFIELD}{code}{text}")
                }),
            ),
        };
        directory += &format!("{tag}{:04}{:05}", content.len() + 1, data.len());
        data += &format!("{content}{FIELD_END}");
    }
    let base = LEADER_BYTES + directory.len() + 1;
    // New, notated music, a monograph, in Unicode; an abbreviated record without ISBD punctuation.
    format!(
        "{:05}ncm a22{base:05}3c 4500{directory}{FIELD_END}{data}{RECORD_END}",
        base + data.len() + 1
    )
}

pub(super) fn xml(records: &[Record]) -> String {
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text += "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n";
    for record in records {
        text += &format!("  <record>\n    <leader>{}</leader>\n", &iso2709(record)[..LEADER_BYTES]);
        for field in &record.0 {
            match field {
                Field::Control(tag, value) => {
                    text += &format!(
                        "    <controlfield tag=\"{tag}\">{}</controlfield>\n",
                        escape(value)
                    );
                }
                Field::Data(tag, indicators, subfields) => {
                    let (first, second) = indicators.split_at(1);
                    text += &format!(
                        "    <datafield tag=\"{tag}\" ind1=\"{first}\" ind2=\"{second}\">\n"
                    );
                    for (code, value) in subfields {
                        text += &format!(
                            "      <subfield code=\"{code}\">{}</subfield>\n",
                            escape(value)
                        );
                    }
                    text += "    </datafield>\n";
                }
            }
        }
        text += "  </record>\n";
    }
    text + "</collection>\n"
}
