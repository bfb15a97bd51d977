//! Excel's three formats.

use super::archive::Facts;
use super::grid::Grid;
use super::{Workbook, broken};
use crate::lists::ListError;
use crate::lists::row::Cell;
use calamine::{
    Data, Dimensions, Font, Reader, SheetType, SheetVisible, Style, Xls, XlsOptions, Xlsb, Xlsx,
};
use std::io::Cursor;

/// The parser fills the whole rectangle around an old workbook's cells.
const MAX_XLS_CELLS: usize = 4_000_000;

fn cell(value: &Data) -> Cell {
    match value {
        Data::Int(number) => Cell::Number(*number as f64),
        Data::Float(number) => Cell::Number(*number),
        Data::DateTime(time) => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            Cell::Text(format!("{year}-{month:02}-{day:02}"))
        }
        other => Cell::of(&other.to_string()),
    }
}

/// `fill` puts one sheet's cells into the grid, and gives its merged ones.
fn read<'a, R: Reader<Cursor<&'a [u8]>>>(
    mut source: R,
    fill: impl Fn(&mut R, &str, &mut Grid) -> Result<Vec<Dimensions>, ListError>,
) -> Result<Workbook, ListError> {
    let (mut workbook, mut grid, sheets) =
        (Workbook::default(), Grid::default(), source.sheets_metadata().to_vec());
    for sheet in sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        if sheet.visible != SheetVisible::Visible {
            workbook.pass_over_hidden(&sheet.name);
            continue;
        }
        for Dimensions { start, end } in fill(&mut source, &sheet.name, &mut grid)? {
            grid.merge([start.0.into(), end.0.into()], start.1 as usize)?;
        }
        workbook.sheets.push(grid.take(sheet.name));
    }
    Ok(workbook)
}

pub(super) fn read_xlsx(bytes: &[u8], facts: &Facts) -> Result<Workbook, ListError> {
    let mut workbook =
        read(Xlsx::new(Cursor::new(bytes)).map_err(broken)?, |source, name, grid| {
            let mut cells = source.worksheet_cells_reader(name).map_err(broken)?;
            while let Some(next) = cells.next_cell_with_formula_metadata().map_err(broken)? {
                let value = match next.value.into() {
                    Data::Empty if next.formula.is_some() => Cell::Uncomputed,
                    Data::Float(0.0) if next.formula.is_some() && facts.is_uncomputed => {
                        Cell::Uncomputed
                    }
                    value => cell(&value),
                };
                grid.put(next.pos.0.into(), next.pos.1 as usize, value)?;
            }
            let is_struck =
                |style: &Style| style.font.as_ref().is_some_and(Font::has_strikethrough);
            let struck: Vec<bool> = cells.styles().iter().map(is_struck).collect();
            drop(cells);
            if struck.contains(&true) {
                let mut cells = source.worksheet_cells_reader(name).map_err(broken)?;
                while let Some((row, column, style)) = cells.next_style_id().map_err(broken)? {
                    if struck[style] {
                        grid.strike(row.into(), column as usize);
                    }
                }
            }
            facts.hidden_columns(name).iter().for_each(|columns| grid.hide(columns.clone()));
            source.merge_cells_by_sheet_name(name).map_err(broken)
        })?;
    workbook.note_hidden_rows(facts.hidden_rows);
    Ok(workbook)
}

pub(super) fn read_xlsb(bytes: &[u8]) -> Result<Workbook, ListError> {
    read(Xlsb::new(Cursor::new(bytes)).map_err(broken)?, |source, name, grid| {
        let mut cells = source.worksheet_cells_reader(name).map_err(broken)?;
        while let Some(next) = cells.next_cell().map_err(broken)? {
            let (row, column) = next.get_position();
            grid.put(row.into(), column as usize, cell(&next.get_value().clone().into()))?;
        }
        Ok(Vec::new())
    })
}

pub(super) fn read_xls(bytes: &[u8]) -> Result<Workbook, ListError> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_XLS_CELLS;
    read(
        Xls::new_with_options(Cursor::new(bytes), options).map_err(broken)?,
        |source, name, grid| {
            let range = source.worksheet_range(name).map_err(broken)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                grid.put(u64::from(top) + row as u64, left as usize + column, cell(value))?;
            }
            // A program that does not calculate leaves every formula with an empty text.
            let formulas = source.worksheet_formula(name).map_err(broken)?;
            let (top, left) = formulas.start().unwrap_or_default();
            let places =
                || formulas.used_cells().map(|(y, x, _)| (top + y as u32, left + x as u32));
            if places().all(|place| range.get_value(place).is_none_or(|it| cell(it).is_empty())) {
                places().try_for_each(|(y, x)| grid.put(y.into(), x as usize, Cell::Uncomputed))?;
            }
            source.merge_cells_by_sheet_name(name).map_err(broken)
        },
    )
}
