//! How EAN-13 spells digits in bars (ISO/IEC 15420).

pub(crate) const MODULES: usize = 95;
/// With less calm beside it, a guard may be part of a digit: no space is wider than four modules.
pub(super) const SURE_QUIET: f32 = 5.0;
/// Two for each of a symbol's thirty bars.
pub(super) const EDGES: usize = 60;
pub(super) const DIGIT_MODULES: usize = 7;

/// The widths of space, bar, space and bar in set A. Set B has them backwards, and set C
/// has them as set A does but starts with a bar.
pub(super) const WIDTHS: [[usize; 4]; 10] = [
    [3, 2, 1, 1],
    [2, 2, 2, 1],
    [2, 1, 2, 2],
    [1, 4, 1, 1],
    [1, 1, 3, 2],
    [1, 2, 3, 1],
    [1, 1, 1, 4],
    [1, 3, 1, 2],
    [1, 2, 1, 3],
    [3, 1, 1, 2],
];

/// The first digit has no bars: it picks which of the next six are in set B, the first on the left.
const PARITIES: [u8; 10] = [
    0b000000, 0b001011, 0b001101, 0b001110, 0b010011, 0b011001, 0b011100, 0b010101, 0b010110,
    0b011010,
];

/// A digit's pattern: its value plus [`SET_A`], [`SET_B`] or [`SET_C`]; or a guard.
pub(super) type Glyph = usize;
pub(super) const SET_A: Glyph = 0;
pub(super) const SET_B: Glyph = 10;
pub(super) const SET_C: Glyph = 20;
pub(super) const SIDE_GUARD: Glyph = 30;
pub(super) const CENTRE_GUARD: Glyph = 31;
pub(super) const GLYPHS: usize = 32;

/// A glyph's width, and where each of its two bars starts and ends, in modules.
pub(super) const fn shape(glyph: Glyph) -> (usize, [[usize; 2]; 2]) {
    let [a, b, c, d] = WIDTHS[glyph % 10];
    match glyph {
        SET_A..SET_B => (7, [[a, a + b], [a + b + c, 7]]),
        SET_B..SET_C => (7, [[d, d + c], [d + c + b, 7]]),
        SET_C..SIDE_GUARD => (7, [[0, a], [a + b, a + b + c]]),
        SIDE_GUARD => (3, [[0, 1], [2, 3]]),
        _ => (5, [[1, 2], [3, 4]]),
    }
}

/// The set of each of the six left digits, for a given first digit.
pub(super) fn left_sets(first_digit: usize) -> [Glyph; 6] {
    std::array::from_fn(|i| if PARITIES[first_digit] >> (5 - i) & 1 == 1 { SET_B } else { SET_A })
}

/// The module at which the bars of a digit start, counting the twelve that have bars from zero.
pub(super) const fn digit_start(place: usize) -> usize {
    3 + DIGIT_MODULES * place + if place < 6 { 0 } else { 5 }
}

/// The edge at which a digit starts, counted in the same way.
pub(super) const fn digit_edge(place: usize) -> usize {
    3 + 4 * place + if place < 6 { 0 } else { 5 }
}

/// The guards and the modules at which they start.
pub(super) const GUARDS: [(usize, Glyph); 3] =
    [(0, SIDE_GUARD), (45, CENTRE_GUARD), (92, SIDE_GUARD)];

/// The glyphs of a symbol's twelve digits. Its check digit may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pattern(pub(super) [Glyph; 12]);

impl Pattern {
    #[cfg(any(feature = "cli", all(test, feature = "files")))]
    pub fn of(ean: crate::Ean13) -> Self {
        Self::spell(std::array::from_fn(|i| usize::from(ean.as_str().as_bytes()[i] - b'0')))
    }

    pub(crate) fn spell(digits: [usize; 13]) -> Self {
        let sets = left_sets(digits[0]);
        Self(std::array::from_fn(|i| digits[i + 1] + sets.get(i).unwrap_or(&SET_C)))
    }

    /// The module at which each of the thirty bars starts and ends, from left to right.
    pub fn bars(&self) -> [[usize; 2]; 30] {
        let digit = |place: usize| (digit_start(place), self.0[place]);
        std::array::from_fn(|bar| {
            let (start, glyph) = match bar / 2 {
                0 => GUARDS[0],
                piece @ 1..7 => digit(piece - 1),
                7 => GUARDS[1],
                piece @ 8..14 => digit(piece - 2),
                _ => GUARDS[2],
            };
            shape(glyph).1[bar % 2].map(|edge| start + edge)
        })
    }
}
