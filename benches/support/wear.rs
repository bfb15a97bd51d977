//! What happens to sharp symbols: coarse printers, shadows, creases, copiers and dirty scanners.

use super::lens::{Picture, Shot};
use super::print::Stripes;
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wear {
    /// Edges rounded to a printer's dots, or to the pixels of an enlarged picture.
    Dots,
    /// Each edge off by a random amount, over the whole height.
    Ragged,
    Shadow,
    Oblique,
    Cylinder,
    Creased,
    /// A straight black-and-white scan with few pixels.
    Bilevel,
    Dithered,
    /// A black or white line along the bars.
    Streak,
    Short,
    Tall,
}

pub fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}

impl Wear {
    pub const ALL: [Self; 11] = {
        use Wear::*;
        [Dots, Ragged, Shadow, Oblique, Cylinder, Creased, Bilevel, Dithered, Streak, Short, Tall]
    };

    /// A sharp photo of the stripes with this fault, its strength drawn at random. The cover and
    /// the print are those of `label`.
    pub fn take(self, stripes: &Stripes, label: &Shot, rng: &mut Rng) -> Picture {
        let (blur, &Shot { cover, digits, caption, .. }) = (between(rng, 0.1, 0.35), label);
        let mut shot = Shot { cover, digits, caption, ..Shot::random(rng, blur) };
        (shot.pixels_a_module, shot.noise) = (between(rng, 2.2, 3.5), between(rng, 1.0, 5.0));
        let (mut stripes, side) = (stripes.clone(), if rng.bool() { 1.0 } else { -1.0 });
        let scan = Shot { mirrored: shot.mirrored, bar_height: 25.0, ..*label };
        match self {
            Self::Dots => {
                let (dot, phase) = (1.0 / between(rng, 1.3, 3.0), rng.f32());
                let round = |edge: &mut f32| *edge = ((*edge / dot + phase).round() - phase) * dot;
                stripes.as_flattened_mut().iter_mut().for_each(round);
            }
            Self::Ragged => {
                let size = between(rng, 0.05, 0.22);
                let error = |rng: &mut Rng| (0..12).map(|_| rng.f32() - 0.5).sum::<f32>() * size;
                stripes.as_flattened_mut().iter_mut().for_each(|edge| *edge += error(rng));
            }
            Self::Oblique => {
                (shot.perspective, shot.taper) =
                    (side * between(rng, 0.1, 0.25), between(rng, -0.2, 0.2))
            }
            Self::Cylinder => {
                (shot.curve, shot.arch) = (between(rng, 0.1, 0.25), between(rng, -8.0, 8.0))
            }
            Self::Creased => {
                let wave = |_| {
                    [
                        0.6 * rng.f32(),
                        between(rng, 0.05, 0.22),
                        between(rng, -0.3, 0.3),
                        6.3 * rng.f32(),
                    ]
                };
                shot.creases = std::array::from_fn(wave);
            }
            Self::Bilevel => {
                let angle = if rng.bool() { 0.0 } else { between(rng, -0.02, 0.02) };
                shot = Shot { pixels_a_module: between(rng, 1.5, 2.6), angle, blur: 0.1, ..scan };
            }
            Self::Dithered => {
                let (pixels_a_module, paper) = (between(rng, 2.6, 4.0), between(rng, 0.55, 0.9));
                shot = Shot { pixels_a_module, paper, angle: shot.angle, bar_height: 35.0, ..scan };
            }
            Self::Streak => add_streak(&mut stripes, rng),
            Self::Short => shot.bar_height = between(rng, 5.0, 10.0),
            Self::Tall => {
                (shot.bar_height, shot.pixels_a_module) = (between(rng, 100.0, 260.0), 1.6)
            }
            Self::Shadow => {}
        }
        let mut picture = shot.take(&stripes, rng);
        match self {
            Self::Shadow => cast_shadow(&mut picture, rng),
            Self::Bilevel => {
                let level = rng.u8(100..140);
                picture
                    .pixels
                    .iter_mut()
                    .for_each(|grey| *grey = if *grey < level { 0 } else { 255 });
            }
            Self::Dithered => dither(&mut picture, rng.bool()),
            _ => {}
        }
        picture
    }
}

fn add_streak(stripes: &mut Stripes, rng: &mut Rng) {
    let start = between(rng, 1.0, stripes.last().map_or(1.0, |bar| bar[1] - 3.0));
    let end = start + between(rng, 0.3, 1.6);
    let beside = |&[from, to]: &[f32; 2]| [[from, to.min(start)], [from.max(end), to]];
    *stripes = stripes
        .iter()
        .flat_map(beside)
        .chain(rng.bool().then_some([start, end]))
        .filter(|[from, to]| from < to)
        .collect();
    stripes.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // The lens looks at two stripes at a time, so those that touch become one.
    stripes.dedup_by(|next, bar| (next[0] <= bar[1]).then(|| bar[1] = next[1]).is_some());
}

/// Darkens all that lies beyond a straight edge, which is often along the bars.
fn cast_shadow(picture: &mut Picture, rng: &mut Rng) {
    let (sin, cos) = (between(rng, -1.2, 1.2) * rng.f32() + 3.1 * f32::from(rng.bool())).sin_cos();
    let (width, middle) = (picture.width, 0.5 * picture.height as f32);
    let (edge, softness) = (between(rng, 0.2, 0.8) * width as f32, between(rng, 2.0, 12.0));
    let depth = between(rng, 0.4, 0.72);
    for (i, grey) in picture.pixels.iter_mut().enumerate() {
        let beyond = ((i % width) as f32 - edge) * cos + ((i / width) as f32 - middle) * sin;
        *grey =
            (f32::from(*grey) * (1.0 - depth * (0.5 + beyond / softness).clamp(0.0, 1.0))) as u8;
    }
}

/// By Bayer's ordered matrix, or by Floyd and Steinberg's diffusion of the error.
fn dither(picture: &mut Picture, is_ordered: bool) {
    let width = picture.width;
    let mut errors = vec![0.0; picture.pixels.len() + width + 2];
    for (i, grey) in picture.pixels.iter_mut().enumerate() {
        let (x, y) = (i % width, i / width);
        let rank = (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
        let (value, level) = match is_ordered {
            true => (f32::from(*grey), 4.0 * rank as f32 + 2.0),
            false => (f32::from(*grey) + errors[i], 128.0),
        };
        *grey = if value < level { 0 } else { 255 };
        for (ahead, share) in [(1, 7.0), (width - 1, 3.0), (width, 5.0), (width + 1, 1.0)] {
            errors[i + ahead] += (value - f32::from(*grey)) * share / 16.0;
        }
    }
}
