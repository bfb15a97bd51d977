//! The two- or five-digit symbol that may follow an EAN-13.

use crate::decode::geometry::Quad;
use crate::decode::math::mean;
use crate::decode::pixels::Pyramid;
use crate::decode::pixels::edges::{self, Edge};
use crate::decode::pixels::line;
use crate::decode::rows;
use crate::decode::symbology::MODULES;

/// The separate rows that are read, and how many of them must agree.
const ROWS: usize = 4;
const AGREEING_ROWS: usize = 2;
const SAMPLES_A_MODULE: f32 = 4.0;
/// The modules sampled before the symbol's end, for the contrast, and after it.
const RUN_UP: f32 = 24.0;
const REACH: f32 = 72.0;
/// The standard's gap of 7 to 12 modules, with room for perspective.
const GAP: std::ops::Range<f32> = 5.0..14.5;
/// The quiet zone after an add-on must be wider than any space inside one, so that the start of
/// five digits cannot pass for two.
const MIN_QUIET: f32 = 4.6;
/// As a share of a quarter of the contrast. A price label differs from its page by twice this.
const MAX_TONE_STEP: f32 = 0.12;
/// An add-on has no check digit worth the name, so its edges must be this exact, in modules.
const MAX_EDGE_ERROR: f32 = 0.3;

/// The digits beside the symbol at `quad`, if separate rows agree on them.
pub(in crate::decode) fn read_beside(pyramid: &Pyramid<'_>, quad: &Quad) -> Option<String> {
    let [top_left, top_right, bottom_right, bottom_left] = quad.0;
    let read_row = |row: usize| {
        // Its digits are printed above it, and in a mirror image "above" is the other side.
        let down = 0.3 + 0.4 * row as f32 / (ROWS - 1) as f32;
        let left = top_left + (bottom_left - top_left) * down;
        let right = top_right + (bottom_right - top_right) * down;
        let module = (right - left) * (1.0 / MODULES as f32);
        let (middle, count) =
            (right + module * (0.5 * (REACH - RUN_UP)), (RUN_UP + REACH) * SAMPLES_A_MODULE);
        let (greys, visible) =
            line::cut(pyramid, middle, module * (1.0 / SAMPLES_A_MODULE), count as usize);
        read_profile(&greys[..visible.end])
    };
    let all: Vec<String> = (0..ROWS).filter_map(read_row).collect();
    let agreed = all.len() >= AGREEING_ROWS && all.iter().all(|digits| *digits == all[0]);
    all.into_iter().next().filter(|_| agreed)
}

fn read_profile(greys: &[f32]) -> Option<String> {
    let run_up = (RUN_UP * SAMPLES_A_MODULE) as usize;
    let swing = 0.25 * edges::contrast(greys.get(..run_up)?, 0..run_up);
    let modules = |edge: &Edge| edge.position / SAMPLES_A_MODULE - RUN_UP;
    let mut edges: Vec<f32> =
        edges::alternating(greys, swing).iter().map(modules).filter(|&at| at > 2.0).collect();
    edges.push(greys.len() as f32 / SAMPLES_A_MODULE - RUN_UP);
    let (count, width) = [(14, 20.0), (32, 47.0)].into_iter().find(|&(count, _)| {
        edges.get(count).is_some_and(|next| next - edges[count - 1] > MIN_QUIET)
    })?;
    if count == 14 && !is_bare_paper(greys, edges[0], edges[count - 1], swing) {
        return None;
    }
    let module = (edges[count - 1] - edges[0]) / width;
    if !GAP.contains(&edges[0]) || !(0.8..1.25).contains(&module) {
        return None;
    }
    rows::addon(&snap(edges[..count].iter().map(|edge| (edge - edges[0]) / module).collect())?)
}

/// Returns whether the paper has the same tone before and after an add-on. A label over the last
/// three of five digits leaves two that pass the check one time in four.
fn is_bare_paper(greys: &[f32], start: f32, end: f32, swing: f32) -> bool {
    let stretch = |from: f32, to: f32| {
        let [from, to] = [from, to].map(|module| ((module + RUN_UP) * SAMPLES_A_MODULE) as usize);
        greys.get(from..to).map(mean)
    };
    let paper = stretch(start - 4.0, start - 1.5);
    [1.5, 3.0].into_iter().all(|out| {
        paper
            .zip(stretch(end + out, end + out + 1.5))
            .is_some_and(|(a, b)| (a - b).abs() < MAX_TONE_STEP * swing)
    })
}

/// Moves edges to whole modules, unless one is too far from any.
fn snap(edges: Vec<f32>) -> Option<Vec<f32>> {
    let error = |kind: usize| {
        mean(
            &edges.iter().skip(kind).step_by(2).map(|edge| edge - edge.round()).collect::<Vec<_>>(),
        )
    };
    let shifts = [error(0), error(1)];
    let snapped = |(i, edge): (usize, &f32)| {
        let edge = edge - shifts[i % 2];
        ((edge - edge.round()).abs() < MAX_EDGE_ERROR).then_some(edge.round())
    };
    let whole: Vec<f32> = edges.iter().enumerate().map(snapped).collect::<Option<_>>()?;
    // The start pattern, and a separator after each digit but the last.
    let framed = whole[..4] == [0.0, 1.0, 2.0, 4.0]
        && (1..whole.len() / 6).all(|digit| {
            let at = (2 + 9 * digit) as f32;
            whole[6 * digit + 1..][..3] == [at, at + 1.0, at + 2.0]
        });
    framed.then_some(whole)
}
