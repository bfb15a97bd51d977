//! MARC 21's field 245: its punctuation, and the characters that do not count for filing.

use crate::intake::bibliographic::{Field, SORT_MARKS, tidy};

/// Words that are hardly ever anything but an article at the start of a title.
const ARTICLES: [&str; 19] = [
    "the ", "a ", "an ", "der ", "die ", "das ", "ein ", "eine ", "le ", "la ", "les ", "l'", "l’",
    "un ", "une ", "il ", "el ", "los ", "het ",
];
/// After these, `A` or `La` is a key or a preposition.
const NOT_NOUNS: [&str; 8] = ["major", "minor", "flat", "sharp", "dur", "moll", "la ", "cappella"];

/// The second indicator: by the catalogue's marks, or its own indicator, or else the first word.
pub(super) fn non_filing(title: &str, given: Option<char>) -> char {
    let marked = title
        .split_once(SORT_MARKS[1])
        .filter(|(front, _)| front.contains(SORT_MARKS[0]) && front.find(SORT_MARKS[0]) < Some(2));
    let plain = title.replace(SORT_MARKS[0], "").replace(SORT_MARKS[1], "");
    let article = match (marked, given) {
        (Some((front, _)), _) => front.chars().count() - SORT_MARKS[0].len(),
        (_, Some(given @ '1'..='9')) => return given,
        _ => {
            let (start, lower) =
                (plain.chars().take_while(|c| "[\"'(".contains(*c)).count(), plain.to_lowercase());
            let is_article = |article: &&str| {
                lower[start..]
                    .strip_prefix(*article)
                    .is_some_and(|rest| !NOT_NOUNS.iter().any(|word| rest.starts_with(word)))
            };
            let Some(article) = ARTICLES.into_iter().find(is_article) else { return '0' };
            start + article.chars().count()
        }
    };
    // Whatever stands between the article and the first word that files goes with it.
    let count = article + plain.chars().skip(article).take_while(|c| !c.is_alphanumeric()).count();
    char::from_digit(count as u32, 10).unwrap_or('0')
}

/// The field for a title's parts, with ISBD punctuation between them.
pub(super) fn build(parts: &[(char, &str)], given: Option<char>, has_main_entry: bool) -> Field {
    let mut subfields: Vec<(char, String)> = Vec::new();
    for (code, text) in
        parts.iter().map(|&(code, text)| (code, tidy(text))).filter(|(_, text)| !text.is_empty())
    {
        // Only the number and the name of a part may be repeated.
        let is_repeat =
            matches!(code, 'a' | 'b') && subfields.iter().any(|(other, _)| *other == code);
        match subfields.last_mut() {
            Some((_, last)) if is_repeat => *last += &format!(" ; {text}"),
            Some((before, last)) => {
                *last += match (*before, code) {
                    (_, 'b') => " :",
                    ('n', 'p') => ",",
                    _ if last.ends_with('.') => "",
                    _ => ".",
                };
                subfields.push((code, text));
            }
            None => subfields.push(('a', text)),
        }
    }
    if let Some((_, last)) = subfields.last_mut().filter(|(_, last)| !last.ends_with('.')) {
        last.push('.');
    }
    let indicators = format!(
        "{}{}",
        u8::from(has_main_entry),
        non_filing(parts.first().map_or("", |part| part.1), given)
    );
    Field::data("245", &indicators, subfields.iter().map(|(code, text)| (*code, text.as_str())))
}

#[cfg(test)]
mod tests {
    #[test]
    fn articles_do_not_count_for_filing() {
        for (title, given, expected) in [
            ("<<L>>'École", '0', '2'),
            ("<<Die >>Forelle", '0', '4'),
            ("<<Die>> Forelle", '0', '4'),
            ("Az este", '3', '3'),
            ("The \"Trout\"", '0', '5'),
            ("A major sonata", '0', '0'),
            ("Dies irae", '0', '0'),
        ] {
            assert_eq!(super::non_filing(title, Some(given)), expected, "{title}");
        }
    }
}
