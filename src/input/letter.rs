//! A PDF's own text, letter by letter.

/// A letter that a page shows, in pixels.
#[derive(Clone, Copy)]
pub(crate) struct Letter {
    pub character: char,
    pub origin: [f32; 2],
    pub advance: [f32; 2],
    pub size: f32,
    /// From 0 to 1: how badly the pixels match it.
    pub misfit: f32,
}

impl Letter {
    /// Stands for one that is partly hidden, or that the file gives no meaning for.
    pub const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

    /// Where the next would start, if it runs along `x`.
    pub fn end(&self) -> f32 {
        self.origin[0] + self.advance[0]
    }
}
