//! The route for a dropped list, which is shown as it was understood before it counts.

use super::state::{Desk, check_length};
use crate::intake::Import;
use crate::intake::standing::{Standing, reconcile};
use crate::lists::order::{self, Choice};
use crate::lists::{ListError, Question, holdings};
use crate::server::{Failure, blocking};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Query, State};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Of lines, and of remarks of each kind.
const SHOWN: usize = 200;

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
    understood: Vec<String>,
    notes: Vec<String>,
    faults: Vec<String>,
    fault_count: usize,
    lines: Vec<Standing>,
    /// How many copies that have come already it wants.
    earlier: usize,
    /// How many copies were taken in, and how many had come from the same file before.
    taken: [u64; 2],
}

impl From<ListError> for Understanding {
    fn from(error: ListError) -> Self {
        let (obstacle, columns) = match error {
            ListError::InSheet(name, error) => {
                let inner = Self::from(*error);
                (format!("sheet {name}: {}", inner.obstacle.unwrap_or_default()), inner.columns)
            }
            ListError::Undecided { of, problem, columns } => {
                let which = if of == Question::Numbers { "numbers" } else { "quantities" };
                (format!("{problem}. Choose the column of {which}"), columns)
            }
            other => (other.to_string(), Vec::new()),
        };
        Self { obstacle: Some(obstacle), columns, ..Self::default() }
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
            Some(obstacle) if list.confirmed => Err(Failure::refusal("file", obstacle)),
            _ => Ok(Json(understanding)),
        }
    })
    .await
}

fn as_scores(desk: &Desk, list: &Dropped, bytes: &[u8]) -> Result<Understanding, Failure> {
    let choice =
        Choice { column: list.column.as_deref(), quantity: list.quantity.as_deref(), sheet: None };
    let order::Order { lines, understood, mut notes, mut faults, columns } =
        match order::read(bytes, choice) {
            Ok(order) => order,
            Err(error) => return Ok(error.into()),
        };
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
    let (obstacle, fault_count) =
        (lines.is_empty().then(|| "no line of it can be used".into()), faults.len());
    notes.truncate(SHOWN);
    faults.truncate(SHOWN);
    let lines = reconcile(&lines[..lines.len().min(SHOWN)], &[]);
    Ok(Understanding {
        obstacle,
        columns,
        understood,
        notes,
        faults,
        fault_count,
        lines,
        earlier,
        taken,
    })
}

fn as_holdings(desk: &Desk, list: &Dropped, bytes: &[u8]) -> Result<Understanding, Failure> {
    let holdings::Holdings { numbers, understood, columns } =
        match holdings::read(bytes, list.column.as_deref()) {
            Ok(holdings) => holdings,
            Err(error) => return Ok(error.into()),
        };
    if list.confirmed {
        desk.act(&format!("loading the holdings {}", list.name), |log| {
            log.set_holdings(&list.name, &numbers)
        })?;
    }
    Ok(Understanding { columns, understood, ..Understanding::default() })
}
