//! Takes a whole list in as copies. What will become of each row can be told beforehand.

use super::arrival::{digest, fingerprint_of};
use super::log::{Lists, Refused};
use super::revision::Revision;
use super::{Arrival, LookAlike, Names, Source};
use crate::lists::scores::Scores;
use crate::lists::{Exported, Item, Line, Verdict};
use crate::messages::{Message, message};
use anyhow::{Context, Result};
use serde::Serialize;
use std::collections::HashMap;

pub(crate) struct Import<'a> {
    /// The file's name and content, and what was read from it.
    pub name: &'a str,
    pub content: &'a [u8],
    pub scores: &'a Scores,
    /// These serve for rows that have none of their own.
    pub batch: &'a str,
    pub location: &'a str,
    /// As in an [`Arrival`].
    pub order: Option<i64>,
    /// Whether to leave out the rows that another file has had too.
    pub only_new: bool,
    /// For some rows, the title in the log that a person has said they are.
    pub same: &'a HashMap<usize, i64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Novelty {
    #[default]
    New,
    /// Another file has had just this row. It may be a second delivery, or the same list, mended.
    CameBefore,
    /// These very copies are in the log, or have been.
    Here,
    /// It is a title from this log's own list, and brings words but no copies.
    Own,
}

/// What will become of one row.
#[derive(Default, Serialize)]
pub(crate) struct Plan {
    pub novelty: Novelty,
    /// The titles in the log that it may be.
    pub alike: Vec<LookAlike>,
    /// How many of its copies came with an earlier export of the same log.
    pub earlier: u32,
    #[serde(flatten)]
    pub revision: Revision,
    /// The title that its copies went to when it came before.
    #[serde(skip)]
    title_id: Option<i64>,
    #[serde(skip)]
    keys: [String; 2],
}

#[derive(Default, Serialize)]
pub(crate) struct Taken {
    pub added: u64,
    /// Copies that were left out, and those that were added although their rows came before.
    pub here: u64,
    pub again: u64,
    /// Copies that count against an order.
    pub ordered: u64,
    /// Titles of this log whose words have changed.
    pub revised: u64,
    pub faults: Vec<Message>,
}

/// What makes two rows of one list one title, where they have no number.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Exported(String, i64),
    Reviewed(String),
    Cells(Box<Names>),
}

impl Identity {
    fn of(item: &Item) -> Self {
        match &item.line.exported {
            Exported { log, title_id: Some(id), .. } => Self::Exported(log.clone(), *id),
            Exported { file, .. } if !file.is_empty() => Self::Reviewed(file.clone()),
            _ => Self::Cells(Names::from(&item.line).into()),
        }
    }
}

impl Lists<'_> {
    /// The title of the copies that came under a key, if any of them is still there.
    fn came(&self, column: &str, key: &str) -> Result<Option<i64>> {
        let find = format!(
            "SELECT title_id FROM imports JOIN entries ON id BETWEEN first AND last
             WHERE {column} = ? AND NOT +removed LIMIT 1"
        );
        self.value(&find, [key])
    }

    /// How many of a row's copies have come for its own location with earlier exports.
    fn came_at(&self, key: &str, line: &Line) -> Result<u32> {
        let count = "SELECT count(*) FROM imports JOIN entries ON entries.id BETWEEN first AND last
                     WHERE row_key = ? AND location = ?";
        let location =
            self.copies().known_location(&line.location)?.unwrap_or_else(|| line.location.clone());
        Ok(self.value(count, (key, location))?.unwrap_or(0).min(line.quantity))
    }

    /// One plan for each of the list's items.
    pub fn plan(&self, scores: &Scores, content: &[u8]) -> Result<Vec<Plan>> {
        let (fingerprint, index) = (fingerprint_of(content)?, self.titles().index()?);
        let own_log = self.setting("identity")?.unwrap_or_default();
        let (mut counts, mut plans) = (HashMap::<String, u32>::new(), Vec::new());
        let mut placed = HashMap::<String, u32>::new();
        for (line, key) in
            scores.items.iter().filter_map(|it| Some((&it.line, title_key(&it.line)?)))
        {
            if line.exported.id.is_none() {
                *placed.entry(key.clone()).or_default() += self.came_at(&key, line)?;
            }
        }
        for (item, revision) in scores.items.iter().zip(self.revisions(scores, &own_log)?) {
            let Exported { log, id, time, .. } = &item.line.exported;
            let mut plan = Plan::default();
            let mut file_key = format!("{fingerprint} {}", item.line.place);
            let row_key = match title_key(&item.line) {
                Some(key) => key,
                None => {
                    // Equal rows are told apart by their turn.
                    let cells = digest(item.cells.join("\t").trim_end());
                    let turn = counts.entry(cells.clone()).and_modify(|it| *it += 1).or_default();
                    format!("{cells} {turn}")
                }
            };
            plan.title_id = self.came("row_key", &row_key)?;
            let is_here = match (id, row_key.starts_with("title")) {
                (Some(id), true) => {
                    file_key = format!("copy {log} {id} {time}");
                    let find = "SELECT 1 FROM imports WHERE file_key = ?
                                UNION ALL SELECT 1 FROM entries WHERE ? AND id = ? AND time = ?";
                    self.value::<i64>(find, (&file_key, *log == own_log, id, time))?.is_some()
                }
                (None, true) => {
                    // Those that came for no location in this list have been moved since.
                    let sum =
                        "SELECT coalesce(sum(last - first + 1), 0) FROM imports WHERE row_key = ?";
                    let came: u32 = self.value(sum, [&row_key])?.unwrap_or(0);
                    let in_place = placed.get(&row_key).copied().unwrap_or(0);
                    let moved =
                        counts.entry(row_key.clone()).or_insert(came.saturating_sub(in_place));
                    let own = self.came_at(&row_key, &item.line)?;
                    plan.earlier = item.line.quantity.min(own + *moved);
                    *moved -= plan.earlier - own;
                    plan.earlier == item.line.quantity
                }
                (_, false) => {
                    let title = self.came("file_key", &file_key)?;
                    plan.title_id = title.or(plan.title_id);
                    title.is_some()
                }
            };
            plan.novelty = match () {
                () if revision.is_some() => Novelty::Own,
                () if is_here => Novelty::Here,
                () if plan.title_id.is_some() && !row_key.starts_with("title") => {
                    Novelty::CameBefore
                }
                () => Novelty::New,
            };
            let names = Names::from(&item.line);
            let is_open = plan.novelty == Novelty::New && plan.title_id.is_none();
            if is_open && self.titles().with_number(&names.ean)?.is_none() {
                plan.alike = index.like(&names);
            }
            plans.push(Plan {
                keys: [file_key, row_key],
                revision: revision.unwrap_or_default(),
                ..plan
            });
        }
        Ok(plans)
    }

    pub fn import(&self, list: &Import<'_>) -> Result<Taken> {
        self.transact(|| {
            let (plans, mut taken) = (self.plan(list.scores, list.content)?, Taken::default());
            let rows = || list.scores.items.iter().zip(&plans).enumerate();
            let mut titles: HashMap<Identity, i64> = HashMap::new();
            for (place, (item, plan)) in rows() {
                let chosen = list.same.get(&place).filter(|_| item.verdict == Verdict::Counted);
                let known = chosen.copied().or(plan.title_id);
                known.map(|title| titles.entry(Identity::of(item)).or_insert(title));
            }
            let shared = shared_numbers(list.scores);
            let before: i64 =
                self.value("SELECT coalesce(max(id), 0) FROM entries", [])?.unwrap_or(0);
            for (place, (item, plan)) in
                rows().filter(|(_, (item, _))| item.verdict == Verdict::Counted)
            {
                let (identity, count) = (Identity::of(item), u64::from(item.line.quantity));
                let outcome = match plan.novelty {
                    Novelty::Own => {
                        self.revise(&plan.revision).map(|is_new| taken.revised += u64::from(is_new))
                    }
                    novelty
                        if novelty == Novelty::Here
                            || novelty == Novelty::CameBefore && list.only_new =>
                    {
                        taken.here += count;
                        Ok(())
                    }
                    novelty => {
                        let mut names = Names::from(&item.line);
                        names.other_eans.retain(|ean| shared.get(ean) != Some(&None));
                        let title = list.same.get(&place).or(titles.get(&identity)).copied();
                        self.add_row(list, item, plan, names, title).map(|title| {
                            titles.insert(identity, title);
                            taken.added += count - u64::from(plan.earlier);
                            taken.here += u64::from(plan.earlier);
                            taken.again += if novelty == Novelty::CameBefore { count } else { 0 };
                        })
                    }
                };
                match outcome.map_err(anyhow::Error::downcast::<Refused>) {
                    Ok(()) => {}
                    Err(Ok(Refused { reason, .. })) => {
                        taken.faults.push(message!(
                            "list.at",
                            place = item.line.place.message(),
                            text = reason
                        ));
                    }
                    Err(Err(error)) => {
                        return Err(error).with_context(|| item.line.place.to_string());
                    }
                }
            }
            let ordered = "SELECT count(line) FROM entries WHERE id > ?";
            taken.ordered = self.value::<u32>(ordered, [before])?.unwrap_or(0).into();
            Ok(taken)
        })
    }

    /// Gives the title that the row is of. A refusal comes before anything is written.
    fn add_row(
        &self,
        list: &Import<'_>,
        Item { line, .. }: &Item,
        plan: &Plan,
        names: Names,
        mut title_id: Option<i64>,
    ) -> Result<i64> {
        let either =
            |own: &'_ str, given: &'_ str| String::from(if own.is_empty() { given } else { own });
        let (batch, location) =
            (either(&line.exported.batch, list.batch), either(&line.location, list.location));
        if names.name().is_empty() {
            return super::refuse("length", message!("title.nameless"));
        }
        let (mut left, mut first) = (line.quantity - plan.earlier, None);
        let parts = line.exported.parts.iter().map(|(count, name)| (*count, name.as_str()));
        for (count, qualifier) in parts.filter(|_| plan.earlier == 0).chain([(u32::MAX, "")]) {
            let Some(more) = count.min(left).checked_sub(1) else { continue };
            let id = self.copies().insert(&Arrival {
                names: names.clone(),
                title_id,
                is_apart: true,
                more,
                qualifier,
                item: if first.is_none() { &line.label } else { "" },
                note: &line.note,
                source: Source::File,
                file: if line.exported.file.is_empty() { list.name } else { &line.exported.file },
                batch: &batch,
                location: &location,
                order: list.order,
                ..Arrival::default()
            })?;
            title_id = self.value("SELECT title_id FROM entries WHERE id = ?", [id])?;
            (left, first) = (left - more - 1, first.or(Some(id)));
        }
        let note = "INSERT INTO imports SELECT ?, ?, ?, max(id) FROM entries";
        self.run(note, (&plan.keys[0], &plan.keys[1], first))?;
        title_id.context("no copy was made")
    }
}

/// For each further number, the one score that has it. The ISBN of a whole set has none.
fn shared_numbers(scores: &Scores) -> HashMap<String, Option<crate::Ean13>> {
    let mut owners = HashMap::new();
    for Item { line, .. } in scores.counted() {
        for other in &line.other_eans {
            let owner = owners.entry(other.to_string()).or_insert(line.ean);
            *owner = owner.filter(|owner| Some(*owner) == line.ean);
        }
    }
    owners
}

/// What a row of another log's export is known by.
fn title_key(line: &Line) -> Option<String> {
    let Exported { log, title_id, .. } = &line.exported;
    title_id.filter(|_| !log.is_empty()).map(|title| format!("title {log} {title}"))
}
