//! What a supplier still owes on an order.

use crate::intake::standing::Standing;
use crate::messages::message;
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
        let title = Vec::from_iter([title, &line.details].into_iter().filter(|it| !it.is_empty()))
            .join(", ");
        [
            &line.composer[..],
            &title,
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

pub(crate) fn workbook(lines: &[Standing], language: &str) -> Result<Vec<u8>> {
    table::xlsx("Missing", &COLUMNS, rows(lines).map(Vec::from), language)
}

/// For pasting into a letter.
pub(crate) fn text(order: &str, lines: &[Standing], language: &str) -> String {
    let line = |[names @ .., ordered, received, missing]: [String; 8]| {
        let names: Vec<String> = names.into_iter().filter(|name| !name.is_empty()).collect();
        let name = names.join("; ");
        let line = message!(
            "claim.line",
            missing = missing,
            name = name,
            received = received,
            ordered = ordered
        );
        line.in_language(language) + "\n"
    };
    let heading = message!("claim.heading", order = order).in_language(language);
    format!("{heading}\n\n{}", rows(lines).map(line).collect::<String>())
}
