//! OpenDocument spreadsheets. calamine fills in every repeated cell before any limit can hold,
//! and does not tell of merged cells or hidden rows.

use super::grid::Grid;
use super::{Workbook, attribute, broken};
use crate::lists::ListError;
use crate::lists::row::Cell;
use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashSet;

fn count(element: &BytesStart<'_>, name: &str) -> u64 {
    attribute(element, name).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1).into()
}

fn is_hidden(element: &BytesStart<'_>) -> bool {
    attribute(element, "visibility").is_some_and(|how| how != "visible")
}

/// Where the reading of a sheet has got to.
#[derive(Default)]
struct Place {
    row: u64,
    column: u64,
    /// How often this row stands.
    repeats: u64,
    is_hidden: bool,
    /// The first and last row, and the column, of each merged cell.
    merged: Vec<([u64; 2], usize)>,
}

pub(super) fn read(xml: &[u8]) -> Result<Workbook, ListError> {
    let mut reader = Reader::from_str(str::from_utf8(xml).map_err(broken)?);
    reader.config_mut().expand_empty_elements = true;
    let (mut workbook, mut grid, mut place) =
        (Workbook::default(), Grid::default(), Place::default());
    let (mut name, mut style, mut hidden_styles, mut hidden_rows) =
        (String::new(), None, HashSet::new(), 0);
    let mut struck_styles = HashSet::new();
    loop {
        match reader.read_event().map_err(broken)? {
            Event::Start(element) => match element.local_name().as_ref() {
                "style" => style = attribute(&element, "name"),
                "table-properties"
                    if attribute(&element, "display").as_deref() == Some("false") =>
                {
                    hidden_styles.insert(style.take());
                }
                "text-properties"
                    if attribute(&element, "text-line-through-style")
                        .is_some_and(|how| how != "none") =>
                {
                    struck_styles.extend(style.take());
                }
                "table-column" => {
                    let first = place.column;
                    place.column += count(&element, "number-columns-repeated");
                    if is_hidden(&element) {
                        grid.hide(first as usize..place.column as usize);
                    }
                }
                "table" => {
                    (name, place) =
                        (attribute(&element, "name").unwrap_or_default(), Place::default());
                    if hidden_styles.contains(&attribute(&element, "style-name")) {
                        workbook.pass_over_hidden(&name);
                        reader.read_to_end(element.name()).map_err(broken)?;
                    }
                }
                "table-row" => {
                    (place.column, place.repeats) = (0, count(&element, "number-rows-repeated"));
                    place.is_hidden = is_hidden(&element);
                }
                "table-cell" => {
                    let cell = read_cell(&mut reader, &element)?;
                    if !cell.is_empty() && std::mem::take(&mut place.is_hidden) {
                        hidden_rows += place.repeats as usize;
                    }
                    let column = place.column as usize;
                    place.put(&mut grid, &element, &cell)?;
                    if attribute(&element, "style-name")
                        .is_some_and(|own| struck_styles.contains(&own))
                    {
                        grid.strike(place.row, column);
                    }
                }
                "covered-table-cell" => {
                    place.column += count(&element, "number-columns-repeated");
                    reader.read_to_end(element.name()).map_err(broken)?;
                }
                _ => {}
            },
            Event::End(element) if element.local_name().as_ref() == "table-row" => {
                place.row += place.repeats
            }
            Event::End(element) if element.local_name().as_ref() == "table" => {
                place.merged.drain(..).try_for_each(|(rows, column)| grid.merge(rows, column))?;
                workbook.sheets.push(grid.take(std::mem::take(&mut name)));
            }
            Event::Eof => break,
            _ => {}
        }
    }
    workbook.note_hidden_rows(hidden_rows);
    Ok(workbook)
}

impl Place {
    fn put(
        &mut self,
        grid: &mut Grid,
        element: &BytesStart<'_>,
        cell: &Cell,
    ) -> Result<(), ListError> {
        let columns = self.column..self.column + count(element, "number-columns-repeated");
        self.column = columns.end;
        if cell.is_empty() || columns.is_empty() {
            return Ok(());
        }
        grid.check_room(cell, (columns.end - columns.start).saturating_mul(self.repeats))?;
        for row in self.row..self.row + self.repeats {
            columns.clone().try_for_each(|column| grid.put(row, column as usize, cell.clone()))?;
        }
        if let span @ 2.. = count(element, "number-rows-spanned") {
            self.merged.push(([self.row, self.row + span - 1], columns.start as usize));
        }
        Ok(())
    }
}

/// Comments and drawings hang on a cell or in its paragraphs, and have text of their own.
fn is_beside_text(name: &str, depth: usize) -> bool {
    matches!(name, "annotation" | "frame") || depth == 0 && !matches!(name, "p" | "h" | "list")
}

/// Reads on to the cell's end.
fn read_cell(reader: &mut Reader<&[u8]>, element: &BytesStart<'_>) -> Result<Cell, ListError> {
    let (mut text, mut depth, mut has_paragraph) = (String::new(), 0_usize, false);
    loop {
        match reader.read_event().map_err(broken)? {
            Event::Start(inner) if is_beside_text(inner.local_name().as_ref(), depth) => {
                reader.read_to_end(inner.name()).map_err(broken)?;
            }
            Event::Start(inner) => {
                let name = inner.local_name();
                has_paragraph |= name.as_ref() == "p";
                text.extend(
                    matches!(name.as_ref(), "p" | "s" | "tab" | "line-break").then_some(' '),
                );
                depth += 1;
            }
            Event::Text(part) => text.push_str(&part),
            Event::CData(part) => text.push_str(&part),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(broken)? {
                Some(character) => text.push(character),
                None => text.push_str(resolve_predefined_entity(&entity).unwrap_or("?")),
            },
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) => break,
            Event::Eof => return Err(broken("it ends within a cell")),
            _ => {}
        }
    }
    let stored = |name| attribute(element, name);
    Ok(match stored("value").and_then(|value| value.parse().ok()) {
        // An error such as #N/A keeps a value beside it.
        Some(_) if text.trim_start().starts_with('#') => Cell::of(&text),
        Some(number) => Cell::Number(number),
        None if !has_paragraph && stored("formula").is_some() && stored("value-type").is_none() => {
            Cell::Uncomputed
        }
        None => Cell::of(
            &stored("date-value")
                .or(stored("string-value").filter(|text| !text.is_empty()))
                .unwrap_or(text),
        ),
    })
}
