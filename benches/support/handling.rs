//! What happens to a score in a shop or a library: pens, labels, sheet feeders and copiers.

use super::lens::{Picture, Shot};
use super::lettering::{blurred, distance, transposed};
use super::print::{self, Stripes};
use super::wear::between;
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Handling {
    Pen,
    Marker,
    /// A thermal printer's dead dots leave white lines through everything.
    DeadDots,
    /// A feeder that slips now and then, and one whose speed swings.
    Jitter,
    Judder,
    Interlaced,
    Ghosted,
    Scuffed,
    PriceLabel,
    CutOff,
    Copied,
    /// A white box with no quiet zones, on a dark cover.
    TightBox,
    /// Half of this symbol, on a sticker, beside the other half of an older one.
    TornSticker,
    /// The same, where the older one has other colours.
    TornFromColour,
    /// Ink and paper in colours that may be equally bright.
    Coloured,
    /// A crease that swallows a few modules, and leaves a dark or light line.
    Fold,
    /// A strip that is lost or shown twice, with nothing to mark the place.
    Pleat,
    /// Straight lines exactly along the bars, as from dirt on a scanner's glass.
    Lines,
    /// A shadow that is as faint and as sharp as the edge of a sticker.
    FaintShadow,
}

/// Each ink can be told from each paper in at least one channel.
const INKS: [[f32; 3]; 5] = [
    [20.0, 20.0, 20.0],
    [20.0, 40.0, 140.0],
    [10.0, 120.0, 40.0],
    [70.0, 35.0, 20.0],
    [0.0, 110.0, 190.0],
];
const PAPERS: [[f32; 3]; 5] = [
    [225.0, 60.0, 50.0],
    [235.0, 215.0, 150.0],
    [190.0, 215.0, 245.0],
    [195.0, 160.0, 110.0],
    [250.0, 220.0, 50.0],
];

/// The colour of a grey from a scan, if its ink and its paper are these.
fn tinted(grey: u8, ink: [f32; 3], paper: [f32; 3]) -> [u8; 3] {
    let share = (f32::from(grey) - 20.0) / 197.0;
    [0, 1, 2].map(|channel| (ink[channel] + share * (paper[channel] - ink[channel])) as u8)
}

impl Handling {
    pub const ALL: [Self; 19] = {
        use Handling::*;
        [
            Pen,
            Marker,
            DeadDots,
            Jitter,
            Judder,
            Interlaced,
            Ghosted,
            Scuffed,
            PriceLabel,
            CutOff,
            Copied,
            TightBox,
            TornSticker,
            TornFromColour,
            Coloured,
            Fold,
            Pleat,
            Lines,
            FaintShadow,
        ]
    };

    /// A scan of the stripes, with the print of `label`, after this has happened to it.
    pub fn take(self, stripes: &Stripes, label: &Shot, rng: &mut Rng) -> Picture {
        let (module, bar_height) = (between(rng, 2.2, 3.6), between(rng, 22.0, 45.0));
        let (blur, noise, mirrored) = (between(rng, 0.15, 0.4), between(rng, 1.0, 5.0), rng.bool());
        let shot = Shot { pixels_a_module: module, bar_height, blur, noise, mirrored, ..*label };
        let mut picture = shot.take(stripes, rng);
        let (width, height) = (picture.width as f32, picture.height as f32);
        let in_bars = |rng: &mut Rng| between(rng, 18.0 * module, width - 18.0 * module);
        match self {
            Self::Pen | Self::DeadDots => {
                for _ in 0..rng.usize(1..4) {
                    let (x, lean, reach) = (
                        in_bars(rng),
                        between(rng, -3.0, 3.0) * module,
                        between(rng, 0.0, 14.0) * module,
                    );
                    match self {
                        Self::Pen => picture.stroke(
                            [x - lean, reach],
                            [x + lean, height - reach],
                            between(rng, 0.6, 1.6) * module,
                            35.0,
                        ),
                        _ => picture.stroke(
                            [x, 0.0],
                            [x, height],
                            between(rng, 0.4, 1.2) * module,
                            217.0,
                        ),
                    }
                }
            }
            Self::Marker => {
                let turn = |step: usize, rng: &mut Rng| {
                    [in_bars(rng), 0.5 * height + [-0.5, 0.5][step % 2] * bar_height * module]
                };
                let turns: Vec<[f32; 2]> =
                    (0..rng.usize(3..6)).map(|step| turn(step, rng)).collect();
                let thickness = between(rng, 2.5, 5.0) * module;
                turns.windows(2).for_each(|ends| picture.stroke(ends[0], ends[1], thickness, 30.0));
            }
            Self::Jitter | Self::Judder => {
                let (size, period, mut slip) =
                    (between(rng, 0.3, 1.0) * module, between(rng, 2.0, 5.0) * module, 0.0);
                let shift = |x: usize| {
                    slip = 0.9 * slip + between(rng, -0.35, 0.35) * size;
                    if self == Self::Jitter { slip } else { size * (x as f32 / period).sin() }
                };
                let shifts: Vec<f32> = (0..picture.width).map(shift).collect();
                picture = picture.map(|x, y| picture.at(x + shifts[x as usize], y));
            }
            Self::Interlaced | Self::Ghosted => {
                let (shift, share) = (between(rng, 0.7, 4.0) * module, between(rng, 0.3, 0.5));
                let share = |y: f32| if self == Self::Ghosted { share } else { y % 2.0 };
                picture = picture.map(|x, y| {
                    picture.at(x, y) * (1.0 - share(y)) + picture.at(x + shift, y) * share(y)
                });
            }
            Self::Scuffed => {
                for _ in 0..rng.usize(100..400) {
                    let [x, y, across, down] =
                        [width, height, 8.0 * module, 3.0 * module].map(|size| size * rng.f32());
                    picture.stroke(
                        [x, y],
                        [x + across, y + down],
                        between(rng, 0.5, 2.0) * module,
                        217.0,
                    );
                }
            }
            Self::PriceLabel => {
                let (x, bottom) = (in_bars(rng), between(rng, 0.6, 1.0) * height);
                picture.stroke(
                    [x, 0.0],
                    [x, bottom],
                    between(rng, 12.0, 40.0) * module,
                    between(rng, 170.0, 250.0),
                );
            }
            Self::CutOff => {
                let kept = (width - between(rng, 20.0, 55.0) * module).max(8.0) as usize;
                let pixels = picture
                    .pixels
                    .chunks(picture.width)
                    .flat_map(|row| &row[..kept])
                    .copied()
                    .collect();
                picture = Picture { pixels, width: kept, ..picture };
            }
            Self::Copied => {
                // A light setting breaks up the narrow bars, and a dark one fills the spaces.
                let (level, spread) = (between(rng, 85.0, 150.0), between(rng, 0.3, 0.4) * module);
                for _ in 0..2 {
                    let rows: Vec<Vec<f32>> = picture
                        .pixels
                        .chunks(picture.width)
                        .map(|row| row.iter().map(|&grey| grey.into()).collect())
                        .collect();
                    let columns = blurred(&transposed(&blurred(&rows, spread)), spread);
                    picture = picture.map(|x, y| {
                        if columns[x as usize][y as usize] + between(rng, -25.0, 25.0) < level {
                            0.0
                        } else {
                            255.0
                        }
                    });
                }
            }
            Self::TightBox => {
                let (side, cover) = (between(rng, 12.5, 15.0) * module, between(rng, 30.0, 90.0));
                picture = picture.map(|x, y| {
                    if x < side || x > width - side || y < 16.0 * module {
                        cover
                    } else {
                        picture.at(x, y)
                    }
                });
            }
            Self::TornSticker | Self::TornFromColour => {
                let old = format!("979{}", &print::random_number(rng)[3..]);
                let (old, seam) = (print::with_check_digit(&old[..12]), in_bars(rng));
                let digits = old.as_bytes().first_chunk().copied();
                let paper = if self == Self::TornSticker { between(rng, 0.74, 0.82) } else { 0.85 };
                let under =
                    Shot { digits, caption: digits, paper, ..shot }.take(&print::ean13(&old), rng);
                let [across, down, lean] =
                    [2.0 * module, 5.0 * module, 0.15].map(|most| between(rng, -most, most));
                let is_new = |x: f32, y: f32| x < seam + lean * (y - 0.5 * height);
                picture = picture.map(|x, y| {
                    if is_new(x, y) { picture.at(x, y) } else { under.at(x + across, y + down) }
                });
                if self == Self::TornFromColour {
                    let (ink, paper) = (INKS[rng.usize(..5)], PAPERS[rng.usize(..5)]);
                    picture.paint(
                        |x, y, grey| {
                            if is_new(x, y) { [grey; 3] } else { tinted(grey, ink, paper) }
                        },
                    );
                }
                picture.under = Some(old);
            }
            Self::Coloured => {
                let (ink, paper) = (INKS[rng.usize(..5)], PAPERS[rng.usize(..5)]);
                picture.paint(|_, _, grey| tinted(grey, ink, paper));
            }
            Self::Fold | Self::Pleat => {
                let (at, lean) = (in_bars(rng), between(rng, -0.04, 0.04));
                let lost = match self {
                    Self::Fold => between(rng, 0.3, 8.0) * module,
                    _ => between(rng, 3.0, 16.0) * module * if rng.bool() { 1.0 } else { -1.0 },
                };
                let crease = |y: f32| at + lean * (y - 0.5 * height);
                picture = picture
                    .map(|x, y| picture.at(x + if x < crease(y) { -0.5 } else { 0.5 } * lost, y));
                if self == Self::Fold {
                    let (thickness, grey) = (between(rng, 0.3, 1.5), between(rng, 60.0, 240.0));
                    picture.stroke(
                        [crease(0.0), 0.0],
                        [crease(height), height],
                        thickness * module,
                        grey,
                    );
                }
            }
            Self::Lines => {
                for _ in 0..rng.usize(1..4) {
                    let x = in_bars(rng);
                    picture.stroke([x, 0.0], [x, height], between(rng, 0.5, 1.4) * module, 25.0);
                }
            }
            Self::FaintShadow => {
                let (rim, lean) = (in_bars(rng), between(rng, -0.4, 0.4));
                let (depth, softness) = (between(rng, 0.03, 0.25), between(rng, 1.0, 8.0) * module);
                picture = picture.map(|x, y| {
                    let beyond = (x - rim - lean * (y - 0.5 * height)) / softness;
                    picture.at(x, y) * (1.0 - depth * (0.5 + beyond).clamp(0.0, 1.0))
                });
            }
        }
        picture
    }
}

impl Picture {
    pub(super) fn at(&self, x: f32, y: f32) -> f32 {
        let (x, row) = (x.max(0.0), (y as usize).min(self.height - 1) * self.width);
        let grey = |x: usize| f32::from(self.pixels[row + x.min(self.width - 1)]);
        grey(x as usize) * (1.0 - x.fract()) + grey(x as usize + 1) * x.fract()
    }

    fn map(&self, mut grey: impl FnMut(f32, f32) -> f32) -> Self {
        let pixels = (0..self.pixels.len())
            .map(|at| grey((at % self.width) as f32, (at / self.width) as f32) as u8);
        Self { pixels: pixels.collect(), colours: None, under: None, ..*self }
    }

    fn paint(&mut self, colour: impl Fn(f32, f32, u8) -> [u8; 3]) {
        let paint = |(at, &grey): (usize, &u8)| {
            colour((at % self.width) as f32, (at / self.width) as f32, grey)
        };
        self.colours = Some(self.pixels.iter().enumerate().flat_map(paint).collect());
    }

    fn stroke(&mut self, from: [f32; 2], to: [f32; 2], thickness: f32, grey: f32) {
        let [xs, ys] = [(0, self.width), (1, self.height)].map(|(axis, size)| {
            (from[axis].min(to[axis]) - thickness) as usize
                ..size.min((from[axis].max(to[axis]) + thickness + 2.0) as usize)
        });
        for (x, y) in ys.flat_map(|y| xs.clone().map(move |x| (x, y))) {
            let share = (0.5 + 0.6 * (0.5 * thickness - distance([x as f32, y as f32], from, to)))
                .clamp(0.0, 1.0);
            let pixel = &mut self.pixels[y * self.width + x];
            *pixel = (f32::from(*pixel) * (1.0 - share) + grey * share) as u8;
        }
    }
}
