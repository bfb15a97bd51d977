//! What is printed for one page.

use super::layout::{Row, has_ismn, misprints, printed_cells, with_printed};
use super::output::Record;
use crate::batch::PageRecord;
use crate::present::escape::{csv_row, printable};
use crate::present::json::{BarcodeJson, DoubtJson, PrintedJson};
use crate::printed::Mention;
use crate::reading::{Reading, Standing};
use crate::{Findings, Status, present};
use serde::ser::{Serialize, SerializeMap, Serializer};

impl Row for PageRecord {
    fn status(&self) -> &'static str {
        let has_printed = has_ismn(self.printed.as_deref());
        match self.result.as_ref().map(Findings::status) {
            Ok(status) if has_printed && status != Status::Ismn => "printed",
            Ok(status) => status.as_str(),
            Err(_) => "error",
        }
    }

    fn mentions(&self) -> Vec<(usize, &Mention)> {
        self.printed.iter().flatten().map(|mention| (self.page, mention)).collect()
    }

    fn verdict(&self) -> String {
        let mut reading = Reading::default();
        self.add_to(&mut reading);
        Standing::of(&reading.findings).verdict()
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let (page, error) =
            (self.page.to_string(), self.result.as_ref().err().map_or("", String::as_str));
        let row = |barcode: [&str; 5]| {
            let own = [&[&self.path, &page, self.status()], &barcode[..], &[error]].concat();
            own.into_iter()
                .map(String::from)
                .chain(printed_cells(self.printed.as_deref()))
                .collect()
        };
        let rows: Vec<_> = (1_u32..)
            .zip(self.barcodes())
            .map(|(place, barcode)| {
                let ismn = barcode.ismn().map(|ismn| ismn.to_string()).unwrap_or_default();
                let (ean, addon) = (&barcode.ean, barcode.addon.as_deref().unwrap_or_default());
                row([&place.to_string(), ean.kind().as_str(), &ismn, ean.as_str(), addon])
            })
            .collect();
        if rows.is_empty() { vec![row([""; 5])] } else { rows }
    }
}

impl Record for PageRecord {
    fn text(&self) -> String {
        let what = match &self.result {
            Ok(findings) => with_printed(present::summary(findings), self.printed.as_deref()),
            Err(error) => format!("error: {}", printable(error)),
        };
        format!("{}: {what}", self.label())
    }

    fn csv(&self) -> String {
        self.rows().iter().map(|row| csv_row(row)).collect()
    }
}

impl Serialize for PageRecord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let barcodes = self.barcodes().iter();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("path", &self.path)?;
        map.serialize_entry("page", &self.page)?;
        map.serialize_entry("status", self.status())?;
        map.serialize_entry("error", &self.result.as_ref().err())?;
        if let Some(kind) = self.error_kind {
            map.serialize_entry("error_kind", kind.as_str())?;
        }
        map.serialize_entry("barcodes", &barcodes.map(BarcodeJson::from).collect::<Vec<_>>())?;
        if let Some(findings) =
            self.result.as_ref().ok().filter(|findings| !findings.unreadable.is_empty())
        {
            map.serialize_entry("unreadable", &findings.unreadable)?;
            let doubts: Vec<_> = findings.doubts.iter().map(DoubtJson::from).collect();
            map.serialize_entry("doubts", &doubts)?;
        }
        if let Some(printed) = &self.printed {
            map.serialize_entry("printed", &PrintedJson::list(printed, &[]))?;
            map.serialize_entry("misprints", &misprints(Some(printed)))?;
        }
        if let Some(warning) = &self.warning {
            map.serialize_entry("warning", warning)?;
        }
        map.end()
    }
}
