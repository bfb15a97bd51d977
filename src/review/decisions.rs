//! What a person has decided, in a file that they can also write by hand. Lines are only added.

use crate::Ismn;
use crate::intake::fingerprint_of;
use crate::present::escape::from_csv_cell;
use anyhow::{Context, Result};
use encoding_rs::Encoding;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub(super) const NAME: &str = "ismn-decisions.tsv";
const HEADER: &str = "score\tismn\tseen\tfingerprint\n";
const FOLDERS: &str = "#folders are scores";

#[derive(Clone, Default)]
pub(super) struct Decision {
    pub score: String,
    /// None if the score has been reopened, and empty if it has no ISMN.
    pub ismns: Option<Vec<String>>,
    /// The ISMNs that the program had seen by then. Both are empty in a line written by hand.
    pub seen: Vec<String>,
    pub fingerprint: String,
}

#[derive(Default)]
pub(super) struct Decisions {
    /// The oldest first.
    pub all: Vec<Decision>,
    pub per_folder: Option<bool>,
    pub faults: Vec<String>,
}

/// One ISMN in any spelling, or several with spaces, commas or semicolons between them.
pub(super) fn numbers(text: &str) -> Result<Vec<String>, crate::Error> {
    let words = || {
        text.split([' ', ',', ';'])
            .filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("ismn"))
    };
    let all: Vec<Ismn> = match text.parse() {
        Ok(ismn) => vec![ismn],
        Err(error) if words().count() < 2 => return Err(error),
        Err(_) => words().map(str::parse).collect::<Result<_, _>>()?,
    };
    Ok(all.iter().map(Ismn::to_string).collect())
}

/// A score's name as one cell, which no spreadsheet takes for a formula.
fn cell(name: &str) -> String {
    let name = name.replace(char::is_control, "\u{FFFD}");
    if name.starts_with(char::is_alphanumeric) { name } else { format!("./{name}") }
}

fn name(cell: &str) -> String {
    let name = from_csv_cell(cell).replace(std::path::MAIN_SEPARATOR, "/");
    name.trim_start_matches("./").trim_end_matches('/').into()
}

/// The file in the folder, and the one that serves where that is read-only.
pub(super) struct Store([PathBuf; 2]);

impl Store {
    pub fn of(folder: &Path) -> Result<Self> {
        let hash = fingerprint_of(folder.as_os_str().as_encoded_bytes())?;
        let data = dirs::data_local_dir().unwrap_or_else(std::env::temp_dir);
        Ok(Self([
            folder.join(NAME),
            data.join("ismn").join(format!("decisions-{}.tsv", &hash[hash.len() - 16..])),
        ]))
    }

    /// Where the next decision goes.
    pub fn path(&self) -> &Path {
        &self.0[usize::from(self.0[1].exists())]
    }

    pub fn read(&self) -> Result<Decisions> {
        let mut decisions = Decisions::default();
        for path in &self.0 {
            let (text, _) = read_text(path).with_context(|| path.display().to_string())?;
            for (number, line) in (1..).zip(text.lines()) {
                if let Err(fault) = decisions.add(line) {
                    decisions.faults.push(format!("{}, line {number}: {fault}", path.display()));
                }
            }
        }
        Ok(decisions)
    }

    pub fn add(&self, Decision { score, ismns, seen, fingerprint }: &Decision) -> Result<()> {
        let verdict = match ismns.as_deref() {
            None => "open".into(),
            Some([]) => "none".into(),
            Some(ismns) => ismns.join(" "),
        };
        self.append(&format!("{}\t{verdict}\t{}\t{fingerprint}\n", cell(score), seen.join(" ")))
    }

    pub fn set_per_folder(&self, per_folder: bool) -> Result<()> {
        self.append(&format!("{FOLDERS}\t{}\n", if per_folder { "yes" } else { "no" }))
    }

    fn append(&self, line: &str) -> Result<()> {
        let is_read_only = |error: &io::Error| {
            matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
        };
        let written = match append_to(self.path(), line) {
            Err(error) if is_read_only(&error) => self.0[1]
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| append_to(&self.0[1], line)),
            written => written,
        };
        written.with_context(|| format!("cannot write to {}", self.path().display()))
    }
}

/// Also gives whether it is in UTF-8. Spreadsheets save in UTF-16, or in the system's code page.
fn read_text(path: &Path) -> io::Result<(String, bool)> {
    let bytes = match fs::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Vec::new()
        }
        bytes => bytes?,
    };
    let guess: &Encoding =
        if str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    let (text, used, _) = guess.decode(&bytes);
    Ok((text.into(), used == encoding_rs::UTF_8))
}

fn append_to(path: &Path, line: &str) -> io::Result<()> {
    let (text, is_utf8) = read_text(path)?;
    if !is_utf8 {
        crate::disk::save(Some(path), text.as_bytes()).map_err(io::Error::other)?;
    }
    let start = match text.chars().last() {
        None => HEADER,
        Some('\n') => "",
        Some(_) => "\n",
    };
    let mut file = File::options().append(true).create(true).open(path)?;
    file.write_all(format!("{start}{line}").as_bytes())?;
    file.sync_all()
}

impl Decisions {
    /// A bad line reopens its score, so that an earlier line does not stand in its place.
    fn add(&mut self, line: &str) -> Result<(), String> {
        let mut cells = line.split('\t');
        let [score, verdict, seen, fingerprint] =
            std::array::from_fn(|_| cells.next().unwrap_or_default());
        let ismns = match (score, &verdict.trim().to_lowercase()[..]) {
            (FOLDERS, answer) => {
                self.per_folder = Some(answer == "yes");
                return Ok(());
            }
            ("score", "ismn") => return Ok(()),
            (_, "") if score.trim().is_empty() || score.starts_with('#') => return Ok(()),
            (_, "") => Err("give the score, a tab, and its ISMN or none".into()),
            (_, "none") => Ok(Some(Vec::new())),
            (_, "open") => Ok(None),
            _ => numbers(verdict.trim())
                .map(Some)
                .map_err(|error| format!("{verdict} is invalid: {error}")),
        };
        let (seen, fingerprint) = (numbers(seen).unwrap_or_default(), fingerprint.into());
        self.all.push(Decision {
            score: name(score),
            ismns: ismns.clone().unwrap_or_default(),
            seen,
            fingerprint,
        });
        ismns.map(drop)
    }
}
