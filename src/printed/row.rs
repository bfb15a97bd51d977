//! A line of signs with their places, from a PDF's text or from pixels, and how a number that
//! breaks off in one goes on in the next.

use crate::number::shapes::{self, COLUMN_GAP, Shape, Sign};
use std::ops::Range;

/// In capitals: how far below a line the next one of its paragraph or cell lies.
pub(super) const LEADING: Range<f32> = 1.15..2.9;

pub(super) struct Row {
    pub signs: Vec<Sign>,
    /// Where each sign lies, in the direction of reading.
    pub places: Vec<Range<f32>>,
    /// Where the whole line lies, if the signs are only a stretch of it.
    pub extent: Range<f32>,
}

impl Row {
    pub fn place(&self, span: &Range<usize>) -> Range<f32> {
        self.places[span.start].start..self.places[span.end - 1].end
    }

    /// The signs as they are printed.
    pub fn quote(&self, span: Range<usize>) -> String {
        let spaced = |sign: &Sign| [sign.is_spaced.then_some(' '), Some(sign.character)];
        self.signs[span].iter().flat_map(spaced).flatten().collect::<String>().trim().into()
    }

    fn begins_cell(&self, index: usize) -> bool {
        index == 0 || self.signs.get(index).is_none_or(|sign| sign.gap > COLUMN_GAP)
    }

    /// Where the cell lies that has this sign.
    fn cell(&self, index: usize) -> Range<f32> {
        let first = (1..=index).rev().find(|&at| self.begins_cell(at));
        let next = (index + 1..self.signs.len()).find(|&at| self.begins_cell(at));
        first.map_or(self.extent.start, |at| self.places[at].start)
            ..next.map_or(self.extent.end, |at| self.places[at - 1].end)
    }

    /// The end of an unfinished number in the line below: straight under it, or else at the start
    /// of the line in its own cell or paragraph. Only shape and place choose, not the check digit.
    pub fn end_in(&self, unfinished: &Shape, below: &Self) -> Option<Shape> {
        let (head, last) = (&self.signs[unfinished.span.clone()], unfinished.span.end - 1);
        // Within a line, a lone `M-` is a plate number's `M.` more often than a wrapped cell.
        if unfinished.digits == "M" && !self.begins_cell(last + 1) {
            return None;
        }
        let word = |start: usize| {
            let shape = shapes::finish(head, &below.signs[start..])?;
            Some(Shape { span: start..start + shape.span.end, ..shape })
        };
        let starts = || (0..below.signs.len()).filter(|&at| at == 0 || below.signs[at].is_spaced);
        let is_under = |at: &usize| overlap(&below.places[*at], &self.place(&unfinished.span));
        let is_next = |at: &usize| {
            self.begins_cell(last + 1)
                && below.begins_cell(*at)
                && overlap(&below.cell(*at), &self.cell(last))
        };
        starts().find(is_under).and_then(word).or_else(|| starts().find(is_next).and_then(word))
    }
}

pub(super) fn overlap(a: &Range<f32>, b: &Range<f32>) -> bool {
    a.start < b.end && b.start < a.end
}
