//! Finds the guards and digit cells of an EAN-13 among a line's edges, whatever the digits are.

use crate::decode::symbology::{DIGIT_MODULES, EDGES};

/// A half runs from a side guard's first edge to the centre guard's last.
pub(super) const HALF_EDGES: usize = 33;
pub(super) const HALF_MODULES: f32 = 50.0;

/// A guard's bar and space together may be this many modules off their true width. Ink spread does
/// not change that sum.
const GUARD_ERROR: f32 = 0.95;
/// The largest ratio between neighbouring digits' widths, with room for creases and coarse dots.
const DIGIT_RATIO: f32 = 1.4;
/// A half is worth a closer look only with a quiet zone of this many modules.
const QUIET: f32 = 2.5;

/// Whether a side guard, six digits and a centre guard follow from `edge(0)`, in either direction.
fn is_half(edge: impl Fn(usize) -> f32) -> bool {
    let width = |digit: usize| (edge(7 + 4 * digit) - edge(3 + 4 * digit)).abs();
    let is_guard = |first: usize, digit: usize| {
        let pitch = (edge(first + 2) - edge(first)).abs() * DIGIT_MODULES as f32 / width(digit);
        (pitch - 2.0).abs() < GUARD_ERROR
    };
    let is_even = |digit: usize| {
        let (a, b) = (width(digit), width(digit + 1));
        a.max(b) < DIGIT_RATIO * a.min(b)
    };
    is_guard(0, 0)
        && is_guard(1, 0)
        && (0..5).all(is_even)
        && (27..31).all(|first| is_guard(first, 5))
}

/// Returns the index of the first edge of each run that has both halves.
pub(super) fn wholes(edges: &[f32]) -> impl Iterator<Item = usize> {
    let is_whole = |run: &[f32]| is_half(|i| run[i]) && is_half(|i| run[EDGES - 1 - i]);
    edges.windows(EDGES).enumerate().filter_map(move |(first, run)| is_whole(run).then_some(first))
}

/// One half of a symbol, in samples.
pub(super) struct Half {
    pub outer: f32,
    pub inner: f32,
}

/// Returns each half that has a quiet zone beside it, on a line of `length` samples.
pub(super) fn halves(edges: &[f32], length: f32) -> Vec<Half> {
    let mut found = Vec::new();
    for (first, run) in edges.windows(HALF_EDGES).enumerate() {
        let (start, end) = (run[0], run[HALF_EDGES - 1]);
        let before = first.checked_sub(1).map_or(0.0, |i| edges[i]);
        let after = edges.get(first + HALF_EDGES).unwrap_or(&length);
        let calm = QUIET * (end - start) / HALF_MODULES;
        if start - before > calm && is_half(|i| run[i]) {
            found.push(Half { outer: start, inner: end });
        }
        if after - end > calm && is_half(|i| run[HALF_EDGES - 1 - i]) {
            found.push(Half { outer: end, inner: start });
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, edges};

    #[test]
    fn a_whole_symbol_is_found_among_other_edges_and_a_broken_one_is_not() {
        let mut line =
            [&[-30.0, -21.0], &edges(Pattern::spell(DIGITS))[..], &[110.0, 119.0]].concat();
        assert_eq!(wholes(&line).collect::<Vec<_>>(), [2]);
        line.drain(10..14);
        assert_eq!(wholes(&line).count(), 0);
    }
}
