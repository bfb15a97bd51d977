//! A profile made ready for fitting, and the grid of modules on which the fit works.

use crate::decode::math::{interpolate, mean, moving_mean};
use crate::decode::sample::Span;
use crate::decode::symbology::MODULES;
use std::sync::LazyLock;

/// The grid has this many points to a module.
pub(super) const RATE: usize = 4;
/// The grid points before the symbol's first edge, and after its last.
pub(super) const BORDER: usize = 26;
pub(super) const POINTS: usize = MODULES * RATE + 2 * BORDER;
/// The terms of the polynomial that places the modules.
pub(super) const WARP_TERMS: usize = 8;
/// At most this many modules of each quiet zone take part in the fit.
const MAX_QUIET: f32 = 3.5;

/// One value for each point of the grid.
pub(super) type Curve = [f32; POINTS];

/// A grid point's place in modules from the symbol's first edge.
pub(super) fn module_at(point: usize) -> f32 {
    (point as f32 - BORDER as f32 + 0.5) / RATE as f32
}

/// The Legendre polynomials at a place in the symbol. They are nearly independent of each
/// other, which keeps least squares well conditioned.
pub(super) fn polynomials(module: f32) -> [f32; WARP_TERMS] {
    let x = (2.0 * module / MODULES as f32 - 1.0).clamp(-1.02, 1.02);
    let mut terms = [1.0; WARP_TERMS];
    terms[1] = x;
    for n in 2..WARP_TERMS {
        terms[n] =
            ((2 * n - 1) as f32 * x * terms[n - 1] - (n - 1) as f32 * terms[n - 2]) / n as f32;
    }
    terms
}

/// [`polynomials`] over the whole grid.
pub(super) static BASIS: LazyLock<[Curve; WARP_TERMS]> = LazyLock::new(|| {
    std::array::from_fn(|n| std::array::from_fn(|point| polynomials(module_at(point))[n]))
});

/// The weighted sum of the first polynomials over the grid.
#[inline(always)]
pub(super) fn polynomial(factors: &[f32]) -> Curve {
    let mut sum = [0.0; POINTS];
    for (factor, basis) in factors.iter().zip(&*BASIS) {
        sum.iter_mut().zip(basis).for_each(|(sum, term)| *sum += factor * term);
    }
    sum
}

/// A span's profile, normalised so that bars are dark, and read either forwards or backwards.
pub(super) struct Trace {
    /// The darkness of each sample. It has mean zero and a typical deviation of one, and is
    /// positive on bars.
    darkness: Vec<f32>,
    start: f32,
    /// The number of samples to a module, which is negative when reading backwards.
    module: f32,
    /// The mean darkness and its deviation around each grid point.
    pub local_mean: Curve,
    pub local_deviation: Curve,
    /// The darkness of the paper before and after the symbol.
    pub paper: [f32; 2],
    /// How much each point counts: nothing beyond the quiet zones, more where the light is poor.
    pub weights: Curve,
    /// The number of points that count.
    pub counted: f32,
    /// Whether some digits are hidden. The rest can show that this is a symbol, but not which.
    pub covered: bool,
}

impl Trace {
    pub fn new(profile: &[f32], span: &Span, backwards: bool) -> Self {
        let [from, to] = span.cover.unwrap_or_default();
        let is_covered = |sample: f32| {
            span.cover.is_some()
                && (from - 2.0 * span.module()..to + 2.0 * span.module()).contains(&sample)
        };
        let shown = (span.start as usize..span.end as usize).filter(|&i| !is_covered(i as f32));
        let bars: Vec<f32> = shown.map(|i| profile[i]).collect();
        let level = mean(&bars);
        let variance =
            bars.iter().map(|grey| (grey - level).powi(2)).sum::<f32>() / bars.len() as f32;
        let scale = if span.inverted { 1.0 } else { -1.0 } / variance.sqrt().max(1e-3);
        let (start, module, quiet) = match backwards {
            false => (span.start, span.module(), span.quiet),
            true => (span.end, -span.module(), [span.quiet[1], span.quiet[0]]),
        };
        let mut trace = Self {
            darkness: (profile.iter().enumerate())
                .map(|(i, grey)| if is_covered(i as f32) { 0.0 } else { (grey - level) * scale })
                .collect(),
            start,
            module,
            local_mean: [0.0; POINTS],
            local_deviation: [0.0; POINTS],
            paper: [0.0; 2],
            weights: [0.0; POINTS],
            counted: 0.0,
            covered: span.cover.is_some(),
        };
        trace.measure_light();
        let [before, after] = quiet.map(|quiet| (quiet - 2.5).clamp(0.5, MAX_QUIET));
        let counts = |point: &usize| {
            let at = module_at(*point);
            (-before..MODULES as f32 + after).contains(&at) && !is_covered(start + at * module)
        };
        for point in (0..POINTS).filter(counts) {
            trace.weights[point] = 1.0 / trace.local_deviation[point];
            trace.counted += 1.0;
        }
        trace
    }

    fn measure_light(&mut self) {
        let smooth = |values: &[f32], modules| {
            moving_mean(&moving_mean(values, modules * RATE), modules * RATE)
        };
        let all = self.resample(&[]);
        let lightest = |quiet: &[f32]| quiet.iter().fold(f32::MAX, |a, &b| a.min(b));
        self.paper = [
            lightest(&all[BORDER - 3 * RATE..BORDER]),
            lightest(&all[POINTS - BORDER..][..3 * RATE]),
        ];
        let bars = &all[BORDER..POINTS - BORDER];
        let means = smooth(bars, 11);
        let squares: Vec<f32> =
            bars.iter().zip(&means).map(|(bar, mean)| (bar - mean).powi(2)).collect();
        let variances = smooth(&squares, 13);
        for point in 0..POINTS {
            let inside = point.clamp(BORDER, POINTS - BORDER - 1) - BORDER;
            self.local_mean[point] = means[inside];
            self.local_deviation[point] = variances[inside].sqrt().max(0.2);
        }
    }

    /// Returns the darkness at each grid point, after the polynomial `warp` has moved the points.
    #[inline(always)]
    pub fn resample(&self, warp: &[f32]) -> Curve {
        let mut curve = polynomial(warp);
        for (point, value) in curve.iter_mut().enumerate() {
            *value = self.start + (module_at(point) + *value) * self.module;
        }
        curve.iter_mut().for_each(|value| *value = interpolate(&self.darkness, *value));
        curve
    }

    /// The samples at which the symbol starts and ends under `warp`.
    pub fn ends(&self, warp: &[f32]) -> [f32; 2] {
        [0.0, MODULES as f32].map(|module| {
            let shift: f32 = warp.iter().zip(polynomials(module)).map(|(a, b)| a * b).sum();
            self.start + (module + shift) * self.module
        })
    }
}
