//! From the network's frames to text, and to the chance that given digits stand there.

use super::network::{ALPHABET, Frame};

/// The likeliest characters, each with its frame.
pub(super) fn likeliest(frames: &[Frame]) -> Vec<(char, usize)> {
    let (mut signs, mut last) = (Vec::new(), b'_');
    for (index, frame) in frames.iter().enumerate() {
        let best = ALPHABET.iter().zip(frame.signs).max_by(|a, b| a.1.total_cmp(&b.1));
        let sign = best.map_or(b'_', |(sign, _)| *sign);
        if sign != last && sign != b'_' {
            signs.push((sign.into(), index));
        }
        last = sign;
    }
    signs
}

/// The chance that the frames hold just these digits, or `M` and digits, whatever else lies
/// between them. A digit that might be another, be missing or be doubled lowers it.
pub(super) fn chance(frames: &[&Frame], digits: &str) -> f32 {
    let counts = |sign: u8| sign.is_ascii_digit() || (sign == b'M' && digits.starts_with('M'));
    let digits = digits.as_bytes();
    // The chance of being in the pause before each digit and after the last, or in the digit.
    let (mut before, mut within) = (vec![0.0; digits.len() + 1], vec![0.0; digits.len()]);
    before[0] = 1.0;
    for frame in frames {
        let of = |wanted: &dyn Fn(u8) -> bool| -> f32 {
            ALPHABET
                .iter()
                .zip(frame.signs)
                .filter(|(sign, _)| wanted(**sign))
                .map(|(_, p)| p)
                .sum()
        };
        let pause = of(&|sign| !counts(sign));
        for index in (0..=digits.len()).rev() {
            let previous = index.checked_sub(1).map_or(0.0, |previous| within[previous]);
            if let Some(&digit) = digits.get(index) {
                let direct = if index > 0 && digits[index - 1] == digit { 0.0 } else { previous };
                within[index] =
                    (within[index] + before[index] + direct) * of(&|sign| sign == digit);
            }
            before[index] = (before[index] + previous) * pause;
        }
    }
    before[digits.len()] + within.last().unwrap_or(&0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubt_about_a_digit_or_about_their_count_lowers_the_chance() {
        let chance_of = |digits: &str, halves: &[&[u8; 2]]| {
            let frame = |pair: &&[u8; 2]| Frame {
                signs: ALPHABET
                    .map(|sign| 0.5 * pair.iter().filter(|&&half| half == sign).count() as f32),
                digit: 1.0,
            };
            let frames: Vec<Frame> = halves.iter().map(frame).collect();
            chance(&frames.iter().collect::<Vec<_>>(), digits)
        };
        assert_eq!(chance_of("11", &[b"11", b"11", b"_-", b"11"]), 1.0);
        assert_eq!(chance_of("11", &[b"11", b"1_", b"11"]), 0.5);
        assert_eq!(chance_of("13", &[b"11", b"38"]), 0.5);
        assert_eq!(chance_of("13", &[b"11", b"33", b"_7"]), 0.5);
    }
}
