//! Bibliographic records in MARC 21 or UNIMARC, and what they say of a score. No I/O.

mod description;
pub(crate) mod holdings;
mod record;

pub(crate) use description::{Description, tidy};
pub(crate) use record::{Field, Holding, Record, SORT_MARKS};
