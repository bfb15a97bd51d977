//! What the commands that read a list of scores share: their flags, and the account that they give.

use super::tell;
use crate::intake::Log;
use crate::lists::scores::{self, Choice, Scores};
use crate::lists::{Line, Purpose, Role, Verdict};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_LIST_BYTES: u64 = 256 << 20;

#[derive(clap::Args)]
pub(super) struct Columns {
    /// Give a column, by name or counted from 1, a role: number, publisher_number, composer, title,
    /// details, publisher, year, location, quantity, label, note, keep or ignore
    #[arg(long, value_name = "COLUMN=ROLE", value_parser = mapping)]
    map: Vec<(String, Role)>,
    /// The list's column of numbers, by name or counted from 1
    #[arg(long, value_name = "COLUMN")]
    column: Option<String>,
    /// Its column of quantities, or none for one copy of each
    #[arg(long, value_name = "COLUMN|none")]
    quantity: Option<String>,
    /// Its one sheet to read, by name or counted from 1; or all
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,
}

fn mapping(text: &str) -> Result<(String, Role), String> {
    let (column, role) =
        text.rsplit_once('=').ok_or("write it as COLUMN=ROLE, such as Name=title")?;
    Ok((
        column.trim().into(),
        role.trim().to_lowercase().parse().map_err(|error| format!("{error}"))?,
    ))
}

pub(super) fn content(path: &Path) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_LIST_BYTES).read_to_end(&mut content));
    let length = read.with_context(|| path.display().to_string())?;
    ensure!((length as u64) < MAX_LIST_BYTES, "{}: a list has at most 256 MiB", path.display());
    Ok(content)
}

impl Columns {
    pub fn has_map(&self) -> bool {
        !self.map.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
            && [&self.column, &self.quantity, &self.sheet].iter().all(|it| it.is_none())
    }

    /// Reads a list, and tells the user how it was understood. `log` may remember its roles.
    pub fn read(
        &self,
        path: &Path,
        content: &[u8],
        purpose: Purpose,
        log: Option<&Log>,
        take: &mut dyn FnMut(&Line),
    ) -> Result<Scores> {
        let (name, remembered) =
            (path.display().to_string(), log.map(|log| log.lists().remembered_roles()));
        let remembered = remembered.transpose()?;
        let choice = Choice {
            purpose,
            column: self.column.as_deref(),
            quantity: self.quantity.as_deref(),
            map: &self.map,
            remembered: remembered.as_ref(),
            sheet: self.sheet.as_deref(),
            ..Choice::default()
        };
        let mut list = scores::read(content, &choice, take).context(name.clone())?;
        list.take_question().map_or(Ok(()), Err).context(name.clone())?;
        list.tables
            .iter()
            .for_each(|table| tell(&format!("{name}: {}", list.account(table, purpose))));
        list.notes.iter().for_each(|note| tell(&format!("{name}: {note}")));
        for item in list.items.iter().filter(|_| purpose.has_quantities()) {
            let what = match item.verdict {
                Verdict::Counted if item.line.ean.is_none() && purpose == Purpose::Order => {
                    "has no ISMN or ISBN, and counts all the same"
                }
                Verdict::NoCopies if purpose != Purpose::Order => "has no copies, and was left out",
                Verdict::PassedOver => "was passed over",
                _ => continue,
            };
            tell(&format!("{name}: {} {what}: {}", item.line.place, item.quote()));
        }
        list.faults().iter().for_each(|fault| tell(&format!("ismn: {name}: {fault}")));
        let is_empty = list.tables.iter().all(|table| table.lines == 0);
        ensure!(
            !is_empty || !list.faults().is_empty(),
            "{name}: there are no numbers in it, and no titles"
        );
        ensure!(!is_empty, "{name}: no line of it can be used");
        Ok(list)
    }
}
