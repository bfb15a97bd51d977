//! The few things that the desk shows of a record.

use super::record::{Field, Holding, Record, SORT_MARKS};
use crate::Ean13;

/// UNIMARC's codes for a composer and for an author. An editor or an arranger is not shown as one.
const CREATORS: [&str; 2] = ["230", "070"];
/// A qualifier that starts with one of these words gives the binding or the price, which is no part
/// of a title.
const BINDINGS: &str = "\
    kart kartoniert geh geheftet geb gebunden br brosch broschur broschiert broché broch pb pbk \
    hb hbk hardback hardcover paperback sewn stapled spiral spiralbindung rel relié festeinband \
    ringbindung ringheftung softcover eur dm chf sfr usd gbp";

#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Description {
    pub composer: String,
    pub title: String,
    pub publisher: String,
    pub year: String,
    /// What tells it from other editions: score or parts, and extent.
    pub edition: String,
    /// Whether the record marks the number as cancelled or invalid.
    pub is_cancelled: bool,
}

impl Record {
    /// The subfields with these codes in the first field that has any, trying `tags` in order.
    /// A fourth character in a tag is the second indicator.
    fn parts(&self, tags: &[&str], codes: &str) -> Vec<String> {
        let fields = tags.iter().flat_map(|tag| {
            self.tagged(&tag[..3]).filter(|field| field.indicators.ends_with(&tag[3..]))
        });
        fields
            .map(|field| field.texts(codes).map(tidy).collect::<Vec<_>>())
            .find(|parts| !parts.is_empty())
            .unwrap_or_default()
    }

    /// UNIMARC's 461 has it in a subfield of its own, or in an embedded field 200.
    fn set_title(&self) -> Vec<String> {
        let subfields = self.tagged("461").take(1).flat_map(|field| &field.subfields);
        let mut embedded =
            subfields.skip_while(|(code, text)| !(*code == '1' && text.starts_with("200")));
        embedded
            .find(|(code, _)| *code == 'a')
            .map_or_else(|| self.parts(&["461"], "t"), |(_, text)| vec![tidy(text)])
    }

    /// The field that names whoever made the work.
    pub fn creator(&self) -> Option<&Field> {
        if !self.is_unimarc() {
            return ["100", "110"].into_iter().find_map(|tag| self.tagged(tag).next());
        }
        let is_creator = |field: &&Field| {
            field.texts("4").next().is_none()
                || field.texts("4").any(|role| CREATORS.contains(&role))
        };
        ["700", "701", "710"].into_iter().find_map(|tag| self.tagged(tag).find(is_creator))
    }

    /// What the number stands for, where a record covers several volumes or a score and its parts.
    pub fn qualifier(&self, ean: Ean13) -> String {
        let Some((_, field)) = self.holding(ean) else { return String::new() };
        let in_brackets =
            field.texts("az").filter_map(|text| Some(text.split_once('(')?.1.rsplit_once(')')?.0));
        let own = field.texts(if self.is_unimarc() { "b" } else { "q" });
        let parts: Vec<String> = own
            .chain(in_brackets)
            .flat_map(|text| text.split(": "))
            .map(|text| tidy(text).trim_matches(['(', ')', ' ']).into())
            .collect();
        let is_binding = |part: &String| {
            let lower = part.to_lowercase();
            let first = lower.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
            part.contains(['€', '£', '$'])
                || BINDINGS.split_whitespace().any(|word| Some(word) == first)
        };
        parts
            .into_iter()
            .filter(|part| !part.is_empty() && !is_binding(part))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn describe(&self, ean: Ean13) -> Description {
        // A 264 may name a distributor or a printer; with 1 it is the publisher, and with 4 the
        // copyright.
        let (imprint, [by, at], dates): (&[&str], _, &[&str]) = match self.is_unimarc() {
            true => (&["214", "210"], ["c", "d"], &["214", "210", "2144"]),
            false => (&["2641", "260"], ["b", "c"], &["2641", "260", "2644"]),
        };
        let (title, edition) = match self.is_unimarc() {
            true => {
                let set = [self.set_title(), self.parts(&["461"], "v")].concat();
                (
                    [set, self.parts(&["200"], "aehi")].concat(),
                    [("205", "a"), ("208", "a"), ("215", "ae")],
                )
            }
            false => (self.parts(&["245"], "abnp"), [("250", "a"), ("348", "a"), ("300", "ae")]),
        };
        let year = |tag: &&str| {
            self.parts(&[tag], at)
                .join(" ")
                .split(|c: char| !c.is_ascii_digit())
                .find(|digits| digits.len() == 4)
                .map(String::from)
        };
        let qualifier = Some(self.qualifier(ean))
            .filter(|text| !text.is_empty())
            .map(|text| format!(" ({text})"));
        let is_cancelled =
            self.holding(ean).is_some_and(|(holding, _)| holding == Holding::Cancelled);
        let edition = edition
            .into_iter()
            .map(|(tag, codes)| self.parts(&[tag], codes).join(" + "))
            .filter(|text| !text.is_empty());
        let name = |field: &Field| {
            field
                .texts(if self.is_unimarc() || field.tag == "110" { "ab" } else { "a" })
                .map(tidy)
                .collect::<Vec<_>>()
                .join(", ")
        };
        Description {
            composer: self.creator().map(name).unwrap_or_default(),
            title: title.join(" : ") + &qualifier.unwrap_or_default(),
            publisher: self.parts(imprint, by).join("; "),
            year: dates.iter().find_map(year).unwrap_or_default(),
            edition: edition.collect::<Vec<_>>().join("; "),
            is_cancelled,
        }
    }
}

/// Drops the marks around words that do not count for sorting, and cataloguers' closing
/// punctuation.
pub(crate) fn tidy(text: &str) -> String {
    let text = text.replace(SORT_MARKS[0], "").replace(SORT_MARKS[1], "");
    let text = text.trim().trim_end_matches([' ', '/', ':', ';', ',', '=', '+']);
    // The full stop after an initial or an abbreviation belongs to it.
    let is_word =
        |rest: &&str| rest.rsplit([' ', '.']).next().is_some_and(|word| word.chars().count() > 3);
    text.strip_suffix('.').filter(is_word).unwrap_or(text).to_owned()
}
