//! A stock check: what is found at one location, set against what the log has there.

use super::entry::now;
use super::log::{Stock, refuse};
use super::names::plain;
use super::{Amendment, Arrival, Entry, Filter, NO_ORDER, Names};
use crate::Ismn;
use crate::lists::Line;
use crate::messages::message;
use crate::present::escape::one_line;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// What some found copies are of: a title in the log, or else a number or some words that it lacks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Subject {
    pub title_id: Option<i64>,
    pub name: String,
}

pub(crate) struct Find {
    pub subject: Subject,
    pub copies: u32,
    /// The copy, if it was known by its label.
    pub entry: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    Missing,
    Short,
    Surplus,
    /// The log has it only elsewhere.
    Misplaced,
    Unknown,
    Complete,
}

/// How one title stands.
#[derive(Serialize)]
pub(crate) struct Row {
    pub ean: String,
    pub ismn: String,
    pub composer: String,
    pub title: String,
    pub expected: u32,
    pub found: u32,
    pub state: State,
    /// The other locations at which the log has it.
    pub belongs: String,
    pub details: String,
    #[serde(skip)]
    pub publisher_number: String,
    #[serde(skip)]
    pub subject: Subject,
}

/// What would make the log agree with a check.
#[derive(Default, Serialize)]
pub(crate) struct Correction {
    pub removed: usize,
    pub moved: usize,
    pub added: u32,
    /// The titles for which it cannot be known which copies are meant.
    pub left: Vec<String>,
    #[serde(skip)]
    changes: Vec<(Entry, bool)>,
    #[serde(skip)]
    additions: Vec<(Subject, u32)>,
}

#[derive(Serialize)]
pub(crate) struct Check {
    pub location: String,
    time: String,
}

impl Stock<'_> {
    pub fn check(&self) -> Result<Option<Check>> {
        let open = self.rows("SELECT location, time FROM stock_checks", [])?.pop();
        Ok(open.map(|(location, time)| Check { location, time }))
    }

    pub fn location(&self) -> Result<String> {
        self.check()?
            .map_or_else(|| refuse("changed", message!("stock.none")), |check| Ok(check.location))
    }

    pub fn begin(&self, location: &str) -> Result<()> {
        if self.check()?.is_some() {
            return refuse("changed", message!("stock.going_on"));
        }
        let location =
            self.copies().known_location(location)?.unwrap_or_else(|| one_line(location));
        self.run("INSERT INTO stock_checks VALUES (?, ?)", (location, now())).map(drop)
    }

    pub fn end(&self) -> Result<()> {
        self.run("DELETE FROM finds", [])?;
        self.run("DELETE FROM stock_checks", []).map(drop)
    }

    /// Notes a find, and gives whether it is new. A label and a request each count only once.
    pub fn note(
        &self,
        Find { subject, copies, entry }: &Find,
        origin: Option<&str>,
    ) -> Result<bool> {
        self.location()?;
        let add = "INSERT INTO finds SELECT ?, ?, ?, ?4, ?5
                   WHERE NOT EXISTS (SELECT 1 FROM finds WHERE origin = ?5)
                     AND (?4 IS NULL OR NOT EXISTS (SELECT 1 FROM finds WHERE entry = ?4))";
        Ok(self.run(add, (subject.title_id, &subject.name, copies, entry, origin))? > 0)
    }

    /// Says how many there are in all. With none, the labels that were found are forgotten too.
    pub fn set_count(&self, subject: &Subject, copies: u32) -> Result<()> {
        let own = "title_id IS ?1 AND ean = ?2";
        let values = (subject.title_id, &subject.name, copies);
        self.run(&format!("DELETE FROM finds WHERE {own} AND ?3 = 0"), values)?;
        self.run(&format!("UPDATE finds SET copies = 0 WHERE {own} AND ?3 > 0"), values)?;
        let find = Find { subject: subject.clone(), copies, entry: None };
        if copies > 0 { self.note(&find, None).map(drop) } else { Ok(()) }
    }

    pub fn finds(&self) -> Result<Vec<Find>> {
        let find = |(title_id, name, copies, entry)| Find {
            subject: Subject { title_id, name },
            copies,
            entry,
        };
        let all = self.rows("SELECT title_id, ean, copies, entry FROM finds ORDER BY rowid", [])?;
        Ok(all.into_iter().map(find).collect())
    }

    pub fn subject_with(&self, ean: &str) -> Result<Subject> {
        let title_id = self.titles().with_number(ean)?;
        Ok(Subject { title_id, name: if title_id.is_some() { String::new() } else { ean.into() } })
    }

    /// The title that has this publisher's number, if only one has.
    pub fn subject_called(&self, number: &str) -> Result<Option<Subject>> {
        let sought = Names { publisher_number: number.into(), ..Names::default() };
        let mut titles = self.titles().like(&sought)?;
        titles.retain(|title| plain(&title.names.publisher_number) == plain(number));
        Ok(match &titles[..] {
            [only] => Some(Subject { title_id: only.title_id, name: String::new() }),
            _ => None,
        })
    }

    /// Takes back what came from an origin.
    pub fn withdraw(&self, origin: &str) -> Result<()> {
        self.run("DELETE FROM finds WHERE origin = ?", [origin]).map(drop)
    }

    /// What a list has found at a location, and how many copies it has at others.
    pub fn finds_in(&self, lines: &[Line], location: &str) -> Result<(Vec<Find>, u64)> {
        let key = |location: &str| one_line(location).to_lowercase();
        let is_here =
            |line: &&Line| line.location.is_empty() || key(&line.location) == key(location);
        let (here, elsewhere): (Vec<&Line>, Vec<&Line>) = lines.iter().partition(is_here);
        let mut finds: Vec<Find> =
            here.into_iter().map(|line| self.find_in(line)).collect::<Result<_>>()?;
        let mut labelled = HashSet::new();
        finds.retain(|find| find.entry.is_none_or(|entry| labelled.insert(entry)));
        Ok((finds, elsewhere.iter().map(|line| u64::from(line.quantity)).sum()))
    }

    /// Equal words alone do not say which title a line is.
    fn find_in(&self, line: &Line) -> Result<Find> {
        let (names, copies) = (Names::from(line), line.quantity);
        let of_title = |id| Subject { title_id: Some(id), name: String::new() };
        if let Some(entry) = self.copies().labelled(&line.label)? {
            return Ok(Find { subject: of_title(entry.title_id), copies, entry: Some(entry.id) });
        }
        let is_own = self.setting("identity")?.is_some_and(|own| own == line.exported.log);
        let exported =
            line.exported.title_id.filter(|_| is_own).map(|id| self.titles().current(id));
        let subject = match exported.transpose()?.flatten() {
            Some(id) => of_title(id),
            None if line.ean.is_some() => self.subject_with(&names.ean)?,
            None => {
                let name = Some(names.heading()).filter(|name| !name.is_empty());
                Subject { title_id: None, name: name.unwrap_or_else(|| line.label.clone()) }
            }
        };
        Ok(Find { subject, copies, entry: None })
    }

    /// A row for each title that is expected or was found, in the order of composers and titles.
    pub fn report(&self, location: &str, finds: &[Find]) -> Result<Vec<Row>> {
        let location =
            self.copies().known_location(location)?.unwrap_or_else(|| one_line(location));
        let here =
            "SELECT title_id, count(*) FROM entries WHERE location = ? AND NOT removed GROUP BY 1";
        let mut counts: HashMap<Subject, [u32; 2]> = HashMap::new();
        for (title_id, expected) in self.rows(here, [&location])? {
            counts.insert(Subject { title_id, name: String::new() }, [expected, 0]);
        }
        for find in finds {
            let found = &mut counts.entry(find.subject.clone()).or_default()[1];
            *found = found.saturating_add(find.copies);
        }
        let rows = counts.into_iter().map(|(subject, counts)| self.row(subject, counts, &location));
        let mut rows: Vec<Row> = rows.collect::<Result<_>>()?;
        rows.sort_by_cached_key(|row| {
            (plain(&row.composer), plain(&row.title), row.ean.clone(), row.subject.title_id)
        });
        Ok(rows)
    }

    /// How one title stands in the check that is going on.
    pub fn row_of(&self, subject: &Subject) -> Result<Row> {
        let location = self.location()?;
        let count = "
            SELECT
                (SELECT count(*) FROM entries
                 WHERE title_id = ?1 AND location = ?3 AND NOT removed),
                (SELECT coalesce(sum(copies), 0) FROM finds WHERE title_id IS ?1 AND ean = ?2)";
        let counts = self.rows(count, (subject.title_id, &subject.name, &location))?.pop();
        let (expected, found) = counts.unwrap_or_default();
        self.row(subject.clone(), [expected, found], &location)
    }

    fn row(&self, subject: Subject, [expected, found]: [u32; 2], location: &str) -> Result<Row> {
        let names = match subject.title_id {
            Some(id) => self.titles().names(id)?,
            None if subject.name.parse::<crate::Ean13>().is_ok() => {
                Names { ean: subject.name.clone(), ..Names::default() }
            }
            None => Names { title: subject.name.clone(), ..Names::default() },
        };
        let others = "
            SELECT DISTINCT location
            FROM entries
            WHERE title_id = ? AND location != ? AND NOT removed
            ORDER BY 1";
        let others: Vec<String> = self.column(others, (subject.title_id, location))?;
        let state = match (expected, found) {
            (0, _) if others.is_empty() => State::Unknown,
            (0, _) => State::Misplaced,
            (_, 0) => State::Missing,
            _ if found < expected => State::Short,
            _ if found > expected => State::Surplus,
            _ => State::Complete,
        };
        Ok(Row {
            ismn: names.ean.parse::<Ismn>().map(|ismn| ismn.to_string()).unwrap_or_default(),
            title: if names.title.is_empty() {
                names.publisher_number.clone()
            } else {
                names.title
            },
            publisher_number: names.publisher_number,
            belongs: Vec::from_iter(others.into_iter().filter(|it| !it.is_empty())).join(", "),
            ean: names.ean,
            composer: names.composer,
            details: names.details,
            expected,
            found,
            state,
            subject,
        })
    }

    pub fn correction(&self) -> Result<Correction> {
        let (location, finds, mut plan) = (self.location()?, self.finds()?, Correction::default());
        let seen: HashSet<i64> = finds.iter().filter_map(|find| find.entry).collect();
        let has_only_words =
            |it: &Subject| it.title_id.is_none() && it.name.parse::<crate::Ean13>().is_err();
        let has_loose_words = finds.iter().any(|find| has_only_words(&find.subject));
        for row in self.report(&location, &finds)? {
            let title = row.subject.title_id;
            let copies = title.map(|_| self.copies().all(&Filter { title, ..Filter::default() }));
            let (seen, unseen): (Vec<Entry>, Vec<Entry>) = copies
                .transpose()?
                .unwrap_or_default()
                .into_iter()
                .partition(|copy| seen.contains(&copy.id));
            let (here, elsewhere): (Vec<Entry>, Vec<Entry>) =
                unseen.into_iter().partition(|copy| copy.location == location);
            // These were counted, but not known by a label.
            let counted = (row.found as usize).saturating_sub(seen.len());
            let (lacking, spare) =
                (here.len().saturating_sub(counted), counted.saturating_sub(here.len()));
            let (removed, moved) =
                (which(here, lacking), which(elsewhere.clone(), spare.min(elsewhere.len())));
            // More than belong here may be new, or may be those from elsewhere.
            let is_clear = spare == 0 || elsewhere.is_empty() || row.expected == 0;
            // A row of a list that has only words may be any title without a number.
            let is_in_doubt = has_only_words(&row.subject)
                || has_loose_words && lacking > 0 && row.ean.is_empty();
            let is_clear = is_clear && !is_in_doubt;
            let (Some(removed), Some(moved), true) = (removed, moved, is_clear) else {
                plan.left.push(
                    Names {
                        ean: row.ean,
                        composer: row.composer,
                        title: row.title,
                        ..Names::default()
                    }
                    .heading(),
                );
                continue;
            };
            let added = (spare - moved.len()) as u32;
            let moved: Vec<Entry> =
                seen.into_iter().filter(|copy| copy.location != location).chain(moved).collect();
            (plan.removed, plan.moved, plan.added) =
                (plan.removed + removed.len(), plan.moved + moved.len(), plan.added + added);
            plan.changes.extend(removed.into_iter().map(|copy| (copy, true)));
            plan.changes.extend(moved.into_iter().map(|copy| (copy, false)));
            plan.additions.extend((added > 0).then_some((row.subject, added)));
        }
        Ok(plan)
    }

    /// Makes the log agree with the check, as far as that can be known, and ends the check.
    pub fn correct(&self) -> Result<Correction> {
        let (location, plan) = (self.location()?, self.correction()?);
        for part in plan.changes.chunk_by(|a, b| (a.0.lot, a.1) == (b.0.lot, b.1)) {
            let change = match part[0].1 {
                true => Amendment { removed: Some(true), ..Amendment::default() },
                false => Amendment { location: Some(location.clone()), ..Amendment::default() },
            };
            // An earlier part may have given these copies another lot.
            let lot =
                self.value("SELECT lot FROM entries WHERE id = ?", [part[0].0.id])?.unwrap_or(0);
            self.copies().change(
                lot,
                &Vec::from_iter(part.iter().map(|(copy, _)| copy.id)),
                &change,
            )?;
        }
        for (Subject { title_id, name }, count) in &plan.additions {
            let names = Names { ean: name.clone(), ..Names::default() };
            self.copies().insert(&Arrival {
                names,
                title_id: *title_id,
                is_apart: true,
                more: count - 1,
                location: &location,
                order: Some(NO_ORDER),
                ..Arrival::default()
            })?;
        }
        self.end().map(|()| plan)
    }
}

/// So many of some copies, if it makes no difference which: all of them, or some that are all
/// alike.
fn which(mut copies: Vec<Entry>, count: usize) -> Option<Vec<Entry>> {
    let is_alike = |copy: &Entry| {
        copy.item.is_empty()
            && copy.location == copies[0].location
            && copy.qualifier == copies[0].qualifier
    };
    let is_clear = count == 0 || count == copies.len() || copies.iter().all(is_alike);
    // Those with a note are the last to go.
    copies.sort_by_key(|copy| (!copy.note.is_empty(), std::cmp::Reverse(copy.id)));
    copies.truncate(count);
    is_clear.then_some(copies)
}
