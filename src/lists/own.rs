//! The lists that this program writes. Their headings are known exactly, so nothing is proposed.

use super::roles::Role;
use super::row::Row;
use crate::Ean13;

/// The columns of each kind, in the order in which releases have added them.
const COPIES: &str = "\
    id ismn ean legacy time copies batch note composer title publisher year lookup source file \
    kind qualifier item publisher_number edition location details log title_id";
const TITLES: &str = "\
    ismn ean publisher_number composer title publisher year location copies details log title_id \
    parts";
const REVIEWED: &str =
    "score ismn how suggested pages composer title publisher_number files misprints";
/// Either export has this before its kept columns, if any title has several numbers.
const OTHER_NUMBERS: &str = "other_numbers";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Own {
    Copies,
    Titles,
    Reviewed,
}

/// What one of our own files says of a row, besides what any list can.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Exported {
    /// The log that it came from, its title there, and the copy if the row is one.
    pub log: String,
    pub title_id: Option<i64>,
    pub id: Option<i64>,
    pub time: String,
    pub batch: String,
    /// How many of its copies are the score, the parts and so on.
    pub parts: Vec<(u32, String)>,
    /// The file of a reviewed score, which is one score whatever its words are.
    pub file: String,
}

/// The heading under which a column is kept. It must not pass for one of an export's own.
pub(crate) fn kept_heading(name: &str) -> String {
    let own = [COPIES, TITLES, OTHER_NUMBERS, "lookup_detail"];
    let is_taken = own.iter().flat_map(|names| names.split_whitespace()).any(|own| own == name);
    if is_taken { format!("{name} (list)") } else { name.into() }
}

impl Own {
    pub fn of(names: &[String]) -> Option<Self> {
        let has = |wanted: &[&str]| wanted.iter().all(|name| names.iter().any(|own| own == name));
        let kinds = [
            (Self::Copies, &["id", "ismn", "ean", "legacy", "time", "copies"][..]),
            (Self::Titles, &["ismn", "ean", "publisher_number", "composer", "title"]),
            (Self::Reviewed, &["score", "ismn", "how", "suggested", "pages"]),
        ];
        // An order's report has the columns of titles too.
        kinds.into_iter().find(|(_, names)| has(names) && !has(&["ordered"])).map(|(kind, _)| kind)
    }

    pub fn role(self, name: &str) -> Role {
        let columns = match self {
            Self::Copies => COPIES,
            Self::Titles => TITLES,
            Self::Reviewed => REVIEWED,
        };
        match name {
            OTHER_NUMBERS => Role::Ignore,
            _ if !columns.split_whitespace().any(|own| own == name) => Role::Keep,
            "ismn" | "ean" => Role::Number,
            "item" => Role::Label,
            // In the export of copies, it counts the whole title's.
            "copies" if self == Self::Titles => Role::Quantity,
            name => name.parse().unwrap_or(Role::Ignore),
        }
    }

    /// Also gives the row's further numbers.
    pub fn read(self, names: &[String], row: &Row) -> (Exported, Vec<Ean13>) {
        let text = |name: &str| {
            let column = names.iter().position(|own| own == name);
            column.map(|column| unguarded(&row.text(column))).unwrap_or_default()
        };
        let only = |kind: Self, name: &str| if self == kind { text(name) } else { String::new() };
        let qualifier = Some(only(Self::Copies, "qualifier")).filter(|text| !text.is_empty());
        let exported = Exported {
            log: text("log"),
            title_id: text("title_id").parse().ok(),
            id: only(Self::Copies, "id").parse().ok(),
            time: only(Self::Copies, "time"),
            batch: only(Self::Copies, "batch"),
            parts: qualifier
                .map_or_else(|| parts(&only(Self::Titles, "parts")), |it| vec![(1, it)]),
            file: only(Self::Reviewed, "score"),
        };
        (exported, super::numbers::all_valid(&text(OTHER_NUMBERS)))
    }
}

/// Our CSV puts an apostrophe before what a spreadsheet would take for a formula.
pub(super) fn unguarded(text: &str) -> String {
    let is_formula = |rest: &&str| rest.trim_start().starts_with(['=', '+', '-', '@']);
    text.strip_prefix('\'').filter(is_formula).unwrap_or(text).into()
}

/// Reads "1 score, 4 parts". A comma before anything but a count belongs to the name.
fn parts(text: &str) -> Vec<(u32, String)> {
    let mut all: Vec<(u32, String)> = Vec::new();
    for piece in text.split(", ") {
        let counted =
            piece.split_once(' ').and_then(|(count, name)| Some((count.parse().ok()?, name)));
        match (counted, all.last_mut()) {
            (Some((count, name)), _) => all.push((count, name.into())),
            (None, Some((_, name))) => *name = format!("{name}, {piece}"),
            (None, None) => {}
        }
    }
    all
}
