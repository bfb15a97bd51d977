//! What a hand scanner types, whatever its layout, its prefix and the keys that came before it.

use super::{Ean13, Kind, typing};

/// `]E0` and its like, as they come out on American, French, Belgian, Czech and German layouts.
const PREFIX_MARKS: &str = "]$)+ä";

/// A whole symbol's number at the end of some keys, and how many of the keys belong to it.
pub(crate) fn at_end(keys: &str) -> Option<(Ean13, usize)> {
    let keys: Vec<char> = keys.trim_end().chars().collect();
    typing::DIGIT_ROWS.iter().copied().chain(["0123456789"]).find_map(|row| {
        let digit = |key: &char| {
            row.chars().position(|other| other == *key).map(|value| char::from(b'0' + value as u8))
        };
        let retyped: String = keys
            .iter()
            .map(|key| {
                digit(key).unwrap_or(if matches!(key, ' ' | '-' | '+' | ')') { ' ' } else { '?' })
            })
            .collect();
        // An add-on has two or five digits, and may be set off.
        [0, 2, 5, 3, 6].into_iter().find_map(|addon| {
            let (front, back) = retyped.split_at_checked(retyped.len().checked_sub(addon)?)?;
            let back = if matches!(addon, 3 | 6) { back.strip_prefix(' ')? } else { back };
            back.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
            let mut start = front.trim_end_matches(|key: char| key.is_ascii_digit()).len();
            let has_prefix = |at: usize| {
                at.checked_sub(2)
                    .is_some_and(|mark| PREFIX_MARKS.contains(keys[mark]) && keys[mark + 1] == 'E')
            };
            let prefix = if has_prefix(start) { 3 } else { 0 };
            start += prefix / 3;
            let run = front.get(start..)?;
            let (ean, length) = match run.len() {
                12 if addon == 0 && !run.starts_with("97") => {
                    (format!("0{run}").parse::<Ean13>().ok()?, 12 + prefix)
                }
                13 => (run.parse().ok()?, 13 + prefix),
                _ => (run.get(run.len().checked_sub(13)?..)?.parse().ok()?, 13),
            };
            // Among other digits, one run in ten has a right check digit by chance. Not so a prefix.
            (ean.kind() != Kind::Other || (run.len() <= 13 && addon == 0))
                .then_some((ean, length + addon))
        })
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_scan_and_no_more() {
        for (keys, length) in [
            ("9790260000438", 13),
            ("]E09790260000438", 16),
            ("parts ]E3979026000043851299", 21),
            ("x9790260000438 12", 16),
            ("59790260000438", 13),
            ("979-269790260000438", 13),
            ("çèçàé-àààà'\"_", 13),
            ("$Eàçèçàé-àààà'\"_ (&éçç", 22),
            ("íýíéěžééééčšá", 13),
        ] {
            let found = super::at_end(keys).map(|(ean, length)| (ean.to_string(), length));
            assert_eq!(found, Some(("9790260000438".into(), length)), "{keys}");
        }
        assert_eq!(super::at_end("803452007838").unwrap().0.as_str(), "0803452007838");
        for keys in
            ["", "9790260000437", "97902600004381", "979026000043", "54006381333931", "op. 110"]
        {
            assert_eq!(super::at_end(keys), None, "{keys}");
        }
    }
}
