//! Workbooks as sheets of rows. What they would unpack to is limited before it is kept.

mod archive;
mod excel;
mod grid;
mod ods;

use super::ListError;
use super::row::Row;
use crate::input::catch_panics;
use crate::messages::{Message, message};
use quick_xml::events::BytesStart;
use std::io::Read;

const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Default)]
pub(super) struct Workbook {
    /// The visible ones.
    pub sheets: Vec<Sheet>,
    pub notes: Vec<Message>,
}

pub(super) struct Sheet {
    pub name: String,
    pub rows: Vec<Row>,
    pub hidden_columns: Vec<usize>,
}

impl Workbook {
    fn pass_over_hidden(&mut self, name: &str) {
        self.notes.push(message!("list.hidden_sheet", sheet = name));
    }

    fn note_hidden_rows(&mut self, count: usize) {
        self.notes.extend((count > 0).then(|| message!("list.hidden_rows", rows = count)));
    }
}

fn broken(error: impl ToString) -> ListError {
    message!("list.broken_workbook", detail = error.to_string()).into()
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = element.attributes();
    let found =
        all.with_checks(false).flatten().find(|one| one.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into())
}

pub(super) fn is_workbook(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..])
}

pub(super) fn read(reader: impl Read) -> Result<Workbook, ListError> {
    let mut bytes = Vec::new();
    if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(message!("list.too_large").into());
    }
    let read = || {
        if !bytes.starts_with(b"PK") {
            return excel::read_xls(&bytes);
        }
        match archive::survey(&bytes)? {
            archive::Content::Ods(xml) => ods::read(&xml),
            archive::Content::Xlsx(facts) => excel::read_xlsx(&bytes, &facts),
            archive::Content::Xlsb => excel::read_xlsb(&bytes),
        }
    };
    catch_panics(read).map_err(broken)?
}
