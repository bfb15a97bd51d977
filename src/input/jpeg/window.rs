//! The colours in one part of a baseline JPEG whose luma has been decoded. The rest is only
//! skipped.

use super::header::{PADDING, read_header, unstuff};
use super::huffman::Bits;
use super::transform::Transform;
use crate::colour::Window;
use multiversion::multiversion;

/// One colour difference, over the groups of blocks that a window touches.
pub(in crate::input) struct Plane {
    levels: Vec<i16>,
    width: usize,
    /// The pixel at which it starts, and whether a sample is two pixels wide, and two high.
    origin: [usize; 2],
    is_halved: [bool; 2],
}

impl Plane {
    /// Adds its levels to the luma of a row that starts at `x` and `y`.
    pub fn add_to(&self, greys: &mut [u8], x: usize, y: usize) {
        let (x, y) = (x - self.origin[0], y - self.origin[1]);
        let row = |y: usize| &self.levels[y * self.width..][..self.width];
        // A pixel lies a quarter of the way from its own sample to the next.
        let mix = |own: &i16, next: &i16| (3 * own + next + 2) >> 2;
        let mut line = row(y >> usize::from(self.is_halved[1])).to_vec();
        if self.is_halved[1] {
            let last = self.levels.len() / self.width - 1;
            let next = if y % 2 == 0 { (y / 2).saturating_sub(1) } else { (y / 2 + 1).min(last) };
            line.iter_mut().zip(row(next)).for_each(|(own, next)| *own = mix(own, next));
        }
        if self.is_halved[0] {
            let padded = [&line[..1], &line, &line[line.len() - 1..]].concat();
            let pair = |near: &[i16]| [mix(&near[1], &near[0]), mix(&near[1], &near[2])];
            line = padded.windows(3).map(pair).collect::<Vec<_>>().into_flattened();
        }
        for (grey, level) in greys.iter_mut().zip(&line[x..]) {
            *grey = (i16::from(*grey) + level).clamp(0, 255) as u8;
        }
    }
}

/// JFIF scales the differences of blue and of red down by these.
const SCALES: [f32; 2] = [1.772, 1.402];

/// By how much blue and red exceed the luma. `None` if the data is damaged.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(in crate::input) fn differences(bytes: &[u8], window: &Window) -> Option<[Plane; 2]> {
    let (header, mut coded) = read_header(bytes)?;
    let (tables, channels) = (header.tables_in_use()?, header.channels.first_chunk::<3>()?);
    let blocks = channels.map(|[_, sampling, _]| [sampling >> 4, sampling & 15].map(usize::from));
    blocks.as_flattened().iter().all(|&count| count > 0).then_some(())?;
    let group = blocks[0].map(|count| 8 * count);
    let columns = window.columns.start / group[0]..window.columns.end.div_ceil(group[0]);
    let rows = window.rows.start / group[1]..window.rows.end.div_ceil(group[1]);
    let mut planes = [1, 2].map(|channel| {
        let [wide, tall] = blocks[channel];
        Plane {
            levels: vec![0; 64 * wide * tall * columns.len() * rows.len()],
            width: 8 * wide * columns.len(),
            origin: [columns.start * group[0], rows.start * group[1]],
            is_halved: [0, 1].map(|axis| blocks[channel][axis] < blocks[0][axis]),
        }
    });
    let transform = |channel: usize| {
        Some(Transform::new((*header.quantisers.get(usize::from(channels[channel][2]))?)?))
    };
    let transforms = [transform(1)?, transform(2)?];

    let groups_a_row = header.width.div_ceil(group[0]);
    let end = rows.end * groups_a_row;
    let interval = if header.restart_interval == 0 { end } else { header.restart_interval };
    let mut plain = Vec::new();
    for first in (0..end).step_by(interval) {
        coded = unstuff(coded, &mut plain);
        if first + interval <= rows.start * groups_a_row {
            continue;
        }
        plain.resize(plain.len() + PADDING, 0);
        let (mut bits, mut means) = (Bits::new(&plain)?, [0_i16; 2]);
        for index in first..end.min(first + interval) {
            for _ in 0..blocks[0][0] * blocks[0][1] {
                bits.read_block(tables[0], |_, _| ())?;
            }
            let (column, row) = (index % groups_a_row, index / groups_a_row);
            let is_wanted = columns.contains(&column) && rows.contains(&row);
            for (channel, plane) in planes.iter_mut().enumerate() {
                let ([wide, tall], tables) = (blocks[channel + 1], tables[channel + 1]);
                for block in 0..wide * tall {
                    if !is_wanted {
                        means[channel] = means[channel].wrapping_add(bits.skip_block(tables)?);
                        continue;
                    }
                    let (transform, mut levels) = (&transforms[channel], [[0.0; 8]; 8]);
                    let add = |place, value| transform.add_to_block(&mut levels, place, value);
                    means[channel] = means[channel].wrapping_add(bits.read_block(tables, add)?);
                    transform.add_to_block(&mut levels, 0, means[channel]);
                    let left = 8 * (wide * (column - columns.start) + block % wide);
                    let top = 8 * (tall * (row - rows.start) + block / wide);
                    for (y, line) in levels.iter().enumerate() {
                        let line =
                            line.map(|level| (level * SCALES[channel]).clamp(-255.0, 255.0) as i16);
                        plane.levels[(top + y) * plane.width + left..][..8].copy_from_slice(&line);
                    }
                }
            }
        }
    }
    Some(planes)
}
