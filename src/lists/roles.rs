//! The role of each column. The person's choice comes first, and the headings propose the rest.

use super::error::{ListError, Question};
use super::layout::Layout;
use super::own::Own;
use super::quantities::Quantities;
use super::row::Row;
use super::scores::Choice;
use super::sheet::Purpose;
use super::words::{self, Detail, Heading};
use crate::messages::message;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Role {
    Number,
    PublisherNumber,
    Composer,
    Title,
    Details,
    Publisher,
    Year,
    Location,
    Quantity,
    Label,
    Note,
    /// It stays with the title, under its own heading.
    Keep,
    Ignore,
}

impl std::str::FromStr for Role {
    type Err = serde::de::value::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::deserialize(serde::de::value::StrDeserializer::new(name))
    }
}

impl Role {
    /// As `--map` takes it.
    pub fn name(self) -> String {
        serde_json::to_string(&self).unwrap_or_default().replace('"', "")
    }
}

pub(super) struct Roles {
    pub all: Vec<Role>,
    pub own: Option<Own>,
    pub quantities: Option<Quantities>,
    /// What the person has to settle before the table can be used.
    pub question: Option<ListError>,
}

impl Roles {
    /// `settled` has a role for every column, if the person has seen them all. The layout's columns
    /// of numbers follow the result.
    pub fn of(
        layout: &mut Layout,
        rows: &[Row],
        choice: &Choice<'_>,
        settled: Option<&[Role]>,
    ) -> Result<Self, ListError> {
        let (own, width) = (Own::of(&layout.names), layout.labels.len());
        let named = named_columns(layout, choice)?;
        let exact = own.map(|own| Vec::from_iter(layout.names.iter().map(|name| own.role(name))));
        let base = settled.or(exact.as_deref());
        let is_named = |role: Role| {
            named.iter().any(|(_, other)| *other == role)
                || role == Role::Quantity && choice.is_one_each()
        };
        let mut roles: Vec<Option<Role>> = vec![None; width];
        for (column, role) in roles.iter_mut().enumerate().filter(|_| base.is_some()) {
            let given = base.and_then(|base| base.get(column).copied()).unwrap_or(Role::Keep);
            let is_displaced = is_named(given) && given != Role::Ignore;
            *role = Some(if is_displaced { Role::Keep } else { given });
        }
        named.iter().for_each(|&(column, role)| roles[column] = Some(role));

        let has_chosen_numbers = base.is_some() || is_named(Role::Number);
        let mut question = layout.question.take().filter(|_| !has_chosen_numbers);
        for &column in layout.numbers.iter().filter(|_| !has_chosen_numbers) {
            roles[column].get_or_insert(Role::Number);
        }
        layout.numbers.retain(|&column| roles[column] == Some(Role::Number));
        let further = (0..width).filter(|&column| roles[column] == Some(Role::Number));
        let further: Vec<usize> = further.filter(|at| !layout.numbers.contains(at)).collect();
        layout.numbers.extend(further);

        let mut scores: Vec<&Row> =
            rows.iter().filter(|row| layout.number_column(row).is_some()).collect();
        if scores.is_empty() {
            scores = rows.iter().collect();
        }
        let counts = choice.purpose.has_quantities() && !scores.is_empty();
        if counts && base.is_none() && !is_named(Role::Quantity) {
            let taken: Vec<usize> = (0..width).filter(|&column| roles[column].is_some()).collect();
            match Quantities::propose(layout, &scores, &taken, choice.purpose != Purpose::Order) {
                Ok(column) => column.into_iter().for_each(|at| roles[at] = Some(Role::Quantity)),
                Err(doubt) => question = question.or(Some(doubt)),
            }
        }
        propose_words(layout, &scores, &mut roles, &is_named);

        let is_kept = matches!(choice.purpose, Purpose::Copies | Purpose::Titles);
        let rest = if is_kept { Role::Keep } else { Role::Ignore };
        let all: Vec<Role> = roles.into_iter().map(|role| role.unwrap_or(rest)).collect();
        let mut columns = (0..width).filter(|&column| counts && all[column] == Role::Quantity);
        let quantities = columns.next().map(|column| Quantities::at(layout, &scores, column));
        let (quantities, doubt) = match quantities.transpose() {
            Ok(_) if columns.next().is_some() => {
                let problem = message!("list.several_quantity_columns");
                (None, Some(layout.undecided(Question::Quantities, problem)))
            }
            Ok(quantities) => (quantities, None),
            Err(doubt) => (None, Some(doubt)),
        };
        let names = [Role::Number, Role::PublisherNumber, Role::Title];
        let names = &names[..if choice.purpose == Purpose::Holdings { 1 } else { 3 }];
        let is_nameless = !all.iter().any(|role| names.contains(role) || *role == Role::Label);
        let nameless = (is_nameless && own.is_none())
            .then(|| layout.undecided(Question::Names, message!("list.nameless")));
        let is_about_numbers =
            matches!(question, Some(ListError::Undecided { of: Question::Numbers, .. }));
        let question = if is_about_numbers { question } else { nameless.or(question).or(doubt) };
        Ok(Self { all, own, quantities, question })
    }
}

/// The columns that flags name. A heading in `--map` may belong to another table of the file.
fn named_columns(layout: &Layout, choice: &Choice<'_>) -> Result<Vec<(usize, Role)>, ListError> {
    let mut named = Vec::new();
    if let Some(name) = choice.column {
        named.push((layout.column_called(name, Question::Numbers)?, Role::Number));
    }
    if let Some(name) = choice.quantity.filter(|_| !choice.is_one_each()) {
        named.push((layout.column_called(name, Question::Quantities)?, Role::Quantity));
    }
    for (name, role) in choice.map {
        named.extend(layout.column_called(name, Question::Names).ok().map(|at| (at, *role)));
    }
    Ok(named)
}

/// Proposes what describes the scores, for the roles that the person has not given out.
fn propose_words(
    layout: &Layout,
    scores: &[&Row],
    roles: &mut [Option<Role>],
    is_named: &dyn Fn(Role) -> bool,
) {
    let texts = |column: usize| {
        scores.iter().take(500).map(move |row| row.text(column)).filter(|text| !text.is_empty())
    };
    let name = |column: usize| layout.names.get(column).map_or("", String::as_str);
    let has_detail = |column: usize, detail| Detail::of(name(column)) == Some(detail);
    let means = |column: usize, meaning| layout.meanings[column] == meaning;
    let mut propose = |role: Role, most: usize, suits: &dyn Fn(usize) -> bool| {
        let given = roles.iter().filter(|other| **other == Some(role)).count();
        let free = roles.iter_mut().enumerate().filter(|(at, role)| role.is_none() && suits(*at));
        let wanted = if is_named(role) { 0 } else { most.saturating_sub(given) };
        free.take(wanted).for_each(|(_, free)| *free = Some(role));
    };
    for (role, detail) in [(Role::Composer, Detail::Composer), (Role::Location, Detail::Location)] {
        propose(role, 1, &|at| has_detail(at, detail) && !words::is_second_best(name(at)));
        propose(role, 1, &|at| has_detail(at, detail));
    }
    propose(Role::Publisher, 1, &|at| has_detail(at, Detail::Publisher));
    propose(Role::Details, usize::MAX, &|at| has_detail(at, Detail::Edition));
    // A longer heading says which year it is: that of a purchase, or of a concert.
    propose(Role::Year, 1, &|at| has_detail(at, Detail::Year) && !name(at).contains(' '));
    propose(Role::Note, usize::MAX, &|at| words::is_note(name(at)));
    let is_filled = |column: usize| 2 * texts(column).count() >= scores.len().min(500);
    let has_numbers = !layout.numbers.is_empty();
    propose(Role::Title, 1, &|at| means(at, Heading::Title) && is_filled(at));
    propose(Role::Title, 1, &|at| means(at, Heading::Title) && has_numbers);
    // What is the same in every row is the order's number, and no score's.
    let varies = |at: usize| {
        let first = texts(at).next();
        texts(at).nth(1).is_none() || texts(at).any(|text| Some(text) != first)
    };
    propose(Role::PublisherNumber, 1, &|at| {
        means(at, Heading::Reference) && words::is_publishers(name(at))
    });
    propose(Role::PublisherNumber, 1, &|at| means(at, Heading::Reference) && varies(at));
    let letters = |column: &usize| -> usize {
        texts(*column).map(|text| text.matches(char::is_alphabetic).count()).sum()
    };
    let is_unknown = |at: &usize| means(*at, Heading::Unknown) && Detail::of(name(*at)).is_none();
    let unknown = (0..layout.labels.len()).filter(|at| !layout.numbers.contains(at));
    let wordiest = unknown.filter(is_unknown).filter(|at| letters(at) > 0).max_by_key(letters);
    // Beside a number, a title is only a help. Without one, it is all that there is, and is asked
    // for.
    propose(Role::Title, 1, &|at| Some(at) == wordiest && has_numbers);
}
