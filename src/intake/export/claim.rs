//! What a supplier still owes on an order.

use crate::intake::standing::Standing;
use crate::present::table::{self, Column};
use anyhow::Result;

const COLUMNS: [Column; 8] = [
    Column::text("composer", 26),
    Column::text("title", 44),
    Column::text("publisher", 22),
    Column::text("publisher_number", 18),
    Column::text("number", 19),
    Column::count("ordered"),
    Column::count("received"),
    Column::count("missing"),
];

fn rows(lines: &[Standing]) -> impl Iterator<Item = [String; 8]> {
    lines.iter().filter(|line| line.received < line.ordered).map(|line| {
        let number = if line.ismn.is_empty() { &line.ean } else { &line.ismn };
        let title = if line.title == line.publisher_number { "" } else { &line.title };
        let [ordered, received, missing] =
            [line.ordered, line.received, line.ordered - line.received]
                .map(|count| count.to_string());
        [
            &line.composer[..],
            title,
            &line.publisher,
            &line.publisher_number,
            number,
            &ordered,
            &received,
            &missing,
        ]
        .map(String::from)
    })
}

pub(crate) fn workbook(lines: &[Standing]) -> Result<Vec<u8>> {
    table::xlsx("Missing", &COLUMNS, rows(lines).map(Vec::from))
}

/// For pasting into a letter.
pub(crate) fn text(order: &str, lines: &[Standing]) -> String {
    let line = |[names @ .., ordered, received, missing]: [String; 8]| {
        let names: Vec<String> = names.into_iter().filter(|name| !name.is_empty()).collect();
        format!("{missing} x {} ({received} of {ordered} received)\n", names.join("; "))
    };
    format!(
        "Still missing from the order {order}:\n\n{}",
        rows(lines).map(line).collect::<String>()
    )
}
