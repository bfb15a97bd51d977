//! Sharp symbols, read from binarised rows that must agree.

use super::read;
use crate::Ean13;
use crate::decode::math::quantile;
use crate::decode::pixels::edges::{self, Edge};
use crate::decode::sample::Strip;
use crate::decode::symbology::{MODULES, Pattern};

/// The separate rows that a strip is cut into, and how many of them must agree.
pub(in crate::decode) const ROWS: usize = 4;
pub(in crate::decode) const AGREEING_ROWS: usize = 2;
/// A peak or trough counts if it is this share of the contrast deep.
const MIN_SWING: f32 = 0.18;
/// Rows of a blurred symbol repeat each other's mistakes. So every edge must lie within this
/// many modules of where the digits put it; a rival's edges lie a whole module away.
const MAX_EDGE_ERROR: f32 = 0.25;
/// Blur also weakens narrow bars: the weakest edge must have this share of a typical one's rise.
const MIN_RISE: f32 = 0.4;

/// A number and where it lies in a profile.
#[derive(Clone, Copy, Debug)]
pub(in crate::decode) struct Reading {
    pub ean: Ean13,
    /// The outer edges of the first and last guard in samples; backwards if the symbol is.
    pub ends: [f32; 2],
}

/// The edges of each of a strip's separate rows.
pub(in crate::decode) fn binarise(strip: &Strip) -> Vec<Vec<Edge>> {
    let edges = |row: Vec<f32>| {
        edges::alternating(&row, MIN_SWING * edges::contrast(&row, strip.core.clone()))
    };
    strip.rows(ROWS).map(edges).collect()
}

/// The symbols that enough rows agree on and no row contradicts.
pub(in crate::decode) fn read_rows(rows: &[Vec<Edge>]) -> Vec<Reading> {
    let all: Vec<Reading> =
        rows.iter().flat_map(|row| row.windows(60).filter_map(read_window)).collect();
    let middle = |reading: &Reading| 0.5 * (reading.ends[0] + reading.ends[1]);
    let mut agreed = Vec::new();
    for (index, reading) in all.iter().enumerate() {
        let reach = 0.25 * (reading.ends[1] - reading.ends[0]).abs();
        let same_place = |other: &&Reading| (middle(other) - middle(reading)).abs() < reach;
        if all[..index].iter().filter(same_place).count() + 1 == AGREEING_ROWS
            && all.iter().filter(same_place).all(|other| other.ean == reading.ean)
        {
            agreed.push(*reading);
        }
    }
    agreed
}

/// Reads sixty edges in either direction, whether the bars are dark or light.
fn read_window(window: &[Edge]) -> Option<Reading> {
    let (start, end) = (window[0].position, window[59].position);
    let module = (end - start) / MODULES as f32;
    let pitch = |i: usize| (window[i + 2].position - window[i].position) / module;
    if ![0, 1, 27, 28, 29, 30, 56, 57].into_iter().all(|guard| (0.9..3.0).contains(&pitch(guard))) {
        return None;
    }
    let rises = || window.iter().map(|edge| edge.rise.abs());
    if quantile(rises(), 0.0) < MIN_RISE * quantile(rises(), 0.5) {
        return None;
    }
    let forwards: Vec<f32> = window.iter().map(|edge| (edge.position - start) / module).collect();
    let backwards = forwards.iter().rev().map(|edge| MODULES as f32 - edge).collect();
    [(forwards, [start, end]), (backwards, [end, start])].into_iter().find_map(|(edges, ends)| {
        let edges = without_ink_spread(edges);
        let ean = read::ean13(&edges)?;
        is_crisp(&edges, Pattern::of(ean)).then_some(Reading { ean, ends })
    })
}

/// Thins the bars by as much as the guards show them to have spread.
fn without_ink_spread(mut edges: Vec<f32>) -> Vec<f32> {
    let width = |i: usize| edges[i + 1] - edges[i];
    let excess = (width(28) + width(30)) / 2.0 - (width(27) + width(29) + width(31)) / 3.0
        + width(2)
        - width(1)
        + width(56)
        - width(57);
    let spread = excess / 12.0;
    for (i, edge) in edges.iter_mut().enumerate() {
        *edge += if i % 2 == 0 { spread } else { -spread };
    }
    edges
}

/// Whether every edge is where the pattern puts it, judged by the nearest edges of its own kind.
/// That leaves ink spread and the page's curve out of account.
fn is_crisp(edges: &[f32], pattern: Pattern) -> bool {
    let bars = pattern.bars();
    let ideal = |i: usize| bars[i / 2][i % 2] as f32;
    let placed = |i: usize| {
        let (before, after) =
            (i.checked_sub(2).unwrap_or(i + 4), if i < 58 { i + 2 } else { i - 4 });
        let module = (edges[after] - edges[before]) / (ideal(after) - ideal(before));
        ((edges[i] - edges[before]) / module - (ideal(i) - ideal(before))).abs() < MAX_EDGE_ERROR
    };
    let sized = |bar: usize| {
        let (before, after) = ((2 * bar).saturating_sub(4), (2 * bar + 4).min(58));
        let module = (edges[after] - edges[before]) / (ideal(after) - ideal(before));
        let width = (edges[2 * bar + 1] - edges[2 * bar]) / module;
        (width - (ideal(2 * bar + 1) - ideal(2 * bar))).abs() < 1.6 * MAX_EDGE_ERROR
    };
    (2..58).all(placed) && (0..30).all(sized)
}
