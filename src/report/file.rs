//! What `--per-file` prints: a file's reading as one record.

use super::layout::{Print, Row, has_ismn, listed, misprints, printed_cells, with_printed};
use super::output::Record;
use crate::present::escape::{csv_row, printable};
use crate::present::json::PrintedJson;
use crate::printed::Mention;
use crate::reading::{Concern, Failure, Reading, Seen, Standing};
use crate::{Ean13, Kind, present};
use serde::ser::{Serialize, SerializeMap, Serializer};

pub(crate) struct FileRecord<'a> {
    path: &'a str,
    reading: &'a Reading,
    standing: Standing<'a>,
    /// `None` unless printed numbers were asked for.
    printed: Option<Vec<Mention>>,
}

impl<'a> FileRecord<'a> {
    pub fn new(path: &'a str, reading: &'a Reading, has_print: bool) -> Self {
        let standing = Standing::of(&reading.findings);
        let mentions = standing.mentions.iter().map(|&(_, mention)| mention.clone());
        Self { path, reading, printed: has_print.then(|| mentions.collect()), standing }
    }

    fn print(&self) -> Print<'_> {
        self.printed.as_deref()
    }

    fn ismns(&self) -> Vec<String> {
        self.standing.ismns().map(|ismn| ismn.to_string()).collect()
    }

    fn others(&self) -> impl Iterator<Item = Ean13> {
        self.standing.barcodes.iter().copied().filter(|ean| ean.kind() != Kind::Ismn)
    }

    fn pages_with(&self, concern: Concern) -> Vec<usize> {
        let mut pages = Vec::from_iter(self.standing.with(concern).map(|finding| finding.page));
        pages.dedup();
        pages
    }

    /// Why the first of its failed pages failed.
    fn error(&self) -> Option<&Failure> {
        self.reading.findings.iter().find_map(|finding| match &finding.seen {
            Seen::Failed(failure) => Some(&**failure),
            _ => None,
        })
    }
}

impl Row for FileRecord<'_> {
    fn status(&self) -> &'static str {
        let has = |concern| self.standing.with(concern).next().is_some();
        match () {
            () if self.standing.ismns().next().is_some() => "ismn",
            () if has_ismn(self.print()) => "printed",
            () if has(Concern::Failed) => "error",
            () if has(Concern::Unreadable) => "unreadable",
            () if !self.standing.barcodes.is_empty() => "other",
            () => "none",
        }
    }

    fn mentions(&self) -> Vec<(usize, &Mention)> {
        self.standing.mentions.clone()
    }

    fn verdict(&self) -> String {
        self.standing.verdict()
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let own = vec![
            self.path.into(),
            self.reading.pages.to_string(),
            self.status().into(),
            listed(self.ismns()),
            listed(self.others()),
            listed(self.pages_with(Concern::Unreadable)),
            listed(self.pages_with(Concern::Failed)),
            self.error().map_or("", |error| &error.text).into(),
        ];
        vec![[own, printed_cells(self.print())].concat()]
    }
}

impl Record for FileRecord<'_> {
    fn text(&self) -> String {
        let on = |pages: &[usize]| {
            format!("page{} {}", if pages.len() > 1 { "s" } else { "" }, listed(pages))
        };
        let mut parts = Vec::new();
        if let ("error", Some(error)) = (self.status(), self.error()) {
            parts.push(format!("error: {}", printable(&error.text)));
        }
        match (listed(self.ismns()), listed(self.others().map(present::labelled))) {
            (ismns, _) if !ismns.is_empty() => parts.push(ismns),
            (_, others) if !others.is_empty() => parts.push(format!("{others}, not an ISMN")),
            _ => {}
        }
        let failed = self.pages_with(Concern::Failed);
        if !failed.is_empty() && (self.reading.pages > 1 || self.status() != "error") {
            parts.push(format!("{} failed", on(&failed)));
        }
        let unreadable = self.pages_with(Concern::Unreadable);
        if !unreadable.is_empty() {
            let reasons = self.reading.findings.iter().flat_map(|it| it.refusals()).copied();
            let refusal = present::refusal(reasons);
            parts.push(format!("unreadable barcode on {} {refusal}", on(&unreadable)));
        }
        let what = if parts.is_empty() { "no barcode".into() } else { parts.join("; ") };
        format!("{}: {}", printable(self.path), with_printed(what, self.print()))
    }

    fn csv(&self) -> String {
        csv_row(&self.rows().concat())
    }
}

impl Serialize for FileRecord<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("path", self.path)?;
        map.serialize_entry("pages", &self.reading.pages)?;
        map.serialize_entry("status", self.status())?;
        map.serialize_entry("ismns", &self.ismns())?;
        map.serialize_entry("others", &Vec::from_iter(self.others().map(|it| it.to_string())))?;
        map.serialize_entry("unreadable", &self.pages_with(Concern::Unreadable))?;
        map.serialize_entry("failed", &self.pages_with(Concern::Failed))?;
        map.serialize_entry("error", &self.error().map(|error| &error.text))?;
        if let Some(kind) = self.error().and_then(|error| error.kind.as_ref()) {
            map.serialize_entry("error_kind", kind)?;
        }
        if let Some(printed) = self.print() {
            let pages = Vec::from_iter(self.standing.mentions.iter().map(|&(page, _)| page));
            map.serialize_entry("printed", &PrintedJson::list(printed, &pages))?;
            map.serialize_entry("misprints", &misprints(Some(printed)))?;
        }
        map.end()
    }
}
