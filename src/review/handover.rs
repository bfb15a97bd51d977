//! Takes the settled scores into the desk's log: a copy for each, once.

use super::decisions::Words;
use super::score::{How, Score};
use crate::Ismn;
use crate::intake::{Arrival, Entry, Log, Names, Source};
use crate::messages::message;
use anyhow::Result;
use std::collections::{HashMap, HashSet};
use std::path::Path;

#[derive(Default, serde::Serialize)]
pub(crate) struct Handover {
    pub added: usize,
    /// How many had come before, and which of those have another number now.
    pub known: usize,
    pub differing: Vec<String>,
    /// Those that were left out, since other pages of this folder had given a copy like them.
    pub alike: Vec<String>,
}

/// A whole file has the origin that it has when it is dropped on the desk.
fn origin(score: &Score) -> String {
    match &score.parts[..] {
        [part] if part.is_whole() && !part.scan.fingerprint().is_empty() => {
            part.scan.fingerprint().into()
        }
        _ => format!("review:{}", score.fingerprint),
    }
}

/// Two scores may have the very same content, and are two copies all the same.
fn origins(scores: &[Score]) -> Vec<String> {
    let mut seen = HashMap::<String, usize>::new();
    let numbered =
        |origin: String| match *seen.entry(origin.clone()).and_modify(|it| *it += 1).or_insert(1) {
            1 => origin,
            count => format!("{origin} {count}"),
        };
    scores.iter().map(origin).map(numbered).collect()
}

fn names(score: &Score, ismns: &[String]) -> Result<Names> {
    let eans = ismns.iter().map(|ismn| Ok(ismn.parse::<Ismn>()?.ean().to_string()));
    let mut eans = eans.collect::<Result<Vec<_>>>()?.into_iter();
    let Words { composer, title, publisher_number } = score.words();
    let (ean, other_eans) = (eans.next().unwrap_or_default(), eans.collect());
    let mut names =
        Names { ean, other_eans, composer, title, publisher_number, ..Names::default() };
    if names.name().is_empty() {
        names.title = score.name.clone();
    }
    Ok(names)
}

/// It is one step, which the desk can undo. The batch is named after the `folder`.
pub(crate) fn take_in(scores: &[Score], folder: &Path, log: &Log) -> Result<Handover> {
    let batch = folder.file_name().unwrap_or_default().to_string_lossy();
    let (mut handover, origins) = (Handover::default(), origins(scores));
    log.history().act(&message!("step.taking_in", name = batch), || {
        // These came from pages that have since been replaced, or cut differently.
        let current: HashSet<&String> = origins.iter().collect();
        let mut unmatched = log.copies().read_from_files(&batch)?;
        unmatched.retain(|(origin, _)| !current.contains(origin));
        for (score, origin) in scores.iter().zip(&origins) {
            let (how, ismns) = score.standing();
            if how == How::Open {
                continue;
            }
            let names = names(score, &ismns)?;
            if let Some(entry) = log.copies().first_from(origin)? {
                handover.known += 1;
                let is_same = entry.ean == names.ean || names.other_eans.contains(&entry.ean);
                handover.differing.extend((!is_same).then(|| score.name.clone()));
                continue;
            }
            let is_alike = |entry: &Entry| {
                entry.ean == names.ean && (!entry.ean.is_empty() || entry.title == names.title)
            };
            if let Some(place) = unmatched.iter().position(|(_, entry)| is_alike(entry)) {
                unmatched.swap_remove(place);
                handover.alike.push(score.name.clone());
                continue;
            }
            log.copies().forget_removed(origin)?;
            let (file, origin, source) = (&score.name, Some(&origin[..]), Source::File);
            log.copies().add(&Arrival {
                names,
                is_apart: true,
                source,
                file,
                batch: &batch,
                origin,
                ..Arrival::default()
            })?;
            handover.added += 1;
        }
        Ok(())
    })?;
    Ok(handover)
}
