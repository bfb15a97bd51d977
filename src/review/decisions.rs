//! What a person has decided, in a file that they can also write by hand. Lines are only added.

use super::pile::normal;
use crate::Ismn;
use crate::intake::fingerprint_of;
use crate::messages::{Message, message};
use crate::present::escape::{csv_cell, from_csv_cell, one_line};
use anyhow::{Context, Result};
use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub(super) const NAME: &str = "ismn-decisions.tsv";
const HEADER: &str = "score\tismn\tseen\tfingerprint\tcomposer\ttitle\tpublisher_number\tpages\n";
const FOLDERS: &str = "#folders are scores";
const PAGES: &str = "#pages to a score";

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) enum Verdict {
    #[default]
    Open,
    /// Its ISMNs, which may be none.
    Numbers(Vec<String>),
    /// The line gives only words, and the barcode stands.
    AsRead,
    /// The line says only that these pages are one score.
    Cut,
}

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Words {
    pub composer: String,
    pub title: String,
    pub publisher_number: String,
}

#[derive(Clone, Default)]
pub(super) struct Decision {
    pub score: String,
    pub verdict: Verdict,
    /// The ISMNs that the program had seen by then. Both are empty in a line written by hand.
    pub seen: Vec<String>,
    pub fingerprint: String,
    pub words: Words,
    /// How many pages it keeps together, if it does.
    pub pages: Option<usize>,
}

#[derive(Default)]
pub(super) struct Decisions {
    /// The oldest first.
    pub all: Vec<Decision>,
    pub per_folder: Option<bool>,
    pub pages: Option<usize>,
    pub faults: Vec<Message>,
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
    let name = normal(name);
    if name.starts_with(char::is_alphanumeric) { name } else { format!("./{name}") }
}

fn name(cell: &str) -> String {
    let name = from_csv_cell(cell).replace(std::path::MAIN_SEPARATOR, "/");
    normal(name.trim_start_matches("./").trim_end_matches('/'))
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
            let (bytes, _) = read_bytes(path).with_context(|| path.display().to_string())?;
            let lines =
                bytes.split(|&byte| byte == b'\n').map(|it| it.strip_suffix(b"\r").unwrap_or(it));
            for (line, text) in (1..).zip(lines.flat_map(|it| it.split(|&byte| byte == b'\r'))) {
                if let Err(text) = decisions.add(text) {
                    let file = path.to_string_lossy();
                    decisions.faults.push(message!(
                        "review.at_line",
                        file = file,
                        line = line.to_string(),
                        text = text
                    ));
                }
            }
        }
        Ok(decisions)
    }

    /// Adds them all in one write.
    pub fn add(&self, decisions: &[Decision]) -> Result<()> {
        self.append(&String::from_iter(decisions.iter().map(Decision::line)))
    }

    pub fn set_per_folder(&self, per_folder: bool) -> Result<()> {
        self.append(&format!("{FOLDERS}\t{}\n", if per_folder { "yes" } else { "no" }))
    }

    pub fn set_pages(&self, pages: usize) -> Result<()> {
        self.append(&format!("{PAGES}\t{pages}\n"))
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

/// The file without a byte-order mark, and whether it had to be converted from UTF-16.
fn read_bytes(path: &Path) -> io::Result<(Vec<u8>, bool)> {
    let bytes = match fs::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Vec::new()
        }
        bytes => bytes?,
    };
    Ok(match Encoding::for_bom(&bytes) {
        Some((encoding, length)) if encoding == encoding_rs::UTF_8 => {
            (bytes[length..].into(), false)
        }
        Some((encoding, _)) => (encoding.decode(&bytes).0.as_bytes().into(), true),
        None => (bytes, false),
    })
}

/// Lines in a code page stay as they are, since it cannot be known which that is.
fn append_to(path: &Path, line: &str) -> io::Result<()> {
    let (bytes, is_converted) = read_bytes(path)?;
    if is_converted {
        crate::disk::save(Some(path), &bytes).map_err(io::Error::other)?;
    }
    let start = match bytes.last() {
        None => HEADER,
        Some(b'\n') => "",
        Some(_) => "\n",
    };
    let mut file = File::options().append(true).create(true).open(path)?;
    file.write_all(format!("{start}{line}").as_bytes())?;
    crate::disk::sync(&file)
}

impl Decision {
    fn line(&self) -> String {
        let Self { score, verdict, seen, fingerprint, words, pages } = self;
        let verdict = match verdict {
            Verdict::Open => "open".into(),
            Verdict::AsRead => "barcode".into(),
            Verdict::Cut => "cut".into(),
            Verdict::Numbers(ismns) if ismns.is_empty() => "none".into(),
            Verdict::Numbers(ismns) => ismns.join(" "),
        };
        let words = [&words.composer, &words.title, &words.publisher_number];
        let words = words.map(|text| csv_cell(&one_line(text)).into_owned()).join("\t");
        let pages = pages.map(|count| count.to_string()).unwrap_or_default();
        format!("{}\t{verdict}\t{}\t{fingerprint}\t{words}\t{pages}\n", cell(score), seen.join(" "))
    }
}

impl Decisions {
    /// A bad line reopens its score, so that an earlier line does not stand in its place.
    fn add(&mut self, bytes: &[u8]) -> Result<(), Message> {
        let is_utf8 = str::from_utf8(bytes).is_ok();
        let encoding = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
        let (line, _) = encoding.decode_without_bom_handling(bytes);
        let mut cells = line.split('\t');
        let [score, answer, seen, fingerprint, words @ .., pages]: [&str; 8] =
            std::array::from_fn(|_| cells.next().unwrap_or_default());
        let verdict = match (score, &answer.trim().to_lowercase()[..]) {
            (FOLDERS, answer) => {
                (self.per_folder, self.pages) = (Some(answer == "yes"), None);
                return Ok(());
            }
            (PAGES, count) => {
                self.pages = count.parse().ok().filter(|&count| count > 0);
                return Ok(());
            }
            ("score", "ismn") => return Ok(()),
            (_, "") if score.trim().is_empty() || score.starts_with('#') => return Ok(()),
            (_, "") => Err(message!("review.no_verdict")),
            _ if !is_utf8 && !words.concat().is_ascii() => Err(message!("review.not_utf8")),
            (_, "none") => Ok(Verdict::Numbers(Vec::new())),
            (_, "open") => Ok(Verdict::Open),
            (_, "barcode") => Ok(Verdict::AsRead),
            (_, "cut") => Ok(Verdict::Cut),
            _ => numbers(answer.trim()).map(Verdict::Numbers).map_err(|error| {
                message!("list.invalid", text = answer, reason = Message::from(&error))
            }),
        };
        let [composer, title, publisher_number] = words.map(|text| one_line(&from_csv_cell(text)));
        let words = Words { composer, title, publisher_number };
        self.all.push(Decision {
            score: name(score),
            verdict: verdict.clone().unwrap_or_default(),
            seen: numbers(seen).unwrap_or_default(),
            fingerprint: fingerprint.trim().into(),
            words: if verdict.is_ok() { words } else { Words::default() },
            pages: pages.trim().parse().ok().filter(|&count| count > 0),
        });
        verdict.map(drop)
    }
}
