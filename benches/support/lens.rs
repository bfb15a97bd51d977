//! A simulated camera: ink spread, perspective, a curved page, blur, uneven light and noise.

use super::lettering::{DEPTH, Line};
use super::print::Stripes;
use fastrand::Rng;

/// Points a module at which the print is worked out.
const FINE: f32 = 12.0;
/// Modules of paper on each side of the stripes.
const MARGIN: f32 = 16.0;

/// A grey image, which may have been given colours.
#[derive(Clone)]
pub struct Picture {
    pub pixels: Vec<u8>,
    pub width: usize,
    pub height: usize,
    /// Red, green and blue for each pixel.
    pub colours: Option<Vec<u8>>,
    /// The number of an older symbol that shows as well.
    pub under: Option<String>,
}

/// How a print is photographed. Lengths are in modules unless named otherwise.
#[derive(Clone, Debug)]
pub struct Shot {
    pub pixels_a_module: f32,
    pub bar_height: f32,
    /// The blur's standard deviation.
    pub blur: f32,
    /// The shape of the blur: 0 a bell, 1 a disc (defocus), 2 a streak (motion).
    pub kernel: u8,
    pub ink_spread: f32,
    pub perspective: f32,
    pub curve: f32,
    /// How much taller one end looks than the middle, as a share.
    pub taper: f32,
    /// How far the ends hang below the middle, as on a bottle.
    pub arch: f32,
    /// Waves that push the bars sideways: size, frequency across, frequency along, and phase.
    pub creases: [[f32; 4]; 4],
    /// In radians.
    pub angle: f32,
    pub gamma: f32,
    /// The change of light from the middle to one side, as a share.
    pub shading: f32,
    /// In grey levels.
    pub noise: f32,
    pub ink: f32,
    pub paper: f32,
    pub mirrored: bool,
    /// A stretch that is covered over the full height, and the cover's darkness from 0 to 1.
    pub cover: Option<([f32; 2], f32)>,
    /// The ASCII digits under the bars, and in a caption above them. With either, a `mirrored`
    /// symbol is upside down as well, as one that is turned round.
    pub digits: Option<[u8; 13]>,
    pub caption: Option<[u8; 13]>,
}

impl Shot {
    /// A clean, flat view.
    pub fn clean() -> Self {
        Self {
            pixels_a_module: 3.0,
            bar_height: 40.0,
            blur: 0.2,
            kernel: 0,
            ink_spread: 0.0,
            perspective: 0.0,
            curve: 0.0,
            taper: 0.0,
            arch: 0.0,
            creases: [[0.0; 4]; 4],
            angle: 0.0,
            gamma: 1.0,
            shading: 0.0,
            noise: 2.0,
            ink: 0.08,
            paper: 0.85,
            mirrored: false,
            cover: None,
            digits: None,
            caption: None,
        }
    }

    /// A view with every fault drawn at random.
    pub fn random(rng: &mut Rng, blur: f32) -> Self {
        let mut between = |low: f32, high: f32| low + (high - low) * rng.f32();
        Self {
            pixels_a_module: between(1.3, 3.5),
            bar_height: between(16.0, 28.0),
            blur,
            kernel: between(0.0, 3.0) as u8,
            ink_spread: between(-0.1, 0.2),
            perspective: between(-0.06, 0.06),
            curve: between(-0.06, 0.06).max(0.0),
            angle: between(-0.08, 0.08),
            gamma: between(1.0, 2.2),
            shading: between(-0.3, 0.3),
            noise: between(1.0, 10.0),
            ink: between(0.02, 0.2),
            paper: between(0.45, 0.75),
            mirrored: between(0.0, 1.0) < 0.5,
            ..Self::clean()
        }
    }

    /// The module of the print that shows at a point of the profile.
    fn printed(&self, point: usize, length: f32) -> f32 {
        let half = 0.5 * length;
        let x = (point as f32 / FINE - MARGIN - half) / half;
        let x = x + self.perspective * (1.0 - x * x) + self.curve * x * (x * x - 1.0);
        half * (1.0 + if self.mirrored { -x } else { x })
    }

    /// The blurred darkness across the print, as the camera sees it.
    fn profile(&self, stripes: &Stripes, length: f32) -> Vec<f32> {
        let darkness = |at: f32| {
            let spread = self.ink_spread;
            let inked = |[start, end]: &[f32; 2]| {
                ((at - start + spread).min(end + spread - at) * FINE + 0.5).clamp(0.0, 1.0)
            };
            match self.cover {
                Some(([start, end], darkness)) if (start..end).contains(&at) => darkness,
                _ => {
                    let next = stripes.partition_point(|bar| bar[0] < at);
                    stripes[next.saturating_sub(1)..].iter().take(2).map(inked).fold(0.0, f32::max)
                }
            }
        };
        let points = ((length + 2.0 * MARGIN) * FINE) as usize;
        let sharp: Vec<f32> =
            (0..points).map(|point| darkness(self.printed(point, length))).collect();
        let reach = (4.0 * self.blur * FINE) as usize;
        let weight = |tap: usize| {
            let z = (tap as f32 - reach as f32) / (self.blur * FINE);
            match self.kernel {
                0 => (-0.5 * z * z).exp(),
                1 => (4.0 - z * z).max(0.0).sqrt(),
                _ => f32::from(z * z < 3.0),
            }
        };
        let kernel: Vec<f32> = (0..=2 * reach).map(weight).collect();
        let total: f32 = kernel.iter().sum();
        let blurred =
            |near: &[f32]| near.iter().zip(&kernel).map(|(a, b)| a * b).sum::<f32>() / total;
        [vec![0.0; reach], sharp, vec![0.0; reach]]
            .concat()
            .windows(kernel.len())
            .map(blurred)
            .collect()
    }

    /// Photographs the stripes in the middle of a picture just large enough for them.
    pub fn take(&self, stripes: &Stripes, rng: &mut Rng) -> Picture {
        let (sin, cos) = self.angle.sin_cos();
        let long = stripes.last().map_or(0.0, |bar| bar[1]) + 2.0 * MARGIN;
        let short = self.bar_height * (1.0 + self.taper.abs())
            + 8.0
            + self.arch.abs()
            + if self.digits.or(self.caption).is_some() { 2.0 * DEPTH } else { 0.0 };
        let side =
            |a: f32, b: f32| ((long * a.abs() + short * b.abs()) * self.pixels_a_module) as usize;
        self.take_sized(stripes, side(cos, sin), side(sin, cos), rng)
    }

    /// Photographs the stripes in the middle of a picture of the given size.
    pub fn take_sized(
        &self,
        stripes: &Stripes,
        width: usize,
        height: usize,
        rng: &mut Rng,
    ) -> Picture {
        let length = stripes.last().map_or(95.0, |bar| bar[1]);
        let tone = |(point, darkness): (usize, &f32)| {
            let light = 1.0
                + self.shading * (point as f32 / FINE - MARGIN - 0.5 * length)
                    / (0.5 * length + MARGIN);
            255.0
                * (light * (self.paper + (self.ink - self.paper) * darkness)).powf(1.0 / self.gamma)
        };
        let profile = self.profile(stripes, length);
        let bars: Vec<f32> = profile.iter().enumerate().map(tone).collect();
        let paper: Vec<f32> = vec![0.0; profile.len()].iter().enumerate().map(tone).collect();
        let (sin, cos) = self.angle.sin_cos();
        let scale = 1.0 / self.pixels_a_module;
        // A pixel gathers light over its whole width.
        let reach = (0.33 * scale * FINE).round() as usize;
        let [bars, paper] = [bars, paper].map(|greys| {
            let at = |i: usize| greys[i.min(greys.len() - 1)];
            (0..greys.len())
                .map(|i| (at(i.saturating_sub(reach)) + at(i) + at(i + reach)) / 3.0)
                .collect::<Vec<f32>>()
        });
        let waves: Vec<_> = self.creases.iter().filter(|wave| wave[0] > 0.0).collect();
        let (size, blur) = (self.noise.fract(), self.blur.hypot(0.3 * scale));
        let under = self.digits.map(|digits| Line::digits(&digits, size, blur));
        let above = self.caption.map(|digits| Line::caption(&digits, size, blur));
        let text = |point: usize, down: f32, reach: f32| {
            let (line, depth) =
                if down > 0.0 { (&under, down - reach) } else { (&above, down + reach + DEPTH) };
            let darkness =
                line.as_ref().map_or(0.0, |line| line.darkness(self.printed(point, length), depth));
            if darkness > 0.01 { tone((point, &darkness)) } else { paper[point] }
        };
        let mut pixels = vec![0; width * height];
        for (y, row) in pixels.chunks_exact_mut(width).enumerate() {
            let y = (y as f32 - 0.5 * height as f32) * scale;
            for (x, pixel) in (0..).zip(row) {
                let x = (x as f32 - 0.5 * width as f32) * scale;
                let (across, along) = (x * cos + y * sin, y * cos - x * sin);
                let side = across * (2.0 / length);
                let along = along - self.arch * (side * side - 0.5);
                let reach = 0.5 * self.bar_height * (1.0 + self.taper * side);
                let is_inked = along.abs() < reach;
                let push =
                    |[size, a, b, phase]: &&[f32; 4]| size * (a * across + b * along + phase).sin();
                let across = across + if is_inked { waves.iter().map(push).sum() } else { 0.0 };
                let point =
                    (((across + MARGIN + 0.5 * length) * FINE + 0.5) as usize).min(bars.len() - 1);
                let grey = if is_inked {
                    bars[point]
                } else {
                    text(point, if self.mirrored { -along } else { along }, reach)
                };
                let dice: i32 = rng.u32(..).to_le_bytes().into_iter().map(i32::from).sum();
                let noise = self.noise / 148.0 * (dice - 510) as f32;
                *pixel = (grey + noise) as u8;
            }
        }
        Picture { pixels, width, height, colours: None, under: None }
    }
}
