//! Finds the guards and digit cells of an EAN-13 among a line's edges, whatever the digits are.

use crate::decode::symbology::{DIGIT_MODULES, EDGES};

/// From a side guard's first edge to the centre guard's last.
pub(super) const HALF_EDGES: usize = 33;
pub(super) const HALF_MODULES: f32 = 50.0;

/// How far from true a frame may be.
pub(super) struct Tolerance {
    /// In modules, for a guard's bar and space together, which ink spread leaves alone.
    guard: f32,
    /// The ratio between neighbouring digits' widths.
    digits: f32,
}

/// Room for creases and for coarse dots.
pub(super) const LOOSE: Tolerance = Tolerance { guard: 0.95, digits: 1.4 };
/// What other symbologies do not meet by chance.
pub(super) const STRICT: Tolerance = Tolerance { guard: 0.55, digits: 1.16 };

/// Whether a side guard, six digits and a centre guard follow from `edge(0)`, in either direction.
fn is_half(edge: impl Fn(usize) -> f32, tolerance: &Tolerance) -> bool {
    let width = |digit: usize| (edge(7 + 4 * digit) - edge(3 + 4 * digit)).abs();
    let is_guard = |first: usize, digit: usize| {
        let pitch = (edge(first + 2) - edge(first)).abs() * DIGIT_MODULES as f32 / width(digit);
        (pitch - 2.0).abs() < tolerance.guard
    };
    let is_even = |digit: usize| {
        let (a, b) = (width(digit), width(digit + 1));
        a.max(b) < tolerance.digits * a.min(b)
    };
    is_guard(0, 0)
        && is_guard(1, 0)
        && (0..5).all(is_even)
        && (27..31).all(|first| is_guard(first, 5))
}

/// The first edge of each run that has both halves.
pub(super) fn wholes(edges: &[f32]) -> impl Iterator<Item = usize> {
    let is_whole =
        |run: &[f32]| is_half(|i| run[i], &LOOSE) && is_half(|i| run[EDGES - 1 - i], &LOOSE);
    edges.windows(EDGES).enumerate().filter_map(move |(first, run)| is_whole(run).then_some(first))
}

/// One half of a symbol, in samples.
pub(super) struct Half {
    pub outer: f32,
    pub inner: f32,
}

/// Each half with at least `quiet` modules of calm before it, on a line of `length` samples.
pub(super) fn halves(edges: &[f32], length: f32, quiet: f32, tolerance: &Tolerance) -> Vec<Half> {
    let mut found = Vec::new();
    for (first, run) in edges.windows(HALF_EDGES).enumerate() {
        let (start, end) = (run[0], run[HALF_EDGES - 1]);
        let before = first.checked_sub(1).map_or(0.0, |i| edges[i]);
        let after = edges.get(first + HALF_EDGES).unwrap_or(&length);
        let calm = quiet * (end - start) / HALF_MODULES;
        if start - before > calm && is_half(|i| run[i], tolerance) {
            found.push(Half { outer: start, inner: end });
        }
        if after - end > calm && is_half(|i| run[HALF_EDGES - 1 - i], tolerance) {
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
