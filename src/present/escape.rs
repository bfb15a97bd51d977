//! Keeps users' text from acting as anything but text.

use std::borrow::Cow;

/// Control characters, those that reverse the direction of writing, and those that XML forbids.
fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Text on one line that is safe on a terminal: unprintable characters are spelt out, as in `\n`.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let spell =
        |c: char| if is_unprintable(c) { c.escape_default().collect() } else { String::from(c) };
    text.chars().map(spell).collect::<String>().into()
}

/// Text for storing: runs of white space and unprintable characters become single spaces.
pub(crate) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || is_unprintable(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// One CSV cell. An apostrophe goes before what a spreadsheet would take for a formula.
pub(crate) fn csv_cell(text: &str) -> Cow<'_, str> {
    let mut cell = printable(text);
    if is_formula(&cell) {
        cell = format!("'{cell}").into();
    }
    // Where the list separator is a semicolon, one in a bare cell would start a new one.
    if cell.contains([',', '"', ';']) {
        format!("\"{}\"", cell.replace('"', "\"\"")).into()
    } else {
        cell
    }
}

/// The printable text that [`csv_cell`] made a cell of.
pub(crate) fn from_csv_cell(cell: &str) -> String {
    let quoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let text = quoted.map_or(cell.into(), |text| text.replace("\"\"", "\""));
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(&text).into()
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// One line of CSV, with its line end.
pub(crate) fn csv_row(cells: &[impl AsRef<str>]) -> String {
    cells.iter().map(|cell| csv_cell(cell.as_ref())).collect::<Vec<_>>().join(",") + "\n"
}

/// The text of an XML element.
pub(crate) fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
