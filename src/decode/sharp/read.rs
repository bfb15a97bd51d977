//! Rows of bars to digits. This is the only file that names rxing.

use crate::Ean13;
use crate::decode::symbology::Pattern;
use rxing::DecodeHints;
use rxing::common::BitArray;
use rxing::oned::{EAN13Reader, OneDReader, UPCEANExtension2Support, UPCEANExtension5Support};

/// Fine enough to keep the fractions of measured widths.
const BITS_A_MODULE: f32 = 12.0;
/// rxing wants quiet zones, whether or not the print has them.
const QUIET_MODULES: f32 = 10.0;

fn bit(module: f32) -> usize {
    ((module + QUIET_MODULES) * BITS_A_MODULE).round() as usize
}

/// Draws the bars between pairs of `edges`, given in modules from the first.
fn row(edges: &[f32]) -> Option<BitArray> {
    let mut row = BitArray::with_size(bit(edges.last()? + QUIET_MODULES));
    for &[start, end] in edges.as_chunks().0 {
        // rxing's `setRange` overflows at a word's end, which panics in a debug build.
        (bit(start)..bit(end).min(row.get_size())).for_each(|at| row.set(at));
    }
    Some(row)
}

/// Reads a pattern's clean bars, testing its parity and check digit.
pub(in crate::decode) fn pattern(pattern: Pattern) -> Option<Ean13> {
    let edges: Vec<f32> = pattern.bars().as_flattened().iter().map(|&edge| edge as f32).collect();
    let result = EAN13Reader.decode_row(0, &row(&edges)?, &DecodeHints::default()).ok()?;
    result.getText().parse().ok()
}

/// Reads the 14 edges of a two-digit add-on or the 32 of a five-digit one, testing its parity.
pub(in crate::decode) fn addon(edges: &[f32]) -> Option<String> {
    let (row, digits_start) = (row(edges)?, bit(edges[3]));
    // rxing's own choice between the two never gets as far as the two-digit reader.
    let result = match edges.len() {
        14 => UPCEANExtension2Support::default().decodeRow(0, &row, &[0, digits_start as u32, 0]),
        _ => UPCEANExtension5Support.decodeRow(0, &row, &[0, digits_start]),
    };
    Some(result.ok()?.getText().to_owned())
}
