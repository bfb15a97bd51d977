//! What every stage sees of an image: its reductions, greys along a line, and their edges.

mod chroma;
pub(super) mod dither;
pub(super) mod edges;
pub(super) mod interlace;
pub(super) mod line;
mod luma;
mod pyramid;

pub(crate) use chroma::Chroma;
pub use luma::Luma;
pub(crate) use pyramid::Pyramid;
