//! A folder with a copy of each settled score, under its number and title. It follows the list.

use super::pile::{Part, normal};
use super::score::{How, Score};
use crate::disk::{self, Earlier};
use crate::input::extract::Original;
use crate::intake::fingerprint_of;
use crate::messages::{Message, message};
use crate::present::name_suffixes;
use crate::report::place;
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

/// In the filed folder, it lists our copies with their content, so that no other file is ever removed.
const RECORD: &str = ".ismn-filed.json";
/// File systems allow 255 bytes, and a name may still gain a count and an ending.
const MAX_NAME_BYTES: usize = 150;

#[derive(Default, serde::Serialize)]
pub(crate) struct Filed {
    pub folder: String,
    /// The files that were copied, that were there already, and that had become outdated.
    pub made: usize,
    pub found: usize,
    pub removed: Vec<String>,
    pub faults: Vec<Message>,
}

/// The usual place for the copies, beside the folder of scans.
pub(super) fn beside(folder: &Path) -> Result<PathBuf> {
    let name = format!("{} by ISMN", folder.file_name().unwrap_or_default().to_string_lossy());
    let mut targets = place::folders(folder.parent()).map(|parent| parent.join(&name));
    let is_usable =
        |target: &PathBuf| !target.starts_with(folder) && fs::create_dir_all(target).is_ok();
    targets.find(is_usable).context(message!("review.no_folder"))
}

/// A name that every system takes.
fn file_name(text: &str) -> String {
    let name = text
        .replace('/', " - ")
        .replace(|c: char| c.is_control() || r#"\:*?"<>|"#.contains(c), "_");
    name[..name.floor_char_boundary(MAX_NAME_BYTES)].trim_matches([' ', '.']).into()
}

fn joined(parts: [&str; 2], between: &str) -> String {
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(between)
}

/// Where a part goes below the folder, without its ending. A score of several files gets a folder.
fn stem(score: &Score, part: &Part, ismn: &str) -> String {
    let (words, path) = (score.words(), &part.scan.path);
    let number = if ismn.is_empty() { &words.publisher_number } else { ismn };
    let own = path.file_stem().unwrap_or_default().to_string_lossy();
    let title = Some(joined([&words.composer, &words.title], " - ")).filter(|it| !it.is_empty());
    let named = |name: &str| file_name(&joined([number, name], " "));
    match (score.parts.len(), title) {
        (1, Some(title)) => named(&title),
        (1, None) if !part.is_whole() => {
            named(&format!("{own} {}-{}", part.pages.start(), part.pages.end()))
        }
        (1, None) => named(&own),
        (_, title) => format!("{}/{}", named(title.as_ref().unwrap_or(&score.name)), named(&own)),
    }
}

fn content_of(path: &Path) -> Option<String> {
    fingerprint_of(File::open(path).ok().filter(|_| path.is_file())?).ok()
}

/// The fingerprints of the file that a copy was made from, and of the copy.
#[derive(serde::Serialize, serde::Deserialize)]
struct Copy {
    source: String,
    content: String,
}

struct Filing<'a> {
    folder: &'a Path,
    filed: Filed,
    earlier: BTreeMap<String, Copy>,
    /// The copies that the list asks for, by name, and those names as a file system compares them.
    wanted: BTreeMap<String, Copy>,
    taken: HashSet<String>,
    /// The latest file that was found unchanged, and the same opened for cutting.
    checked: Option<(PathBuf, Option<Original>)>,
}

impl Filing<'_> {
    /// The new file for a range of pages, or none for a whole file.
    fn extract(&mut self, part: &Part) -> Result<Option<Vec<u8>>> {
        let path = &part.scan.path;
        if self.checked.as_ref().is_none_or(|(known, _)| known != path) {
            let is_same = content_of(path).is_some_and(|now| now == part.scan.fingerprint());
            ensure!(is_same, message!("review.file_changed"));
            let original = (!part.is_whole()).then(|| Original::open(path)).transpose()?;
            self.checked = Some((path.clone(), original));
        }
        let original = self.checked.as_ref().and_then(|(_, original)| original.as_ref());
        let cut = original.map(|original| original.extract(part.pages.clone(), part.scan.pages()));
        cut.transpose()
            .map_err(|error| message!("review.not_cut", cause = format!("{error:#}")).into())
    }

    fn add(&mut self, part: &Part, stem: &str) -> Result<()> {
        let bytes = self.extract(part)?;
        let content =
            bytes.as_deref().map_or(Ok(part.scan.fingerprint().into()), fingerprint_of)?;
        let ending =
            part.scan.path.extension().map(|it| format!(".{}", file_name(&it.to_string_lossy())));
        let ending = ending.unwrap_or_default();
        // Another score of the same name, and a file of the user's, are kept beside it.
        let mut names = name_suffixes().map(|suffix| format!("{stem}{suffix}{ending}"));
        let is_free = |name: &String| {
            let path = self.folder.join(name);
            !self.taken.contains(&normal(name).to_lowercase())
                && (path.symlink_metadata().is_err()
                    || content_of(&path).as_ref() == Some(&content))
        };
        let name = names.find(is_free).unwrap_or_default();
        let target = self.folder.join(&name);
        let is_ours = !target.exists() || self.earlier.contains_key(&name);
        if target.exists() {
            self.filed.found += 1;
        } else {
            fs::create_dir_all(target.parent().unwrap_or(self.folder))?;
            disk::save_with(&target, Earlier::Keep, |file| match &bytes {
                Some(bytes) => file.write_all(bytes),
                None => io::copy(&mut File::open(&part.scan.path)?, file).map(drop),
            })?;
            self.filed.made += 1;
        }
        self.taken.insert(normal(&name).to_lowercase());
        let copy = Copy { source: part.scan.fingerprint().into(), content };
        self.wanted.extend(is_ours.then_some((name, copy)));
        Ok(())
    }

    /// Removes a copy of ours that the list no longer asks for, unless someone has changed it.
    fn remove(&mut self, name: String, content: String) {
        let path = self.folder.join(&name);
        let is_below = Path::new(&name).components().all(|it| matches!(it, Component::Normal(_)));
        if !is_below || content_of(&path) != Some(content) {
            return;
        }
        match fs::remove_file(&path) {
            Ok(()) => self.filed.removed.push(name),
            Err(error) => self.filed.faults.push(message!(
                "review.not_removed",
                name = name,
                reason = error.to_string()
            )),
        }
        // This fails for a folder that still has files, as it should.
        path.parent().filter(|parent| *parent != self.folder).map(fs::remove_dir);
    }
}

/// Files the `scores` of the folder `scans` into `folder`. One failure does not stop the rest.
pub(crate) fn file(scores: &[Score], scans: &Path, folder: &Path) -> Result<Filed> {
    let folder = &std::path::absolute(folder)?;
    let real = folder.ancestors().find_map(|above| above.canonicalize().ok()).unwrap_or_default();
    let is_within = real.starts_with(scans.canonicalize()?);
    let name = folder.to_string_lossy();
    ensure!(!is_within, message!("review.folder_within", folder = name));
    fs::create_dir_all(folder).context(message!("review.folder_not_made", folder = name))?;
    let record = fs::read(folder.join(RECORD)).unwrap_or_default();
    let earlier: BTreeMap<String, Copy> = serde_json::from_slice(&record).unwrap_or_default();
    let filed = Filed { folder: folder.to_string_lossy().into(), ..Filed::default() };
    let mut filing = Filing {
        folder,
        filed,
        earlier,
        wanted: BTreeMap::new(),
        taken: HashSet::new(),
        checked: None,
    };
    // A copy whose source has gone may be the only one, so it stays. So does one whose source fails.
    let parts = scores.iter().flat_map(|score| &score.parts);
    let mut sources: HashMap<&str, &Path> =
        parts.map(|it| (it.scan.fingerprint(), it.scan.path.as_path())).collect();
    let mut is_at_hand = HashMap::new();
    for score in scores {
        let (how, mut ismns) = score.standing();
        ismns.extend((how == How::None).then(String::new));
        let mut parts =
            ismns.iter().flat_map(|ismn| score.parts.iter().map(move |part| (ismn, part)));
        if let Err(error) =
            parts.try_for_each(|(ismn, part)| filing.add(part, &stem(score, part, ismn)))
        {
            let reason = error
                .downcast_ref()
                .cloned()
                .unwrap_or_else(|| Message::verbatim(format!("{error:#}")));
            filing.filed.faults.push(message!(
                "review.not_filed",
                name = score.name,
                reason = reason
            ));
            score.parts.iter().for_each(|part| _ = sources.remove(part.scan.fingerprint()));
        }
    }
    for (name, copy) in std::mem::take(&mut filing.earlier) {
        if filing.taken.contains(&normal(&name).to_lowercase()) {
            continue;
        }
        let check = || {
            sources.get(&copy.source[..]).and_then(|path| content_of(path)).as_ref()
                == Some(&copy.source)
        };
        match *is_at_hand.entry(copy.source.clone()).or_insert_with(check) {
            true => filing.remove(name, copy.content),
            false => _ = filing.wanted.insert(name, copy),
        }
    }
    disk::save(Some(&folder.join(RECORD)), &serde_json::to_vec(&filing.wanted)?)?;
    Ok(filing.filed)
}
