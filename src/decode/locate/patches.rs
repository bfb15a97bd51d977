//! Patches of parallel stripes, at any angle and every scale.

use super::flood::{FreeCells, grow};
use super::tensor::{self, CELL, Cell};
use crate::decode::geometry::{Band, Point};
use crate::decode::math::{greater, lesser, quantile};
use crate::decode::pixels::{Luma, Pyramid};

/// On larger images a symbol is big enough to be found at half size.
const MAX_FULL_SIZE_PIXELS: usize = 1_500_000;
/// A cell is striped above this coherence. Bars come near 1, and text and textures mostly stay
/// below a half.
const MIN_COHERENCE: f32 = 0.72;
const MIN_CELLS: usize = 8;
/// 95 modules need about this many cells to show as stripes at all.
const MIN_WIDTH_CELLS: f32 = 5.0;
/// A patch wider than this many cells is left to the next level, which shows it whole.
const MAX_WIDTH_CELLS: f32 = 100.0;
/// Bars are at most about as long as their symbol is wide; staves and rules are far longer.
const MAX_ASPECT: f32 = 2.2;
/// A longer patch is still taken if it is a solid block of clear stripes, as a stretched symbol is.
const MIN_SOLID_CELLS: f32 = 10.0;
const MIN_SOLID_FILL: f32 = 0.8;
const MIN_SOLID_COHERENCE: f32 = 0.95;

/// Staves make patches of hundreds of cells, whose gradients are half as strong as bars'.
const MIN_STAVE_CELLS: usize = 200;
const MIN_STRENGTH_OVER_STAVES: f32 = 1.4;

/// Only this many pieces of each level, and only clear ones, are tried for joining.
const MAX_PIECES: usize = 32;
const MIN_PIECE_SCORE: f32 = 0.5;

/// A place where a symbol may lie.
#[derive(Clone, Copy, Debug)]
pub(in crate::decode) struct Region {
    pub band: Band,
    /// The size of a pixel on the level that showed it.
    pub scale: f32,
    /// How much it resembles a symbol, from 0 to 1.
    pub score: f32,
}

/// The regions of an image, the highest score first.
pub(in crate::decode) fn regions(pyramid: &Pyramid<'_>) -> Vec<Region> {
    let first = usize::from(pyramid.level(0).pixels.len() > MAX_FULL_SIZE_PIXELS);
    let mut regions: Vec<Region> = regions_from(pyramid, first.min(pyramid.depth() - 1)).collect();
    regions.sort_by(|a, b| b.score.total_cmp(&a.score));
    regions
}

/// The regions on every level; and those that cells at least so coherent form at full size.
#[cfg(feature = "files")]
pub(in crate::decode) fn clear_and_faint(
    pyramid: &Pyramid<'_>,
    min_coherence: f32,
) -> [Vec<Region>; 2] {
    let mut cells = tensor::measure(pyramid.level(0), min_coherence);
    let faint = regions_among(&cells, pyramid, 0);
    cells.retain(|cell| cell.coherence >= MIN_COHERENCE);
    let mut clear = regions_among(&cells, pyramid, 0);
    clear.extend(regions_from(pyramid, 1));
    [clear, faint]
}

/// The regions on the level `first` and the smaller ones.
fn regions_from(pyramid: &Pyramid<'_>, first: usize) -> impl Iterator<Item = Region> {
    let cells = |level| tensor::measure(pyramid.level(level), MIN_COHERENCE);
    (first..pyramid.depth()).flat_map(move |level| regions_among(&cells(level), pyramid, level))
}

fn regions_among(cells: &[Cell], pyramid: &Pyramid<'_>, level: usize) -> Vec<Region> {
    let (image, scale) = (pyramid.level(level), (1 << level) as f32);
    let (mut regions, mut strong) = (Vec::new(), Vec::new());
    each_patch(cells, image, |members| {
        let region = describe(members, scale);
        if members.len() >= MIN_STAVE_CELLS
            && region.is_none_or(|region| region.score < MIN_PIECE_SCORE)
        {
            let least = MIN_STRENGTH_OVER_STAVES
                * quantile(members.iter().step_by(7).map(|cell| cell.strength), 0.6);
            strong.extend(members.iter().filter(|cell| cell.strength > least));
        }
        regions.extend(region);
    });
    // A label that lies sideways on staves makes one patch with them.
    if strong.len() >= MIN_CELLS {
        each_patch(&strong, image, |members| {
            regions
                .extend(describe(members, scale).filter(|region| region.score > MIN_PIECE_SCORE));
        });
    }
    regions.extend(join_pieces(&regions));
    regions
}

fn each_patch(cells: &[Cell], image: Luma<'_>, mut take: impl FnMut(&[Cell])) {
    let (mut free, mut members) = (FreeCells::new(cells, image), Vec::new());
    // Clear stripes go first, so that a stray cell cannot start a patch at a slant.
    for min_coherence in [0.9, 0.0] {
        for &seed in cells {
            if seed.coherence > min_coherence && free.take(seed) {
                grow(seed, &mut free, &mut members);
                take(&members);
            }
        }
    }
}

/// A wide bar, a tear or a streak of glare can break a symbol into pieces. This gives a further
/// region for each row of pieces.
fn join_pieces(regions: &[Region]) -> Vec<Region> {
    let mut pieces: Vec<Region> =
        regions.iter().copied().filter(|region| region.score > MIN_PIECE_SCORE).collect();
    pieces.sort_by(|a, b| a.score.total_cmp(&b.score));
    pieces.drain(..pieces.len().saturating_sub(MAX_PIECES));
    let mut joined = Vec::new();
    while let Some(mut whole) = pieces.pop() {
        let mut is_joined = false;
        while let Some((index, band)) =
            (0..pieces.len()).find_map(|i| Some((i, whole.band.joined(&pieces[i].band)?)))
        {
            (whole.band, whole.score) = (band, 0.5 * (whole.score + pieces.remove(index).score));
            is_joined = true;
        }
        joined.extend(is_joined.then_some(whole));
    }
    joined
}

/// Fits a band to a patch of cells, unless its shape rules out a symbol.
fn describe(members: &[Cell], scale: f32) -> Option<Region> {
    if members.len() < MIN_CELLS {
        return None;
    }
    let sum = (members.iter()).fold(Point::default(), |sum, cell| {
        sum + cell.direction * (cell.coherence * cell.strength)
    });
    let coherence = sum.length() / members.iter().map(|cell| cell.strength).sum::<f32>();
    let (sin, cos) = (0.5 * sum.y.atan2(sum.x)).sin_cos();
    let (normal, along) = (Point { x: cos, y: sin }, Point { x: -sin, y: cos });
    let mut places: Vec<Point> = members
        .iter()
        .map(|cell| Point { x: cell.column as f32, y: cell.row as f32 })
        .map(|place| Point { x: place.dot(normal), y: place.dot(along) })
        .collect();
    let (left, right) = extent(places.iter().map(|place| place.x));
    if right - left + 1.0 < MIN_WIDTH_CELLS {
        return None;
    }
    let shear = best_shear(&places);
    places.iter_mut().for_each(|place| place.y -= shear * place.x);
    let (top, bottom) = full_rows(&places);
    places.retain(|place| (top..=bottom).contains(&place.y));
    let (left, right) = extent(places.iter().map(|place| place.x));
    let (top, bottom) = extent(places.iter().map(|place| place.y));
    let (width, height) = (right - left + 1.0, bottom - top + 1.0);
    let fill = (places.len() as f32 / (width * height)).min(1.0);
    let is_solid =
        width >= MIN_SOLID_CELLS && fill > MIN_SOLID_FILL && coherence > MIN_SOLID_COHERENCE;
    if !(MIN_WIDTH_CELLS..=MAX_WIDTH_CELLS).contains(&width)
        || (height > MAX_ASPECT * width && !is_solid)
    {
        return None;
    }
    let height = if height > MAX_ASPECT * width { width } else { height };
    let across = normal + along * shear;
    let middle = across * (0.5 * (left + right)) + along * (0.5 * (top + bottom));
    let size = CELL as f32 * scale;
    let centre = (middle + Point { x: 0.56, y: 0.56 }) * size;
    // Wide patches break up at wide bars; narrow ones give a poor outline.
    let fitness = (width / 12.0).min(30.0 / width).min(1.0) * (height / 3.0).min(1.0);
    Some(Region {
        band: Band { centre, across, along, width: width * size, height: height * size },
        scale,
        score: (10.0 * height / width).min(1.0) * coherence.powi(3) * fill * fitness.sqrt(),
    })
}

fn extent(values: impl Iterator<Item = f32>) -> (f32, f32) {
    values
        .fold((f32::MAX, f32::MIN), |(low, high), value| (lesser(low, value), greater(high, value)))
}

/// How many cells lie in each row across the bars, and where the first row is.
fn row_counts(places: &[Point], shear: f32) -> (Vec<f32>, f32) {
    let heights = places.iter().map(|place| place.y - shear * place.x);
    let (top, bottom) = extent(heights.clone());
    let mut counts = vec![0.0; (bottom - top) as usize + 2];
    for height in heights {
        let row = (height - top) as u32;
        let share = height - top - row as f32;
        counts[row as usize] += 1.0 - share;
        counts[row as usize + 1] += share;
    }
    (counts, top)
}

/// The slope of the patch's top edge against the normal of its bars, which perspective tilts.
fn best_shear(places: &[Point]) -> f32 {
    let packing = |shear: f32| {
        let squares: f32 = row_counts(places, shear).0.iter().map(|count| count * count).sum();
        (shear, squares * (1.0 - 0.15 * shear.abs()))
    };
    (-4..=4)
        .map(|i| packing(0.08 * i as f32))
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0.0, |b| b.0)
}

/// The run of well-filled rows, without the tails that frame lines and label edges add.
fn full_rows(places: &[Point]) -> (f32, f32) {
    let (counts, top) = row_counts(places, 0.0);
    let full = quantile(counts.iter().copied(), 1.0);
    let peak = counts.iter().position(|&count| count == full).unwrap_or(0);
    let filled = |count: &&f32| **count >= 0.4 * full;
    let above = counts[..peak].iter().rev().take_while(filled).count();
    let below = counts[peak + 1..].iter().take_while(filled).count();
    (top + (peak - above) as f32 - 0.99, top + (peak + below) as f32 + 0.99)
}
