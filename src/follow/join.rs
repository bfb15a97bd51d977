//! Joins frames into one finer picture. A hand never rests, so their pixels lie between each other's.

use super::grid::{Grid, Pose};
use crate::decode::{Point, Pyramid, quantile};
use std::collections::VecDeque;

/// Pixels a module in the joined picture.
pub(super) const FINE: f32 = 2.5;
/// Modules from one measure of the light to the next.
const LIGHT_STEP: f32 = 3.0;
/// In greys: a frame counts half where it is this much lighter than the darkest. A reflection
/// only adds light.
const LIFT: f32 = 9.0;

/// The pixels of one frame around the symbol.
pub(super) struct Layer {
    /// Each one's place in modules, and its grey.
    pixels: Vec<([f32; 2], u8)>,
    /// Modules a pixel.
    pitch: f32,
    light: Grid,
}

pub(super) struct Joined {
    pub pixels: Vec<u8>,
    pub width: usize,
    pub height: usize,
}

impl Layer {
    /// Takes those within so many modules of the middle, across and along.
    pub fn cut(pyramid: &Pyramid<'_>, pose: &Pose, reach: [f32; 2]) -> Self {
        let (image, scale) = pyramid.for_step(pose.size() / FINE);
        let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)]
            .map(|(x, y)| pose.point(x * reach[0], y * reach[1]) * scale);
        let range = |places: [f32; 4], size: usize| {
            let [first, last] = [0.0, 1.0].map(|share| quantile(places, share) as usize);
            first..size.min(last.saturating_add(1))
        };
        let mut pixels = Vec::new();
        let columns = range(corners.map(|corner| corner.x), image.width);
        for y in range(corners.map(|corner| corner.y), image.height) {
            for x in columns.clone() {
                let place =
                    pose.place(Point { x: x as f32 + 0.5, y: y as f32 + 0.5 } * scale.recip());
                if place[0].abs() < reach[0] && place[1].abs() < reach[1] {
                    pixels.push((place, image.row(y)[x]));
                }
            }
        }
        let size = reach.map(|reach| (2.0 * reach / LIGHT_STEP) as usize);
        let light = Grid::sample(pyramid, pose, LIGHT_STEP, size).blurred([1, 1]);
        Self { pixels, pitch: (pose.size() * scale).recip(), light }
    }

    /// By how much its greys must be multiplied to match another's.
    fn gain_to(&self, other: &Self) -> f32 {
        let ratios =
            other.light.values.iter().zip(&self.light.values).map(|(a, b)| (a + 1.0) / (b + 1.0));
        quantile(ratios.step_by(3).filter(|ratio| !ratio.is_nan()), 0.5).clamp(0.5, 2.0)
    }
}

/// The symbol's middle is the picture's.
pub(super) fn join(layers: &VecDeque<Layer>, reach: [f32; 2]) -> Joined {
    let [width, height] = reach.map(|reach| (2.0 * reach * FINE) as usize + 4);
    let mut sums = Grid { values: vec![0.0; width * height], columns: width, step: FINE.recip() };
    let mut weights = sums.clone();
    let gains: Vec<f32> = layers.iter().map(|layer| layer.gain_to(&layers[0])).collect();
    let lights = |at: usize| {
        layers.iter().zip(&gains).map(move |(layer, gain)| layer.light.values[at] * gain)
    };
    for (layer, gain) in layers.iter().zip(&gains) {
        let trust = |(at, light): (usize, &f32)| {
            let lift = (light * gain - lights(at).fold(f32::MAX, f32::min)).max(0.0);
            (1.0 + (lift / LIFT).powi(4)).recip()
        };
        let trust = layer.light.with(layer.light.values.iter().enumerate().map(trust));
        for &(place, grey) in &layer.pixels {
            let [x, y] = [(place[0], width), (place[1], height)]
                .map(|(at, size)| at * FINE + 0.5 * (size - 1) as f32);
            let (at, weight) = ((y + 0.5) as usize * width + x as usize, trust.at(place));
            for (at, share) in [(at, 1.0 - x.fract()), (at + 1, x.fract())] {
                sums.values[at] += weight * share * gain * f32::from(grey);
                weights.values[at] += weight * share;
            }
        }
    }
    // Bars are alike along their length, so gaps are filled that way first.
    let gap = (0.6 * FINE * layers.back().map_or(1.0, |layer| layer.pitch)).ceil() as usize;
    let [sums, weights] = [sums, weights].map(|grid| {
        let near = grid.blurred([0, gap]);
        let far = near.blurred([gap, gap]);
        near.with(near.values.iter().zip(far.values).map(|(near, far)| near + 0.1 * far))
    });
    let grey = |(sum, weight): (&f32, f32)| {
        if weight > 0.0 { (sum / weight + 0.5) as u8 } else { u8::MAX }
    };
    Joined { pixels: sums.values.iter().zip(weights.values).map(grey).collect(), width, height }
}
