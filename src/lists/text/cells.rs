//! Lines to rows of cells. Unlike a strict CSV reader, this does not let one unclosed quote
//! swallow the rest of the file.

use super::lines::{Line, Lines};
use crate::lists::ListError;
use crate::lists::row::{Cell, Row, trim};
use std::io::Read;

/// A quoted cell may run over this many lines.
const MAX_CELL_LINES: usize = 40;

/// The cells of some text, or `None` if a quote is still open at its end.
pub(super) fn split(text: &str, delimiter: char) -> Option<Vec<Cell>> {
    // A quote that is a whole cell is a ditto mark, and opens nothing.
    if text.split(delimiter).all(|cell| !cell.contains('"') || trim(cell) == "\"") {
        return Some(text.split(delimiter).map(Cell::of).collect());
    }
    let (mut cells, mut rest) = (Vec::new(), text);
    loop {
        let mut cell = String::new();
        if let Some(mut quoted) = rest.trim_start_matches([' ', '\u{FEFF}']).strip_prefix('"') {
            loop {
                let (inside, after) = quoted.split_once('"')?;
                cell.push_str(inside);
                rest = after;
                let Some(more) = after.strip_prefix('"') else { break };
                cell.push('"');
                quoted = more;
            }
        }
        let (bare, after) =
            rest.split_once(delimiter).map_or((rest, None), |(bare, after)| (bare, Some(after)));
        // A quote that closes in the middle of a cell was opened by mistake, lines before.
        if cell.contains('\n') && !trim(bare).is_empty() {
            return None;
        }
        cells.push(if cell.is_empty() { Cell::of(bare) } else { Cell::of(&(cell + bare)) });
        let Some(after) = after else { return Some(cells) };
        rest = after;
    }
}

/// The next row. Without a delimiter, each line is one cell.
pub(super) fn read<R: Read>(
    lines: &mut Lines<R>,
    delimiter: Option<char>,
) -> Result<Option<Row>, ListError> {
    let Some(Line { line, text }) = lines.next()? else { return Ok(None) };
    let Some(delimiter) = delimiter else {
        let cell = trim(&text);
        let cell =
            cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, trim);
        return Ok(Some(Row::new(
            line,
            vec![Cell::Text(if cell.len() == text.len() { text } else { cell.into() })],
        )));
    };
    if let Some(cells) = split(&text, delimiter) {
        return Ok(Some(Row::new(line, cells)));
    }
    let (mut joined, mut taken) = (text.clone(), Vec::new());
    while taken.len() < MAX_CELL_LINES
        && let Some(next) = lines.next()?
    {
        joined.extend(["\n", &next.text]);
        let may_close = next.text.contains('"');
        taken.push(next);
        if may_close && let Some(cells) = split(&joined, delimiter) {
            return Ok(Some(Row::new(line, cells)));
        }
    }
    lines.unread(taken.into_iter());
    Ok(Some(Row::new(line, text.split(delimiter).map(Cell::of).collect())))
}
