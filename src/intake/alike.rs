//! What is offered to a person who describes a score: titles that look like it, and earlier words.

use super::Names;
use super::log::Titles;
use super::names::{are_apart, plain};
use crate::Ismn;
use anyhow::Result;
use serde::Serialize;
use std::collections::HashMap;

const MAX_LOOK_ALIKES: usize = 8;
const MAX_COMPLETIONS: u32 = 5000;

/// A title, an order's line that still lacks copies, or a row of a list of titles.
#[derive(Clone, Default, Serialize)]
pub(crate) struct LookAlike {
    #[serde(flatten)]
    pub names: Names,
    pub title_id: Option<i64>,
    line: Option<i64>,
    /// The line's order, and the copies that have come or are missing.
    order: String,
    copies: i64,
}

/// The words that titles have, the latest first.
#[derive(Serialize)]
pub(crate) struct Completions {
    composer: Vec<String>,
    details: Vec<String>,
    publisher: Vec<String>,
}

/// The log's titles, by their titles and their publisher's numbers.
pub(super) struct Index(HashMap<String, Vec<LookAlike>>);

fn keys(names: &Names) -> impl Iterator<Item = String> {
    [&names.title, &names.publisher_number]
        .map(|text| plain(text))
        .into_iter()
        .filter(|key| !key.is_empty())
}

impl Index {
    /// The titles that a row may be. Two standard numbers tell two titles apart.
    pub fn like(&self, names: &Names) -> Vec<LookAlike> {
        let may_be = |other: &&LookAlike| {
            (names.ean.is_empty() || other.names.ean.is_empty())
                && !are_apart(&names.composer, &other.names.composer)
        };
        let mut all: Vec<&LookAlike> = Vec::new();
        for others in keys(names).filter_map(|key| self.0.get(&key)) {
            all.extend(others.iter().take(50 * MAX_LOOK_ALIKES).filter(may_be));
        }
        all.sort_by_key(|other| (other.names.details != names.details, other.title_id));
        all.dedup_by_key(|other| other.title_id);
        all.into_iter().take(MAX_LOOK_ALIKES).cloned().collect()
    }
}

impl Titles<'_> {
    fn with_copies(&self) -> Result<Vec<LookAlike>> {
        self.read(
            "SELECT * FROM described_titles WHERE copies > 0 ORDER BY newest DESC",
            [],
            |row| {
                let (names, title_id, copies) =
                    (Names::read(row)?, row.get("id")?, row.get("copies")?);
                Ok(LookAlike { names, title_id, copies, ..LookAlike::default() })
            },
        )
    }

    pub(super) fn index(&self) -> Result<Index> {
        let mut index = HashMap::<_, Vec<_>>::new();
        for title in self.with_copies()? {
            keys(&title.names).for_each(|key| index.entry(key).or_default().push(title.clone()));
        }
        Ok(Index(index))
    }

    /// The titles that some names from a list may be.
    pub fn like(&self, names: &Names) -> Result<Vec<LookAlike>> {
        Ok(self.index()?.like(names))
    }

    /// What a person may mean who has typed these names. Lines that lack copies come first.
    pub fn look_alikes(&self, typed: &Names) -> Result<Vec<LookAlike>> {
        let wanting = "received < quantity AND NOT cancelled
                       AND list IN (SELECT id FROM order_lists WHERE NOT closed)";
        let lines = self.orders().named_lines(wanting, [])?.into_iter();
        let mut all = Vec::new();
        for (line, names) in
            lines.filter(|(_, names)| typed.looks_like(names)).take(MAX_LOOK_ALIKES)
        {
            let find = "
                SELECT name, quantity - received
                FROM order_lines JOIN order_lists ON order_lists.id = list
                WHERE order_lines.id = ?";
            let (order, copies) = self.rows(find, [line])?.pop().unwrap_or_default();
            all.push(LookAlike { names, title_id: None, line: Some(line), order, copies });
        }
        let titles = self.with_copies()?.into_iter();
        all.extend(titles.filter(|title| typed.looks_like(&title.names)).take(MAX_LOOK_ALIKES));
        let listed =
            self.lists().titles_under(&format!("publisher:{}", plain(&typed.publisher_number)))?;
        for names in listed.into_iter().take(MAX_LOOK_ALIKES) {
            if !all.iter().any(|known| known.names.words() == names.words()) {
                all.push(LookAlike { names, ..LookAlike::default() });
            }
        }
        Ok(all)
    }

    pub fn completions(&self) -> Result<Completions> {
        let used = |column: &str| {
            let find = format!(
                "SELECT {column} FROM described_titles WHERE copies > 0 AND {column} != ''
                 GROUP BY 1 ORDER BY max(newest) DESC LIMIT {MAX_COMPLETIONS}"
            );
            self.column(&find, [])
        };
        Ok(Completions {
            composer: used("composer")?,
            details: used("details")?,
            publisher: used("publisher")?,
        })
    }

    /// The publisher of the latest other title whose ISMN is from the same publisher's block.
    pub fn publisher_of_block(&self, ean: &str) -> Result<Option<String>> {
        let Ok(ismn) = ean.parse::<Ismn>() else { return Ok(None) };
        let find = "
            SELECT publisher
            FROM described_titles
            WHERE ean != '' AND ean > ?1 AND ean < ?1 || 'x' AND publisher != '' AND copies > 0
            ORDER BY +newest DESC";
        self.value(find, [format!("9790{}", ismn.publisher())])
    }
}
