//! Finds a list's delimiter, its header and its ISMN column from its first lines.

use super::lines::Lines;
use super::rows::{self, Row};
use super::{Item, ListError};
use crate::number::find;
use crate::{ErrorKind, Ismn};
use std::io::Read;

const SAMPLE_LINES: usize = 500;
const SAMPLE_BYTES: usize = 4 << 20;
/// In order of preference: a comma is the likeliest to be mere punctuation.
const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

#[derive(Default)]
pub(super) struct Layout {
    /// None for a plain list.
    pub delimiter: Option<char>,
    pub column: usize,
    /// The column's name, which comes again where files were joined.
    pub header: Option<String>,
    /// The names of all the columns, if a row gives them.
    pub names: Vec<String>,
    /// Whether the user chose the column.
    pub is_chosen: bool,
}

/// Whether a cell is an ISMN, or a mistyped one.
fn is_ismn_like(cell: &str) -> bool {
    let digits: String = cell.chars().filter(char::is_ascii_digit).collect();
    let after_label = cell.trim_start_matches("ISMN").trim_start_matches([' ', ':']);
    let old_form = after_label.strip_prefix(['M', 'm']).is_some_and(|rest| {
        digits.len() >= 6
            && rest.trim_start_matches(['-', ' ']).starts_with(|c: char| c.is_ascii_digit())
    });
    cell.parse::<Ismn>().is_ok()
        || old_form
        || find::has_any(cell)
        || (digits.starts_with("979") && digits.len() >= 6)
}

/// Whether a cell is meant as a number, however wrong, and so is no heading.
pub(super) fn is_number_like(cell: &str) -> bool {
    let (digits, letters) =
        (cell.matches(char::is_numeric).count(), cell.matches(char::is_alphabetic).count());
    let is_foreign = || {
        cell.parse::<Ismn>()
            .is_err_and(|error| matches!(error.kind(), ErrorKind::Isbn | ErrorKind::Prefix))
    };
    is_ismn_like(cell) || is_foreign() || digits > 2 * letters
}

/// Reads ahead, and leaves `lines` at the first row of data. Also gives the lines above that.
pub(super) fn detect<R: Read>(
    lines: &mut Lines<R>,
    wanted: Option<&str>,
) -> Result<(Layout, Vec<Item>), ListError> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    while sample.len() < SAMPLE_LINES
        && bytes < SAMPLE_BYTES
        && let Some(line) = lines.next()?
    {
        // A bare number on the first line settles it, and a hand scanner's next may be long in coming.
        let is_plain = sample.is_empty()
            && wanted.is_none()
            && !line.text.contains(DELIMITERS)
            && is_ismn_like(&line.text);
        bytes += line.text.len();
        sample.extend((!line.text.trim().is_empty()).then_some(line));
        if is_plain {
            break;
        }
    }
    // Excel's way of naming the delimiter.
    let declared = sample
        .first()
        .and_then(|line| line.text.trim_matches('"').strip_prefix("sep=")?.chars().next());
    let delimiter = declared.or_else(|| {
        guess_delimiter(&sample)
            .filter(|&delimiter| wanted.is_some() || !is_prose(&sample, delimiter))
    });
    sample.drain(..usize::from(declared.is_some()));
    let rows: Vec<Row> =
        sample.iter().map(|line| row_of(line, delimiter)).filter(|row| !row.is_blank()).collect();
    let (column, header) = choose_column(&rows, wanted)?;
    let cell = |row: &Row| row.cells.get(column).cloned().unwrap_or_default();
    let first_data = match header {
        Some(header) => header.line + 1,
        None => {
            let has_stray =
                |row: &Row| wanted.is_none() && row.cells.iter().any(|cell| find::has_any(cell));
            rows.iter()
                .find(|row| is_number_like(&cell(row)) || has_stray(row))
                .map_or(0, |row| row.line)
        }
    };
    let names = rows
        .iter()
        .rfind(|row| row.line < first_data)
        .map(|row| row.cells.clone())
        .unwrap_or_default();
    let data = sample.split_off(sample.partition_point(|line| line.line < first_data));
    lines.unread(data.into_iter());
    sample.retain(|line| header.is_none_or(|header| header.line != line.line));
    Ok((
        Layout { delimiter, column, header: header.map(cell), names, is_chosen: wanted.is_some() },
        sample,
    ))
}

fn row_of(line: &Item, delimiter: Option<char>) -> Row {
    let cells = match delimiter {
        Some(delimiter) => rows::split(&line.text, delimiter)
            .or_else(|| rows::split(&format!("{}\"", line.text), delimiter)),
        None => Some(vec![line.text.trim().trim_matches('"').into()]),
    };
    Row { line: line.line, cells: cells.unwrap_or_default() }
}

/// Whether the delimiter is mere punctuation: no row names columns, and ISMNs stand in several.
fn is_prose(sample: &[Item], delimiter: char) -> bool {
    let rows: Vec<Row> = sample.iter().map(|line| row_of(line, Some(delimiter))).collect();
    let places = |row: &Row| {
        (0..row.cells.len()).filter(|&i| find::has_any(&row.cells[i])).collect::<Vec<_>>()
    };
    let has_header =
        rows.iter().take_while(|row| places(row).is_empty()).any(|row| row.cells.len() > 1);
    let all: Vec<usize> = rows.iter().flat_map(places).collect();
    !has_header && all.iter().any(|place| *place != all[0])
}

/// The delimiter that splits most lines into the same number of cells, if one does.
fn guess_delimiter(sample: &[Item]) -> Option<char> {
    let is_decimal = |text: &str| {
        text.parse::<Ismn>().is_err_and(|error| error.kind() == ErrorKind::ScientificNotation)
    };
    let support = |delimiter: char| {
        let lines = sample.iter().filter(|line| delimiter != ',' || !is_decimal(&line.text));
        let mut widths: Vec<usize> = lines
            .map(|line| row_of(line, Some(delimiter)).cells.len())
            .filter(|&w| w > 1)
            .collect();
        widths.sort_unstable();
        let most_alike = widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max().unwrap_or(0);
        let with_numbers =
            sample.iter().filter(|line| line.text.contains(char::is_numeric)).count();
        (widths.len() * 2 > with_numbers).then_some((most_alike, delimiter))
    };
    DELIMITERS
        .into_iter()
        .rev()
        .filter_map(support)
        .max_by_key(|(most_alike, _)| *most_alike)
        .map(|best| best.1)
}

/// The column to check, and the header row if one names it.
fn choose_column<'a>(
    rows: &'a [Row],
    wanted: Option<&str>,
) -> Result<(usize, Option<&'a Row>), ListError> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(1);
    let above = &rows[..rows
        .iter()
        .position(|row| row.cells.iter().any(|cell| is_ismn_like(cell)))
        .unwrap_or(rows.len())];
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let matching = |row: &Row, test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..row.cells.len()).filter(|&i| test(&row.cells[i].to_lowercase())).collect()
    };
    // A title can mention ISMNs too, but a header fills more cells and stands lower.
    let header_with = |test: &dyn Fn(&str) -> bool| {
        above.iter().filter(|row| !matching(row, test).is_empty()).max_by_key(|row| filled(row))
    };
    let fail = |problem: String| {
        let row = above.iter().rev().max_by_key(|row| filled(row)).or(rows.first());
        let names = row.iter().flat_map(|row| &row.cells).take(20).enumerate();
        let names: Vec<String> = names
            .map(|(i, name)| format!("{} {:?}", i + 1, name.chars().take(30).collect::<String>()))
            .collect();
        Err(ListError::Column { problem, columns: names.join(", ") })
    };
    if let Some(wanted) = wanted {
        let is_wanted = |name: &str| name == wanted.trim().to_lowercase();
        return match (header_with(&is_wanted), wanted.parse::<usize>()) {
            (Some(header), _) => match matching(header, &is_wanted)[..] {
                [column] => Ok((column, Some(header))),
                _ => fail(format!("several columns are called {wanted:?}")),
            },
            (None, Ok(number @ 1..)) if number <= width => Ok((number - 1, None)),
            _ => fail(format!("no column is called {wanted:?}")),
        };
    }
    let names_ismn = |name: &str| name.contains("ismn");
    let header = header_with(&names_ismn).filter(|row| width == 1 || filled(row) > 1);
    let holds_ismns = |column: &usize| {
        rows.iter().any(|row| row.cells.get(*column).is_some_and(|cell| is_ismn_like(cell)))
    };
    let mut columns =
        header.map_or_else(|| (0..width).collect(), |header| matching(header, &names_ismn));
    if columns.len() > 1 {
        columns.retain(holds_ismns);
    }
    match columns[..] {
        [column] => Ok((column, header)),
        [] => fail("no column seems to hold ISMNs".into()),
        _ => fail("several columns hold ISMNs".into()),
    }
}
