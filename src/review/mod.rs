//! From a folder of scans to one checked list: what was seen of each score, and what a person decided.

mod cache;
mod decisions;
pub(crate) mod list;
mod reading;
mod routes;
mod score;
mod shelf;

pub(crate) use routes::serve;
pub(crate) use score::How;
pub(crate) use shelf::Shelf;
