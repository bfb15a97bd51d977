//! What was ordered, set against what has come. No I/O.

use super::{Entry, Names};
use crate::Ismn;
use crate::lists::Line;
use serde::Serialize;
use std::collections::HashMap;

/// How one score stands.
#[derive(Default, Serialize)]
pub(crate) struct Standing {
    /// Empty for a score that has only a publisher's number or a title.
    pub ean: String,
    /// Empty for another kind of number.
    pub ismn: String,
    pub ordered: u32,
    pub received: u32,
    pub state: State,
    pub title: String,
    pub publisher_number: String,
    /// The name of its order, if that is one of the log's.
    pub order: String,
    pub composer: String,
    #[serde(skip)]
    pub details: String,
    #[serde(skip)]
    pub publisher: String,
    /// Its line in the log, and whether that was cancelled.
    #[serde(skip)]
    pub line: i64,
    #[serde(skip)]
    pub cancelled: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    #[default]
    Complete,
    Short,
    Surplus,
    Missing,
    Unexpected,
}

impl State {
    pub fn of(ordered: u32, received: u32) -> Self {
        match (ordered, received) {
            _ if ordered == received => Self::Complete,
            (0, _) => Self::Unexpected,
            (_, 0) => Self::Missing,
            _ if received < ordered => Self::Short,
            _ => Self::Surplus,
        }
    }
}

impl Standing {
    pub(super) fn new(
        Names { ean, publisher_number, composer, title, details, publisher, .. }: Names,
    ) -> Self {
        let ismn = ean.parse::<Ismn>().map(|ismn| ismn.to_string()).unwrap_or_default();
        let title = if title.is_empty() { publisher_number.clone() } else { title };
        Self { ean, ismn, title, publisher_number, composer, details, publisher, ..Self::default() }
    }
}

/// Each score with its quantity. Lines are one score only if they have the same standard number.
pub(super) fn merged(lines: &[Line]) -> Vec<(Names, u32)> {
    let (mut all, mut places) = (Vec::<(Names, u32)>::new(), HashMap::new());
    for line in lines {
        let place = line.ean.map(|ean| *places.entry(ean).or_insert(all.len()));
        match place.and_then(|place| all.get_mut(place)) {
            Some((_, quantity)) => *quantity = quantity.saturating_add(line.quantity),
            None => all.push((line.into(), line.quantity)),
        }
    }
    all
}

/// Lines by the keys that each is found by.
pub(super) struct Index<T>(HashMap<String, Vec<(T, Names)>>);

impl<T: Copy> Index<T> {
    pub fn of(lines: impl Iterator<Item = (T, Names)>) -> Self {
        let mut index = HashMap::<_, Vec<_>>::new();
        for (line, names) in lines {
            for key in names.keys().into_iter().take(1).chain(names.other_eans.clone()) {
                index.entry(key).or_default().push((line, names.clone()));
            }
        }
        Self(index)
    }

    pub fn met_by(&self, names: &Names) -> Vec<T> {
        names
            .keys()
            .iter()
            .filter_map(|key| self.0.get(key))
            .flat_map(|lines| names.meets(lines.clone()))
            .collect()
    }
}

/// The scores of the order in its own sequence, and then what came without being ordered.
pub(crate) fn reconcile(order: &[Line], entries: &[Entry]) -> Vec<Standing> {
    let lines = merged(order);
    let index = Index::of(lines.iter().map(|(names, _)| names.clone()).enumerate());
    let standing = |(names, ordered)| Standing { ordered, ..Standing::new(names) };
    let (mut all, mut by_title) = (Vec::from_iter(lines.into_iter().map(standing)), HashMap::new());
    for entry in entries {
        let places: &Vec<usize> = by_title.entry(entry.title_id).or_insert_with(|| {
            let met = index.met_by(&entry.names());
            all.extend(met.is_empty().then(Standing::default));
            if met.is_empty() { vec![all.len() - 1] } else { met }
        });
        let wanting = places.iter().find(|&&place| all[place].received < all[place].ordered);
        let (own, known) = (Standing::new(entry.names()), &mut all[*wanting.unwrap_or(&places[0])]);
        if known.ordered + known.received == 0 {
            *known = own;
        } else if known.title.is_empty() {
            (known.title, known.composer) = (own.title, own.composer);
        }
        known.received += 1;
    }
    all.iter_mut()
        .for_each(|standing| standing.state = State::of(standing.ordered, standing.received));
    all
}
