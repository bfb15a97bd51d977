//! A log's own list of titles, corrected in a spreadsheet: what differs, and putting that into the
//! log.

use super::log::{Lists, refuse};
use super::{Amendment, Filter, Names, Words};
use crate::Ean13;
use crate::lists::scores::Scores;
use crate::lists::{Exported, Item, Role};
use crate::messages::{Message, message};
use crate::present::escape::one_line;
use anyhow::Result;
use serde::Serialize;
use std::collections::HashMap;

/// In the order of [`Names::words`].
const WORDS: [Role; 6] = [
    Role::Composer,
    Role::Title,
    Role::Publisher,
    Role::Year,
    Role::Details,
    Role::PublisherNumber,
];

#[derive(Default, Serialize)]
pub(crate) struct Revision {
    pub changes: Vec<Change>,
    /// What differs too, and is left as it is.
    pub remarks: Vec<Message>,
    #[serde(skip)]
    title_id: i64,
    #[serde(skip)]
    words: [Option<String>; 6],
    #[serde(skip)]
    kept: Vec<(String, String)>,
    #[serde(skip)]
    numbers: Vec<Ean13>,
    #[serde(skip)]
    location: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Change {
    /// The heading of its column.
    pub column: String,
    pub from: String,
    pub to: String,
}

impl Revision {
    /// Notes a change, if the texts differ, and gives the new one then.
    fn note(&mut self, column: &str, from: &str, to: &str) -> Option<String> {
        let change = Change { column: column.into(), from: from.into(), to: to.into() };
        (from != to).then(|| self.changes.push(change)).map(|()| to.into())
    }
}

impl Lists<'_> {
    /// For each item, what it changes, if it is a title of this log.
    pub(super) fn revisions(
        &self,
        scores: &Scores,
        own_log: &str,
    ) -> Result<Vec<Option<Revision>>> {
        let own_title = |item: &Item| match &item.line.exported {
            Exported { log, title_id, id: None, .. } if log == own_log => *title_id,
            _ => None,
        };
        let mut rows = HashMap::<i64, usize>::new();
        scores.items.iter().filter_map(own_title).for_each(|id| *rows.entry(id).or_default() += 1);
        let mut all = Vec::new();
        for table in &scores.tables {
            let kept =
                table.headings.iter().zip(&table.roles).filter(|(_, role)| **role == Role::Keep);
            let kept: Vec<&String> = kept.map(|(heading, _)| heading).collect();
            for item in &scores.items[table.items.clone()] {
                let id = own_title(item);
                all.push(
                    match (id, id.map(|id| self.titles().current(id)).transpose()?.flatten()) {
                        (Some(id), Some(current)) if id == current => {
                            Some(self.revision_of(id, item, &table.roles, &kept, rows[&id] == 1)?)
                        }
                        (_, Some(_)) => Some(Revision {
                            remarks: vec![message!("list.joined_since")],
                            ..Revision::default()
                        }),
                        _ => None,
                    },
                );
            }
        }
        Ok(all)
    }

    /// A column that the list lacks changes nothing.
    fn revision_of(
        &self,
        title_id: i64,
        Item { line, .. }: &Item,
        roles: &[Role],
        kept: &[&String],
        is_only_row: bool,
    ) -> Result<Revision> {
        let (old, new) = (self.titles().names(title_id)?, Names::from(line));
        let mut revision = Revision { title_id, ..Revision::default() };
        if !old.ean.is_empty() && !new.ean.is_empty() && !old.numbers().any(|ean| *ean == new.ean) {
            revision.remarks.push(message!("list.other_number", name = old.name()));
            return Ok(revision);
        }
        // The export gives a copy's own words where it has any, and those are no change.
        let copies = self.copies().all(&Filter { title: Some(title_id), ..Filter::default() })?;
        let of_copies: Vec<Names> = copies.iter().map(super::Entry::names).collect();
        for (place, role) in WORDS.iter().enumerate().filter(|(_, role)| roles.contains(role)) {
            if !of_copies.iter().any(|names| names.words()[place] == new.words()[place]) {
                revision.words[place] =
                    revision.note(&role.name(), old.words()[place], new.words()[place]);
            }
        }
        let under = |names: &Names, heading: &str| {
            names
                .kept
                .iter()
                .find(|(own, _)| own == heading)
                .map_or(String::new(), |(_, text)| text.clone())
        };
        for heading in kept.iter().copied().chain(new.kept.iter().map(|(heading, _)| heading)) {
            if !revision.kept.iter().any(|(known, _)| known == heading)
                && let Some(text) =
                    revision.note(heading, &under(&old, heading), &under(&new, heading))
            {
                revision.kept.push((heading.clone(), text));
            }
        }
        for ean in line.ean.iter().chain(&line.other_eans) {
            if !old.numbers().any(|own| own == ean.as_str()) {
                revision.note("ean", "", ean.as_str());
                revision.numbers.push(*ean);
            }
        }
        let location = one_line(&line.location);
        let is_there =
            |copy: &&super::Entry| copy.location.to_lowercase() == location.to_lowercase();
        let mut there = copies.iter().filter(is_there).count();
        if let Some(first) =
            copies.first().filter(|_| there == 0 && is_only_row && roles.contains(&Role::Location))
            && copies.iter().all(|copy| copy.location == first.location)
            && (!roles.contains(&Role::Quantity) || copies.len() == line.quantity as usize)
        {
            (revision.location, there) =
                (revision.note("location", &first.location, &location), copies.len());
        }
        if roles.contains(&Role::Quantity) && there != line.quantity as usize {
            revision.remarks.push(message!("list.count_differs", count = there));
        }
        Ok(revision)
    }

    /// Gives whether it changes anything.
    pub(super) fn revise(&self, revision: &Revision) -> Result<bool> {
        if revision.changes.is_empty() {
            return Ok(false);
        }
        let (titles, id) = (self.titles(), revision.title_id);
        let mut names = titles.names(id)?;
        let [composer, title, publisher, year, details, publisher_number] = revision.words.clone();
        let is_emptied =
            |new: &Option<String>, old: &String| new.as_ref().unwrap_or(old).is_empty();
        if names.ean.is_empty()
            && is_emptied(&title, &names.title)
            && is_emptied(&publisher_number, &names.publisher_number)
        {
            return refuse("length", message!("title.nameless"));
        }
        revision.numbers.iter().try_for_each(|ean| titles.add_number(id, *ean))?;
        for (heading, text) in &revision.kept {
            match names.kept.iter_mut().find(|(own, _)| own == heading) {
                Some((_, own)) => own.clone_from(text),
                None => names.kept.push((heading.clone(), text.clone())),
            }
        }
        let kept = Some(names.kept);
        titles.describe(
            id,
            &Words { composer, title, details, publisher, year, publisher_number, kept },
        )?;
        if revision.location.is_some() {
            let change = Amendment { location: revision.location.clone(), ..Amendment::default() };
            self.copies().amend_all(&Filter { title: Some(id), ..Filter::default() }, &change)?;
        }
        Ok(true)
    }
}
