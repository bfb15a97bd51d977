//! What a score is known by, and whether two such descriptions may mean the same.

use crate::lists::{Kept, Line, fold};
use crate::present::escape::one_line;
use anyhow::Result;
use rusqlite::Row;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Names {
    /// Empty for a score that has only a publisher's number or a title.
    pub ean: String,
    /// Its further numbers, such as an ISBN beside an ISMN.
    pub other_eans: Vec<String>,
    pub publisher_number: String,
    pub composer: String,
    pub title: String,
    /// What tells it from other editions of the work: voicing, arranger and so on.
    pub details: String,
    pub publisher: String,
    pub year: String,
    pub kept: Kept,
}

impl From<&Line> for Names {
    fn from(line: &Line) -> Self {
        Self {
            ean: line.ean.map(|ean| ean.to_string()).unwrap_or_default(),
            other_eans: line.other_eans.iter().map(ToString::to_string).collect(),
            publisher_number: one_line(&line.publisher_number),
            composer: one_line(&line.composer),
            title: one_line(&line.title),
            details: one_line(&line.details),
            publisher: one_line(&line.publisher),
            year: one_line(&line.year),
            kept: line.kept.iter().map(|(name, text)| (one_line(name), one_line(text))).collect(),
        }
    }
}

/// Some text without case, accents, spaces and stops.
pub(super) fn plain(text: &str) -> String {
    let mut folded = String::new();
    fold(text, &mut folded);
    folded.retain(char::is_alphanumeric);
    folded
}

/// Whether both are given, and have no word in common. "Bach" and "Bach, J. S." have one.
pub(super) fn are_apart(a: &str, b: &str) -> bool {
    let words = |text: &str| -> Vec<String> {
        text.split([' ', ',', '.']).map(plain).filter(|word| word.chars().count() > 2).collect()
    };
    let (a, b) = (words(a), words(b));
    !a.is_empty() && !b.is_empty() && !a.iter().any(|word| b.contains(word))
}

impl Names {
    /// From a row with the columns of `described_titles`.
    pub(super) fn read(row: &Row<'_>) -> Result<Self> {
        let others: Option<String> = row.get("other_eans")?;
        Ok(Self {
            ean: row.get("ean")?,
            other_eans: others
                .iter()
                .flat_map(|all| all.split_whitespace())
                .map(String::from)
                .collect(),
            publisher_number: row.get("publisher_number")?,
            composer: row.get("composer")?,
            title: row.get("title")?,
            details: row.get("details")?,
            publisher: row.get("publisher")?,
            year: row.get("year")?,
            kept: serde_json::from_str(row.get_ref("kept")?.as_str()?)?,
        })
    }

    /// Its own number first.
    pub(super) fn numbers(&self) -> impl Iterator<Item = &String> {
        [&self.ean].into_iter().filter(|ean| !ean.is_empty()).chain(&self.other_eans)
    }

    /// What an order's line for it may be found by, the surest first: its numbers, its publisher's,
    /// and without a number its title. A line has the first of its own.
    pub(super) fn keys(&self) -> Vec<String> {
        let title = if self.ean.is_empty() { &self.title } else { "" };
        let all = [("publisher:", &self.publisher_number[..]), ("title:", title)];
        let key = |(kind, text)| {
            Some(plain(text)).filter(|text| !text.is_empty()).map(|text| format!("{kind}{text}"))
        };
        self.numbers().cloned().chain(all.into_iter().filter_map(key)).collect()
    }

    /// Those of some lines with one of its keys that it meets. Parts share a publisher's number and
    /// composers share a title, so where it could be one of several scores, it meets none.
    pub(super) fn meets<T>(&self, mut lines: Vec<(T, Self)>) -> Vec<T> {
        let is_other = |line: &Self| {
            let [own, theirs] = [&self.title, &line.title].map(|title| plain(title));
            let has_other_title =
                self.ean.is_empty() && !own.contains(&theirs) && !theirs.contains(&own);
            let [own, theirs] = [&self.details, &line.details].map(|details| plain(details));
            has_other_title
                || !own.is_empty() && !theirs.is_empty() && own != theirs
                || are_apart(&self.composer, &line.composer)
                || are_apart(&self.publisher, &line.publisher)
        };
        lines.retain(|(_, line)| !line.ean.is_empty() || !is_other(line));
        let words = |line: &Self| {
            [&line.composer, &line.title, &line.details, &line.publisher].map(|text| plain(text))
        };
        if lines.iter().any(|(_, line)| line.ean.is_empty() && words(line) != words(&lines[0].1)) {
            lines.retain(|(_, line)| words(line)[..3] == words(self)[..3]);
        }
        lines.into_iter().map(|(line, _)| line).collect()
    }

    /// Whether a person who has typed these names should be offered the other score.
    pub(super) fn looks_like(&self, other: &Self) -> bool {
        let has = |typed: &str, text: &str| plain(text).contains(&plain(typed));
        let has_number = plain(&self.publisher_number).len() > 1
            && has(&self.publisher_number, &other.publisher_number);
        let words = || self.title.split_whitespace().chain(self.composer.split_whitespace());
        let all = format!("{} {}", other.composer, other.title);
        has_number || words().any(|word| word.len() > 2) && words().all(|word| has(word, &all))
    }

    /// Its words, in the order of [`super::Words::texts`].
    pub(super) fn words(&self) -> [&str; 6] {
        let Self { composer, title, publisher, year, details, publisher_number, .. } = self;
        [composer, title, publisher, year, details, publisher_number].map(String::as_str)
    }

    /// Its composer and title, or else its name.
    pub fn heading(&self) -> String {
        match (&self.composer[..], &self.title[..]) {
            (_, "") => self.name(),
            ("", title) => title.into(),
            (composer, title) => format!("{composer}: {title}"),
        }
    }

    /// What a person would call it.
    pub fn name(&self) -> String {
        let words =
            if self.publisher_number.is_empty() { &self.title } else { &self.publisher_number };
        self.ean.parse().map_or(words.clone(), crate::present::number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(text: &str) -> Names {
        let mut parts = text.split('|').map(String::from);
        let [publisher_number, composer, title] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        Names { publisher_number, composer, title, ..Names::default() }
    }

    #[test]
    fn a_copy_meets_a_line_only_where_that_is_clear() {
        for (copy, lines, met) in [
            ("ba5177", &["BA 5177|Haydn|Die Jahreszeiten"][..], &[0][..]),
            ("BA 5102", &["BA 5102||Score", "BA 5102||Violin I"], &[]),
            ("BA 5102||violin I", &["BA 5102||Score", "BA 5102||Violin I"], &[1]),
            ("||Requiem", &["|Mozart|Requiem", "|Fauré|Requiem"], &[]),
            ("|Faure, G.|Requiem", &["|Mozart|Requiem", "|Fauré|Requiem"], &[1]),
            ("|Verdi|Requiem", &["|Mozart|Requiem"], &[]),
        ] {
            let lines = lines.iter().map(|line| names(line)).enumerate().collect();
            assert_eq!(names(copy).meets(lines), met, "{copy}");
        }
    }
}
