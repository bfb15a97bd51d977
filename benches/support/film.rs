//! Films of scores that a hand holds up to a webcam, as YUV4MPEG2.

use super::lens::{Picture, Shot};
use super::print;
use super::wear::between;
use fastrand::Rng;

pub const RATE: usize = 15;
/// Pixels a module of a drawn cover, and its size in modules.
const DRAWN: f32 = 3.0;
const COVER: [f32; 2] = [260.0, 200.0];

/// One stretch of a film.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub seconds: f32,
    /// The digits on the cover that is held up, which need not be a valid number.
    pub digits: Option<String>,
    /// Whether the lens has lost its focus, and whether a thumb lies over the bars.
    pub is_blurred: bool,
    pub has_thumb: bool,
    /// A lamp's reflection: its middle, how far it wanders, and half its width, in modules.
    pub glare: Option<[f32; 3]>,
}

impl Scene {
    pub fn of(digits: &str, seconds: f32) -> Self {
        Self { seconds, digits: Some(digits.into()), ..Self::default() }
    }

    pub fn empty(seconds: f32) -> Self {
        Self { seconds, ..Self::default() }
    }
}

pub struct Camera {
    pub size: [usize; 2],
    /// A 720p laptop camera has 0.6 at 58 cm, and 2 at 18 cm.
    pub pixels_a_module: f32,
    pub has_shelves: bool,
}

impl Camera {
    pub fn header(&self) -> Vec<u8> {
        format!("YUV4MPEG2 W{} H{} F{RATE}:1 Cmono\n", self.size[0], self.size[1]).into_bytes()
    }

    pub fn film(&self, scenes: &[Scene], rng: &mut Rng) -> Vec<u8> {
        let (room, [width, height]) = (self.room(rng), self.size);
        let (bar_height, blur) = (between(rng, 30.0, 60.0), between(rng, 0.45, 0.6));
        let (turn, noise) = (between(rng, -0.2, 0.2), rng.i32(2..7));
        let phases: [f32; 4] = std::array::from_fn(|_| between(rng, 0.0, 6.3));
        let (mut video, mut time) = (self.header(), 0.0);
        for scene in scenes {
            let blur =
                (blur / self.pixels_a_module).hypot(if scene.is_blurred { 2.0 } else { 0.3 });
            let cover = scene.digits.as_ref().map(|digits| cover(digits, bar_height, blur));
            for _ in 0..(scene.seconds * RATE as f32) as usize {
                time += 1.0 / RATE as f32;
                let sway = |phase: f32| {
                    6.0 * (2.0 * time + phase).sin() + 2.0 * (5.7 * time + 3.0 * phase).sin()
                };
                let (shift, (sin, cos)) = (
                    [sway(phases[0]), sway(phases[1])],
                    (turn + sway(phases[2]) / 400.0).sin_cos(),
                );
                let lamp = scene
                    .glare
                    .map(|[at, reach, size]| [at + reach * (3.0 * time + phases[3]).sin(), size]);
                video.extend(b"FRAME\n");
                for (at, &behind) in room.iter().enumerate() {
                    let x = ((at % width) as f32 - 0.5 * width as f32) / self.pixels_a_module
                        - shift[0];
                    let y = ((at / width) as f32 - 0.5 * height as f32) / self.pixels_a_module
                        - shift[1];
                    let place = [x * cos + y * sin, y * cos - x * sin];
                    let grey =
                        cover.as_ref().and_then(|cover| light(cover, place, scene.has_thumb, lamp));
                    let grey = grey.map_or(i32::from(behind), |grey| grey as i32);
                    video.push((grey + rng.i32(-noise..=noise)).clamp(0, 255) as u8);
                }
            }
        }
        video
    }

    /// A wall, or rows of spines as narrow and as uneven as bars.
    fn room(&self, rng: &mut Rng) -> Vec<u8> {
        let [width, height] = self.size;
        let mut room = vec![90; width * height];
        for shelf in room.chunks_mut(110 * width).filter(|_| self.has_shelves) {
            let mut left = 0;
            while left < width {
                let (right, grey) =
                    (width.min(left + rng.usize(2..9)), rng.u8(40..110) + 110 * rng.u8(..2));
                let rows = shelf.chunks_mut(width).skip(rng.usize(10..25));
                rows.for_each(|row| row[left..right].fill(grey));
                left = right;
            }
        }
        room
    }
}

/// The label in the middle of a cover, with lines of words above and below it.
fn cover(digits: &str, bar_height: f32, blur: f32) -> Picture {
    let shot = Shot {
        bar_height,
        blur,
        noise: 0.0,
        digits: digits.as_bytes().first_chunk().copied(),
        ..Shot::clean()
    };
    let ([width, height], mut rng) = (COVER.map(|size| (size * DRAWN) as usize), Rng::with_seed(1));
    let mut cover = shot.take_sized(&print::ean13(digits), width, height, &mut rng);
    for top in [30, 75, height - 105, height - 60] {
        for left in (30..width - 90).step_by(75) {
            let word = left..left + rng.usize(25..65);
            let rows = cover.pixels.chunks_mut(width).skip(top).take(24);
            rows.for_each(|row| row[word.clone()].fill(120));
        }
    }
    cover
}

/// The grey of a cover at so many modules from its middle, unless that is beyond it.
fn light(
    cover: &Picture,
    [x, y]: [f32; 2],
    has_thumb: bool,
    lamp: Option<[f32; 2]>,
) -> Option<f32> {
    if x.abs() > 0.5 * COVER[0] || y.abs() > 0.5 * COVER[1] {
        return None;
    }
    if has_thumb && (x / 36.0).hypot((y - 40.0) / 95.0) < 1.0 {
        return Some(140.0);
    }
    let grey = cover.at((x + 0.5 * COVER[0]) * DRAWN, (y + 0.5 * COVER[1]) * DRAWN);
    Some(grey + lamp.map_or(0.0, |[at, size]| 500.0 * (-((x - at) / size).powi(2)).exp()))
}
