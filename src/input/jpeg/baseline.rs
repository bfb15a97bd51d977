//! A short cut to the luma of the commonest JPEGs, because decompressing is most of a scan's time.
//! It leaves unexpected headers to the general decoder, and makes what it can of damaged data.

use super::huffman::{Bits, Table};
use multiversion::multiversion;
use std::array::from_fn;
use std::f32::consts::{FRAC_1_SQRT_2, PI};
use std::slice::ChunksExactMut;

/// More unused bytes than this after the last block, other than zeros, are a sign of corruption.
const MAX_LEFT_OVER: usize = 32;
/// For the bit reader's looking ahead.
const PADDING: usize = 16;

/// Eight samples side by side, or eight frequencies.
type Row = [f32; 8];

/// Blocks side by side, which are finished together because long loops vectorise well.
const TILE_BLOCKS: usize = 32;
const TILE_WIDTH: usize = 8 * TILE_BLOCKS;
type Tile = [[f32; TILE_WIDTH]; 8];

/// What a file's segments say.
#[derive(Default)]
struct Header<'a> {
    width: usize,
    /// For each channel its id, its sampling and its quantiser, as the frame header has them.
    channels: &'a [[u8; 3]],
    /// For each channel its id and its Huffman tables, as the scan header has them.
    coding: &'a [[u8; 2]],
    quantisers: [Option<&'a [u8; 64]>; 4],
    /// By class (DC or AC) and number.
    tables: [[Option<Box<Table>>; 4]; 2],
    restart_interval: usize,
}

/// Gives the header and the coded data after it.
fn read_header(bytes: &[u8]) -> Option<(Header<'_>, &[u8])> {
    let (mut header, mut rest) = (Header::default(), bytes.get(2..)?);
    loop {
        let [0xFF, marker, high, low, ..] = *rest else { return None };
        let (segment, after) =
            rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))?;
        let mut body = segment.get(4..)?;
        let number =
            |at: usize| Some(usize::from(u16::from_be_bytes(*body.get(at..)?.first_chunk()?)));
        match marker {
            0xC2 => return None,
            0xC0 | 0xC1 => {
                (header.width, header.channels) = (number(3)?, body.get(6..)?.as_chunks().0)
            }
            0xDD => header.restart_interval = number(0)?,
            0xDB => {
                while let [slot, more @ ..] = body {
                    let (values, more) = more.split_first_chunk()?;
                    (*header.quantisers.get_mut(usize::from(*slot))?, body) = (Some(values), more);
                }
            }
            0xC4 => {
                while let Some((&[slot, ref counts @ ..], more)) = body.split_first_chunk::<17>() {
                    let (symbols, more) =
                        more.split_at_checked(counts.iter().copied().map(usize::from).sum())?;
                    let place = header
                        .tables
                        .get_mut(usize::from(slot >> 4))?
                        .get_mut(usize::from(slot & 15))?;
                    (*place, body) = (Some(Box::new(Table::new(counts, symbols)?)), more);
                }
            }
            0xDA => {
                header.coding = body.get(1..=2 * usize::from(*body.first()?))?.as_chunks().0;
                let same_order =
                    header.coding.iter().map(|c| c[0]).eq(header.channels.iter().map(|c| c[0]));
                return same_order.then_some((header, after));
            }
            _ => {}
        }
        rest = after;
    }
}

/// Copies coded data up to the next restart marker, without the zeros that follow each 0xFF in it.
/// Gives what comes after the marker.
fn unstuff<'a>(mut coded: &'a [u8], plain: &mut Vec<u8>) -> &'a [u8] {
    plain.clear();
    while let Some(at) = memchr::memchr(0xFF, coded) {
        let next = coded.get(at + 1).copied().unwrap_or(0xFF);
        plain.extend_from_slice(&coded[..at + usize::from(!matches!(next, 0xD0..=0xD7 | 0xFF))]);
        coded = &coded[at + if next == 0xFF { 1 } else { 2 }..];
        if let 0xD0..=0xD7 = next {
            return coded;
        }
    }
    plain.extend_from_slice(coded);
    &[]
}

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

/// The inverse cosine transform, done along rows as each coefficient arrives, and down columns
/// at the end. That way no block needs transposing.
struct Transform {
    /// `waves[f][x]` is frequency f's share of sample x.
    waves: [Row; 8],
    /// For each coefficient in zigzag order, its vertical frequency and its dequantised wave.
    rows: [u8; 64],
    scaled: [Row; 64],
}

impl Transform {
    fn new(quantiser: &[u8; 64]) -> Self {
        let size = |f: usize| if f == 0 { 0.5 * FRAC_1_SQRT_2 } else { 0.5 };
        let waves: [Row; 8] =
            from_fn(|f| from_fn(|x| size(f) * ((2 * x + 1) as f32 * f as f32 * PI / 16.0).cos()));
        let mut zigzag: [(usize, usize); 64] = from_fn(|i| (i % 8, i / 8));
        zigzag.sort_by_key(|&(across, down)| {
            (across + down, if (across + down) % 2 == 0 { across } else { down })
        });
        let scaled = from_fn(|k| waves[zigzag[k].0].map(|share| share * f32::from(quantiser[k])));
        Self { waves, rows: zigzag.map(|(_, down)| down as u8), scaled }
    }

    /// Adds a coefficient to the `block`th block of a tile.
    #[inline(always)]
    fn add(&self, tile: &mut Tile, block: usize, place: usize, value: i32) {
        let row = &mut tile[usize::from(self.rows[place % 64]) % 8].as_chunks_mut::<8>().0
            [block % TILE_BLOCKS];
        let wave = &self.scaled[place % 64];
        *row = from_fn(|x| row[x] + value as f32 * wave[x]);
    }

    /// Writes as much of a tile as fits into the rows that start at `left`, and empties it.
    #[inline(always)]
    fn finish(&self, tile: &mut Tile, rows: ChunksExactMut<'_, u8>, left: usize) {
        // Adding 1.5 times 2^23 rounds, and leaves the whole number in the low bits.
        const ROUND: f32 = 12_582_912.0;
        let grey = |level: f32| {
            ((level + (ROUND + 128.0)).to_bits() as i32)
                .wrapping_sub(ROUND.to_bits() as i32)
                .clamp(0, 255) as u8
        };
        let (mut greys, waves) = ([[0; TILE_WIDTH]; 8], self.waves);
        for y in 0..4 {
            for x in 0..TILE_WIDTH {
                let term = |f: usize| waves[f][y] * tile[f][x];
                // Even waves are the same from either end, and odd ones opposite.
                let (even, odd) =
                    (term(0) + term(2) + term(4) + term(6), term(1) + term(3) + term(5) + term(7));
                (greys[y][x], greys[7 - y][x]) = (grey(even + odd), grey(even - odd));
            }
        }
        *tile = [[0.0; TILE_WIDTH]; 8];
        for (row, greys) in rows.zip(&greys) {
            let length = row.len() - left;
            // A copy of fixed length needs no call.
            match row[left..].first_chunk_mut() {
                Some(whole) => *whole = *greys,
                None => row[left..].copy_from_slice(&greys[..length]),
            }
        }
    }
}

/// Reads one block, gives its change of mean, and passes each other coefficient to `take`.
#[inline(always)]
fn read_block(
    bits: &mut Bits<'_>,
    [dc, ac]: [&Table; 2],
    mut take: impl FnMut(usize, i32),
) -> Option<i32> {
    let (change, mut place) = (bits.read(dc)?.1, 1);
    while place < 64 {
        let (code, value) = bits.read(ac)?;
        place += usize::from(code.zeros);
        take(place, value);
        place += 1;
    }
    Some(change)
}

/// Decodes the first channel into `pixels`, which must have the image's size, and gives the rows
/// that there are. That channel must have groups of at most two by two blocks, and no other more.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn decode_luma(bytes: &[u8], pixels: &mut [u8]) -> Option<(usize, Ending)> {
    let (header, mut coded) = read_header(bytes)?;
    let table =
        |class: usize, number: u8| header.tables[class].get(usize::from(number))?.as_deref();
    let tables: Vec<[&Table; 2]> = header
        .coding
        .iter()
        .map(|&[_, both]| Some([table(0, both >> 4)?, table(1, both & 15)?]))
        .collect::<Option<_>>()?;
    let [_, sampling, quantiser] = *header.channels.first()?;
    let transform = Transform::new((*header.quantisers.get(usize::from(quantiser))?)?);
    let [wide, tall] =
        if tables.len() == 1 { [1, 1] } else { [sampling >> 4, sampling & 15].map(usize::from) };
    matches!([wide, tall], [1 | 2, 1 | 2]).then_some(())?;
    let (width, height) = (header.width, pixels.len().checked_div(header.width)?);
    let columns = width.div_ceil(8 * wide);
    let groups = columns * height.div_ceil(8 * tall);
    let interval = if header.restart_interval == 0 { groups } else { header.restart_interval };
    let mut others = Vec::new();
    for (&[_, sampling, _], &tables) in header.channels.iter().zip(&tables).skip(1) {
        let [across, down] = [sampling >> 4, sampling & 15].map(usize::from);
        (across <= wide && down <= tall).then(|| others.extend(vec![tables; across * down]))?;
    }
    let (mut plain, mut ending) = (Vec::with_capacity(coded.len() + PADDING), Ending::Whole);
    let mut tiles: [Tile; 2] = [[[0.0; TILE_WIDTH]; 8]; 2];
    for first in (0..groups).step_by(interval) {
        coded = unstuff(coded, &mut plain);
        let length = plain.len();
        plain.resize(length + PADDING, 0);
        let (mut bits, mut mean, mut is_sound) = (Bits::new(&plain)?, 0_i32, true);
        let (mut column, mut row) = (first % columns, first / columns);
        for _ in first..groups.min(first + interval) {
            let used = bits.used();
            for tile in tiles.iter_mut().take(tall) {
                for block in wide * column..wide * (column + 1) {
                    let take = |place, value| transform.add(tile, block, place, value);
                    let change =
                        if is_sound { read_block(&mut bits, tables[0], take) } else { None };
                    is_sound = change.is_some();
                    mean = (mean + change.unwrap_or(0)).clamp(-4096, 4096);
                    transform.add(tile, block, 0, mean);
                }
            }
            for &other in &others {
                is_sound = is_sound && read_block(&mut bits, other, |_, _| ()).is_some();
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
                let left = wide * column / TILE_BLOCKS * TILE_WIDTH;
                for (tile, rows) in
                    tiles.iter_mut().zip(pixels.chunks_mut(8 * width).skip(tall * row)).take(tall)
                {
                    transform.finish(tile, rows.chunks_exact_mut(width), left);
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
