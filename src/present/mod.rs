//! Results as people and other programs see them: safe text, JSON, and pictures.

pub(crate) mod annotate;
pub(crate) mod crop;
pub(crate) mod escape;
pub(crate) mod json;
mod lettering;
pub(crate) mod symbol;
pub(crate) mod table;

use crate::{Barcode, Ean13, Findings, Ismn, Status};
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

/// A page's ISMNs, or why it has none.
pub(crate) fn summary(findings: &Findings) -> String {
    let mut others: Vec<String> = findings.barcodes.iter().map(name).collect();
    others.dedup();
    let ismns: Vec<String> = findings.ismns().iter().map(ToString::to_string).collect();
    match findings.status() {
        Status::Ismn if findings.unreadable.is_empty() => ismns.join(", "),
        Status::Ismn => format!("{}, and an unreadable barcode", ismns.join(", ")),
        Status::Other => format!("{}, not an ISMN", others.join(", ")),
        Status::Unreadable if others.is_empty() => "unreadable barcode; scan it again".into(),
        Status::Unreadable => {
            format!("{}, and an unreadable barcode; scan it again", others.join(", "))
        }
        Status::None => "no barcode".into(),
    }
}

/// Says something on standard error, if that is still there.
pub(crate) fn tell(message: &str) {
    writeln!(std::io::stderr(), "{}", escape::printable(message)).unwrap_or_default();
}

/// A count with its noun, such as `1 page` or `2 pages`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
