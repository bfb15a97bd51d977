//! Finds where print may be lighter than its ground, so that only there the page is searched twice.

use super::blobs::{self, Blob};
use crate::Luma;
use multiversion::multiversion;

/// In pixels: somewhat more than the tallest letters that one level is searched for.
const TILE: usize = 32;
/// Light print rises this far above its tile's mean, and this many times as far as the ground
/// lies below that. Dark print does the opposite.
const MIN_RISE: u32 = 36;
const MIN_SKEW: f32 = 1.4;
/// A number is at least this many tiles long.
const MIN_TILES: usize = 2;

/// The light blobs on dark grounds.
pub(super) fn blobs(image: Luma<'_>) -> Vec<Blob> {
    let (columns, rows) = (image.width / TILE, image.height / TILE);
    let tiles: Vec<bool> = (0..rows).flat_map(|row| light_tiles(image, row * TILE)).collect();
    let is_light = |x: usize, y: usize| x < columns && y < rows && tiles[y * columns + x];
    let is_start = |&[x, y]: &[usize; 2]| {
        (0..MIN_TILES).all(|step| is_light(x + step, y))
            || (0..MIN_TILES).all(|step| is_light(x, y + step))
    };
    let starts: Vec<[usize; 2]> =
        (0..tiles.len()).map(|at| [at % columns, at / columns]).filter(is_start).collect();
    // Each band of such tiles is searched by itself, with room for letters that reach out of it.
    let mut found = Vec::new();
    for band in starts.chunk_by(|a, b| b[1] <= a[1] + MIN_TILES + 3) {
        let reach = |axis: usize, size: usize| {
            let places = || band.iter().map(|start| start[axis]);
            let (first, last) = (places().min().unwrap_or(0), places().max().unwrap_or(0));
            first.saturating_sub(2) * TILE..size.min((last + MIN_TILES + 2) * TILE)
        };
        let (across, down) = (reach(0, image.width), reach(1, image.height));
        let mut pixels = Vec::with_capacity(across.len() * down.len());
        down.clone()
            .for_each(|y| pixels.extend(image.row(y)[across.clone()].iter().map(|grey| !grey)));
        let negative = Luma { pixels: &pixels, width: across.len(), height: down.len() };
        let shift = |[x, y]: [u32; 2]| [x + across.start as u32, y + down.start as u32];
        let moved = blobs::find(negative)
            .into_iter()
            .map(|blob| Blob { start: shift(blob.start), end: shift(blob.end) });
        found.extend(moved.filter(|blob| {
            let [x, y] = blob.start.map(|place| place as usize / TILE);
            (y.saturating_sub(1)..=y + 1)
                .any(|y| (x.saturating_sub(2)..=x + 2).any(|x| is_light(x, y)))
        }));
    }
    found
}

/// For each tile in the row that starts at `top`, whether it looks like light print.
#[multiversion(targets("x86_64+avx2"))]
fn light_tiles(image: Luma<'_>, top: usize) -> Vec<bool> {
    let (mut least, mut most, mut sums) =
        (vec![255; image.width], vec![0; image.width], vec![0_u16; image.width]);
    for y in top..top + TILE {
        for (((least, most), sum), &grey) in
            least.iter_mut().zip(&mut most).zip(&mut sums).zip(image.row(y))
        {
            (*least, *most, *sum) = (grey.min(*least), grey.max(*most), *sum + u16::from(grey));
        }
    }
    let is_light = |tile: usize| {
        let columns = tile * TILE..(tile + 1) * TILE;
        let mean = sums[columns.clone()].iter().map(|&sum| u32::from(sum)).sum::<u32>()
            / (TILE * TILE) as u32;
        let rise = u32::from(most[columns.clone()].iter().fold(0, |a, &b| b.max(a))) - mean;
        let fall = mean - u32::from(least[columns].iter().fold(255, |a, &b| b.min(a)));
        rise >= MIN_RISE && rise as f32 > MIN_SKEW * fall as f32
    };
    (0..image.width / TILE).map(is_light).collect()
}
