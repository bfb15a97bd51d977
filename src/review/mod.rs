//! From a folder of scans to one checked list: what was seen of each score, and what a person decided.

mod answers;
mod cache;
mod card;
mod cuts;
mod decisions;
pub(crate) mod filing;
pub(crate) mod handover;
pub(crate) mod list;
mod pictures;
mod pile;
mod routes;
mod score;
mod shelf;

pub(crate) use routes::serve;
pub(crate) use score::{How, Score};
pub(crate) use shelf::Shelf;
