//! A list of scores, and an account of how it was understood.

use super::error::{ListError, Question, column_name};
use super::header::is_called;
use super::layout::Layout;
use super::line::{Item, Line, Verdict};
use super::roles::{Role, Roles};
use super::row::Row;
use super::sheet::{Hints, List, Purpose, Sheet};
use super::table::Table;
use crate::messages::{Message, message};
use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::ops::Range;

/// A list with quantities is held whole. Others pass through, and only their first rows are held.
const MAX_HELD_ROWS: usize = 100_000;
const MAX_HELD_CELLS: usize = 3_000_000;
const MAX_ROWS: usize = 600_000;
const SAMPLE_ROWS: usize = 500;

/// The roles that were chosen for earlier lists, by [`Summary::key`].
pub(crate) type Remembered = HashMap<String, Vec<Role>>;

/// What the user has said of a list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice<'a> {
    pub purpose: Purpose,
    /// Columns by name or counted from 1. `none` for the quantities means one copy each.
    pub column: Option<&'a str>,
    pub quantity: Option<&'a str>,
    pub map: &'a [(String, Role)],
    /// For each table in turn, a role for each of its columns, or none at all.
    pub tables: &'a [Vec<Role>],
    pub remembered: Option<&'a Remembered>,
    /// The one sheet to read, by name or counted from 1; or `all`.
    pub sheet: Option<&'a str>,
    pub has_no_header: bool,
}

impl Choice<'_> {
    pub(super) fn is_one_each(&self) -> bool {
        self.quantity.is_some_and(|word| word.eq_ignore_ascii_case("none"))
    }
}

/// One table of a list.
pub(crate) struct Summary {
    pub sheet: Option<String>,
    /// Empty if it has no header.
    pub headings: Vec<String>,
    pub roles: Vec<Role>,
    /// Tables with the same key take the same roles. One without a header has none.
    pub key: Option<String>,
    pub is_remembered: bool,
    /// What the person has to settle before it can be used.
    pub question: Option<ListError>,
    /// Its places among the list's items, and how many of its rows count, held or not.
    pub items: Range<usize>,
    pub lines: usize,
}

#[derive(Default)]
pub(crate) struct Scores {
    /// The rows, whether they count or not. A number may come more than once.
    pub items: Vec<Item>,
    pub tables: Vec<Summary>,
    /// What the user must know of the file as a whole.
    pub notes: Vec<Message>,
    pub sheets: Vec<String>,
    /// Why the sheets may not be one list.
    pub question: Option<ListError>,
}

impl Scores {
    pub fn counted(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.verdict == Verdict::Counted)
    }

    pub fn lines(&self) -> Vec<Line> {
        self.counted().map(|item| item.line.clone()).collect()
    }

    /// The rows whose number or quantity is wrong.
    pub fn faults(&self) -> Vec<Message> {
        let fault = |Item { line, verdict, .. }: &Item| match verdict {
            Verdict::Fault(fault) => {
                Some(message!("list.at", place = line.place.message(), text = fault))
            }
            _ => None,
        };
        let mut faults: Vec<Message> = self.items.iter().filter_map(fault).collect();
        // A row with several numbers is several items.
        faults.dedup();
        faults
    }

    /// The first thing that a person has to settle.
    pub fn take_question(&mut self) -> Option<ListError> {
        let of_table = |table: &mut Summary| {
            let question = table.question.take()?;
            Some(match table.sheet.clone() {
                Some(name) => ListError::InSheet(name, question.into()),
                None => question,
            })
        };
        self.tables.iter_mut().find_map(of_table).or(self.question.take())
    }

    /// A table's roles and totals in one line, for a terminal.
    pub fn account(&self, table: &Summary, purpose: Purpose) -> String {
        let counted =
            |count: usize, one, many| format!("{count} {}", if count == 1 { one } else { many });
        let mut parts = Vec::new();
        let mut roles: Vec<Role> = table.roles.clone();
        roles.sort_by_key(|role| *role as u8);
        roles.dedup();
        for role in roles.into_iter().filter(|role| *role != Role::Ignore && table.roles.len() > 1)
        {
            let columns = (0..table.roles.len()).filter(|&column| table.roles[column] == role);
            let names = Vec::from_iter(columns.map(|column| column_name(column, &table.headings)));
            let what = match role {
                Role::Number => "numbers".into(),
                Role::Quantity => "quantities".into(),
                Role::Keep => "kept".into(),
                other => other.name(),
            };
            let word = if names.len() == 1 { "column" } else { "columns" };
            parts.push(format!("{what} from {word} {}", names.join(", ")));
        }
        parts.extend(table.is_remembered.then(|| "as chosen for an earlier list".into()));
        let with = |verdict: Verdict| {
            self.items[table.items.clone()].iter().filter(move |item| item.verdict == verdict)
        };
        let lines = counted(table.lines, "line", "lines");
        let copies = with(Verdict::Counted).map(|item| item.line.quantity as usize).sum();
        match purpose.has_quantities() {
            false => parts.push(lines),
            true => {
                let source = match copies > table.lines {
                    true => "quantities from beside the numbers",
                    false => "no quantities, so one copy each",
                };
                parts.extend((!table.roles.contains(&Role::Quantity)).then(|| source.into()));
                parts.push(format!("{lines}, {}", counted(copies, "copy", "copies")));
            }
        }
        let (blank, what) = (with(Verdict::NoCopies).count(), purpose == Purpose::Order);
        let what = if what { "not ordered" } else { "left out" };
        let rows = counted(blank, "row", "rows");
        parts.extend((blank > 0).then(|| format!("{rows} without a quantity, so {what}")));
        let sheet = table.sheet.as_ref().map(|name| format!("sheet {name}, "));
        sheet.unwrap_or_default() + &parts.join("; ")
    }
}

/// Reads a list. `take` is given every line that counts, which a list without quantities does not
/// hold.
pub(crate) fn read(
    reader: impl Read,
    choice: &Choice<'_>,
    take: &mut dyn FnMut(&Line),
) -> Result<Scores, ListError> {
    let hints = Hints {
        column: choice.column.map(String::from),
        heading: choice
            .map
            .iter()
            .map(|(name, _)| name.clone())
            .find(|it| it.parse::<u32>().is_err()),
        has_no_header: choice.has_no_header,
    };
    let List { mut sheets, notes } = List::with(reader, &hints, choice.purpose)?;
    let names: Vec<String> = sheets.iter().filter_map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = choice.sheet {
        let named = names.iter().position(|name| is_called(name, wanted));
        let counted = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        match named.or(counted.filter(|&place| place < sheets.len())) {
            Some(place) => {
                sheets = vec![sheets.swap_remove(place)];
                sheets[0].has_others = false;
            }
            None if is_called("all", wanted) => {}
            None => return Err(message!("list.no_sheet", name = wanted).into()),
        }
    }
    let scores = Scores { notes, sheets: names, ..Scores::default() };
    let mut reader = Reader { choice, take, scores, size: [0; 2], mapped: HashSet::new() };
    for mut sheet in sheets {
        reader.add_sheet(&mut sheet).map_err(|error| sheet.blame(error))?;
    }
    let Reader { mut scores, mapped, .. } = reader;
    let unmapped = choice.map.iter().find(|(name, _)| !mapped.contains(name));
    if let (Some((name, _)), Some(table)) = (unmapped, scores.tables.first()) {
        let (problem, choices) = (message!("list.no_column", name = name), table.headings.clone());
        return Err(ListError::Undecided { of: Question::Names, problem, choices });
    }
    let problem = doubt_of_sheets(&scores, choice.purpose).filter(|_| choice.sheet.is_none());
    let (of, choices) = (Question::Sheets, scores.sheets.clone());
    scores.question = problem.map(|problem| ListError::Undecided { of, problem, choices });
    if scores.tables.is_empty() && scores.question.is_none() {
        return Err(ListError::no_numbers());
    }
    Ok(scores)
}

/// One sheet may be the shop's catalogue, an older state of the order, or a list of concerts.
fn doubt_of_sheets(scores: &Scores, purpose: Purpose) -> Option<Message> {
    if scores.tables.is_empty() {
        return (scores.sheets.len() > 1).then(|| message!("list.no_sheet_is_a_list"));
    }
    let numbers = |table: &Summary| -> Vec<crate::Ean13> {
        let counted =
            scores.items[table.items.clone()].iter().filter(|it| it.verdict == Verdict::Counted);
        counted.filter_map(|item| item.line.ean).collect()
    };
    let (mut earlier_numbers, mut earlier) = (HashSet::new(), None::<&Summary>);
    let sheets = scores.tables.chunk_by(|a, b| a.sheet == b.sheet);
    for tables in sheets.filter(|_| purpose.has_quantities()) {
        let own: Vec<_> = tables.iter().flat_map(numbers).collect();
        if own.is_empty() && purpose != Purpose::Copies {
            continue;
        }
        let has_quantities = |table: &Summary| table.roles.contains(&Role::Quantity);
        let is_unnumbered = own.is_empty() || earlier_numbers.is_empty();
        match earlier.replace(&tables[0]) {
            _ if own.iter().any(|ean| earlier_numbers.contains(ean)) => {
                return Some(message!("list.sheets_share_number"));
            }
            Some(other) if has_quantities(other) != tables.iter().any(has_quantities) => {
                return Some(message!("list.sheets_lack_quantities"));
            }
            Some(other) if is_unnumbered && other.headings != tables[0].headings => {
                return Some(message!("list.sheets_differ"));
            }
            _ => earlier_numbers.extend(own),
        }
    }
    None
}

struct Reader<'a> {
    choice: &'a Choice<'a>,
    take: &'a mut dyn FnMut(&Line),
    scores: Scores,
    /// The whole file's rows and cells so far.
    size: [usize; 2],
    /// The names in `--map` that some table has.
    mapped: HashSet<String>,
}

impl Reader<'_> {
    fn add_sheet(&mut self, sheet: &mut Sheet<'_>) -> Result<(), ListError> {
        let tables = self.scores.tables.len();
        while let Some(layout) = sheet.next_table()? {
            self.add_table(sheet, layout)?;
        }
        self.scores.notes.extend(sheet.has_guessed_letters().then(|| message!("list.not_utf8")));
        if let Some(name) = sheet.name.as_ref().filter(|_| self.scores.tables.len() == tables) {
            self.scores.notes.push(message!("list.sheet_passed_over", sheet = name));
        }
        Ok(())
    }

    /// The next rows of a table: all of them, if they are held.
    fn rows(&mut self, sheet: &mut Sheet<'_>, layout: &Layout) -> Result<Vec<Row>, ListError> {
        let (mut rows, is_held) = (Vec::new(), self.choice.purpose.has_quantities());
        while (is_held || rows.len() < SAMPLE_ROWS)
            && let Some(row) = sheet.next_row(layout)?
        {
            self.size = [self.size[0] + 1, self.size[1] + row.cells.len()];
            if is_held && (self.size[0] > MAX_HELD_ROWS || self.size[1] > MAX_HELD_CELLS) {
                return Err(message!("list.too_many_held_rows").into());
            } else if self.size[0] > MAX_ROWS {
                return Err(message!("list.too_many_rows", most = MAX_ROWS).into());
            }
            rows.push(row);
        }
        Ok(rows)
    }

    fn add_table(&mut self, sheet: &mut Sheet<'_>, mut layout: Layout) -> Result<(), ListError> {
        let (choice, mut rows) = (self.choice, self.rows(sheet, &layout)?);
        let is_in_table = |name: &String| layout.column_called(name, Question::Names).is_ok();
        self.mapped.extend(choice.map.iter().map(|(name, _)| name.clone()).filter(is_in_table));
        let key = (!layout.names.is_empty())
            .then(|| format!("{:?}\t{}", choice.purpose, layout.names.join("\t")));
        let given = choice.tables.get(self.scores.tables.len()).filter(|roles| !roles.is_empty());
        let remembered = key.as_ref().and_then(|key| choice.remembered?.get(key));
        let settled = given.or(remembered).map(Vec::as_slice);
        let mut roles = Roles::of(&mut layout, &rows, choice, settled)?;
        let question = roles.question.take();
        let name = sheet.name.clone();
        let table = Table {
            layout: &layout,
            roles: &roles,
            purpose: choice.purpose,
            sheet: name.as_deref(),
            is_one_each: choice.is_one_each(),
        };
        let question =
            question.or_else(|| table.doubt_of_counts(&rows).filter(|_| settled.is_none()));
        let (start, mut lines, mut is_sample) = (self.scores.items.len(), 0, true);
        while !rows.is_empty() {
            for row in &rows {
                for item in table.items(row)? {
                    if item.verdict == Verdict::Counted {
                        lines += 1;
                        (self.take)(&item.line);
                    }
                    let is_fault = matches!(item.verdict, Verdict::Fault(_));
                    if is_sample || is_fault && self.scores.items.len() < MAX_HELD_ROWS {
                        self.scores.items.push(item);
                    }
                }
            }
            // A short sample has met the table's end, and the next row may be another table's
            // header.
            let has_more = !choice.purpose.has_quantities() && rows.len() == SAMPLE_ROWS;
            (rows, is_sample) =
                (if has_more { self.rows(sheet, &layout)? } else { Vec::new() }, false);
        }
        let in_sheet = |note| match &name {
            Some(name) => message!("list.in_sheet", sheet = name, text = note),
            None => note,
        };
        self.scores.notes.extend(layout.notes_on_headings().map(in_sheet));
        self.scores.tables.push(Summary {
            is_remembered: given.is_none() && remembered.is_some(),
            items: start..self.scores.items.len(),
            headings: layout.names,
            roles: roles.all,
            sheet: name,
            key,
            question,
            lines,
        });
        Ok(())
    }
}
