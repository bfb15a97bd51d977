//! What `--per-file` prints: all the pages of a file in one record.

use super::doubt::{self, Doubt, Reason};
use super::layout::{Row, has_ismn, listed, misprints, printed_cells, with_printed};
use super::output::Record;
use crate::batch::PageRecord;
use crate::present::escape::{csv_row, printable};
use crate::present::json::PrintedJson;
use crate::printed::Mention;
use crate::{Ean13, FileErrorKind, Ismn, present};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::collections::HashSet;

#[derive(Default)]
pub(crate) struct FileRecord {
    path: String,
    pub pages: usize,
    /// Each barcode's number once, and the page on which it came first.
    pub numbers: Vec<Ean13>,
    number_pages: Vec<usize>,
    /// Each printed number and misprint once, the page on which it came first, and all their digits.
    printed: Option<Vec<Mention>>,
    printed_pages: Vec<usize>,
    seen: HashSet<String>,
    /// The pages with a barcode that could not be read, and those that could not be read in full.
    unreadable: Vec<usize>,
    failed: Vec<usize>,
    /// Why those barcodes were refused.
    refusals: Vec<crate::Doubt>,
    /// Why the first of those failed.
    error: Option<String>,
    error_kind: Option<FileErrorKind>,
    /// Those that do not come from the print.
    doubts: Vec<Doubt>,
}

impl FileRecord {
    pub fn add(&mut self, page: &PageRecord) {
        (self.path, self.pages) = (page.path.clone(), page.pages);
        self.doubts.extend(doubt::in_barcodes(page));
        for barcode in page.barcodes() {
            if !self.numbers.contains(&barcode.ean) {
                self.numbers.push(barcode.ean);
                self.number_pages.push(page.page);
            }
        }
        if let Some(more) = &page.printed {
            let new = more.iter().filter(|mention| self.seen.insert(mention.identity()));
            let all = self.printed.get_or_insert_default();
            all.extend(new.cloned());
            self.printed_pages.resize(all.len(), page.page);
        }
        if let Some(findings) = page.result.as_ref().ok().filter(|it| !it.unreadable.is_empty()) {
            self.refusals.extend(&findings.doubts);
            self.unreadable.push(page.page);
        }
        if let Some(error) = page.result.as_ref().err().or(page.warning.as_ref()) {
            self.failed.push(page.page);
            self.error.get_or_insert_with(|| error.clone());
            self.error_kind = self.error_kind.or(page.error_kind);
        }
    }

    fn ismns(&self) -> impl Iterator<Item = String> {
        self.numbers.iter().filter_map(|&ean| Some(Ismn::try_from(ean).ok()?.to_string()))
    }

    fn others(&self) -> impl Iterator<Item = Ean13> {
        self.numbers.iter().copied().filter(|&ean| Ismn::try_from(ean).is_err())
    }
}

impl Row for FileRecord {
    fn status(&self) -> &'static str {
        match () {
            () if self.ismns().next().is_some() => "ismn",
            () if has_ismn(self.printed.as_deref()) => "printed",
            () if !self.failed.is_empty() => "error",
            () if !self.unreadable.is_empty() => "unreadable",
            () if !self.numbers.is_empty() => "other",
            () => "none",
        }
    }

    fn mentions(&self) -> Vec<(usize, &Mention)> {
        self.printed_pages.iter().copied().zip(self.printed.iter().flatten()).collect()
    }

    fn doubts(&self) -> Vec<Doubt> {
        let print = self
            .mentions()
            .into_iter()
            .filter_map(|(page, mention)| doubt::in_print(mention, page, &self.numbers));
        let is_told = self.doubts.iter().any(|doubt| doubt.reason == Reason::Several);
        let has_several = !is_told && self.ismns().count() > 1;
        let numbers = self.numbers.iter().zip(&self.number_pages);
        let ismns = numbers.filter(|(ean, _)| has_several && Ismn::try_from(**ean).is_ok());
        let several = ismns.map(|(&ean, &page)| {
            let text = present::labelled(ean);
            Doubt { reason: Reason::Several, page, text, corners: None, refusal: None }
        });
        self.doubts.iter().cloned().chain(several).chain(print).collect()
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let own = vec![
            self.path.clone(),
            self.pages.to_string(),
            self.status().into(),
            listed(self.ismns()),
            listed(self.others()),
            listed(&self.unreadable),
            listed(&self.failed),
            self.error.clone().unwrap_or_default(),
        ];
        vec![[own, printed_cells(self.printed.as_deref())].concat()]
    }
}

impl Record for FileRecord {
    fn text(&self) -> String {
        let on = |pages: &[usize]| {
            format!("page{} {}", if pages.len() > 1 { "s" } else { "" }, listed(pages))
        };
        let mut parts = Vec::new();
        if let ("error", Some(error)) = (self.status(), &self.error) {
            parts.push(format!("error: {}", printable(error)));
        }
        match (listed(self.ismns()), listed(self.others().map(present::labelled))) {
            (ismns, _) if !ismns.is_empty() => parts.push(ismns),
            (_, others) if !others.is_empty() => parts.push(format!("{others}, not an ISMN")),
            _ => {}
        }
        if !self.failed.is_empty() && (self.pages > 1 || self.status() != "error") {
            parts.push(format!("{} failed", on(&self.failed)));
        }
        if !self.unreadable.is_empty() {
            let refusal = present::refusal(&self.refusals);
            parts.push(format!("unreadable barcode on {} {refusal}", on(&self.unreadable)));
        }
        let what = if parts.is_empty() { "no barcode".into() } else { parts.join("; ") };
        format!("{}: {}", printable(&self.path), with_printed(what, self.printed.as_deref()))
    }

    fn csv(&self) -> String {
        csv_row(&self.rows().concat())
    }
}

impl Serialize for FileRecord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("path", &self.path)?;
        map.serialize_entry("pages", &self.pages)?;
        map.serialize_entry("status", self.status())?;
        map.serialize_entry("ismns", &self.ismns().collect::<Vec<_>>())?;
        map.serialize_entry(
            "others",
            &self.others().map(|ean| ean.to_string()).collect::<Vec<_>>(),
        )?;
        map.serialize_entry("unreadable", &self.unreadable)?;
        map.serialize_entry("failed", &self.failed)?;
        map.serialize_entry("error", &self.error)?;
        if let Some(kind) = self.error_kind {
            map.serialize_entry("error_kind", kind.as_str())?;
        }
        if let Some(printed) = &self.printed {
            map.serialize_entry("printed", &PrintedJson::list(printed, &self.printed_pages))?;
            map.serialize_entry("misprints", &misprints(Some(printed)))?;
        }
        map.end()
    }
}
