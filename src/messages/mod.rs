//! What the program says to a person: a code with named values. The words for each code are in
//! `languages`, one JSON file for each language, which the pages read too.

mod reasons;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::fmt;
use std::sync::LazyLock;

/// The name and the content of each file in a folder of `src` that `build.rs` lists.
macro_rules! embedded {
    ($folder:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $folder, "/files.rs"))
    };
}

/// Makes a [`Message`], as in `message!("common.copies", count = 3)`. A value is a text, a number,
/// another message, or a list of those.
macro_rules! message {
    ($code:literal $(, $name:ident = $value:expr)* $(,)?) => {
        $crate::messages::Message::new($code)$(.with(stringify!($name), &$value))*
    };
}

pub(crate) use {embedded, message};

/// Files by their names, as [`embedded`] gives them.
pub(crate) type Files = &'static [(&'static str, &'static str)];

const FILES: Files = embedded!("messages/languages");
/// The language of the command line, and of whatever another language lacks.
pub(crate) const ENGLISH: &str = "en";

static CATALOGUES: LazyLock<Vec<(&str, Map<String, Value>)>> = LazyLock::new(|| {
    languages().map(|(tag, json)| (tag, serde_json::from_str(json).unwrap_or_default())).collect()
});

/// Each language's tag, and its catalogue as JSON.
pub(crate) fn languages() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().map(|(name, json)| (name.trim_end_matches(".json"), *json))
}

fn look_up(language: &str, code: &str) -> Option<&'static Value> {
    let find = |wanted| CATALOGUES.iter().find(|(tag, _)| *tag == wanted)?.1.get(code);
    find(language).or_else(|| find(ENGLISH))
}

/// The words for a code without places, if there is such a code.
pub(crate) fn words_for(language: &str, code: &str) -> Option<&'static str> {
    look_up(language, code)?.as_str()
}

/// A message that is not yet in any language. It displays in English.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Message {
    pub code: String,
    #[serde(default)]
    values: Map<String, Value>,
}

impl Message {
    pub fn new(code: &str) -> Self {
        Self { code: code.into(), values: Map::new() }
    }

    pub fn with(mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Self {
        self.values.insert(name.into(), serde_json::to_value(value).unwrap_or_default());
        self
    }

    /// Words that have no code, such as the system's or an earlier release's.
    pub fn verbatim(text: impl fmt::Display) -> Self {
        message!("common.verbatim", text = text.to_string())
    }

    /// A message from the log, which holds it in JSON. Earlier releases stored English words.
    pub fn stored(text: String) -> Self {
        serde_json::from_str(&text).unwrap_or_else(|_| Self::verbatim(text))
    }

    /// Its words in the language with this tag, such as `en`.
    pub fn in_language(&self, language: &str) -> String {
        let Some(mut rest) = self.pattern(language) else { return self.code.clone() };
        let mut words = String::new();
        while let Some((before, after)) = rest.split_once('{')
            && let Some((name, after)) = after.split_once('}')
        {
            words += before;
            words.extend(self.values.get(name).map(|value| value_in(language, value)));
            rest = after;
        }
        words + rest
    }

    /// The sentence with its places still open, in the plural form that `count` asks for.
    fn pattern(&self, language: &str) -> Option<&'static str> {
        let entry = look_up(language, &self.code)?;
        entry.as_str().or_else(|| {
            let count = self.values.get("count").map(Value::to_string).unwrap_or_default();
            let singulars = look_up(language, "language.singular")?.as_str()?;
            let is_singular = singulars.split(' ').any(|singular| singular == count);
            entry[if is_singular { "one" } else { "other" }].as_str()
        })
    }
}

fn value_in(language: &str, value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(all) => Vec::from_iter(all.iter().map(|it| value_in(language, it))).join(", "),
        Value::Object(_) => {
            Message::deserialize(value).map(|inner| inner.in_language(language)).unwrap_or_default()
        }
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_language(ENGLISH))
    }
}

impl std::error::Error for Message {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_filled_once_and_plurals_follow_the_count() {
        assert_eq!(message!("common.copies", count = 1).to_string(), "1 copy");
        let both = [message!("common.copies", count = 0), Message::verbatim("{text}")];
        assert_eq!(message!("common.verbatim", text = both).in_language("zz"), "0 copies, {text}");
    }

    #[test]
    fn a_number_is_refused_in_the_same_words_as_the_crate_uses() {
        for text in [
            "",
            "9",
            "M12",
            "9790260000437",
            "9780306406157",
            "4006381333931",
            "979O260000438",
            "979#260000438",
            "9.79E+12",
        ] {
            let error = text.parse::<crate::Ismn>().unwrap_err();
            assert_eq!(Message::from(&error).to_string(), error.to_string());
        }
    }
}
