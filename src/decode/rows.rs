//! Rows of bars to digits. This is the only file that names rxing.

use crate::Ean13;
use crate::decode::symbology::Pattern;
use rxing::common::BitArray;
use rxing::oned::{
    CodaBarReader, Code39Reader, Code93Reader, Code128Reader, EAN8Reader, EAN13Reader, ITFReader,
    OneDReader, UPCEANExtension2Support, UPCEANExtension5Support, UPCEANReader, UPCEReader,
};
use rxing::{BarcodeFormat, DecodeHints};

/// Fine enough to keep the fractions of measured widths.
const BITS_A_MODULE: f32 = 12.0;
/// rxing wants quiet zones, whether or not the print has them.
const QUIET_MODULES: f32 = 12.0;

fn bit(module: f32) -> usize {
    ((module + QUIET_MODULES).max(0.0) * BITS_A_MODULE).round() as usize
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

/// The same edges from the other end.
fn reversed(edges: &[f32]) -> Vec<f32> {
    edges.iter().rev().map(|edge| edges[edges.len() - 1] - edge).collect()
}

/// The digits of sixty edges as they were measured, whatever their check digit comes to.
pub(super) fn measured(edges: &[f32], is_backwards: bool) -> Option<[usize; 13]> {
    let row = if is_backwards { row(&reversed(edges)) } else { row(edges) }?;
    let (guard, mut text) = (EAN13Reader.find_start_guard_pattern(&row).ok()?, String::new());
    EAN13Reader.decodeMiddle(&row, &guard, &mut text).ok()?;
    let digits: [u8; 13] = text.as_bytes().try_into().ok()?;
    Some(digits.map(|digit| usize::from(digit - b'0')))
}

/// The number with these digits, if the last fits the others.
pub(super) fn checked(digits: [usize; 13]) -> Option<Ean13> {
    digits.iter().map(usize::to_string).collect::<String>().parse().ok()
}

/// Reads a pattern's clean bars, for a symbol whose own are too blurred or damaged for rxing.
pub(super) fn redrawn(pattern: Pattern) -> Option<Ean13> {
    let edges: Vec<f32> = pattern.bars().as_flattened().iter().map(|&edge| edge as f32).collect();
    checked(measured(&edges, false)?)
}

/// Whether most of some edges, in widths of the narrowest bar, are a symbol of another kind.
/// Telepen's reader is left out, since it can panic.
pub(super) fn is_other_symbology(edges: &[f32]) -> bool {
    // The points are the middles of the start and stop patterns.
    let least = 0.65 * BITS_A_MODULE * edges.last().unwrap_or(&0.0);
    let hints = DecodeHints::default();
    [row(edges), row(&reversed(edges))].iter().flatten().any(|row| {
        let results = [
            Code128Reader.decode_row(0, row, &hints),
            Code39Reader::default().decode_row(0, row, &hints),
            Code93Reader::default().decode_row(0, row, &hints),
            CodaBarReader::default().decode_row(0, row, &hints),
            ITFReader::default().decode_row(0, row, &hints),
            EAN8Reader.decode_row(0, row, &hints),
        ];
        // Only number system 0 is in use. The left half of an EAN-13 can pass for system 1.
        let upc_e =
            UPCEReader.decode_row(0, row, &hints).ok().filter(|it| it.getText().starts_with('0'));
        results.iter().flatten().chain(&upc_e).any(|result| {
            // rxing halves the place of Code 39's end.
            let scale =
                if *result.getBarcodeFormat() == BarcodeFormat::CODE_39 { 2.0 } else { 1.0 };
            matches!(result.getPoints(), [start, end, ..] if scale * end.x - start.x > least)
        })
    })
}

/// Reads the 14 edges of a two-digit add-on or the 32 of a five-digit one, testing its parity.
pub(super) fn addon(edges: &[f32]) -> Option<String> {
    let (row, digits_start) = (row(edges)?, bit(edges[3]));
    // rxing's own choice between the two never gets as far as the two-digit reader.
    let result = match edges.len() {
        14 => UPCEANExtension2Support::default().decodeRow(0, &row, &[0, digits_start as u32, 0]),
        _ => UPCEANExtension5Support.decodeRow(0, &row, &[0, digits_start]),
    };
    Some(result.ok()?.getText().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::testing::{DIGITS, edges};

    #[test]
    fn rxing_reads_uneven_edges_either_way_and_the_check_digit_is_tested() {
        let mut row = edges(Pattern::spell(DIGITS));
        row.iter_mut().enumerate().skip(1).for_each(|(i, edge)| *edge += [0.1, -0.1, 0.0][i % 3]);
        assert_eq!([measured(&row, false), measured(&reversed(&row), true)], [Some(DIGITS); 2]);
        assert_eq!(redrawn(Pattern::spell([9, 7, 9, 0, 2, 6, 0, 0, 0, 0, 4, 3, 7])), None);
    }

    #[test]
    fn code_39_is_another_symbology_and_noise_is_none() {
        let from = |widths: Vec<f32>| -> Vec<f32> {
            [0.0]
                .into_iter()
                .chain(widths)
                .scan(0.0, |at, width| {
                    *at += width;
                    Some(*at)
                })
                .collect()
        };
        let code = ["131131311", "311311113", "113311113", "131131311"].join("1");
        assert!(is_other_symbology(&from(
            code.bytes().map(|width| f32::from(width - b'0')).collect()
        )));
        assert!(!is_other_symbology(&edges(Pattern::spell(DIGITS))));
        let mut random = fastrand::Rng::with_seed(21);
        let noise =
            (0..2000).map(|_| from((0..random.usize(..90)).map(|_| 4.0 * random.f32()).collect()));
        assert!(noise.filter(|edges| is_other_symbology(edges)).count() < 4);
    }
}
