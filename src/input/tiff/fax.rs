//! A strip or tile in one of the fax codings, from its run lengths straight into the page.

use super::compression::too_few_rows;
use super::description::{Description, Model};
use crate::colour::Layout;
use crate::input::bits;
use crate::input::error::Fault;
use crate::input::page::Page;
use hayro_ccitt::{DecodeSettings, EncodingMode};

/// Draws the `index`th chunk, and gives why any of its rows had to be made up.
pub(super) fn draw(
    image: &Description,
    index: usize,
    stored: &[u8],
    page: &mut Page,
) -> Option<Fault> {
    let [x, y, columns, rows] = image.chunk_area(index);
    let settings = DecodeSettings {
        columns: image.chunk_size[0] as u32,
        rows: rows as u32,
        end_of_block: image.compression == 4,
        end_of_line: image.compression == 3,
        rows_are_byte_aligned: image.compression == 2,
        encoding: match image.compression {
            4 => EncodingMode::Group4,
            3 if image.fax_2d => EncodingMode::Group3_2D,
            _ => EncodingMode::Group3_1D,
        },
        strict: false,
    };
    let mut greys = [255, 0];
    match &image.model {
        Model::Grey { white_is_zero: false } => greys.reverse(),
        Model::Palette(colours) => {
            page.converter.convert(Layout::Rgb, colours[..2].as_flattened(), &mut greys)
        }
        _ => {}
    }
    let stride = page.width * image.pixel_shape[1];
    let lines = page.pixels_mut().chunks_exact_mut(stride).skip(y).take(rows);
    let mut lines = lines.map(|line| &mut line[x..x + columns]);
    let filled = bits::fax(stored, settings, greys, &mut lines);
    lines.for_each(|line| line.fill(greys[0]));
    // Scanners miscount by a row, which loses nothing.
    (filled == 0 || filled + 1 < rows).then(too_few_rows)
}
