//! Clean symbols for the stages' own tests.

use super::Luma;
use super::symbology::{EDGES, Pattern};

pub(super) const DIGITS: [usize; 13] = [9, 7, 9, 0, 2, 6, 0, 0, 0, 0, 4, 3, 8];
/// Modules of paper on each side.
pub(super) const QUIET: f32 = 20.0;
pub(super) const HEIGHT: usize = 200;

pub(super) fn edges(pattern: Pattern) -> [f32; EDGES] {
    std::array::from_fn(|i| pattern.bars()[i / 2][i % 2] as f32)
}

/// The greys across a symbol, at so many samples a module.
pub(super) fn profile(pattern: Pattern, rate: f32) -> Vec<f32> {
    let grey = |sample: usize| {
        let [from, to] = [sample, sample + 1].map(|at| at as f32 / rate - QUIET);
        let inked =
            |&[start, end]: &[usize; 2]| (to.min(end as f32) - from.max(start as f32)).max(0.0);
        230.0 - 200.0 * rate * pattern.bars().iter().map(inked).sum::<f32>()
    };
    (0..((95.0 + 2.0 * QUIET) * rate) as usize).map(grey).collect()
}

/// Lends an image in which the middle half of the rows have this profile.
pub(super) fn with_image<T>(profile: &[f32], look: impl FnOnce(Luma<'_>) -> T) -> T {
    let (bars, paper): (Vec<u8>, _) =
        (profile.iter().map(|&grey| grey as u8).collect(), vec![230; profile.len()]);
    let pixels =
        [paper.repeat(HEIGHT / 4), bars.repeat(HEIGHT / 2), paper.repeat(HEIGHT / 4)].concat();
    look(Luma { pixels: &pixels, width: profile.len(), height: HEIGHT })
}
