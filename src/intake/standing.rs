//! What was ordered, set against what has come. No I/O.

use super::Entry;
use crate::Ismn;
use crate::lists::fold;
use crate::lists::order::Line;
use crate::present::escape::one_line;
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
    pub(super) fn new(ean: &str, publisher_number: &str, title: &str) -> Self {
        Self {
            ean: ean.into(),
            ismn: ean.parse::<Ismn>().map(|ismn| ismn.to_string()).unwrap_or_default(),
            title: one_line(if title.is_empty() { publisher_number } else { title }),
            publisher_number: one_line(publisher_number),
            ..Self::default()
        }
    }
}

/// What a score can be known by, the surest first: its number, its publisher's, and without a
/// number its title. Case, accents, spaces and stops make no difference.
fn keys(ean: &str, publisher_number: &str, title: &str) -> Vec<String> {
    let plain = |kind: &str, text: &str| {
        let mut folded = String::new();
        fold(text, &mut folded);
        folded.retain(char::is_alphanumeric);
        (!folded.is_empty()).then(|| format!("{kind}{folded}"))
    };
    let title = plain("title:", title).filter(|_| ean.is_empty() && publisher_number.is_empty());
    [plain("", ean), plain("publisher:", publisher_number), title].into_iter().flatten().collect()
}

/// Each score's line once, with the key that a copy needs to count against it.
pub(super) fn merged(lines: &[Line]) -> Vec<(String, Line)> {
    let (mut all, mut places) = (Vec::<(String, Line)>::new(), HashMap::new());
    for line in lines {
        let ean = line.ean.map(|ean| ean.to_string()).unwrap_or_default();
        let key =
            keys(&ean, &line.publisher_number, &line.title).into_iter().next().unwrap_or_default();
        let place = *places.entry(key.clone()).or_insert(all.len());
        match all.get_mut(place) {
            Some((_, known)) => known.quantity = known.quantity.saturating_add(line.quantity),
            None => all.push((key, line.clone())),
        }
    }
    all
}

impl Entry {
    /// A line may have only the title of a copy that has a publisher's number too.
    pub(super) fn keys(&self) -> Vec<String> {
        [keys(&self.ean, &self.publisher_number, ""), keys(&self.ean, "", &self.title)].concat()
    }
}

/// The scores of the order in its own sequence, and then what came without being ordered.
pub(crate) fn reconcile(order: &[Line], entries: &[Entry]) -> Vec<Standing> {
    let (mut all, mut places) = (Vec::<Standing>::new(), HashMap::new());
    for (key, Line { ean, publisher_number, quantity, title }) in merged(order) {
        let ean = ean.map(|ean| ean.to_string()).unwrap_or_default();
        places.insert(key, all.len());
        all.push(Standing { ordered: quantity, ..Standing::new(&ean, &publisher_number, &title) });
    }
    for entry in entries {
        let keys = entry.keys();
        let place = keys.iter().find_map(|key| places.get(key).copied()).unwrap_or(all.len());
        let new = Standing::new(&entry.ean, &entry.publisher_number, &entry.title);
        match all.get_mut(place) {
            Some(known) if known.title.is_empty() => known.title = new.title,
            Some(_) => {}
            None => {
                places.extend(keys.into_iter().next().map(|key| (key, place)));
                all.push(new);
            }
        }
        all[place].received += 1;
    }
    all.iter_mut()
        .for_each(|standing| standing.state = State::of(standing.ordered, standing.received));
    all
}
