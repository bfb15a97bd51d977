//! Plain lists and CSV files as rows. They are read as they come, so memory stays flat.

mod cells;
mod lines;

use super::numbers::{is_ismn_like, is_rounded, valid};
use super::row::{Cell, Row};
use super::{ListError, header, typed};
use crate::messages::message;
use crate::number::find;
use lines::{Line, Lines};
use std::io::Read;

const SAMPLE_LINES: usize = 500;
const SAMPLE_BYTES: usize = 4 << 20;
/// In order of preference: a comma is the likeliest to be mere punctuation.
const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

pub(super) struct Text<'a> {
    lines: Lines<Box<dyn Read + 'a>>,
    /// None for a plain list.
    pub delimiter: Option<char>,
    /// Whether each line is a number, so that there is no need to read ahead. A hand scanner's
    /// next may be long in coming.
    pub is_bare: bool,
}

impl<'a> Text<'a> {
    /// With `has_columns`, the user has named one.
    pub fn open(
        reader: Box<dyn Read + 'a>,
        has_columns: bool,
        is_typed: bool,
    ) -> Result<Self, ListError> {
        let mut text =
            Self { lines: Lines::new(reader)?, delimiter: None, is_bare: is_typed && !has_columns };
        let (mut sample, mut bytes) = (Vec::new(), 0);
        while !text.is_bare
            && sample.len() < SAMPLE_LINES
            && bytes < SAMPLE_BYTES
            && let Some(line) = text.lines.next()?
        {
            bytes += line.text.len() + 1;
            if sample.is_empty() {
                refuse_other_formats(&line.text)?;
                text.is_bare =
                    !has_columns && !line.text.contains(DELIMITERS) && is_ismn_like(&line.text);
            }
            sample.extend((!line.text.trim().is_empty()).then_some(line));
        }
        // Excel's way of naming the delimiter.
        let declared = sample
            .first()
            .and_then(|line| line.text.trim_matches('"').strip_prefix("sep=")?.chars().next());
        text.delimiter = declared.or_else(|| {
            guess_delimiter(&sample)
                .filter(|&delimiter| has_columns || !is_prose(&sample, delimiter))
        });
        text.lines.unread(sample.into_iter().skip(usize::from(declared.is_some())));
        Ok(text)
    }

    pub fn next(&mut self) -> Result<Option<Row>, ListError> {
        cells::read(&mut self.lines, self.delimiter)
    }

    pub fn has_guessed_letters(&self) -> bool {
        self.lines.has_guessed_letters
    }

    pub fn is_drained(&self) -> bool {
        self.lines.is_drained()
    }
}

/// Shops and accounting programs give some of these the ending `.xls`.
fn refuse_other_formats(first_line: &str) -> Result<(), ListError> {
    let start: String =
        first_line.trim_start().chars().take(400).collect::<String>().to_lowercase();
    let starts = |keys: &[&str]| keys.iter().any(|key| start.starts_with(key));
    let is_html =
        ["<html", "<!doctype html", "<table", "<meta", "<div", "<style", "<body", "<head"];
    let refusal = match start.as_bytes() {
        _ if starts(&["mime-version:", "from: <saved by"]) => message!("list.is_mhtml"),
        [b'<', ..] if is_html.iter().any(|tag| start.contains(tag)) => message!("list.is_html"),
        [b'<', b'?' | b'!' | b'a'..=b'z', ..] => message!("list.is_xml"),
        _ if starts(&["{\\rtf"]) => message!("list.is_rtf"),
        _ if starts(&["{\"", "[{", "[ {", "{ \""]) || start == "{" => message!("list.is_json"),
        // MARC ends each field with this character.
        _ if first_line.contains('\u{1E}') => message!("list.is_marc"),
        _ => return Ok(()),
    };
    Err(refusal.into())
}

fn split(line: &Line, delimiter: char) -> Vec<Cell> {
    let closed = || cells::split(&format!("{}\"", line.text), delimiter);
    cells::split(&line.text, delimiter).or_else(closed).unwrap_or_default()
}

/// Whether the delimiter is mere punctuation: no row names columns, and the ISMNs stand in several,
/// or among other words.
fn is_prose(sample: &[Line], delimiter: char) -> bool {
    let rows: Vec<Vec<Cell>> = sample.iter().map(|line| split(line, delimiter)).collect();
    let places = |row: &Vec<Cell>| -> Vec<usize> {
        (0..row.len()).filter(|&column| find::has_any(&row[column].text())).collect()
    };
    let (above, below) =
        rows.split_at(rows.iter().take_while(|row| places(row).is_empty()).count());
    let numbered = || below.iter().filter(|row| !places(row).is_empty());
    // A sentence with commas is no header, unless the lines under it have as many.
    let is_header = |row: &Vec<Cell>| {
        let alike = numbered().filter(|other| other.len() == row.len()).count();
        let is_named = row.iter().any(|cell| header::is_name_of_numbers(&cell.text()));
        row.len() > 1 && (delimiter != ',' || is_named || 4 * alike >= 3 * numbered().count())
    };
    let all: Vec<usize> = rows.iter().flat_map(places).collect();
    let has_words = |row: &&Vec<Cell>| !typed::words(&row[places(row)[0]].text()).is_empty();
    let is_among_words =
        delimiter == ',' && 2 * numbered().filter(has_words).count() > numbered().count();
    !above.iter().any(is_header) && (is_among_words || all.iter().any(|place| *place != all[0]))
}

/// Of the delimiters that split most lines with a number, the one that gives most lines one width.
fn guess_delimiter(sample: &[Line]) -> Option<char> {
    let has_number = |line: &&Line| {
        find::has_any(&line.text) || line.text.split(DELIMITERS).any(|part| valid(part).is_some())
    };
    let mut telling: Vec<&Line> = sample.iter().filter(has_number).collect();
    if telling.is_empty() {
        telling = sample.iter().filter(|line| line.text.contains(char::is_numeric)).collect();
    }
    let support = |delimiter: char| {
        let width = |line: &Line| match delimiter == ',' && is_rounded(&line.text) {
            true => 1,
            false => split(line, delimiter).len(),
        };
        let mut widths: Vec<usize> = sample.iter().map(width).filter(|&width| width > 1).collect();
        widths.sort_unstable();
        let most_alike = widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max()?;
        let split_lines = telling.iter().filter(|line| width(line) > 1).count();
        (telling.is_empty() || 2 * split_lines > telling.len()).then_some((most_alike, delimiter))
    };
    let supported = DELIMITERS.into_iter().rev().filter_map(support);
    supported.max_by_key(|(most_alike, _)| *most_alike).map(|(_, delimiter)| delimiter)
}
