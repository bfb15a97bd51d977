//! One page's share of the work.

use super::PageRecord;
use crate::input::walk::{Found, Skipped};
use crate::input::{Page, Source};
use crate::intake::fingerprint;
use crate::present::annotate;
use crate::present::crop::{Crop, Subject};
use crate::reader::{PageReading, Spot};
use crate::{Corners, Document, FileError, Status, disk};
use anyhow::{Context, Result};
use image::ImageFormat;
use std::io::Cursor;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// A page with more numbers than this is a catalogue.
const MAX_CROPS_A_PAGE: usize = 300;

/// What to do for each page besides reading it.
pub(crate) struct Extras {
    pub annotate: Option<PathBuf>,
    pub fingerprint: bool,
    pub printed: bool,
    pub crops: bool,
}

pub(crate) struct Opened {
    path: PathBuf,
    document: Document,
    fingerprint: OnceLock<Result<String, String>>,
}

/// What an earlier run has left to do for a page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    All,
    /// The output has it, but its annotated picture or its file's copy is missing.
    Extras,
    Nothing,
}

pub(crate) enum Task {
    Page(Arc<Opened>, usize, Need),
    /// Nothing is left to do but report.
    Settled(Box<Outcome>),
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// None if the page was not read, since nothing was needed or the file was passed over.
    pub record: Option<PageRecord>,
    /// Whether the output has the record already.
    pub is_written: bool,
    /// The file's, if the page has an ISMN for the intake log.
    pub fingerprint: Option<String>,
    /// Whether this was a file's last page.
    pub ends_file: bool,
    pub passed_over: Option<Skipped>,
    /// Pictures of what is in doubt, by their places.
    pub crops: Vec<(Corners, Crop)>,
    /// Why its annotated picture or its copy could not be written.
    pub troubles: Vec<String>,
}

fn settled(outcome: Outcome) -> Task {
    Task::Settled(outcome.into())
}

/// Opens each file when its turn comes, and gives a task for each page. `need` is asked about each
/// page in turn, with its file's count of pages.
pub(crate) fn plan(
    files: impl Iterator<Item = Found> + Send,
    mut need: impl FnMut(&Path, usize, usize) -> Need + Send,
    printed: bool,
) -> impl Iterator<Item = Task> + Send {
    files.flat_map(move |found| {
        let (path, opened) = match found {
            Found::PassedOver(_, why) => {
                return vec![settled(Outcome { passed_over: Some(why), ..Outcome::default() })];
            }
            Found::Unreadable(path, fault) => (path, Err(FileError(fault))),
            Found::File(path) if path == Path::new("-") => {
                (path, Source::drain(std::io::stdin()).and_then(Document::new).map_err(FileError))
            }
            Found::File(path) => (path.clone(), Document::open(path)),
        };
        let document = match opened {
            Ok(document) => document,
            Err(error) => {
                let record = (need(&path, 1, 1) == Need::All)
                    .then(|| PageRecord::new(&path, 1, 1, Err(error), printed.then(Vec::new)));
                return vec![settled(Outcome { record, ends_file: true, ..Outcome::default() })];
            }
        };
        let count = document.page_count();
        let opened = Arc::new(Opened { path, document, fingerprint: OnceLock::new() });
        let task = |page| match need(&opened.path, page, count) {
            Need::Nothing => settled(Outcome { ends_file: page == count, ..Outcome::default() }),
            need => Task::Page(Arc::clone(&opened), page, need),
        };
        (1..=count).map(task).collect()
    })
}

impl Task {
    /// A page that cannot be read is an outcome like any other; an error here ends the run.
    pub fn run(self, extras: &Extras) -> Result<Outcome> {
        let (opened, page, need) = match self {
            Self::Settled(outcome) => return Ok(*outcome),
            Self::Page(opened, page, need) => (opened, page, need),
        };
        let Opened { path, document, .. } = &*opened;
        let mut printed = extras.printed.then(Vec::new);
        let (mut crops, mut doubtful) = (Vec::new(), Vec::new());
        // While the page is at hand: decoding it again would double the time.
        let mut crop = |pixels: &Page, sight| {
            let (corners, subject) = match sight {
                Spot::Unreadable(corners) => (corners, Subject::Symbol),
                Spot::Print(corners) => (corners, Subject::Number),
            };
            if extras.crops && crops.len() < MAX_CROPS_A_PAGE {
                crops.extend(Crop::new(pixels, corners, subject).map(|crop| (corners, crop)));
            }
        };
        let result = match &mut printed {
            Some(printed) => {
                document.read_with_print(page, &mut crop).map(|(reading, found, places)| {
                    (*printed, doubtful) = (found, places);
                    reading
                })
            }
            None => document.read(page, &mut crop),
        };
        let (result, count) = (result.map_err(FileError), document.page_count());
        let mut troubles = Vec::new();
        if let (Some(folder), Ok(PageReading { findings, .. })) = (&extras.annotate, &result) {
            let target = annotated_path(folder, path, page, count);
            let save = || -> Result<()> {
                std::fs::create_dir_all(target.parent().unwrap_or(folder))?;
                let printed = printed.as_deref().unwrap_or_default();
                let mut png = Cursor::new(Vec::new());
                annotate::draw(document, page, findings, printed)?
                    .write_to(&mut png, ImageFormat::Png)?;
                disk::save(Some(&target), png.get_ref())
            };
            let trouble = |error: anyhow::Error| {
                format!("cannot write {}: {}", target.display(), error.root_cause())
            };
            troubles.extend(save().err().map(trouble));
        }
        let has_ismn =
            result.as_ref().is_ok_and(|reading| reading.findings.status() == Status::Ismn);
        let hash = || {
            opened
                .fingerprint
                .get_or_init(|| fingerprint(document).map_err(|error| error.to_string()))
                .clone()
        };
        let fingerprint =
            (extras.fingerprint && has_ismn).then(hash).transpose().map_err(anyhow::Error::msg);
        Ok(Outcome {
            fingerprint: fingerprint.with_context(|| path.display().to_string())?,
            record: Some(PageRecord {
                doubtful,
                ..PageRecord::new(path, page, count, result, printed)
            }),
            is_written: need == Need::Extras,
            ends_file: page == count,
            passed_over: None,
            crops,
            troubles,
        })
    }
}

/// The file's own path below `folder`, so that equal names in different folders stay apart.
pub(crate) fn annotated_path(folder: &Path, path: &Path, page: usize, pages: usize) -> PathBuf {
    let parts = path.components().filter_map(|part| match part {
        Component::Normal(name) if name == "-" => Some("standard-input".as_ref()),
        Component::Normal(name) => Some(name),
        Component::ParentDir => Some("__".as_ref()),
        _ => None,
    });
    let mut target = folder.join(parts.collect::<PathBuf>()).into_os_string();
    target.push(if pages > 1 { format!(".page-{page}.png") } else { ".png".into() });
    target.into()
}
