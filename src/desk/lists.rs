//! The route for a dropped list, which is shown as it was understood before it counts.

use super::state::{Desk, check_length};
use crate::intake::bibliographic::holdings as marc_holdings;
use crate::intake::{Import, MAX_COPIES};
use crate::lists::order::{self, Choice, Item, Order, Verdict};
use crate::lists::{ListError, Question, holdings};
use crate::present;
use crate::server::{Failure, blocking};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Purpose {
    Order,
    Copies,
    Holdings,
}

#[derive(Deserialize)]
pub(super) struct Dropped {
    purpose: Purpose,
    name: String,
    column: Option<String>,
    quantity: Option<String>,
    sheet: Option<String>,
    /// The quantities that a person has given to some rows, as in `3-0_7-40`. Rows count from 0.
    #[serde(default)]
    corrections: String,
    /// Whether copies that have come already count against the order.
    takes_earlier: bool,
    /// The order that it corrects, or that its copies count against.
    order: Option<i64>,
    #[serde(default)]
    batch: String,
    #[serde(default)]
    location: String,
    /// Without this, nothing is saved.
    confirmed: bool,
}

#[derive(Default, Serialize)]
pub(super) struct Understanding {
    /// Why it cannot be used as it is.
    obstacle: Option<String>,
    /// What the user can choose from.
    columns: Vec<String>,
    sheets: Vec<String>,
    understood: Vec<String>,
    /// Every row, unless the list is being used.
    rows: Vec<Row>,
    faults: Vec<String>,
    /// How many copies that have come already it wants.
    earlier: usize,
    /// How many copies were taken in, and how many had come from the same file before.
    taken: [u64; 2],
}

#[derive(Serialize)]
struct Row {
    name: String,
    quantity: u32,
    is_counted: bool,
    /// Why it does not count, and whether that is a fault.
    remark: String,
    is_fault: bool,
}

impl From<&Item> for Row {
    fn from(Item { line, verdict, text }: &Item) -> Self {
        let number = line.ean.map_or(line.publisher_number.clone(), present::number);
        let names = [&line.composer[..], &line.title, &number];
        let name = Vec::from_iter(names.into_iter().filter(|name| !name.is_empty())).join(" · ");
        let (name, remark) = match verdict {
            Verdict::Counted => (name, String::new()),
            Verdict::NotOrdered => (name, format!("{}: it has no quantity", line.place)),
            Verdict::PassedOver => {
                (text.clone(), format!("{}: it seems to be no score", line.place))
            }
            Verdict::Fault(fault) => (name, format!("{}: {fault}", line.place)),
        };
        let (is_counted, is_fault) =
            (*verdict == Verdict::Counted, matches!(verdict, Verdict::Fault(_)));
        Self { name, quantity: line.quantity, is_counted, remark, is_fault }
    }
}

impl From<ListError> for Understanding {
    fn from(error: ListError) -> Self {
        let blocked = |obstacle| Self { obstacle: Some(obstacle), ..Self::default() };
        match error {
            ListError::InSheet(name, error) => {
                let inner = Self::from(*error);
                Self { obstacle: inner.obstacle.map(|why| format!("sheet {name}: {why}")), ..inner }
            }
            ListError::Undecided { of: Question::Sheets, problem, choices } => {
                Self { sheets: choices, ..blocked(format!("{problem}. Choose the sheet")) }
            }
            ListError::Undecided { of, problem, choices } => {
                let which = if of == Question::Numbers { "numbers" } else { "quantities" };
                Self {
                    columns: choices,
                    ..blocked(format!("{problem}. Choose the column of {which}"))
                }
            }
            other => blocked(other.to_string()),
        }
    }
}

pub(super) async fn read(
    State(desk): State<Arc<Desk>>,
    Query(list): Query<Dropped>,
    body: Bytes,
) -> Result<Json<Understanding>, Failure> {
    [&list.name, &list.batch, &list.location]
        .into_iter()
        .try_for_each(|text| check_length(text))?;
    blocking(move || {
        let understanding = match list.purpose {
            Purpose::Order | Purpose::Copies => as_scores(&desk, &list, &body)?,
            Purpose::Holdings => as_holdings(&desk, &list, &body)?,
        };
        match &understanding.obstacle {
            Some(obstacle) if list.confirmed => Err(Failure::refusal("file", obstacle.as_str())),
            _ => Ok(Json(understanding)),
        }
    })
    .await
}

/// Gives rows the quantities that a person has set. With 0 a row is struck out.
fn correct(list: &mut Order, corrections: &str) -> Option<()> {
    for (row, quantity) in corrections.split('_').filter_map(|pair| pair.split_once('-')) {
        let Item { line, verdict, text } = list.items.get_mut(row.parse::<usize>().ok()?)?;
        line.quantity = quantity.parse().ok().filter(|&count| count <= MAX_COPIES)?;
        *verdict = if line.quantity > 0 { Verdict::Counted } else { Verdict::NotOrdered };
        if line.ean.is_none() && line.title.is_empty() && line.publisher_number.is_empty() {
            line.title.clone_from(text);
        }
    }
    Some(())
}

fn as_scores(desk: &Desk, list: &Dropped, bytes: &[u8]) -> Result<Understanding, Failure> {
    let [column, quantity, sheet] =
        [&list.column, &list.quantity, &list.sheet].map(Option::as_deref);
    let mut read = match order::read(bytes, Choice { column, quantity, sheet }) {
        Ok(read) => read,
        Err(error) => return Ok(error.into()),
    };
    correct(&mut read, &list.corrections).ok_or_else(|| {
        Failure::refusal("file", format!("a row has from 1 to {MAX_COPIES} copies"))
    })?;
    let lines = read.lines();
    let (Dropped { name, batch, location, order, .. }, mut taken, mut earlier) = (list, [0; 2], 0);
    match (list.purpose, list.confirmed && !lines.is_empty()) {
        (Purpose::Copies, true) => {
            let import =
                Import { name, content: bytes, lines: &lines, batch, location, order: *order };
            (taken, _) = desk.act(&format!("taking in {name}"), |log| log.import(&import))?;
        }
        (Purpose::Copies, false) => {}
        (_, true) => {
            desk.act(&format!("adding the order {name}"), |log| {
                log.add_order(name, &lines, *order, list.takes_earlier)
            })?;
        }
        (_, false) => earlier = desk.reader()?.count_earlier_copies(&lines)?,
    }
    Ok(Understanding {
        obstacle: (list.confirmed && lines.is_empty()).then(|| "no row of it is ticked".into()),
        rows: read.items.iter().filter(|_| !list.confirmed).map(Row::from).collect(),
        faults: read.faults(),
        understood: [read.understood, read.notes].concat(),
        columns: read.columns,
        sheets: read.sheets,
        earlier,
        taken,
    })
}

fn as_holdings(desk: &Desk, list: &Dropped, bytes: &[u8]) -> Result<Understanding, Failure> {
    let holdings::Holdings { numbers, understood, columns } = match marc_holdings::read(bytes) {
        Some(read) => read.map_err(|error| Failure::refusal("file", error.to_string()))?,
        None => match holdings::read(bytes, list.column.as_deref()) {
            Ok(holdings) => holdings,
            Err(error) => return Ok(error.into()),
        },
    };
    if list.confirmed {
        desk.act(&format!("loading the holdings {}", list.name), |log| {
            log.set_holdings(&list.name, &numbers)
        })?;
    }
    Ok(Understanding { columns, understood, ..Understanding::default() })
}
