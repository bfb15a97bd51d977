//! Records as ISO 2709 and as MARCXML.

use crate::intake::bibliographic::{Field, Record};
use crate::present::escape::xml as escape;

const SUBFIELD: char = '\u{1F}';
const FIELD_END: char = '\u{1E}';
const RECORD_END: char = '\u{1D}';
const LEADER_BYTES: usize = 24;
/// What the directory's four digits and the leader's five can count.
const MAX_FIELD_BYTES: usize = 9_999;
const MAX_RECORD_BYTES: usize = 99_999;

/// The fields that have content, by their tags. Those of one tag keep their order.
fn in_order(record: &Record) -> Vec<&Field> {
    let mut fields: Vec<&Field> =
        record.fields.iter().filter(|field| !field.subfields.is_empty()).collect();
    fields.sort_by_key(|field| &field.tag);
    fields
}

/// Gives `None` if the record or one of its fields is too long for the format.
pub(super) fn iso2709(record: &Record) -> Option<String> {
    let (mut directory, mut data) = (String::new(), String::new());
    for field in in_order(record) {
        let start = data.len();
        data += &field.indicators;
        for (code, text) in &field.subfields {
            data.extend(
                (!field.indicators.is_empty()).then_some([SUBFIELD, *code]).into_iter().flatten(),
            );
            data += text;
        }
        data.push(FIELD_END);
        let length = Some(data.len() - start).filter(|&length| length <= MAX_FIELD_BYTES)?;
        directory += &format!("{}{length:04}{start:05}", field.tag);
    }
    let base = LEADER_BYTES + directory.len() + 1;
    let length = Some(base + data.len() + 1).filter(|&length| length <= MAX_RECORD_BYTES)?;
    let (status, level) = (&record.leader[5..12], &record.leader[17..]);
    Some(format!("{length:05}{status}{base:05}{level}{directory}{FIELD_END}{data}{RECORD_END}"))
}

pub(super) fn xml(records: &[Record]) -> String {
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text += "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n";
    for record in records {
        let packed = iso2709(record);
        text += &format!(
            "  <record>\n    <leader>{}</leader>\n",
            escape(&packed.as_ref().unwrap_or(&record.leader)[..LEADER_BYTES])
        );
        for Field { tag, indicators, subfields } in in_order(record) {
            let Some((first, second)) = indicators.split_at_checked(1) else {
                text += &format!(
                    "    <controlfield tag=\"{tag}\">{}</controlfield>\n",
                    escape(&subfields[0].1)
                );
                continue;
            };
            text += &format!("    <datafield tag=\"{tag}\" ind1=\"{first}\" ind2=\"{second}\">\n");
            for (code, value) in subfields {
                text += &format!("      <subfield code=\"{code}\">{}</subfield>\n", escape(value));
            }
            text += "    </datafield>\n";
        }
        text += "  </record>\n";
    }
    text + "</collection>\n"
}
