//! What each row of one table says, once its columns have their roles.

use super::error::{ListError, Question};
use super::layout::Layout;
use super::line::{Item, Kept, Line, Place, Verdict};
use super::numbers::{all_valid, is_standard, valid};
use super::own::{self, Own};
use super::roles::{Role, Roles};
use super::row::{Cell, Row};
use super::sheet::Purpose;
use super::typed::{self, Count};
use super::words;
use crate::messages::{Message, message};
use crate::number::{self, find};
use crate::{Ean13, Kind};

/// The log takes no longer name. What is cut from one is kept whole under its heading.
const MAX_NAME_CHARS: usize = 500;

pub(super) struct Table<'a> {
    pub layout: &'a Layout,
    pub roles: &'a Roles,
    pub purpose: Purpose,
    pub sheet: Option<&'a str>,
    /// Whether the user has said that each line is one copy.
    pub is_one_each: bool,
}

impl Table<'_> {
    pub fn items(&self, row: &Row) -> Result<Vec<Item>, ListError> {
        let number = self.layout.number_column(row);
        let used = [number, self.roles.quantities.as_ref().map(|found| found.column)];
        let used = || used.iter().flatten();
        if used().any(|&column| *row.cell(column) == Cell::Uncomputed) {
            return Err(ListError::uncomputed(row.line));
        }
        let taken = match number {
            // A rule of dashes is no row, and neither is the second row of a long title.
            _ if !row.quote().contains(char::is_alphanumeric) => Vec::new(),
            Some(_) if used().all(|column| row.merged.contains(column)) => Vec::new(),
            Some(column) => self.take(row, column),
            None => vec![self.take_unnumbered(row)],
        };
        let item = |(line, mut verdict): (Line, Verdict)| {
            if verdict == Verdict::Counted && self.is_withdrawn(row, used()) {
                verdict = Verdict::Fault(message!("list.withdrawn", text = row.quote()));
            }
            Item { line, verdict, cells: row.cells.iter().map(|cell| cell.text().into()).collect() }
        };
        Ok(taken.into_iter().map(item).collect())
    }

    /// One copy is not assumed while a title, a remark or a line between seems to give a count.
    pub fn doubt_of_counts(&self, rows: &[Row]) -> Option<ListError> {
        let is_settled =
            self.roles.quantities.is_some() || self.is_one_each || self.roles.own.is_some();
        if is_settled || !self.purpose.has_quantities() {
            return None;
        }
        let own_count = |row: &Row| {
            self.layout.number_column(row).map(|column| typed::split(&row.text(column)).1)
        };
        let has_stray = |row: &&Row| {
            let own = self.layout.number_column(row);
            row.filled().any(|(column, cell)| Some(column) != own && typed::has_count(&cell.text()))
        };
        let assumes_one = rows.iter().any(|row| own_count(row) == Some(Count::Absent))
            || rows.iter().all(|row| own_count(row).is_none());
        let stray = rows.iter().filter(|_| assumes_one).find(has_stray);
        let unclear = || rows.iter().find(|row| own_count(row) == Some(Count::Unclear));
        let problem = match stray {
            Some(row) => message!("list.stray_count", line = row.line),
            None => message!("list.unclear_count_at", line = unclear()?.line),
        };
        Some(self.layout.undecided(Question::Quantities, problem))
    }

    fn columns(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.all.len()).filter(move |&column| self.roles.all[column] == role)
    }

    /// Whether its title or a `used` cell is struck out, or another cell says that it is cancelled.
    fn is_withdrawn<'c>(&self, row: &Row, used: impl Iterator<Item = &'c usize>) -> bool {
        let is_title = |column| self.layout.meanings.get(column) == Some(&words::Heading::Title);
        let mut others = row.filled().filter(|(column, _)| !is_title(*column));
        used.copied().chain(self.columns(Role::Title)).any(|column| row.struck.contains(&column))
            || self.roles.own.is_none()
                && self.purpose.has_quantities()
                && others.any(|(_, cell)| words::says_cancelled(&cell.text()))
    }

    /// A row that does not count keeps what is known of it, since a person may want it after all.
    fn take(&self, row: &Row, column: usize) -> Vec<(Line, Verdict)> {
        let whole = row.text(column);
        let (text, beside) = typed::split(&whole);
        let quantity = match (&self.roles.quantities, beside) {
            (Some(_), _) if self.layout.has_slipped(row) => {
                Err(message!("list.slipped", text = row.quote()))
            }
            (Some(quantities), _) => quantities.of(row),
            (None, _) if self.is_one_each || !self.purpose.has_quantities() => Ok(1),
            (None, Count::Given(count)) => Ok(count),
            (None, Count::Absent) => Ok(1),
            (None, Count::Unclear) => Err(message!("list.unclear_count")),
        };
        let numbers = self.numbers(row, text);
        // A reviewed score is one score, whatever numbers it has.
        let has_one_title = !self.purpose.has_quantities() || self.roles.own == Some(Own::Reviewed);
        let verdict = match (&quantity, &numbers) {
            (Ok(0), _) => Verdict::NoCopies,
            (Err(fault), _) | (_, Err(fault)) => Verdict::Fault(fault.clone()),
            (Ok(count), Ok(all))
                if all.len() > 1
                    && !has_one_title
                    && (*count > 1 || self.layout.labels.len() > 1) =>
            {
                Verdict::Fault(message!("list.several_numbers", text = text))
            }
            _ => Verdict::Counted,
        };
        let (numbers, quantity) = (numbers.unwrap_or_default(), quantity.unwrap_or(0));
        let take = |ean| (self.line(row, ean, quantity, has_one_title), verdict.clone());
        match has_one_title || numbers.is_empty() {
            true => vec![take(numbers.first().copied())],
            false => numbers.into_iter().map(Some).map(take).collect(),
        }
    }

    fn all_numbers(&self, row: &Row) -> Vec<Ean13> {
        self.layout.numbers.iter().flat_map(|&column| all_valid(&row.text(column))).collect()
    }

    /// The different ISMNs in a row's columns of numbers, or else the number that `text` is.
    fn numbers(&self, row: &Row, text: &str) -> Result<Vec<Ean13>, Message> {
        if !self.purpose.has_quantities() && !self.all_numbers(row).is_empty() {
            return Ok(self.all_numbers(row));
        }
        let found: Result<Vec<Ean13>, _> = match find::has_any(text) {
            true => {
                find::all(text).into_iter().map(|found| found.map(|(ismn, _)| ismn.ean())).collect()
            }
            false => number::product(text).map(|ean| vec![ean]),
        };
        let invalid = |error| message!("list.invalid", text = text, reason = Message::from(&error));
        let mut numbers = found.map_err(invalid)?;
        for other in self.layout.numbers.iter().filter_map(|&column| valid(&row.text(column))) {
            if other.kind() == Kind::Ismn && !numbers.contains(&other) {
                numbers.push(other);
            }
        }
        Ok(numbers)
    }

    fn take_unnumbered(&self, row: &Row) -> (Line, Verdict) {
        let quantities = self.roles.quantities.as_ref();
        let quantity = quantities.map_or(Ok(1), |column| column.of(row));
        let line = self.line(row, None, quantity.clone().unwrap_or(0), true);
        let names = [&line.publisher_number, &line.title, &line.label];
        let is_named = names.iter().any(|name| !name.is_empty());
        let says_charge = row.filled().any(|(column, cell)| {
            self.roles.all.get(column) != Some(&Role::Note) && words::is_no_item(&cell.text())
        });
        let is_charge = says_charge && line.composer.is_empty() && self.roles.own.is_none();
        // A lone cell heads a section, unless a score needs no other.
        let needs_more = quantities.is_some() || !self.layout.numbers.is_empty();
        let is_section = row.filled().count() < 2 && needs_more;
        let has_digit = quantities.is_some_and(|found| row.cell(found.column).has_digit());
        let verdict = match quantity {
            _ if !is_named || is_charge || is_section => Verdict::PassedOver,
            _ if self.purpose == Purpose::Holdings => Verdict::PassedOver,
            _ if quantities.is_some() && self.layout.has_slipped(row) => {
                Verdict::Fault(message!("list.slipped", text = row.quote()))
            }
            Ok(0) => Verdict::NoCopies,
            Ok(_) => Verdict::Counted,
            Err(fault) if has_digit || self.purpose == Purpose::Copies => Verdict::Fault(fault),
            Err(_) => Verdict::PassedOver,
        };
        (line, verdict)
    }

    /// Without `has_all_numbers`, a further number of the same kind is another line's.
    fn line(&self, row: &Row, ean: Option<Ean13>, quantity: u32, has_all_numbers: bool) -> Line {
        let cell = |column: usize| match self.roles.own {
            Some(_) => own::unguarded(&row.text(column)),
            None => row.text(column).into_owned(),
        };
        let mut kept = Kept::new();
        let mut keep = |column: usize| {
            let mut heading = match self.layout.names.get(column).filter(|name| !name.is_empty()) {
                Some(name) if self.roles.own.is_some() => own::unguarded(name),
                Some(name) => own::kept_heading(name),
                None => format!("column {}", column + 1),
            };
            if self.layout.names[..column.min(self.layout.names.len())].contains(&heading) {
                heading = format!("{heading} ({})", column + 1);
            }
            kept.extend(Some((heading, cell(column))).filter(|(_, text)| !text.is_empty()));
        };
        self.columns(Role::Keep).for_each(&mut keep);
        // Suppliers also put a publisher's number where the ISMN would be.
        let is_reference = |column: &usize| {
            let text = row.text(*column);
            ean.is_none() && text.contains(char::is_numeric) && !is_standard(&text)
        };
        let reference = self.columns(Role::Number).find(is_reference);
        let mut text = |role: Role| {
            let parts = self.columns(role).map(cell).filter(|text| !text.is_empty());
            let whole = Vec::from_iter(parts).join(" / ");
            if whole.chars().nth(MAX_NAME_CHARS).is_some() {
                self.columns(role).for_each(&mut keep);
            }
            whole.chars().take(MAX_NAME_CHARS).collect::<String>()
        };
        let (exported, further) =
            self.roles.own.map(|own| own.read(&self.layout.names, row)).unwrap_or_default();
        let is_other = |other: &Ean13| {
            ean.is_some_and(|own| *other != own && (has_all_numbers || other.kind() != own.kind()))
        };
        let mut line = Line {
            ean,
            other_eans: self.all_numbers(row).into_iter().filter(is_other).chain(further).collect(),
            quantity,
            publisher_number: text(Role::PublisherNumber),
            composer: text(Role::Composer),
            title: text(Role::Title),
            details: text(Role::Details),
            publisher: text(Role::Publisher),
            year: text(Role::Year),
            location: text(Role::Location),
            label: text(Role::Label),
            note: text(Role::Note),
            kept,
            exported,
            place: Place { sheet: self.sheet.map(String::from), line: row.line },
        };
        if line.publisher_number.is_empty() {
            line.publisher_number = reference.map(cell).unwrap_or_default();
        }
        if ean.is_some() && self.layout.labels.len() == 1 {
            line.title = typed::words(&row.text(0)).chars().take(MAX_NAME_CHARS).collect();
        } else if ean.is_none() && line.title.is_empty() && line.publisher_number.is_empty() {
            line.title.clone_from(&line.exported.file);
        }
        line
    }
}
