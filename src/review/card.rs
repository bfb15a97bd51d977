//! One score as the page shows it. No I/O.

use super::Score;
use super::pile::Part;
use crate::reading::{Finding, Seen};
use serde_json::{Value, json};

pub(super) fn of(score: &Score) -> Value {
    let (how, ismns) = score.standing();
    let words = score.decision.as_ref().or(score.outdated.as_ref()).map(|it| it.words.clone());
    json!({
        "name": score.name,
        "pile": score.pile,
        "how": how,
        "ismns": ismns,
        "answered": score.answered(),
        "is_outdated": score.decision.is_none() && score.outdated.is_some(),
        "suggested": score.all_seen(),
        "words": words.unwrap_or_default(),
        "fingerprint": score.fingerprint,
        "pages": pages(&score.parts),
        "findings": shown(score),
    })
}

/// Each page as its file and its place there.
pub(super) fn pages(parts: &[Part]) -> Vec<(&str, usize)> {
    parts
        .iter()
        .flat_map(|part| part.pages.clone().map(|page| (&part.scan.name[..], page)))
        .collect()
}

/// What a card shows, the weightiest first: each finding with its file and its place in the reading.
fn shown(score: &Score) -> Vec<(&str, usize, Value)> {
    let barcodes = score.as_read().barcodes;
    let kind = |finding: &Finding| match &finding.seen {
        Seen::Failed(_) => Some((0, "failed")),
        Seen::Barcode(_) => Some((1, "barcode")),
        Seen::Unreadable(_) => Some((2, "unreadable")),
        Seen::Print(mention) => match mention.ean {
            Some(ean) => (!barcodes.contains(&ean)).then_some((3, "printed")),
            None => Some((5, "misprint")),
        },
        Seen::Doubtful => Some((4, "doubtful")),
    };
    let mut all = Vec::new();
    for part in &score.parts {
        for (place, finding) in part.findings() {
            let Some((rank, kind)) = kind(finding) else { continue };
            let Finding { page, corners, .. } = finding;
            let (text, is_torn) = (finding.message(), finding.is_torn());
            let view = json!({
                "kind": kind, "page": page, "text": text, "corners": corners, "is_torn": is_torn,
            });
            all.push((rank, (&part.scan.name[..], place, view)));
        }
    }
    all.sort_by_key(|(rank, _)| *rank);
    all.into_iter().map(|(_, finding)| finding).collect()
}
