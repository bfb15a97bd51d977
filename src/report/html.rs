//! A page for checking a run by eye. Its sections wait in temporary files, so memory stays flat.

use super::layout::listed;
use super::place::{Place, seen_from};
use crate::batch::PageRecord;
use crate::disk;
use crate::present::crop::Crop;
use crate::present::escape::xml;
use crate::present::{self, counted};
use crate::reading::{Concern, Doubt, Reading, Standing};
use crate::{Corners, Kind};
use anyhow::Result;
use base64::Engine;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use url::Url;

/// Of pictures in one section. A browser still opens four full ones in seconds.
const MAX_CROP_BYTES: usize = 12 << 20;
const IN_LINK: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
/// Each section's anchor, heading and advice: one for each [`Concern`], and then the tables.
const SECTIONS: [[&str; 3]; 10] = [
    [
        "unreadable",
        "Unreadable barcodes",
        "Read the digits yourself. Another scan can help only with a blurred or covered one.",
    ],
    ["several", "Several ISMN barcodes in a file", "Check which of them is this score’s."],
    [
        "printed",
        "Printed numbers",
        "Check each against its picture. A page may list other titles’ numbers.",
    ],
    ["doubtful", "Doubtful printed numbers", "These look like ISMNs. Read the digits yourself."],
    ["misprints", "Misprints", "These are printed as ISMNs, but are not valid."],
    ["failed", "Failed pages", "Any number on these may be missing."],
    [
        "further",
        "Further printed numbers",
        "These files have an ISMN barcode too. The numbers here are often other titles’.",
    ],
    ["sure", "Files with an ISMN barcode", ""],
    ["other", "Files with only another barcode", ""],
    ["nothing", "Files with nothing", "No barcode was seen."],
];
const SURE: usize = 7;
const OTHER: usize = 8;
const NOTHING: usize = 9;

struct Section {
    rows: BufWriter<File>,
    count: u64,
    crop_bytes: usize,
    crops_left_out: u64,
}

pub(crate) struct DoubtsPage {
    place: Place,
    has_print: bool,
    sections: Vec<Section>,
    /// How many there have been: files, those that need a look, and pages.
    files: u64,
    doubtful: u64,
    pages: u64,
    /// The file that is being read, and its pictures by page and place.
    file: Reading,
    crops: HashMap<(usize, Corners), Crop>,
    crop_bytes: usize,
}

impl DoubtsPage {
    pub fn new(path: &Path, has_print: bool) -> Result<Self> {
        let section = |_| {
            let rows = BufWriter::new(tempfile::tempfile()?);
            Ok(Section { rows, count: 0, crop_bytes: 0, crops_left_out: 0 })
        };
        let mut doubts_page = Self {
            place: Place::new(path)?,
            has_print,
            sections: SECTIONS.iter().map(section).collect::<Result<_>>()?,
            files: 0,
            doubtful: 0,
            pages: 0,
            file: Reading::default(),
            crops: HashMap::new(),
            crop_bytes: 0,
        };
        // If the run is killed, an earlier one's page must not pass for its result.
        let head = doubts_page.head(&doubts_page.place.path, false);
        save(path, &head, &mut doubts_page.sections, has_print)?;
        Ok(doubts_page)
    }

    pub fn add(
        &mut self,
        record: &PageRecord,
        crops: Vec<(Corners, Crop)>,
        ends_file: bool,
    ) -> Result<()> {
        record.add_to(&mut self.file);
        self.pages += 1;
        for (corners, crop) in crops {
            self.crop_bytes += crop.png.len();
            if self.crop_bytes <= 2 * MAX_CROP_BYTES {
                self.crops.insert((record.page, corners), crop);
            }
        }
        if ends_file { self.end_file(&record.file) } else { Ok(()) }
    }

    fn end_file(&mut self, path: &Path) -> Result<()> {
        let (file, crops) = (std::mem::take(&mut self.file), std::mem::take(&mut self.crops));
        let Standing { barcodes, doubts, .. } = Standing::of(&file.findings);
        let address = self.address(path);
        let link = |page: Option<usize>| {
            let name = xml(&path.to_string_lossy());
            let anchor = page
                .filter(|_| file.pages > 1)
                .map_or(String::new(), |page| format!("#page={page}"));
            address
                .as_ref()
                .map_or(name.clone(), |address| format!("<a href=\"{address}{anchor}\">{name}</a>"))
        };
        for doubt in &doubts {
            let page = doubt.finding.page;
            let crop = doubt.place().and_then(|corners| crops.get(&(page, corners)));
            self.sections[doubt.concern as usize].add_doubt(doubt, crop, &link(Some(page)))?;
        }
        let table = match &barcodes[..] {
            [] => doubts.is_empty().then_some(NOTHING),
            numbers if numbers.iter().any(|ean| ean.kind() == Kind::Ismn) => Some(SURE),
            _ => Some(OTHER),
        };
        if let Some(section) = table.map(|table| &mut self.sections[table]) {
            let numbers = listed(barcodes.iter().copied().map(present::labelled));
            let cell =
                if numbers.is_empty() { counted(file.pages as u64, "page") } else { numbers };
            writeln!(section.rows, "<tr><td>{}</td><td>{cell}</td></tr>", link(None))?;
            section.count += 1;
        }
        (self.files, self.crop_bytes) = (self.files + 1, 0);
        self.doubtful += u64::from(!doubts.is_empty());
        Ok(())
    }

    fn address(&self, file: &Path) -> Option<String> {
        let file = std::path::absolute(file).ok().filter(|_| file != Path::new("-"))?;
        let seen = seen_from(self.place.path.parent(), &file);
        if seen.is_absolute() {
            return Url::from_file_path(seen).ok().map(|url| xml(url.as_str()));
        }
        let parts =
            seen.iter().map(|part| percent_encode(part.as_encoded_bytes(), IN_LINK).to_string());
        Some(parts.collect::<Vec<_>>().join("/"))
    }

    /// All that goes before the sections, in a page that is saved at `path`.
    fn head(&self, path: &Path, is_whole: bool) -> String {
        let has_moved = path.parent() != self.place.path.parent();
        let base = (Url::from_file_path(&self.place.path).ok().filter(|_| has_moved))
            .map_or(String::new(), |url| format!("<base href=\"{}\">", xml(url.as_str())));
        let notice = match is_whole {
            true => "",
            false => {
                "<p class=\"notice\">Unfinished: this run is still going, or was stopped. \
                 Files are missing here.</p>"
            }
        };
        let doubtful = match self.doubtful {
            0 => "None needs a look".into(),
            1 => "1 file needs a look".into(),
            count => format!("{count} files need a look"),
        };
        format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\
             {base}<title>ISMN doubts</title><style>{}</style></head>\n\
             <body><h1>ISMN doubts</h1>{notice}<p>{}, {}. {doubtful}.</p>\n",
            include_str!("html.css"),
            counted(self.files, "file"),
            counted(self.pages, "page"),
        )
    }

    /// Gives the name that it is saved under.
    pub fn finish(mut self, is_whole: bool) -> Result<PathBuf> {
        let mut sections = std::mem::take(&mut self.sections);
        self.place
            .finish(|path| save(path, &self.head(path, is_whole), &mut sections, self.has_print))
    }
}

impl Section {
    fn add_doubt(&mut self, doubt: &Doubt<'_>, crop: Option<&Crop>, link: &str) -> io::Result<()> {
        self.count += 1;
        write!(self.rows, "<article>")?;
        match crop.filter(|_| self.crop_bytes < MAX_CROP_BYTES) {
            Some(Crop { png, size: [width, height] }) => {
                self.crop_bytes += png.len();
                let (data, name) =
                    (base64::engine::general_purpose::STANDARD.encode(png), doubt.concern.name());
                write!(
                    self.rows,
                    "<img width=\"{width}\" height=\"{height}\" alt=\"{name}\" src=\"data:image/png;base64,{data}\">"
                )?;
            }
            None => self.crops_left_out += u64::from(doubt.place().is_some()),
        }
        let text = match doubt.concern {
            Concern::Failed | Concern::Unreadable => format!("{}<br>", xml(&doubt.text())),
            _ => format!("<b>{}</b>", xml(&doubt.text())),
        };
        writeln!(self.rows, "<p>{text}{link}, page {}</p></article>", doubt.finding.page)
    }
}

fn save(path: &Path, head: &str, sections: &mut [Section], has_print: bool) -> Result<()> {
    disk::save_with(path, disk::Earlier::Replace, |page| {
        write!(page, "{head}<nav>")?;
        for (index, (section, [anchor, heading, _])) in sections.iter().zip(SECTIONS).enumerate() {
            let class = if index < SURE { "doubt" } else { "sure" };
            if section.count > 0 {
                write!(
                    page,
                    "<a class=\"{class}\" href=\"#{anchor}\"><b>{}</b> {heading}</a>",
                    section.count
                )?;
            }
        }
        writeln!(page, "</nav>")?;
        for (index, (section, [anchor, heading, advice])) in
            sections.iter_mut().zip(SECTIONS).enumerate()
        {
            if section.count == 0 {
                continue;
            }
            let more = match (index, has_print) {
                (NOTHING, false) => " Add --printed to look for numbers in the small print.",
                (NOTHING, true) => " No printed number was either.",
                _ => "",
            };
            writeln!(page, "<section id=\"{anchor}\"><h2>{heading}</h2><p>{advice}{more}</p>")?;
            if section.crops_left_out > 0 {
                let count = counted(section.crops_left_out, "picture");
                writeln!(
                    page,
                    "<p class=\"notice\">{count} left out here, to keep this page quick. \
                     Scan fewer files at a time to see all.</p>"
                )?;
            }
            let (start, end) = if index < SURE { ("", "") } else { ("<table>", "</table>") };
            section.rows.rewind()?;
            write!(page, "{start}")?;
            io::copy(section.rows.get_mut(), page)?;
            writeln!(page, "{end}</section>")?;
        }
        writeln!(page, "</body></html>")
    })
}
