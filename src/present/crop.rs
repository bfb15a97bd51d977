//! A small, level picture of one place on a page.

use crate::Corners;
use crate::input::Page;
use anyhow::Result;

/// What was found of a damaged symbol may be a third of it, so its crop is this many times as wide.
const SYMBOL_REACH: f32 = 3.4;
const SYMBOL_SIZE: [f32; 2] = [900.0, 600.0];
/// The height of a number's line in its crop, unless the number would then be longer than the second.
const LINE_HEIGHT: f32 = 48.0;
const NUMBER_WIDTH: f32 = 480.0;
/// The room around a number, for the words that say whose it is.
const NUMBER_ROOM: [f32; 2] = [720.0, 170.0];

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Symbol,
    Number,
}

/// A PNG in sixteen greys, and its size.
pub(crate) struct Crop {
    pub png: Vec<u8>,
    pub size: [usize; 2],
}

impl Crop {
    /// The `corners` are where a viewer has them.
    pub fn new(page: &Page, corners: Corners, subject: Subject) -> Result<Self> {
        let [origin, right, opposite, below] = corners.map(|corner| page.as_stored(corner));
        let side = |to: [i32; 2]| [0, 1].map(|axis| (to[axis] - origin[axis]) as f32);
        let [along, down] = [side(right), side(below)];
        let [length, height] = [along, down].map(|[x, y]| x.hypot(y).max(1.0));
        let (scale, size) = match subject {
            Subject::Symbol => {
                (SYMBOL_SIZE[0] / (SYMBOL_REACH * length.max(1.4 * height)), SYMBOL_SIZE)
            }
            Subject::Number => {
                // A number that is broken over two lines has corners around both, which may be a column wide.
                let scale = (NUMBER_WIDTH / length)
                    .max(0.7 * LINE_HEIGHT / height)
                    .min(LINE_HEIGHT / height);
                (
                    scale,
                    [
                        (length * scale).min(4.0 * NUMBER_WIDTH) + NUMBER_ROOM[0],
                        height * scale + NUMBER_ROOM[1],
                    ],
                )
            }
        };
        let size = size.map(|side| side as usize);
        let middle = [0, 1].map(|axis| 0.5 * (origin[axis] + opposite[axis]) as f32);
        let steps =
            [along.map(|part| part / length / scale), down.map(|part| part / height / scale)];
        let greys = sample(page, middle, steps, size);
        Ok(Self { png: encode(&greys, size)?, size })
    }
}

/// The pixels around `middle`, in `steps` to the right and down. Where those are long, each pixel is
/// the mean of several.
fn sample(
    page: &Page,
    middle: [f32; 2],
    [right, down]: [[f32; 2]; 2],
    size: [usize; 2],
) -> Vec<u8> {
    let pixels = page.luma().pixels;
    let at = |u: f32, v: f32| {
        let [x, y] = [0, 1].map(|axis| middle[axis] + u * right[axis] + v * down[axis] - 0.5);
        let (column, row) = (x as usize, y as usize);
        if x < 0.0 || y < 0.0 || column + 1 >= page.width || row + 1 >= page.height {
            return 255.0;
        }
        let mix = |a: f32, b: f32, share: f32| a + (b - a) * share;
        let in_row =
            |start: usize| mix(pixels[start].into(), pixels[start + 1].into(), x - column as f32);
        let start = row * page.width + column;
        mix(in_row(start), in_row(start + page.width), y - row as f32)
    };
    let count = (right[0].hypot(right[1]) / 1.5).ceil().clamp(1.0, 4.0) as usize;
    let offset = |index: usize| (index as f32 + 0.5) / count as f32;
    let mut greys = Vec::with_capacity(size[0] * size[1]);
    for y in 0..size[1] {
        for x in 0..size[0] {
            let (u, v) = (x as f32 - 0.5 * size[0] as f32, y as f32 - 0.5 * size[1] as f32);
            let parts = (0..count * count)
                .map(|part| at(u + offset(part % count), v + offset(part / count)));
            greys.push((parts.sum::<f32>() / (count * count) as f32) as u8);
        }
    }
    greys
}

fn encode(greys: &[u8], [width, height]: [usize; 2]) -> Result<Vec<u8>> {
    let level = |grey: &u8| grey.saturating_add(8) / 17;
    let pack = |pair: &[u8]| level(&pair[0]) << 4 | pair.get(1).map_or(0, level);
    let packed: Vec<u8> = greys.chunks(width).flat_map(|row| row.chunks(2).map(pack)).collect();
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width as u32, height as u32);
    encoder.set_depth(png::BitDepth::Four);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    encoder.write_header()?.write_image_data(&packed)?;
    Ok(png)
}
