//! The route for a dropped list, which is shown as a table with roles before it counts.

use super::state::{Desk, Done, check_length, step};
use crate::intake::bibliographic::holdings as marc_holdings;
use crate::intake::import::{Import, Plan, Taken};
use crate::intake::{Log, MAX_COPIES, NO_ORDER, Names, refuse};
use crate::lists::scores::{self, Choice, Scores};
use crate::lists::{Item, Line, ListError, Purpose, Role, Verdict};
use crate::messages::{Message, message};
use crate::server::{Failure, blocking};
use anyhow::Result;
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::sync::Arc;

/// A cell is shown with so many characters.
const MAX_SHOWN_CHARS: usize = 80;

/// What the person has said of a list. It is the first line of the request, and the file follows.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Wishes {
    purpose: Purpose,
    name: String,
    sheet: Option<String>,
    has_no_header: bool,
    /// For each table, the roles that the person has settled, if any.
    roles: Vec<Vec<Role>>,
    /// By row, from 0: the quantities that the person has given, and the titles that rows are.
    quantities: HashMap<usize, u32>,
    same: HashMap<usize, i64>,
    /// Whether copies that have come already count against a new order.
    takes_earlier: bool,
    only_new: bool,
    /// Whether its copies count against orders, and against which if not against any.
    meets_orders: bool,
    order: Option<i64>,
    batch: String,
    location: String,
    /// Without this, nothing is saved.
    confirmed: bool,
}

#[derive(Default, Serialize)]
pub(super) struct Understanding {
    /// Why it cannot be used as it is.
    obstacle: Option<Message>,
    sheets: Vec<String>,
    notes: Vec<Message>,
    /// Empty once the list is being used.
    tables: Vec<Table>,
    faults: Vec<Message>,
    /// How many rows count, shown or not, and how many copies that have come already an order wants.
    lines: usize,
    earlier: usize,
    taken: Taken,
}

#[derive(Serialize)]
struct Table {
    sheet: Option<String>,
    headings: Vec<String>,
    roles: Vec<Role>,
    is_remembered: bool,
    question: Option<Message>,
    rows: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    /// Its place among all the rows, and its line in the file.
    place: usize,
    line: u64,
    cells: Vec<String>,
    quantity: u32,
    verdict: &'static str,
    /// Whether it has no valid standard number, which a fault may be the reason for.
    is_unnumbered: bool,
    fault: Option<Message>,
    #[serde(flatten)]
    plan: Plan,
}

fn row(place: usize, Item { line, verdict, cells }: &Item, plan: Plan) -> Row {
    let (verdict, fault) = match verdict {
        Verdict::Counted => ("counted", None),
        Verdict::NoCopies => ("no_copies", None),
        Verdict::PassedOver => ("passed_over", None),
        Verdict::Fault(fault) => ("fault", Some(fault.clone())),
    };
    let cells = cells.iter().map(|cell| cell.chars().take(MAX_SHOWN_CHARS).collect()).collect();
    Row {
        place,
        line: line.place.line,
        cells,
        quantity: line.quantity,
        verdict,
        is_unnumbered: line.ean.is_none(),
        fault,
        plan,
    }
}

pub(super) async fn read(
    State(desk): State<Arc<Desk>>,
    body: Bytes,
) -> Result<Json<Understanding>, Failure> {
    blocking(move || {
        let end = memchr::memchr(b'\n', &body).unwrap_or(body.len());
        let wishes: Wishes = serde_json::from_slice(&body[..end])
            .map_err(|error| Failure::refusal("request", Message::verbatim(error)))?;
        [&wishes.name, &wishes.batch, &wishes.location]
            .into_iter()
            .try_for_each(|text| check_length(text))?;
        let list = List { wishes, content: body.get(end + 1..).unwrap_or_default() };
        let what = message!("step.list", name = list.wishes.name);
        Ok(Json(match list.wishes.confirmed {
            true => desk.act(&what, |log| list.take(log))?.0,
            false => list.show(&desk.reader()?)?,
        }))
    })
    .await
}

pub(super) async fn remove(
    State(desk): State<Arc<Desk>>,
    Path(id): Path<i64>,
) -> Result<Json<Done>, Failure> {
    step(desk, message!("step.removing_list"), move |log| log.lists().remove_titles(id)).await
}

struct List<'a> {
    wishes: Wishes,
    content: &'a [u8],
}

impl List<'_> {
    fn read(&self, log: &Log, take: &mut dyn FnMut(&Line)) -> Result<Result<Scores, ListError>> {
        let Wishes { purpose, roles, sheet, has_no_header, .. } = &self.wishes;
        let remembered = log.lists().remembered_roles()?;
        let choice = Choice {
            purpose: *purpose,
            tables: roles,
            remembered: Some(&remembered),
            sheet: sheet.as_deref(),
            has_no_header: *has_no_header,
            ..Choice::default()
        };
        Ok(scores::read(self.content, &choice, take))
    }

    fn as_marc(&self) -> Option<Result<(Vec<crate::Ean13>, Message), Message>> {
        (self.wishes.purpose == Purpose::Holdings).then(|| marc_holdings::read(self.content))?
    }

    fn show(&self, log: &Log) -> Result<Understanding> {
        let blocked =
            |obstacle| Ok(Understanding { obstacle: Some(obstacle), ..Understanding::default() });
        let list = match self.as_marc() {
            Some(Ok((numbers, account))) => {
                return Ok(Understanding {
                    notes: vec![account],
                    lines: numbers.len(),
                    ..Understanding::default()
                });
            }
            Some(Err(obstacle)) => return blocked(obstacle),
            None => match self.read(log, &mut |_| ())? {
                Ok(list) => list,
                Err(error) => return blocked(error.message()),
            },
        };
        let plans = match self.wishes.purpose {
            Purpose::Copies | Purpose::Delivery => log.lists().plan(&list, self.content)?,
            _ => Vec::new(),
        };
        let mut plans = plans.into_iter();
        let mut table = |table: &scores::Summary| Table {
            sheet: table.sheet.clone(),
            headings: table.headings.clone(),
            roles: table.roles.clone(),
            is_remembered: table.is_remembered,
            question: table.question.as_ref().map(ListError::message),
            rows: table
                .items
                .clone()
                .map(|at| row(at, &list.items[at], plans.next().unwrap_or_default()))
                .collect(),
        };
        let is_order = self.wishes.purpose == Purpose::Order;
        Ok(Understanding {
            obstacle: list.question.as_ref().map(ListError::message),
            tables: list.tables.iter().map(&mut table).collect(),
            lines: list.tables.iter().map(|table| table.lines).sum(),
            earlier: if is_order { log.orders().count_earlier_copies(&list.lines())? } else { 0 },
            faults: Vec::new(),
            sheets: list.sheets,
            notes: list.notes,
            taken: Taken::default(),
        })
    }

    /// The list as the person has settled it. Its roles are remembered.
    fn settled(&self, log: &Log, take: &mut dyn FnMut(&Line)) -> Result<Scores> {
        let mut list = self.read(log, take)?.or_else(|error| refuse("file", error.message()))?;
        list.take_question().map_or(Ok(()), |question| refuse("file", question.message()))?;
        for (table, _) in
            list.tables.iter().zip(&self.wishes.roles).filter(|(_, roles)| !roles.is_empty())
        {
            log.lists().remember_roles(table)?;
        }
        for (&place, &quantity) in &self.wishes.quantities {
            let Some(item) = list.items.get_mut(place).filter(|_| quantity <= MAX_COPIES) else {
                return refuse("copies", message!("copies.out_of_range", most = MAX_COPIES));
            };
            item.line.quantity = quantity;
            item.verdict = if quantity > 0 { Verdict::Counted } else { Verdict::NoCopies };
            if Names::from(&item.line).name().is_empty() {
                item.line.title = item.quote();
            }
        }
        if list.counted().next().is_none() && list.tables.iter().all(|table| table.lines == 0) {
            return refuse("file", message!("list.nothing_counts"));
        }
        Ok(list)
    }

    fn take(&self, log: &Log) -> Result<Understanding> {
        let Wishes { name, batch, location, same, .. } = &self.wishes;
        let (mut numbers, mut taken) = (Vec::new(), Taken::default());
        let list = match (self.wishes.purpose, self.as_marc()) {
            (_, Some(records)) => {
                (numbers, _) = records.or_else(|reason| refuse("file", reason))?;
                Scores::default()
            }
            (Purpose::Holdings, _) => self.settled(log, &mut |line| {
                numbers.extend(line.ean.iter().chain(&line.other_eans))
            })?,
            (Purpose::Titles, _) => log
                .lists()
                .add_titles(name, |add| self.settled(log, &mut |line| add(line.into())))?,
            _ => self.settled(log, &mut |_| ())?,
        };
        match self.wishes.purpose {
            Purpose::Holdings => log.lists().set_holdings(name, &mut numbers)?,
            Purpose::Order if list.counted().next().is_none() => {
                return refuse("file", message!("list.nothing_counts"));
            }
            Purpose::Order => log.orders().add(name, &list.lines(), self.wishes.takes_earlier)?,
            Purpose::Copies | Purpose::Delivery => {
                let order =
                    if self.wishes.meets_orders { self.wishes.order } else { Some(NO_ORDER) };
                let (content, only_new) = (self.content, self.wishes.only_new);
                taken = log.lists().import(&Import {
                    name,
                    content,
                    scores: &list,
                    batch,
                    location,
                    order,
                    only_new,
                    same,
                })?;
            }
            _ => {}
        }
        let faults = [list.faults(), std::mem::take(&mut taken.faults)].concat();
        let lines = list.tables.iter().map(|table| table.lines).sum();
        Ok(Understanding { faults, lines, taken, ..Understanding::default() })
    }
}
