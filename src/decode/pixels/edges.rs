//! Where a profile steps between dark and light.

use crate::decode::math::quantile;
use std::ops::Range;

/// A step in a profile.
#[derive(Clone, Copy, Debug)]
pub(in crate::decode) struct Edge {
    /// In samples.
    pub position: f32,
    /// The change of grey: negative going into a dark bar.
    pub rise: f32,
}

/// The range of greys within `core`, leaving out the extremes.
pub(in crate::decode) fn contrast(profile: &[f32], core: Range<usize>) -> f32 {
    let greys = profile[core].iter().step_by(2).copied();
    quantile(greys.clone(), 0.92) - quantile(greys, 0.08)
}

/// Binarises a profile: the edges half-way between peaks and troughs at least `swing` apart.
/// They fall and rise by turns.
pub(in crate::decode) fn alternating(profile: &[f32], swing: f32) -> Vec<Edge> {
    let mut edges = Vec::new();
    let (mut low, mut high) = (0, 0);
    let mut rising = None;
    for (i, &grey) in profile.iter().enumerate() {
        if rising != Some(true) && grey > profile[low] + swing {
            edges.extend(rising.map(|_| crossing(profile, high, low)));
            (rising, high) = (Some(true), i);
        } else if rising != Some(false) && grey < profile[high] - swing {
            edges.extend(rising.map(|_| crossing(profile, low, high)));
            (rising, low) = (Some(false), i);
        }
        if rising != Some(false) && grey > profile[high] {
            high = i;
        }
        if rising != Some(true) && grey < profile[low] {
            low = i;
        }
    }
    edges.extend(rising.map(|_| crossing(profile, low.min(high), low.max(high))));
    edges
}

fn crossing(profile: &[f32], from: usize, to: usize) -> Edge {
    let (rise, level) = (profile[to] - profile[from], 0.5 * (profile[to] + profile[from]));
    let before = (from..to).find(|&i| (profile[i + 1] - level) * rise >= 0.0).unwrap_or(from);
    let step = profile[(before + 1).min(to)] - profile[before];
    let fraction = if step == 0.0 { 0.0 } else { (level - profile[before]) / step };
    Edge { position: before as f32 + fraction, rise }
}

/// Every peak of a profile's slope. Blur merges narrow bars into a shoulder, which this still sees.
/// The rise is that over six samples.
pub(in crate::decode) fn steepest(profile: &[f32]) -> Vec<Edge> {
    let slope = |w: &[f32]| 0.5 * (w[5] + w[6] + w[7] - w[0] - w[1] - w[2]);
    let slopes: Vec<f32> = profile.windows(8).map(slope).collect();
    let peak = |(i, w): (usize, &[f32])| {
        let [before, here, after] = [w[0], w[1], w[2]].map(|slope| slope * w[1].signum());
        (here > before && here >= after).then(|| {
            let offset = 0.5 * (after - before) / (2.0 * here - before - after);
            Edge { position: i as f32 + 4.5 + offset, rise: w[1] }
        })
    };
    slopes.windows(3).enumerate().filter_map(peak).collect()
}
