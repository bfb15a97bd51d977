//! Titles: which one a copy is of, their words and numbers, and their list.

use super::log::{Titles, refuse};
use super::{Arrival, Entry, Filter, Lookup, Names};
use crate::messages::{Message, message};
use crate::present::escape::one_line;
use crate::{Ean13, Kind};
use anyhow::{Context, Result};
use rusqlite::params;
use serde::{Deserialize, Serialize};

/// A title that has copies.
#[derive(Serialize)]
pub(crate) struct Title {
    pub title_id: i64,
    #[serde(flatten)]
    pub names: Names,
    /// All its numbers, as they are printed.
    pub numbers: Vec<String>,
    pub copies: i64,
    pub labelled: u32,
    pub locations: Vec<String>,
    pub lookup: Lookup,
    pub lookup_detail: Option<Message>,
    pub edition: String,
    /// The lot of its latest copy.
    pub lot: i64,
    /// Whether the library's holdings have it, if that can be known.
    pub owned: Option<bool>,
}

/// New words for a title. An empty one brings the catalogue's back, if there is a record.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Words {
    pub composer: Option<String>,
    pub title: Option<String>,
    pub details: Option<String>,
    pub publisher: Option<String>,
    pub year: Option<String>,
    pub publisher_number: Option<String>,
    pub kept: Option<crate::lists::Kept>,
}

impl Words {
    pub fn texts(&self) -> [Option<&str>; 6] {
        let Self { composer, title, publisher, year, details, publisher_number, .. } = self;
        [composer, title, publisher, year, details, publisher_number].map(Option::as_deref)
    }
}

/// The lower, the better a number serves as a title's own.
fn rank(ean: &str) -> u8 {
    match ean.parse::<Ean13>().map(|ean| ean.kind()) {
        Ok(Kind::Ismn) => 0,
        Ok(Kind::Isbn) => 1,
        Ok(_) => 2,
        Err(_) => 3,
    }
}

impl Titles<'_> {
    /// The title that has this among its numbers.
    pub fn with_number(&self, ean: &str) -> Result<Option<i64>> {
        let find = "SELECT id FROM titles WHERE ean = ?1 AND ean != ''
                    UNION ALL SELECT title_id FROM further_numbers WHERE ean = ?1";
        self.value(find, [ean])
    }

    /// A title's id now: its own, or that of the title that it was joined with.
    pub(super) fn current(&self, id: i64) -> Result<Option<i64>> {
        self.value("SELECT coalesce(joined, id) FROM titles WHERE id = ?", [id])
    }

    /// The title that an arrival is of, which is made if need be. It gains the words that it lacks.
    pub(super) fn for_arrival(&self, arrival: &Arrival<'_>) -> Result<i64> {
        let Names { ean, publisher_number, composer, title, details, .. } = &arrival.names;
        let of_line = "SELECT title_id FROM entries WHERE line = ? AND NOT removed";
        let by_words =
            "SELECT id FROM titles WHERE ean = '' AND own_title = ? AND publisher_number = ?
                            AND own_composer = ? AND details = ? AND copies > 0";
        let known = match (self.with_numbers(&arrival.names)?, arrival.title_id) {
            (Some(id), _) => Some(id),
            (_, Some(id)) => Some(self.current(id)?.map_or_else(gone, Ok)?),
            _ if !ean.is_empty() => None,
            _ if arrival.line.is_some() => self.value(of_line, [arrival.line])?,
            _ if arrival.is_apart => None,
            // Only a program's request comes here, which has no other way to name a title.
            _ => self.value(by_words, [title, publisher_number, composer, details])?,
        };
        let add = || self.value("INSERT INTO titles (ean) VALUES ('') RETURNING id", []);
        let id = known.map_or_else(add, |id| Ok(Some(id)))?.context("no title was made")?;
        self.fill_in(id, &arrival.names)?;
        let any_line = "SELECT id FROM order_lines WHERE key = ? AND key != '' ORDER BY title = ''";
        self.name_after_line(id, self.value(any_line, [ean])?)?;
        if !ean.is_empty() && self.names(id)?.title.is_empty() {
            self.lists()
                .titles_under(ean)?
                .first()
                .map(|names| self.fill_in(id, names))
                .transpose()?;
        }
        Ok(id)
    }

    /// The title with a score's own number, or else with a further one and none so good.
    fn with_numbers(&self, names: &Names) -> Result<Option<i64>> {
        for ean in names.numbers() {
            if let Some(id) = self.with_number(ean)?
                && (*ean == names.ean || rank(&self.names(id)?.ean) > rank(&names.ean))
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Gives a title the words that it lacks, and those numbers that are no other's.
    pub(super) fn fill_in(&self, id: i64, names: &Names) -> Result<()> {
        for ean in names.numbers() {
            if self.with_number(ean)?.is_none() {
                self.give_number(id, ean)?;
            }
        }
        let mut kept = self.names(id)?.kept;
        for (heading, text) in &names.kept {
            match kept.iter_mut().find(|(own, _)| own == heading) {
                None => kept.push((heading.clone(), text.clone())),
                Some((_, own)) => *own = with_part(own, text),
            }
        }
        let fill = "
            UPDATE titles
            SET publisher_number = iif(publisher_number = '', ?, publisher_number),
                own_composer = iif(own_composer = '', ?, own_composer),
                own_title = iif(own_title = '', ?, own_title),
                details = iif(details = '', ?, details),
                own_publisher = iif(own_publisher = '', ?, own_publisher),
                own_year = iif(own_year = '', ?, own_year), kept = ?
            WHERE id = ?";
        let Names { publisher_number, composer, title, details, publisher, year, .. } = names;
        let kept = serde_json::to_string(&kept)?;
        self.run(
            fill,
            params![publisher_number, composer, title, details, publisher, year, kept, id],
        )?;
        Ok(())
    }

    /// Where no record is found, the order's words serve.
    pub(super) fn name_after_line(&self, title: i64, line: Option<i64>) -> Result<()> {
        for (_, mut names) in self.orders().named_lines("id = ?", [line])? {
            // The ISBN of a whole set stands beside each of its ISMNs.
            let sharing = "SELECT count(DISTINCT ean) FROM order_lines WHERE other_ean = ?";
            if self.value(sharing, [names.other_eans.first()])? > Some(1) {
                names.other_eans.clear();
            }
            self.fill_in(title, &names)?;
        }
        Ok(())
    }

    /// The best of a title's numbers is its own, by which it is looked up.
    fn give_number(&self, id: i64, ean: &str) -> Result<()> {
        let before = self.names(id)?;
        let (own, further) = match rank(ean) < rank(&before.ean) {
            true => (ean, &before.ean[..]),
            false => (&before.ean[..], ean),
        };
        self.run("UPDATE titles SET ean = ? WHERE id = ?", (own, id))?;
        if rank(own) < 2 {
            self.run("INSERT OR IGNORE INTO lookups (ean) VALUES (?)", [own])?;
        }
        if !further.is_empty() {
            self.run("INSERT INTO further_numbers VALUES (?, ?)", (further, id))?;
            // The record of its former number no longer names it.
            self.fill_in(id, &Names { ean: String::new(), other_eans: Vec::new(), ..before })?;
        }
        Ok(())
    }

    pub fn add_number(&self, id: i64, ean: Ean13) -> Result<()> {
        match self.with_number(ean.as_str())? {
            None => self.give_number(id, ean.as_str()),
            Some(own) if own == id => Ok(()),
            Some(other) if self.get(other)?.is_none() => self.join(id, other),
            Some(other) => refuse(
                "number",
                message!("title.number_in_use", name = self.names(other)?.heading()),
            ),
        }
    }

    pub fn remove_number(&self, id: i64, ean: Ean13) -> Result<()> {
        let names = self.names(id)?;
        self.run("DELETE FROM further_numbers WHERE title_id = ?", [id])?;
        self.run("UPDATE titles SET ean = '' WHERE id = ?", [id])?;
        for rest in names.numbers().filter(|own| *own != ean.as_str()) {
            self.give_number(id, rest)?;
        }
        self.check_named(id)
    }

    /// Gives one title the other's copies and numbers, and the words that it lacks. Words that
    /// differ are kept under a heading.
    pub fn join(&self, id: i64, other: i64) -> Result<()> {
        if id == other || self.current(id)? != Some(id) || self.current(other)? != Some(other) {
            return gone();
        }
        let (own, mut theirs) = (self.names(id)?, self.names(other)?);
        let differing = own.words().into_iter().zip(theirs.words());
        let differing = differing.filter(|(own, theirs)| !own.is_empty() && own != theirs);
        let former =
            Vec::from_iter(differing.map(|(_, it)| it).filter(|it| !it.is_empty())).join(" / ");
        theirs.kept.extend((!former.is_empty()).then(|| ("joined_with".into(), former)));
        self.run("DELETE FROM further_numbers WHERE title_id = ?", [other])?;
        self.run(
            "UPDATE titles SET ean = '', joined = ?1 WHERE id = ?2 OR joined = ?2",
            [id, other],
        )?;
        self.run("UPDATE entries SET title_id = ? WHERE title_id = ?", [id, other])?;
        self.run("UPDATE finds SET title_id = ? WHERE title_id = ?", [id, other])?;
        self.fill_in(id, &theirs)
    }

    pub fn describe(&self, id: i64, words: &Words) -> Result<()> {
        let before = self.names(id)?;
        let texts = words.texts().map(|text| text.map(one_line));
        for (name, text) in ["composer", "title", "publisher", "year"].iter().zip(&texts) {
            let Some(text) = text else { continue };
            // With a number, the words have to stand against a record that may yet be found.
            let set = match before.ean.is_empty() || text.is_empty() {
                true => format!("UPDATE titles SET own_{name} = ?, fixed_{name} = '' WHERE id = ?"),
                false => format!("UPDATE titles SET fixed_{name} = ? WHERE id = ?"),
            };
            self.run(&set, (text, id))?;
        }
        let [composer, title, _, _, details, publisher_number] = &texts;
        let kept = words.kept.as_ref().map(|kept| {
            let tidy = kept.iter().map(|(heading, text)| (one_line(heading), one_line(text)));
            serde_json::to_string(&Vec::from_iter(tidy.filter(|(_, text)| !text.is_empty())))
        });
        let set = "UPDATE titles SET details = coalesce(?, details), kept = coalesce(?, kept),
                       publisher_number = coalesce(?, publisher_number) WHERE id = ?";
        self.run(set, (details, kept.transpose()?, publisher_number, id))?;
        let forget = "
            UPDATE entries
            SET own_composer = iif(?1 IS NULL, own_composer, ''),
                own_title = iif(?2 IS NULL, own_title, ''),
                publisher_number = iif(?3 IS NULL, publisher_number, '')
            WHERE title_id = ?4 AND own_composer || own_title || publisher_number != ''";
        self.run(forget, (composer, title, publisher_number, id))?;
        self.check_named(id)
    }

    fn check_named(&self, id: i64) -> Result<()> {
        if self.names(id)?.name().is_empty() {
            refuse("length", message!("title.nameless"))
        } else {
            Ok(())
        }
    }

    pub fn names(&self, id: i64) -> Result<Names> {
        let find = "SELECT * FROM described_titles WHERE id = ?";
        self.read(find, [id], Names::read)?.pop().map_or_else(gone, Ok)
    }

    /// None if it has no copy.
    pub fn get(&self, id: i64) -> Result<Option<Title>> {
        let latest = "
            SELECT *
            FROM described_copies
            WHERE title_id = ? AND NOT +removed
            ORDER BY id DESC LIMIT 1";
        let Some(entry) = self.read(latest, [id], Entry::reader())?.pop() else { return Ok(None) };
        let places = "
            SELECT location, sum(item != '')
            FROM entries
            WHERE title_id = ? AND NOT removed
            GROUP BY 1";
        let places: Vec<(String, u32)> = self.rows(places, [id])?;
        let names = self.names(id)?;
        Ok(Some(Title {
            title_id: id,
            copies: entry.copies,
            labelled: places.iter().map(|(_, labelled)| labelled).sum(),
            locations: places
                .into_iter()
                .map(|(place, _)| place)
                .filter(|it| !it.is_empty())
                .collect(),
            owned: self.lists().owns(&names)?,
            numbers: [&names.ean]
                .into_iter()
                .chain(&names.other_eans)
                .filter_map(|ean| printed(ean))
                .collect(),
            names,
            lookup: entry.lookup,
            lookup_detail: entry.lookup_detail,
            edition: entry.edition,
            lot: entry.lot,
        }))
    }

    /// The titles with a copy that passes `filter`, the one with the newest copy first.
    pub fn list(&self, filter: &Filter, limit: u32) -> Result<Vec<Title>> {
        let newest = "SELECT id FROM titles WHERE copies > 0 ORDER BY newest DESC LIMIT ?";
        let found = "SELECT title_id FROM found GROUP BY 1 ORDER BY max(id) DESC";
        let ids: Vec<(i64,)> = match filter.is_all() {
            true => self.rows(newest, [limit])?,
            false => self.copies().found(filter, found, limit)?,
        };
        ids.into_iter().filter_map(|(id,)| self.get(id).transpose()).collect()
    }

    /// The number of copies, and of titles.
    pub fn totals(&self) -> Result<(i64, i64)> {
        let count = "SELECT coalesce(sum(copies), 0), count(*) FROM titles WHERE copies > 0";
        Ok(self.rows(count, [])?.pop().unwrap_or_default())
    }
}

fn printed(ean: &str) -> Option<String> {
    let ean: Ean13 = ean.parse().ok()?;
    Some(if ean.kind() == crate::Kind::Isbn {
        crate::present::labelled(ean)
    } else {
        crate::present::number(ean)
    })
}

fn gone<T>() -> Result<T> {
    refuse("changed", message!("title.gone"))
}

/// Rows of one number may each say something else under a heading. So many such parts are kept.
const MAX_KEPT_PARTS: usize = 100;

fn with_part(parts: &str, text: &str) -> String {
    let is_known = format!(" / {parts} / ").contains(&format!(" / {text} / "));
    let is_full = parts.matches(" / ").count() >= MAX_KEPT_PARTS;
    if is_known || is_full { parts.into() } else { format!("{parts} / {text}") }
}
