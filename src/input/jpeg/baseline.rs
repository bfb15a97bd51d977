//! A short cut to the luma of the commonest JPEGs, because decompressing is most of a scan's time.
//! It leaves unexpected headers to the general decoder, and makes what it can of damaged data.

use super::header::{PADDING, read_header, unstuff};
use super::huffman::Bits;
use super::transform::{Row, TILE_BLOCKS, TILE_WIDTH, Tile, Transform};
use crate::decode::Chroma;
use multiversion::multiversion;
use std::array::from_fn;

/// More unused bytes than this after the last block, other than zeros, are a sign of corruption.
const MAX_LEFT_OVER: usize = 32;

/// How the coded data ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Whole,
    /// Early, but just after a row of blocks.
    AtRow,
    Cut,
    /// Some of it on the way made no sense.
    Damaged,
}

/// What the colour channels give away without being decoded.
#[derive(Default)]
pub(super) struct Colours {
    /// The mean of each group of blocks.
    pub chroma: Chroma,
    /// The groups with far more detail in red, and in blue, than in luma.
    pub hidden_edges: [usize; 2],
}

/// Bars that only a colour shows take at least this many bytes of each group that they cover.
const HIDDEN_BYTES: usize = 6;

/// Decodes the first channel into `pixels`, which must have the image's size, and gives the rows
/// that there are. That channel must have groups of at most two by two blocks, and no other more.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn decode_luma(
    bytes: &[u8],
    pixels: &mut [u8],
    colours: &mut Colours,
) -> Option<(usize, Ending)> {
    let (header, mut coded) = read_header(bytes)?;
    let tables = header.tables_in_use()?;
    let [_, sampling, quantiser] = *header.channels.first()?;
    let transform = Transform::new((*header.quantisers.get(usize::from(quantiser))?)?);
    let [wide, tall] =
        if tables.len() == 1 { [1, 1] } else { [sampling >> 4, sampling & 15].map(usize::from) };
    matches!([wide, tall], [1 | 2, 1 | 2]).then_some(())?;
    let (width, height) = (header.width, pixels.len().checked_div(header.width)?);
    let columns = width.div_ceil(8 * wide);
    let groups = columns * height.div_ceil(8 * tall);
    let interval = if header.restart_interval == 0 { groups } else { header.restart_interval };
    // For each other block of a group: its channel and its tables.
    let mut others = Vec::new();
    let step =
        |quantiser: u8| Some(i32::from((*header.quantisers.get(usize::from(quantiser))?)?[0]));
    for (channel, &[_, sampling, _]) in header.channels.iter().enumerate().skip(1) {
        let [across, down] = [sampling >> 4, sampling & 15].map(usize::from);
        (across <= wide && down <= tall)
            .then(|| others.extend(vec![(channel.min(2), tables[channel]); across * down]))?;
    }
    let steps: [i32; 3] =
        from_fn(|at| header.channels.get(at).and_then(|channel| step(channel[2])).unwrap_or(0));
    let cells = Vec::with_capacity(if others.is_empty() { 0 } else { groups });
    colours.chroma = Chroma { cells, columns, size: [8 * wide, 8 * tall] };
    let (mut plain, mut ending) = (Vec::with_capacity(coded.len() + PADDING), Ending::Whole);
    let mut tiles = [Tile::EMPTY; 2];
    let mut rows: [[Row; 8]; 2] =
        from_fn(|_| from_fn(|_| vec![[0; _]; width.div_ceil(TILE_WIDTH)]));
    for first in (0..groups).step_by(interval) {
        coded = unstuff(coded, &mut plain);
        let length = plain.len();
        plain.resize(length + PADDING, 0);
        let (mut bits, mut means, mut is_sound) = (Bits::new(&plain)?, [0_i16; 3], true);
        let (mut column, mut row) = (first % columns, first / columns);
        for _ in first..groups.min(first + interval) {
            let (used, mut luma) = (bits.used(), 0);
            for tile in tiles.iter_mut().take(tall) {
                for block in wide * column..wide * (column + 1) {
                    let take = |place, value| transform.add(tile, block, place, value);
                    let change = if is_sound { bits.read_block(tables[0], take) } else { None };
                    is_sound = change.is_some();
                    means[0] = means[0].wrapping_add(change.unwrap_or(0));
                    luma += i32::from(means[0]);
                    transform.add(tile, block, 0, means[0]);
                }
            }
            let luma_bytes = bits.used() - used;
            for &(channel, tables) in &others {
                let before = bits.used();
                let change = if is_sound { bits.skip_block(tables) } else { None };
                is_sound = change.is_some();
                means[channel] = means[channel].wrapping_add(change.unwrap_or(0));
                let is_hidden = bits.used() - before > luma_bytes.max(HIDDEN_BYTES);
                colours.hidden_edges[2 - channel] += usize::from(is_hidden);
            }
            if !others.is_empty() {
                // A block's first coefficient is eight times its mean. JFIF scales blue and red
                // down.
                let luma = 128 + ((luma * steps[0]) >> (1 + wide + tall));
                let [blue, red] = [(1, 57), (2, 45)]
                    .map(|(at, scale)| (i32::from(means[at]) * steps[at] * scale) >> 8);
                colours.chroma.cells.push([luma, blue, red].map(|value| value as i16));
            }
            if coded.is_empty() && (bits.used() > length || !is_sound) {
                let early = match (used >= length, bits.used() >= length) {
                    (true, _) if column == 0 => Ending::AtRow,
                    (_, true) => Ending::Cut,
                    _ => Ending::Damaged,
                };
                return Some((
                    8 * tall * row,
                    if ending == Ending::Whole { early } else { ending },
                ));
            }
            if (wide * (column + 1)).is_multiple_of(TILE_BLOCKS) || column + 1 == columns {
                for (tile, rows) in tiles.iter_mut().zip(&mut rows).take(tall) {
                    transform.finish(tile, rows, wide * column / TILE_BLOCKS);
                }
            }
            if column + 1 == columns {
                // The page is too large for the cache, and takes whole rows faster than pieces.
                let page_rows = pixels.chunks_exact_mut(width).skip(8 * tall * row).take(8 * tall);
                for (page_row, greys) in page_rows.zip(rows.as_flattened()) {
                    page_row.copy_from_slice(&greys.as_flattened()[..width]);
                }
            }
            (column, row) = if column + 1 == columns { (0, row + 1) } else { (column + 1, row) };
        }
        let left_over = plain[..length]
            .get(bits.used()..)
            .map(|rest| rest.iter().filter(|&&byte| byte != 0).count());
        if !is_sound || left_over.is_none_or(|count| count > MAX_LEFT_OVER) {
            ending = Ending::Damaged;
        }
    }
    Some((height, ending))
}
