//! Counts what drawing a page would cost, and holds it to the limits.

use super::unpacked;
use crate::input::error::{Fault, Result};
use crate::input::limits::{MAX_COATS, MAX_MARKS, MAX_MASKS, MAX_PIXELS, MAX_SURVEY_TIME};
use crate::input::memory::check_size;
use hayro::hayro_syntax::object::Stream;
use std::collections::HashSet;
use std::time::Instant;

pub(super) struct Work {
    marks: u64,
    /// The area that they cover, in pages.
    coats: f64,
    pixels: u64,
    /// The renderer draws each soft mask only once.
    masks: HashSet<u128>,
    started: Instant,
}

impl Work {
    pub fn new() -> Self {
        Self { marks: 0, coats: 0.0, pixels: 0, masks: HashSet::new(), started: Instant::now() }
    }

    /// Counts one thing that is drawn over a share of the page.
    pub fn mark(&mut self, share: f64) -> Result<()> {
        self.marks += 1;
        self.coats += share;
        let is_too_much = self.marks > MAX_MARKS
            || self.coats > MAX_COATS
            || self.pixels > 2 * MAX_PIXELS
            || self.masks.len() > MAX_MASKS
            || (self.marks.is_multiple_of(16) && self.started.elapsed() > MAX_SURVEY_TIME);
        if is_too_much { Err(Fault::TooMuchWork) } else { Ok(()) }
    }

    /// Counts an image, or an image's mask.
    pub fn image(&mut self, stream: &Stream<'_>, [width, height]: [u32; 2]) -> Result<()> {
        let (width, height) = check_size(width.max(1).into(), height.max(1).into())?;
        self.pixels += (width * height) as u64;
        unpacked::check_image(stream, (width * height) as u64)
    }

    /// Counts a soft mask, and gives whether it is a new one.
    pub fn mask(&mut self, key: u128) -> bool {
        self.masks.insert(key)
    }

    pub fn masks(&self) -> usize {
        self.masks.len()
    }
}
