//! Files to findings: each format, whole and broken, and as real devices write it.

mod formats;
mod layers;
mod made;
mod pdf;
#[cfg(feature = "printed")]
mod printed;
mod quirks;
