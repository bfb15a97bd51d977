//! Things to point a simulated camera at. The bars are spelt out here a second time, apart from
//! the reader's own tables, so that a mistake in one cannot hide in the other.

use fastrand::Rng;

/// Stripes across a page: where each starts and ends, in modules.
pub type Stripes = Vec<[f32; 2]>;

const SET_A: [u8; 10] = [0x0D, 0x19, 0x13, 0x3D, 0x23, 0x31, 0x2F, 0x3B, 0x37, 0x0B];
const SETS: [&str; 10] = [
    "AAAAAA", "AABABB", "AABBAB", "AABBBA", "ABAABB", "ABBAAB", "ABBBAA", "ABABAB", "ABABBA",
    "ABBABA",
];

fn spell(digit: u8, set: char) -> String {
    let a = SET_A[usize::from(digit - b'0')];
    let bits = match set {
        'A' => a,
        'B' => (!a).reverse_bits() >> 1,
        _ => !a & 0x7F,
    };
    format!("{bits:07b}")
}

fn spell_all(digits: &str, sets: &str) -> Vec<String> {
    digits.bytes().zip(sets.chars()).map(|(digit, set)| spell(digit, set)).collect()
}

fn stripes(modules: &str) -> Stripes {
    let mut at = 0.0;
    let runs = modules.as_bytes().chunk_by(|a, b| a == b).filter_map(|run| {
        at += run.len() as f32;
        (run[0] == b'1').then_some([at - run.len() as f32, at])
    });
    runs.collect()
}

fn from_widths(widths: &[f32]) -> Stripes {
    let mut at = 0.0;
    let bar = |pair: &[f32]| {
        let start = at;
        at += pair.iter().sum::<f32>();
        [start, start + pair[0]]
    };
    widths.chunks(2).map(bar).collect()
}

/// A valid number: an ISMN, an ISBN or any other, with equal odds.
pub fn random_number(rng: &mut Rng) -> String {
    let mut digits =
        ["9790", ["978", "9791", "9798"][rng.usize(..3)], ""][rng.usize(..3)].to_owned();
    digits.extend((digits.len()..12).map(|_| rng.digit(10)));
    with_check_digit(&digits)
}

pub fn with_check_digit(digits: &str) -> String {
    let weighted = digits.bytes().zip([1, 3].repeat(6)).map(|(d, w)| u32::from(d - b'0') * w);
    format!("{digits}{}", (10 - weighted.sum::<u32>() % 10) % 10)
}

/// The bars of thirteen digits, whether or not the check digit is right.
pub fn ean13(digits: &str) -> Stripes {
    let left = spell_all(&digits[1..7], SETS[usize::from(digits.as_bytes()[0] - b'0')]).concat();
    stripes(&format!("101{left}01010{}101", spell_all(&digits[7..], "CCCCCC").concat()))
}

/// The bars of an EAN-13 and an add-on whose digits are in the given sets.
pub fn with_addon(digits: &str, addon: &str, sets: &str) -> Stripes {
    let gap = "0".repeat(95 + 9);
    [ean13(digits), stripes(&format!("{gap}1011{}", spell_all(addon, sets).join("01")))].concat()
}

/// Bars built as Code 128, Interleaved 2 of 5, Code 39, Codabar, UPC-E or EAN-8 build theirs.
pub fn other_symbology(rng: &mut Rng) -> Stripes {
    let wide = 2.0 + rng.f32();
    let some_wide = |rng: &mut Rng, count: usize, wide_ones: usize| {
        let mut widths = [vec![wide; wide_ones], vec![1.0; count - wide_ones]].concat();
        rng.shuffle(&mut widths);
        widths
    };
    let mut widths = Vec::new();
    match rng.usize(..6) {
        0 => {
            widths.extend([2.0, 1.0, 1.0, 2.0, 3.0, 2.0]);
            let length = 6 * rng.usize(6..11);
            while widths.len() < length {
                let character: [f32; 6] = std::array::from_fn(|_| f32::from(rng.u8(1..=4)));
                if character.iter().sum::<f32>() == 11.0 {
                    widths.extend(character);
                }
            }
            widths.extend([2.0, 3.0, 3.0, 1.0, 1.0, 1.0, 2.0]);
        }
        1 => {
            widths.extend([1.0; 4]);
            for _ in 0..rng.usize(4..8) {
                let (bars, spaces) = (some_wide(rng, 5, 2), some_wide(rng, 5, 2));
                widths.extend(bars.into_iter().zip(spaces).flat_map(<[f32; 2]>::from));
            }
            widths.extend([wide, 1.0, 1.0]);
        }
        2 => {
            let star = vec![1.0, wide, 1.0, 1.0, wide, 1.0, wide, 1.0, 1.0];
            let inner: Vec<_> = (0..rng.usize(3..8)).map(|_| some_wide(rng, 9, 3)).collect();
            widths = [vec![star.clone()], inner, vec![star]].concat().join(&1.0);
        }
        3 => {
            let (a, b) = (
                vec![1.0, 1.0, wide, wide, 1.0, wide, 1.0],
                vec![1.0, wide, 1.0, wide, 1.0, 1.0, wide],
            );
            let inner: Vec<_> = (0..rng.usize(5..11)).map(|_| some_wide(rng, 7, 2)).collect();
            widths = [vec![a], inner, vec![b]].concat().join(&1.0);
        }
        4 => {
            return stripes(&format!(
                "101{}010101",
                spell_all(&random_number(rng)[7..], "BBABAA").concat()
            ));
        }
        _ => {
            let digits = random_number(rng);
            let (left, right) = (spell_all(&digits[5..9], "AAAA"), spell_all(&digits[9..], "CCCC"));
            return stripes(&format!("101{}01010{}101", left.concat(), right.concat()));
        }
    }
    from_widths(&widths)
}

/// Staves of five even lines, some with a beam between them.
pub fn staves(rng: &mut Rng) -> Stripes {
    let (line, space, gap) = (0.4 + rng.f32(), 1.2 + 1.5 * rng.f32(), 3.0 + 8.0 * rng.f32());
    let mut widths = Vec::new();
    for _ in 0..rng.usize(3..8) {
        widths.extend([line, space, line, space, line, space, line, space, line, gap]);
        if rng.bool() {
            widths.extend([space, space + gap * rng.f32()]);
        }
    }
    from_widths(&widths)
}
