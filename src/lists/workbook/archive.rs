//! Looks through a zipped workbook before a parser does: what kind it is, and how large.

use super::{attribute, broken};
use crate::lists::ListError;
use crate::messages::message;
use memchr::{memchr_iter, memmem, memrchr};
use quick_xml::events::Event;
use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::ops::Range;
use zip::ZipArchive;

const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// The parser keeps all shared strings and styles, at many times the size of their tags.
const MAX_STRING_TAGS: usize = 12_000_000;
const MAX_STYLE_TAGS: usize = 500_000;

pub(super) enum Content {
    /// With the XML of its sheets.
    Ods(Vec<u8>),
    Xlsx(Facts),
    Xlsb,
}

/// What the parser does not tell.
#[derive(Default)]
pub(super) struct Facts {
    pub hidden_rows: usize,
    /// Each sheet's name leads to the id of a link, that to a part, and that to its hidden columns.
    links: HashMap<String, String>,
    parts: HashMap<String, String>,
    hidden_columns: HashMap<String, Vec<Range<usize>>>,
    /// Whether its writer has left the formulas to be worked out, and stored 0 for them.
    pub is_uncomputed: bool,
}

impl Facts {
    pub fn hidden_columns(&self, sheet: &str) -> &[Range<usize>] {
        let part = self.links.get(sheet).and_then(|link| self.parts.get(link));
        part.and_then(|part| self.hidden_columns.get(file_name(part))).map_or(&[], |all| all)
    }

    fn note(&mut self, part: &str, xml: &[u8]) {
        self.hidden_rows += count_hidden_rows(xml);
        let mut reader = quick_xml::Reader::from_reader(xml);
        reader.config_mut().expand_empty_elements = true;
        while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
            let Event::Start(element) = event else { continue };
            let text = |name| attribute(&element, name).unwrap_or_default();
            let is_set = |name| matches!(&text(name)[..], "1" | "true");
            match element.local_name().as_ref() {
                "sheet" => drop(self.links.insert(text("name"), text("id"))),
                "Relationship" if part.ends_with("workbook.xml.rels") => {
                    self.parts.insert(text("Id"), text("Target").to_lowercase());
                }
                "calcPr" => self.is_uncomputed = is_set("fullCalcOnLoad"),
                "col" if is_set("hidden") => {
                    let [first, last] =
                        ["min", "max"].map(|name| text(name).parse().unwrap_or(0_usize));
                    self.hidden_columns
                        .entry(file_name(part).into())
                        .or_default()
                        .push(first.saturating_sub(1)..last);
                }
                // The bulk of a workbook has none of these.
                "sheetData" | "sst" | "styleSheet" => break,
                _ => {}
            }
        }
    }
}

fn file_name(part: &str) -> &str {
    part.rsplit('/').next().unwrap_or(part)
}

pub(super) fn survey(bytes: &[u8]) -> Result<Content, ListError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let (mut room, mut facts, mut is_excel, mut is_binary) =
        (MAX_UNPACKED_BYTES, Facts::default(), false, false);
    let too_large = || ListError::from(message!("list.too_large_unpacked"));
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(broken)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        if !(name.ends_with(".xml") || name.ends_with(".bin") || name.ends_with(".rels")) {
            continue;
        }
        if part.size() > room {
            return Err(too_large());
        }
        // The size that it states may be untrue.
        let mut data = Vec::with_capacity(part.size() as usize);
        let stated = part.size();
        if part.take(stated + 1).read_to_end(&mut data).map_err(broken)? as u64 > stated {
            return Err(broken("a part of it is larger than it says"));
        }
        room -= stated;
        if name == "content.xml" {
            return Ok(Content::Ods(data));
        }
        let tags = memchr_iter(b'<', &data).count();
        if (name.contains("sharedstrings") && tags > MAX_STRING_TAGS)
            || (name.contains("styles") && tags > MAX_STYLE_TAGS)
        {
            return Err(message!("list.too_many_texts").into());
        }
        is_excel |= name.contains("workbook");
        is_binary |= name.ends_with("workbook.bin");
        facts.note(&name, &data);
    }
    match (is_excel, is_binary) {
        (false, _) => Err(broken("it is from another program, such as Numbers or Word")),
        (_, true) => Ok(Content::Xlsb),
        _ => Ok(Content::Xlsx(facts)),
    }
}

fn count_hidden_rows(xml: &[u8]) -> usize {
    let is_hidden = |at: &usize| {
        let before = &xml[at.saturating_sub(400)..=*at];
        let tag = memrchr(b'<', before)
            .and_then(|start| before[start + 1..].split(|&byte| byte == b' ').next());
        matches!(xml.get(at + 9), Some(b'1' | b't'))
            && tag.is_some_and(|tag| tag.rsplit(|&byte| byte == b':').next() == Some(b"row"))
    };
    memmem::find_iter(xml, b" hidden=").filter(is_hidden).count()
}
