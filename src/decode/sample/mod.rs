//! Stage 2, sample: a region in, strips of aligned lines and the spans of their bars out.

pub(super) mod outline;
pub(super) mod spans;
mod straighten;
mod strip;

pub(super) use spans::Span;
pub(super) use strip::{Strip, Texture};
