//! The boxes around connected ink: glyphs, or words whose glyphs touch.

use super::paper;
use crate::Luma;
use multiversion::multiversion;

/// Ink is darker than its paper by a quarter, and by more than noise is.
const MIN_DEPTH: u8 = 12;
/// In pixels. Smaller is a speck, and thicker is found on a smaller level.
const MIN_SIZE: u32 = 4;
const MAX_THICKNESS: u32 = 44;

/// The first pixel and the one past the last, as `[x, y]`.
#[derive(Clone, Copy)]
pub(super) struct Blob {
    pub start: [u32; 2],
    pub end: [u32; 2],
}

/// Blobs that have grown together, each pointing towards the one that stands for them.
#[derive(Default)]
struct Forest {
    blobs: Vec<Blob>,
    parents: Vec<usize>,
}

impl Forest {
    fn root(&mut self, mut index: usize) -> usize {
        while self.parents[index] != index {
            self.parents[index] = self.parents[self.parents[index]];
            index = self.parents[index];
        }
        index
    }

    fn grow(&mut self, root: usize, by: Blob) {
        let blob = &mut self.blobs[root];
        blob.start = [0, 1].map(|axis| blob.start[axis].min(by.start[axis]));
        blob.end = [0, 1].map(|axis| blob.end[axis].max(by.end[axis]));
    }

    /// Adds a run of ink that touches those blobs, and gives its own.
    fn add(&mut self, run: Blob, mut touched: impl Iterator<Item = usize>) -> usize {
        let Some(first) = touched.next() else {
            self.parents.push(self.blobs.len());
            self.blobs.push(run);
            return self.blobs.len() - 1;
        };
        let root = self.root(first);
        self.grow(root, run);
        for other in touched {
            let other = self.root(other);
            self.parents[other] = root;
            self.grow(root, self.blobs[other]);
        }
        root
    }
}

pub(super) fn find(image: Luma<'_>) -> Vec<Blob> {
    let mut ink = paper::behind(image);
    mark_ink(image.pixels, &mut ink);
    let mut forest = Forest::default();
    // Each run's start, end and blob.
    let (mut above, mut here) = (Vec::<(u32, u32, usize)>::new(), Vec::new());
    for (y, row) in (0..).zip(ink.chunks_exact(image.width.max(1))) {
        let (mut x, mut passed) = (0, 0);
        while let Some(gap) = memchr::memchr(1, &row[x..]) {
            let start = x + gap;
            x = start + row[start..].iter().take_while(|&&pixel| pixel == 1).count();
            let (start, end) = (start as u32, x as u32);
            passed += above[passed..].iter().take_while(|run| run.1 < start).count();
            let touched = above[passed..].iter().take_while(|run| run.0 <= end).map(|run| run.2);
            let run = Blob { start: [start, y], end: [end, y + 1] };
            here.push((start, end, forest.add(run, touched)));
        }
        above.clear();
        std::mem::swap(&mut above, &mut here);
    }
    let is_glyphs = |blob: &Blob| {
        let [width, height] = [0, 1].map(|axis| blob.end[axis] - blob.start[axis]);
        width.max(height) >= MIN_SIZE && width.min(height) <= MAX_THICKNESS
    };
    let roots = forest.parents.iter().enumerate().filter(|(index, parent)| index == *parent);
    roots.map(|(index, _)| forest.blobs[index]).filter(is_glyphs).collect()
}

/// Turns the paper's greys into 1 where there is ink, and 0 elsewhere.
#[multiversion(targets("x86_64+avx2"))]
fn mark_ink(pixels: &[u8], paper: &mut [u8]) {
    for (paper, &pixel) in paper.iter_mut().zip(pixels) {
        *paper = u8::from(paper.saturating_sub(pixel) > (*paper / 4).max(MIN_DEPTH));
    }
}
