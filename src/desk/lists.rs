//! The route for a dropped list, which is shown as it was understood before it counts.

use super::failure::Failure;
use super::state::{Desk, blocking, check_length};
use crate::intake::standing::{Standing, reconcile};
use crate::lists::order::{self, Choice};
use crate::lists::{ListError, Question, holdings};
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
    check_length(&list.name)?;
    blocking(move || {
        let understanding = match list.purpose {
            Purpose::Order => as_order(&desk, &list, &body)?,
            Purpose::Holdings => as_holdings(&desk, &list, &body)?,
        };
        match &understanding.obstacle {
            Some(obstacle) if list.confirmed => Err(Failure::refusal("file", obstacle)),
            _ => Ok(Json(understanding)),
        }
    })
    .await
}

fn as_order(desk: &Desk, list: &Dropped, bytes: &[u8]) -> Result<Understanding, Failure> {
    let choice = Choice { column: list.column.as_deref(), quantity: list.quantity.as_deref() };
    let order::Order { lines, understood, mut notes, mut faults, columns } =
        match order::read(bytes, choice) {
            Ok(order) => order,
            Err(error) => return Ok(error.into()),
        };
    let earlier = desk.begin().0.earlier_copies(&lines)?.len();
    if list.confirmed && !lines.is_empty() {
        desk.act(&format!("adding the order {}", list.name), |log| {
            log.add_order(&list.name, &lines, list.takes_earlier)
        })?;
    }
    let (obstacle, fault_count) =
        (lines.is_empty().then(|| "no line of it can be used".into()), faults.len());
    notes.truncate(SHOWN);
    faults.truncate(SHOWN);
    let lines = reconcile(&lines[..lines.len().min(SHOWN)], &[]);
    Ok(Understanding { obstacle, columns, understood, notes, faults, fault_count, lines, earlier })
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
