//! Results as people and other programs see them: safe text, JSON, and pictures.

#[cfg(feature = "cli")]
pub(crate) mod annotate;
#[cfg(feature = "cli")]
pub(crate) mod crop;
pub(crate) mod escape;
pub(crate) mod json;
#[cfg(feature = "cli")]
mod lettering;
#[cfg(feature = "cli")]
pub(crate) mod symbol;
#[cfg(feature = "cli")]
pub(crate) mod table;

use crate::printed::Mention;
use crate::{Barcode, Ean13, Findings, Ismn, Reason, Status};
use std::io::Write;

/// A number as it is printed: an ISMN with its hyphens, any other bare.
pub(crate) fn number(ean: Ean13) -> String {
    Ismn::try_from(ean).map_or_else(|_| ean.to_string(), |ismn| ismn.to_string())
}

/// A number by the name that people know, such as `ISBN 9780306406157`.
pub(crate) fn labelled(ean: Ean13) -> String {
    format!("{} {}", ean.kind(), number(ean))
}

pub(crate) fn name(barcode: &Barcode) -> String {
    labelled(barcode.ean)
}

/// A printed number with its kind, or a misprint as it stands.
pub(crate) fn mentioned(mention: &Mention) -> String {
    mention.ean.map_or_else(|| mention.number.clone(), labelled)
}

/// A page's ISMNs, or why it has none.
pub(crate) fn summary(findings: &Findings) -> String {
    let mut others: Vec<String> = findings.barcodes.iter().map(name).collect();
    others.dedup();
    let ismns: Vec<String> = findings.ismns().iter().map(ToString::to_string).collect();
    let reasons = findings.doubts.iter().map(|doubt| doubt.reason);
    let refusal = refusal(reasons.clone());
    match findings.status() {
        Status::Ismn if findings.unreadable.is_empty() => ismns.join(", "),
        Status::Ismn => {
            format!("{}, and an unreadable barcode ({})", ismns.join(", "), why(reasons))
        }
        Status::Other => format!("{}, not an ISMN", others.join(", ")),
        Status::Unreadable if others.is_empty() => format!("unreadable barcode {refusal}"),
        Status::Unreadable => format!("{}, and an unreadable barcode {refusal}", others.join(", ")),
        Status::None => "no barcode".into(),
    }
}

/// Why some barcodes were not read, with each reason once.
pub(crate) fn why(refusals: impl Iterator<Item = Reason>) -> String {
    let mut reasons: Vec<&str> = Vec::new();
    for refusal in refusals {
        let reason = match refusal {
            Reason::Unclear => "blurred, covered or damaged",
            Reason::CheckDigit => "its check digit is wrong",
            Reason::Seam => "it lies on two pieces of paper",
            Reason::Miscount => "too many or too few figures, as across a fold",
            Reason::Altered => "its bars and its figures differ",
        };
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    reasons.join(" / ")
}

/// The same in brackets, and then what to do.
pub(crate) fn refusal(reasons: impl Iterator<Item = Reason> + Clone) -> String {
    let may_help = reasons.clone().any(Reason::may_read_again);
    format!("({}); {}", why(reasons), if may_help { "scan it again" } else { "look at the score" })
}

/// Says something on standard error, if that is still there.
pub(crate) fn tell(message: &str) {
    writeln!(std::io::stderr(), "{}", escape::printable(message)).unwrap_or_default();
}

/// A count with its noun, such as `1 page` or `2 pages`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What to add to a name until it is free: nothing, and then " (2)", " (3)" and so on.
pub(crate) fn name_suffixes() -> impl Iterator<Item = String> {
    std::iter::once(String::new()).chain((2_u64..).map(|number| format!(" ({number})")))
}
