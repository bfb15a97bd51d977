//! The numbers that a library owns, from its catalogue's export in ISO 2709 or MARCXML.

use super::record::{Field, Record};
use crate::Ean13;
use crate::messages::{Message, message};
use anyhow::{Context, Result, bail};
use quick_xml::events::Event;

const END_OF_RECORD: u8 = 0x1D;
const LEADER_BYTES: usize = 24;
/// The fields with numbers, and those that tell UNIMARC from MARC 21.
const TAGS: [&str; 8] = ["010", "013", "020", "024", "072", "073", "200", "245"];

/// Gives the numbers with an account of them, or `None` for a file that is not MARC.
pub(crate) fn read(bytes: &[u8]) -> Option<Result<(Vec<Ean13>, Message), Message>> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes).trim_ascii();
    let head = &bytes[..bytes.len().min(100_000)];
    let records = if bytes.starts_with(b"<") && memchr::memmem::find(head, b"datafield").is_some() {
        from_xml
    } else if head.get(..5)?.iter().all(u8::is_ascii_digit) && head.contains(&0x1E) {
        from_iso_2709
    } else {
        return None;
    };
    let (mut numbers, mut counts) = (Vec::new(), [0; 2]);
    let read = records(bytes, &mut |record| {
        let known = numbers.len();
        numbers.extend(record.valid_numbers().filter(|_| !record.is_deleted()));
        counts[usize::from(numbers.len() == known)] += 1;
    });
    let [with, without] = counts;
    Some(match read {
        Err(_) => Err(message!("list.marc_damaged", record = with + without + 1)),
        Ok(()) if with == 0 => Err(message!("list.marc_no_numbers")),
        Ok(()) => Ok((numbers, message!("list.marc_account", with = with, without = without))),
    })
}

fn from_iso_2709(bytes: &[u8], take: &mut dyn FnMut(&Record)) -> Result<()> {
    // Digits are the same in MARC-8 and in UTF-8.
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let number = |digits: &[u8]| str::from_utf8(digits).ok()?.parse::<usize>().ok();
    let parse = |bytes: &[u8]| {
        let bytes = bytes.trim_ascii_start().strip_suffix(&[END_OF_RECORD])?;
        let (head, data) = bytes.split_at_checked(number(bytes.get(12..17)?)?)?;
        let (leader, directory) = head.split_at_checked(LEADER_BYTES)?;
        let mut record = Record { leader: text(leader), ..Record::default() };
        for entry in
            directory.chunks_exact(12).filter(|entry| TAGS.contains(&&text(&entry[..3])[..]))
        {
            let field = text(data.get(number(&entry[7..])?..)?.get(..number(&entry[3..7])?)?);
            let subfields = field
                .split('\u{1F}')
                .skip(1)
                .filter_map(|part| Some(('a', part.strip_prefix('a')?)));
            record.fields.push(Field::data(&text(&entry[..3]), "  ", subfields));
        }
        Some(record)
    };
    for bytes in bytes.split_inclusive(|&byte| byte == END_OF_RECORD) {
        take(&parse(bytes).context("it does not follow ISO 2709")?);
    }
    Ok(())
}

/// A whole catalogue is too large to hold as a tree.
fn from_xml(bytes: &[u8], take: &mut dyn FnMut(&Record)) -> Result<()> {
    let xml = String::from_utf8_lossy(bytes);
    let mut reader = quick_xml::Reader::from_str(&xml);
    let (mut record, mut tag, mut depth) = (Record::default(), String::new(), 0);
    loop {
        match reader.read_event()? {
            Event::Start(element) => {
                let attribute = |name| {
                    let found = element.try_get_attribute(name).ok().flatten();
                    found.map(|attribute| attribute.value.into_owned()).unwrap_or_default()
                };
                match element.local_name().as_ref() {
                    "leader" => record.leader = reader.read_text(element.name())?.to_string(),
                    "subfield" if attribute("code") == "a" && TAGS.contains(&tag.as_str()) => {
                        let text = reader.read_text(element.name())?;
                        record.fields.push(Field::data(&tag, "  ", [('a', &*text)]));
                    }
                    "datafield" => (tag, depth) = (attribute("tag"), depth + 1),
                    _ => depth += 1,
                }
            }
            Event::End(element) => {
                depth -= 1;
                if element.local_name().as_ref() == "record" && record != Record::default() {
                    take(&std::mem::take(&mut record));
                }
            }
            Event::Eof if depth > 0 => bail!("the XML does not end"),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
