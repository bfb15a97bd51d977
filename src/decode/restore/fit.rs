//! Models a profile, and fits all its parameters but the digits by least squares.

use super::elastic::Guess;
use super::optics::{EdgeShapes, Optics, add_bars, along_bars};
use super::trace::{BASIS, BORDER, Curve, POINTS, RATE, Trace, WARP_TERMS, polynomial};
use crate::decode::math::{Aligned, dot, solve};
use crate::decode::symbology::Pattern;
use multiversion::multiversion;
use std::cell::RefCell;
use std::ops::Range;

// Where each parameter lies in the list.
const WARP: Range<usize> = 0..WARP_TERMS;
/// Polynomials for the darkness of half-inked paper, and for the contrast.
const LEVEL: Range<usize> = 8..13;
const GAIN: Range<usize> = 13..18;
const BLUR: usize = 18;
/// The change of blur from the middle to the end, as on a page held at an angle.
const BLUR_SLOPE: usize = 19;
const SPREAD: usize = 20;
const SKEW: usize = 21;
const FLATNESS: usize = 22;
const HALO: usize = 23;
/// The bend of the camera's tone curve.
const TONE: usize = 24;
const PARAMETERS: usize = 25;

/// How far from zero each parameter usually is. Larger values are allowed but count against a fit,
/// so that a wrong pattern cannot hide behind an unlikely page or lens.
#[rustfmt::skip]
const USUAL: [f32; PARAMETERS] = [
    3.0, 3.0, 1.5, 0.3, 0.1, 0.06, 0.04, 0.03,
    5.0, 0.6, 0.3, 0.12, 0.08,
    20.0, 0.8, 0.4, 0.15, 0.1,
    3.0, 0.06, 0.12, 0.04, 0.03, 0.2, 0.4,
];
/// Neighbouring points share their errors: a symbol gives about this many independent ones.
const INDEPENDENT_POINTS: f32 = 70.0;
/// No model is better than this, so smaller residuals are no further evidence.
const RESIDUAL_FLOOR: f32 = 0.03;

/// How the model changes with each parameter.
type Slopes = [Curve; PARAMETERS];

/// A pattern, with the parameters that best explain a trace by it.
#[derive(Clone)]
pub(super) struct Fit<'a> {
    pub trace: &'a Trace,
    pub pattern: Pattern,
    parameters: [f32; PARAMETERS],
    /// The blurred pattern, from 0 to 1.
    ink: Curve,
    /// The trace less the model, weighted.
    pub errors: Curve,
    /// The root mean square of the errors, as a share of the profile's deviation.
    pub residual: f32,
    /// The negative log of the fit's probability, up to a constant.
    pub cost: f32,
    /// How many times more strongly than usual the parameters are pulled towards zero.
    pub caution: f32,
}

/// Student's t distribution with four degrees of freedom: its cost and its pull towards zero.
fn prior(value: f32, usual: f32) -> (f32, f32) {
    let width = 4.0 * usual * usual;
    (2.5 * (1.0 + value * value / width).ln(), 5.0 / (width + value * value))
}

impl<'a> Fit<'a> {
    pub fn new(trace: &'a Trace, guess: &Guess, blur: f32) -> Self {
        let mut parameters = [0.0; PARAMETERS];
        parameters[WARP].copy_from_slice(&guess.warp);
        parameters[BLUR] = blur;
        let (ink, errors) = ([0.0; POINTS], [0.0; POINTS]);
        let mut fit = Self {
            trace,
            pattern: guess.pattern,
            parameters,
            ink,
            errors,
            residual: 0.0,
            cost: 0.0,
            caution: 1.0,
        };
        // With no contrast yet, the first step can move only the light.
        fit.refine(1);
        fit
    }

    pub fn warp(&self) -> &[f32] {
        &self.parameters[WARP]
    }

    pub fn optics(&self) -> Optics {
        let p = &self.parameters;
        Optics {
            blur: p[BLUR],
            spread: p[SPREAD],
            skew: p[SKEW],
            flatness: p[FLATNESS],
            halo: p[HALO],
        }
    }

    /// Returns the trace as ink from 0 to 1, with the lighting, the tone curve and the warp taken
    /// out.
    pub fn observed_ink(&self) -> Curve {
        let gain = polynomial(&self.parameters[GAIN]);
        std::array::from_fn(|i| {
            self.ink[i] + self.errors[i] / (gain[i] * self.trace.weights[i]).max(1.0)
        })
    }

    /// Takes up to `steps` Gauss-Newton steps, stopping once they gain little.
    pub fn refine(&mut self, steps: usize) {
        SLOPES.with_borrow_mut(|slopes| refine(self, steps, &mut slopes.0));
    }

    /// Updates the errors, and returns the parts of the model that a Gauss-Newton step needs.
    #[inline(always)]
    fn evaluate(&mut self) -> Model {
        let (edges, bars, p) = (self.optics().edges(), self.pattern.bars(), &self.parameters);
        self.ink = [0.0; POINTS];
        add_bars(&mut self.ink, BORDER, &bars, &edges.shape);
        let by_blur = along_bars(&bars, &edges.by_blur);
        let (level, gain) = (polynomial(&p[LEVEL]), polynomial(&p[GAIN]));
        let (observed, across) = (self.trace.resample(&p[WARP]), &BASIS[1]);
        let mut ink = self.ink;
        for i in 0..POINTS {
            ink[i] += p[BLUR_SLOPE] * across[i] * by_blur[i];
            let toned = ink[i] - 0.5 + p[TONE] * ink[i] * (1.0 - ink[i]);
            self.errors[i] = (observed[i] - level[i] - gain[i] * toned) * self.trace.weights[i];
        }
        let mean_square = dot(&self.errors, &self.errors) / self.trace.counted;
        self.residual = mean_square.sqrt();
        let priors: f32 = p.iter().zip(USUAL).map(|(&value, usual)| prior(value, usual).0).sum();
        self.cost = 0.5 * INDEPENDENT_POINTS * (mean_square + RESIDUAL_FLOOR.powi(2)).ln() + priors;
        Model { edges, ink, by_blur, gain }
    }

    /// Fills in the derivative of the weighted model by each parameter.
    #[inline(always)]
    fn slopes(&self, model: &Model, slopes: &mut Slopes) {
        let (bars, tone, basis) = (self.pattern.bars(), self.parameters[TONE], &*BASIS);
        let (Model { edges, ink, by_blur, gain }, weights) = (model, &self.trace.weights);
        let (mut by_ink, mut by_gain, mut by_shift) = ([0.0; POINTS], [0.0; POINTS], [0.0; POINTS]);
        let by_tone = &mut slopes[TONE];
        for i in 0..POINTS {
            by_ink[i] = weights[i] * gain[i] * (1.0 + tone * (1.0 - 2.0 * ink[i]));
            by_gain[i] = weights[i] * (ink[i] - 0.5 + tone * ink[i] * (1.0 - ink[i]));
            by_tone[i] = weights[i] * gain[i] * ink[i] * (1.0 - ink[i]);
        }
        let (before, after) = (&ink[..POINTS - 2], std::hint::black_box(&ink[2..]));
        for (((slope, by_ink), before), after) in
            by_shift[1..].iter_mut().zip(&by_ink[1..]).zip(before).zip(after)
        {
            *slope = by_ink * (before - after) * (0.5 * RATE as f32);
        }
        for (range, factor) in [(WARP, &by_shift), (LEVEL, weights), (GAIN, &by_gain)] {
            for (slope, basis) in slopes[range].iter_mut().zip(basis) {
                multiply(slope, factor, basis);
            }
        }
        multiply(&mut slopes[BLUR], &by_ink, by_blur);
        let (before, after) = slopes.split_at_mut(BLUR_SLOPE);
        multiply(&mut after[0], &before[BLUR], &basis[1]);
        let shapes = [&edges.by_spread, &edges.by_skew, &edges.by_flatness, &edges.by_halo];
        for (parameter, shape) in [SPREAD, SKEW, FLATNESS, HALO].into_iter().zip(shapes) {
            multiply(&mut slopes[parameter], &by_ink, &along_bars(&bars, shape));
        }
    }

    #[inline(always)]
    fn step(&self, slopes: &Slopes) -> Option<[f32; PARAMETERS]> {
        let noise = (self.residual.powi(2) + RESIDUAL_FLOOR.powi(2)) * self.trace.counted
            / INDEPENDENT_POINTS;
        let (mut matrix, mut vector) = ([[0.0; PARAMETERS]; PARAMETERS], [0.0; PARAMETERS]);
        // Two rows against four at a time keeps the vector units busy.
        for top in (0..PARAMETERS).step_by(2) {
            let rows = [top, (top + 1).min(PARAMETERS - 1)];
            for first in (0..=rows[1]).step_by(4) {
                let columns: [usize; 4] = std::array::from_fn(|k| (first + k).min(PARAMETERS - 1));
                let products = eight_dots(rows.map(|i| &slopes[i]), columns.map(|j| &slopes[j]));
                for (index, product) in products.into_iter().enumerate() {
                    matrix[rows[index / 4]][columns[index % 4]] = product;
                }
            }
        }
        for i in 0..PARAMETERS {
            let (has_effect, value) = (matrix[i][i] > 0.0, self.parameters[i]);
            let pull =
                noise * prior(value, USUAL[i]).1 * if USUAL[i] < 1.0 { self.caution } else { 1.0 };
            matrix[i][i] = 1.002 * matrix[i][i] + pull;
            vector[i] = if has_effect { dot(&slopes[i], &self.errors) - pull * value } else { 0.0 };
        }
        solve(matrix, vector)
    }

    fn advance(&mut self, from: [f32; PARAMETERS], step: [f32; PARAMETERS], length: f32) {
        let p = &mut self.parameters;
        *p = std::array::from_fn(|i| from[i] + length * step[i]);
        p[BLUR] = p[BLUR].clamp(0.7 * from[BLUR], 1.4 * from[BLUR]).clamp(0.17, 1.8);
        p[SPREAD] = p[SPREAD].clamp(-0.4, 0.4);
        p[HALO] = p[HALO].clamp(-1.0, 0.6);
        p[TONE] = p[TONE].clamp(-0.9, 0.9);
    }
}

struct Model {
    edges: EdgeShapes,
    ink: Curve,
    by_blur: Curve,
    gain: Curve,
}

#[inline(always)]
fn eight_dots(curves: [&Curve; 2], others: [&Curve; 4]) -> [f32; 8] {
    let mut sums = [[0.0; 8]; 8];
    // WebAssembly's vector registers hold only half of the sums at once.
    const AT_ONCE: usize = if cfg!(target_arch = "wasm32") { 4 } else { 8 };
    for first in (0..8).step_by(AT_ONCE) {
        let mut some = [[0.0; 8]; AT_ONCE];
        for start in (0..POINTS).step_by(8) {
            for (index, sum) in (first..).zip(&mut some) {
                let (curve, other) = (&curves[index / 4][start..], &others[index % 4][start..]);
                *sum = std::array::from_fn(|lane| sum[lane] + curve[lane] * other[lane]);
            }
        }
        sums[first..][..AT_ONCE].copy_from_slice(&some);
    }
    let (sums, mut totals) = (std::hint::black_box(sums), [0.0; 8]);
    for lane in 0..8 {
        totals.iter_mut().zip(&sums).for_each(|(total, sum)| *total += sum[lane]);
    }
    totals
}

#[inline(always)]
fn multiply(product: &mut Curve, a: &Curve, b: &Curve) {
    for i in 0..POINTS {
        product[i] = a[i] * b[i];
    }
}

thread_local! {
    /// This buffer for the slopes is reused, since clearing a new one would cost more than filling
    /// it.
    static SLOPES: RefCell<Box<Aligned<Slopes>>> =
        RefCell::new(Box::new(Aligned([[0.0; POINTS]; PARAMETERS])));
}

#[multiversion(targets("x86_64+avx2"))]
fn refine(fit: &mut Fit<'_>, steps: usize, slopes: &mut Slopes) {
    let mut model = fit.evaluate();
    for _ in 0..steps {
        fit.slopes(&model, slopes);
        let Some(step) = fit.step(slopes) else { return };
        let (from, cost) = (fit.parameters, fit.cost);
        for length in [1.0, 0.35, 0.0] {
            fit.advance(from, step, length);
            model = fit.evaluate();
            if fit.cost <= cost || fit.caution > 1.0 {
                break;
            }
        }
        if cost - fit.cost < 0.4 {
            return;
        }
    }
}
