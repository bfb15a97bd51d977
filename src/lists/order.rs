//! A supplier's list of what was ordered: numbers, and perhaps quantities and titles.

use super::{Item, List, ListError, workbook};
use crate::Ean13;
use crate::number::{self, find};
use std::io::Read;

const MAX_BYTES: u64 = 32 << 20;
const MAX_QUANTITY: u32 = 9999;
/// What suppliers call these columns, the likeliest first.
const QUANTITIES: [&str; 24] = [
    "quantity",
    "qty",
    "menge",
    "bestellmenge",
    "anzahl",
    "anz",
    "stück",
    "stk",
    "exemplare",
    "expl",
    "ex",
    "copies",
    "quantité",
    "qté",
    "qte",
    "exemplaires",
    "cantidad",
    "quantità",
    "qtà",
    "aantal",
    "antal",
    "počet",
    "ordered",
    "count",
];
const TITLES: [&str; 9] = [
    "title",
    "titel",
    "titre",
    "titolo",
    "título",
    "description",
    "bezeichnung",
    "désignation",
    "název",
];
/// An order of books alone has no column of ISMNs.
const OTHER_NUMBERS: [&str; 2] = ["isbn", "ean"];

#[derive(Default)]
pub(crate) struct Order {
    /// A number may come more than once.
    pub lines: Vec<Line>,
    /// Each row that could not be taken in, and why.
    pub problems: Vec<String>,
    /// How many of those had a number or a quantity that is wrong, and not merely none.
    pub faults: usize,
}

pub(crate) struct Line {
    pub ean: Ean13,
    pub quantity: u32,
    pub title: String,
}

pub(crate) fn read(reader: impl Read) -> Result<Order, ListError> {
    let mut order = Order::default();
    for sheet in workbook::sheets(reader)? {
        let mut text = Vec::new();
        if sheet.text.take(MAX_BYTES + 1).read_to_end(&mut text)? as u64 > MAX_BYTES {
            return Err(ListError::NotText("a text of more than 32 MiB"));
        }
        let open = |column| List::open(&text[..], column, false);
        let mut list = open(None).or_else(|error| {
            OTHER_NUMBERS.into_iter().find_map(|name| open(Some(name)).ok()).ok_or(error)
        })?;
        let rows =
            std::iter::from_fn(|| list.next_row().transpose()).collect::<Result<Vec<_>, _>>()?;
        let names = &list.layout.names;
        let (quantities, titles) = (
            named(names, &QUANTITIES)
                .or_else(|| unnamed_quantities(&rows).filter(|_| names.len() < 2)),
            named(names, &TITLES),
        );
        let sheet = sheet.name.map(|name| format!("sheet {name}, ")).unwrap_or_default();
        for (item, cells) in &rows {
            let cell = |column: Option<usize>| {
                column.and_then(|column| cells.get(column)).map(String::as_str)
            };
            let (text, beside) = split_quantity(&item.text);
            let numbers = numbers(text, cells);
            let quantity =
                cell(quantities).filter(|cell| !cell.is_empty()).or(beside).map_or(Ok(1), quantity);
            if numbers.is_empty() {
                let row = cells
                    .iter()
                    .filter(|cell| !cell.is_empty())
                    .cloned()
                    .collect::<Vec<_>>()
                    .join(", ");
                order.problems.push(format!(
                    "{sheet}line {}: no number ({})",
                    item.line,
                    row.chars().take(80).collect::<String>()
                ));
            }
            for number in numbers {
                match number
                    .map_err(|error| format!("{text} is invalid: {error}"))
                    .and_then(|ean| Ok((ean, quantity.clone()?)))
                {
                    Ok((ean, quantity)) => order.lines.push(Line {
                        ean,
                        quantity,
                        title: cell(titles).unwrap_or_default().into(),
                    }),
                    Err(problem) => {
                        order.problems.push(format!("{sheet}line {}: {problem}", item.line));
                        order.faults += 1;
                    }
                }
            }
        }
    }
    Ok(order)
}

/// A row's ISMNs, or else its ISBN or product code.
fn numbers(text: &str, others: &[String]) -> Vec<Result<Ean13, crate::Error>> {
    if find::has_any(text) {
        find::all(text).into_iter().map(|found| found.map(|(ismn, _)| ismn.ean())).collect()
    } else if text.contains(char::is_numeric) {
        vec![number::product(text)]
    } else {
        // A shorter number in another column is more likely the supplier's own.
        let long = others.iter().filter(|cell| cell.matches(char::is_numeric).count() >= 12);
        long.map(|cell| number::product(cell)).find(Result::is_ok).into_iter().collect()
    }
}

fn named(names: &[String], wanted: &[&str]) -> Option<usize> {
    let has = |name: &str, wanted: &str| {
        name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| word == wanted)
    };
    let is_money =
        |name: &str| ["price", "preis", "prix", "vat", "tax"].iter().any(|word| has(name, word));
    wanted
        .iter()
        .find_map(|wanted| names.iter().position(|name| has(name, wanted) && !is_money(name)))
}

/// In a table without a header: the only column of small whole numbers that does not count the rows.
fn unnamed_quantities(rows: &[(Item, Vec<String>)]) -> Option<usize> {
    let fits = |column: &usize| {
        let values: Option<Vec<u32>> = rows
            .iter()
            .map(|(_, cells)| cells.get(*column)?.parse().ok().filter(|&value| value < 1000))
            .collect();
        values.is_some_and(|values| {
            *column > 0 || values.len() < 3 || !values.iter().copied().eq(1..=values.len() as u32)
        })
    };
    let columns: Vec<usize> = (0..rows.first()?.1.len()).filter(fits).collect();
    columns.first().copied().filter(|_| columns.len() == 1)
}

/// Takes the quantity off a line such as `2 x 979-0-…`, `979-0-… x2` or `979-0-… 2`.
fn split_quantity(text: &str) -> (&str, Option<&str>) {
    let is_count = |word: &str| {
        (1..=3).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit())
    };
    let times = ['x', 'X', '×'];
    if let Some((count, rest)) = text.split_once(times).filter(|(count, _)| is_count(count.trim()))
    {
        return (rest.trim(), Some(count.trim()));
    }
    let last = text
        .trim_end_matches(times)
        .trim_end()
        .rsplit_once([' ', 'x', 'X', '×'])
        .filter(|(_, count)| is_count(count));
    let first = text
        .split_once(' ')
        .map(|(count, rest)| (rest, count))
        .filter(|(_, count)| is_count(count));
    // What is left must be a whole number and nothing else, or the count may be a part of it or of a title.
    let is_bare = |rest: &&str| rest.ends_with(char::is_numeric) && number::product(rest).is_ok();
    let split = |(rest, count)| {
        Some((
            Some(str::trim_end_matches(rest, [' ', 'x', 'X', '×'])).filter(is_bare)?,
            Some(count),
        ))
    };
    last.and_then(split).or_else(|| first.and_then(split)).unwrap_or((text, None))
}

/// A whole number, perhaps with a spreadsheet's decimals or a unit. `1.000` could be one or a thousand.
fn quantity(text: &str) -> Result<u32, String> {
    let number = text
        .trim_start_matches(['x', '×', '\'', '=', '"', '+'])
        .trim_end_matches(|c: char| !c.is_ascii_digit())
        .trim();
    let (whole, decimals) = number.split_once(['.', ',']).unwrap_or((number, ""));
    let count = whole
        .parse()
        .ok()
        .filter(|&count| count <= MAX_QUANTITY && matches!(decimals, "" | "0" | "00"));
    count.ok_or_else(|| {
        format!("the quantity {text:?} is not a plain whole number up to {MAX_QUANTITY}")
    })
}
