//! Workbooks, rewritten as text so that one reader serves every list.

use super::ListError;
use crate::input::catch_panics;
use crate::number::find;
use calamine::{Data, Reader, Sheets};
use std::io::{BufRead, BufReader, Cursor, Read};

const MAX_FILE_BYTES: u64 = 32 << 20;
const MAX_TEXT_BYTES: usize = 128 << 20;

/// A list as text, with the name of its sheet if it is one of several.
pub(crate) struct Sheet<'a> {
    pub name: Option<String>,
    pub text: Box<dyn Read + 'a>,
}

/// A workbook's sheets that hold ISMNs, or its first if none does. Anything else is given as it is.
pub(crate) fn sheets<'a>(reader: impl Read + 'a) -> Result<Vec<Sheet<'a>>, ListError> {
    let mut reader = BufReader::with_capacity(1 << 16, reader);
    if !matches!(reader.fill_buf()?, [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..]) {
        return Ok(vec![Sheet { name: None, text: Box::new(reader) }]);
    }
    let mut bytes = Vec::new();
    if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(ListError::Workbook(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
    }
    let mut all = catch_panics(|| read(&bytes)).flatten().map_err(ListError::Workbook)?;
    match all.iter().any(|(_, text)| find::has_any(text)) {
        true => all.retain(|(_, text)| find::has_any(text)),
        false => all.truncate(1),
    }
    let is_several = all.len() > 1;
    let sheet = |(name, text): (String, String)| Sheet {
        name: is_several.then_some(name),
        text: Box::new(Cursor::new(text)),
    };
    Ok(all.into_iter().map(sheet).collect())
}

fn read(bytes: &[u8]) -> Result<Vec<(String, String)>, String> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|error| error.to_string())?;
    let (mut sheets, mut room) = (Vec::new(), MAX_TEXT_BYTES);
    for sheet in workbook
        .sheets_metadata()
        .to_vec()
        .into_iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet)
    {
        let mut table = Table { text: String::new(), place: (0, 0), room };
        if let Sheets::Xlsx(workbook) = &mut workbook {
            // Cell by cell, since one stray cell in a far corner would make a vast range.
            let mut cells =
                workbook.worksheet_cells_reader(&sheet.name).map_err(|error| error.to_string())?;
            while let Some(cell) = cells.next_cell().map_err(|error| error.to_string())? {
                table.put(cell.get_position(), &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(&sheet.name).map_err(|error| error.to_string())?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, value)| {
                table.put((top + row as u32, left + column as u32), value)
            })?;
        }
        room = room.saturating_sub(table.text.len());
        sheets.push((sheet.name, table.text));
    }
    Ok(sheets)
}

/// Cells between tabs, each row on the line of its own number.
struct Table {
    text: String,
    place: (u32, u32),
    room: usize,
}

impl Table {
    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), String> {
        let cell = value.to_string().replace(|c: char| c.is_control(), " ").replace('"', "\"\"");
        if cell.trim().is_empty() {
            return Ok(());
        }
        let (rows, from) =
            if row > self.place.0 { (row - self.place.0, 0) } else { (0, self.place.1) };
        let tabs = column.saturating_sub(from).max(u32::from(rows == 0 && !self.text.is_empty()));
        if self.text.len() + rows as usize + tabs as usize + cell.len() > self.room {
            return Err(format!("it holds more than {} MiB of text", MAX_TEXT_BYTES >> 20));
        }
        self.text.extend([
            "\n".repeat(rows as usize),
            "\t".repeat(tabs as usize),
            format!("\"{cell}\""),
        ]);
        self.place = (row, column);
        Ok(())
    }
}
