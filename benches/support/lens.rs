//! A simulated camera: ink spread, perspective, a curved page, blur, uneven light and noise.

use super::print::Stripes;
use fastrand::Rng;

/// Points a module at which the print is worked out.
const FINE: f32 = 12.0;
/// Modules of paper on each side of the stripes.
const MARGIN: f32 = 16.0;

/// A grey image.
pub struct Picture {
    pub pixels: Vec<u8>,
    pub width: usize,
    pub height: usize,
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
            angle: 0.0,
            gamma: 1.0,
            shading: 0.0,
            noise: 2.0,
            ink: 0.08,
            paper: 0.85,
            mirrored: false,
            cover: None,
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
            cover: None,
        }
    }

    /// The blurred darkness across the print, as the camera sees it.
    fn profile(&self, stripes: &Stripes, length: f32) -> Vec<f32> {
        let half = 0.5 * length;
        let printed = |point: usize| {
            let x = (point as f32 / FINE - MARGIN - half) / half;
            let x = x + self.perspective * (1.0 - x * x) + self.curve * x * (x * x - 1.0);
            half * (1.0 + if self.mirrored { -x } else { x })
        };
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
        let sharp: Vec<f32> = (0..points).map(|point| darkness(printed(point))).collect();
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
        let short = self.bar_height + 8.0;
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
        let mut pixel = |i: usize| {
            let x = ((i % width) as f32 - 0.5 * width as f32) / self.pixels_a_module;
            let y = ((i / width) as f32 - 0.5 * height as f32) / self.pixels_a_module;
            let (across, along) = (x * cos + y * sin, y * cos - x * sin);
            let greys = if along.abs() < 0.5 * self.bar_height { &bars } else { &paper };
            // A pixel gathers light over its whole width.
            let grey = |offset: f32| {
                let point = (across + offset / self.pixels_a_module + MARGIN + 0.5 * length) * FINE;
                greys[((point + 0.5) as usize).min(greys.len() - 1)]
            };
            let dice: f32 = rng.u32(..).to_le_bytes().into_iter().map(f32::from).sum();
            ((grey(-0.33) + grey(0.0) + grey(0.33)) / 3.0 + self.noise * (dice - 510.0) / 148.0)
                as u8
        };
        Picture { pixels: (0..width * height).map(&mut pixel).collect(), width, height }
    }
}
