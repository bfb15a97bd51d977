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

/// The samples at which a profile stops rising or falling, however briefly, and its ends.
pub(in crate::decode) fn extremes(profile: &[f32]) -> Vec<usize> {
    let (mut extremes, mut count) = (vec![0; profile.len() + 1], 1);
    // Always writing, and moving on only sometimes, leaves the processor no branch to guess.
    for (i, near) in profile.windows(3).enumerate() {
        let (into, out) = (near[1] - near[0], near[2] - near[1]);
        extremes[count] = i + 1;
        count += usize::from((into != 0.0) & (into * out <= 0.0));
    }
    extremes.truncate(count.min(profile.len()));
    extremes.extend(profile.len().checked_sub(1));
    extremes
}

/// Those [`extremes`] that are peaks and troughs by turns, each at least `swing` of its sample
/// from the last.
pub(in crate::decode) fn turns(
    profile: &[f32],
    extremes: &[usize],
    swing: impl Fn(usize) -> f32,
) -> Vec<usize> {
    let (mut turns, mut low, mut high) = (Vec::with_capacity(extremes.len()), 0, 0);
    let mut samples = extremes.iter().map(|&i| (i, profile[i]));
    let first_swing = samples.find(|&(i, grey)| {
        (low, high) = (
            if grey < profile[low] { i } else { low },
            if grey > profile[high] { i } else { high },
        );
        profile[high] - profile[low] > swing(i)
    });
    let Some((mut furthest, _)) = first_swing else { return turns };
    turns.push(low.min(high));
    let mut sign = if high > low { 1.0 } else { -1.0 };
    let mut record = sign * profile[furthest];
    for (i, grey) in samples {
        if sign * grey > record {
            (furthest, record) = (i, sign * grey);
        } else if sign * grey < record - swing(i) {
            turns.push(furthest);
            (furthest, record, sign) = (i, -sign * grey, -sign);
        }
    }
    turns.push(furthest);
    turns
}

/// Binarises a profile: the edges half-way between peaks and troughs at least `swing` apart.
/// They fall and rise by turns.
pub(in crate::decode) fn alternating(profile: &[f32], swing: f32) -> Vec<Edge> {
    let turns = turns(profile, &extremes(profile), |_| swing);
    turns.windows(2).map(|pair| crossing(profile, pair[0], pair[1])).collect()
}

/// A profile with every peak made white and every trough black, if they are `swing` apart.
pub(in crate::decode) fn equalised(profile: &[f32], swing: f32) -> Vec<f32> {
    let mut greys = profile.to_vec();
    for pair in turns(profile, &extremes(profile), |_| swing).windows(2) {
        let (from, to) = (profile[pair[0]], profile[pair[1]]);
        for at in pair[0]..=pair[1] {
            let share = (profile[at] - from.min(to)) / (to - from).abs();
            greys[at] = 255.0 * share.clamp(0.0, 1.0);
        }
    }
    greys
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
    let facing = |near: &[f32]| [near[0], near[1], near[2]].map(|it| it * 1_f32.copysign(near[1]));
    // As in `extremes`, this leaves the processor no branch to guess.
    let (mut peaks, mut count) = (vec![0; slopes.len()], 0);
    for (i, near) in slopes.windows(3).enumerate() {
        let [before, here, after] = facing(near);
        peaks[count] = i;
        count += usize::from((here > before) & (here >= after));
    }
    let edge = |&i: &usize| {
        let [before, here, after] = facing(&slopes[i..]);
        let offset = 0.5 * (after - before) / (2.0 * here - before - after);
        Edge { position: i as f32 + 4.5 + offset, rise: slopes[i + 1] }
    };
    peaks[..count].iter().map(edge).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faint_bar_becomes_as_dark_as_any_but_a_speck_does_not() {
        let greys = [255.0, 0.0, 255.0, 250.0, 245.0, 255.0, 253.0, 255.0, 0.0, 255.0];
        assert_eq!(
            equalised(&greys, 3.0).iter().map(|grey| grey.round()).collect::<Vec<_>>(),
            [255.0, 0.0, 255.0, 128.0, 0.0, 255.0, 253.0, 255.0, 0.0, 255.0]
        );
    }
}
