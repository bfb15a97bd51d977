//! Small numerical helpers, written so that the compiler can vectorise them.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

const LANES: usize = 16;

/// Starts on a cache line, so that no vector read from it straddles two.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

/// The lesser of two numbers. This takes one instruction, where `min` takes three to handle NaN.
#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The greater of two numbers, in one instruction.
#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let length = a.len().min(b.len());
    let (a, a_rest) = a[..length].as_chunks::<LANES>();
    let (b, b_rest) = b[..length].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    // Without this barrier the compiler narrows the loop above to suit the sum below.
    let sums = std::hint::black_box(sums);
    let halves: [f32; 8] = std::array::from_fn(|i| sums[i] + sums[i + 8]);
    let quarters: [f32; 4] = std::array::from_fn(|i| halves[i] + halves[i + 4]);
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]) + rest
}

pub(crate) fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}

/// The value that `share` of the others lie below; zero if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share).round() as usize, f32::total_cmp).1
}

/// The cosine of the angle between two vectors.
#[inline(always)]
pub(super) fn similarity(a: &[f32], b: &[f32]) -> f32 {
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(1e-6)
}

/// Linear interpolation that holds the end values beyond the ends.
#[inline(always)]
pub(super) fn interpolate(values: &[f32], position: f32) -> f32 {
    let position = lesser(greater(position, 0.0), (values.len() - 1) as f32);
    let index = position as i32;
    let (a, b) = (values[index as usize], values[(index as usize + 1).min(values.len() - 1)]);
    a + (b - a) * (position - index as f32)
}

/// The mean of the values within `radius` of each.
pub(super) fn moving_mean(values: &[f32], radius: usize) -> Vec<f32> {
    let mut sums = vec![0.0; values.len() + 1];
    for (i, &value) in values.iter().enumerate() {
        sums[i + 1] = sums[i] + f64::from(value);
    }
    let window = |i: usize| {
        let (from, to) = (i.saturating_sub(radius), (i + radius + 1).min(values.len()));
        (sums[to] - sums[from]) as f32 / (to - from) as f32
    };
    (0..values.len()).map(window).collect()
}

/// The standard normal distribution's density and cumulative share at `z`.
#[inline(always)]
pub(super) fn normal(z: f32) -> (f32, f32) {
    if z.abs() > 5.5 {
        return (0.0, f32::from(z > 0.0));
    }
    let bell = (-0.5 * z * z).exp();
    // Abramowitz and Stegun's approximation 7.1.25 of the error function.
    let t = 1.0 / (1.0 + 0.47047 * z.abs() * FRAC_1_SQRT_2);
    let tail = 0.5 * bell * t * (0.348_024_2 + t * (-0.095_879_8 + t * 0.747_855_6));
    (bell / (2.0 * PI).sqrt(), if z > 0.0 { 1.0 - tail } else { tail })
}

/// The lower triangle that, times its transpose, gives a symmetric matrix.
pub(super) struct Root<const N: usize>(pub [[f32; N]; N]);

impl<const N: usize> Root<N> {
    /// Cholesky's method, which reads only the lower triangle.
    /// Gives `None` unless the matrix is positive definite.
    #[inline(always)]
    pub fn of(mut matrix: [[f32; N]; N]) -> Option<Self> {
        for k in 0..N {
            let pivot =
                Some(matrix[k][k]).filter(|pivot| *pivot > 0.0 && pivot.is_finite())?.sqrt();
            let mut column = [0.0; N];
            for i in k + 1..N {
                column[i] = matrix[i][k] / pivot;
            }
            // Whole rows vectorise, and the zeros leave the finished columns alone.
            for i in k + 1..N {
                for j in 0..N {
                    matrix[i][j] -= column[i] * column[j];
                }
                matrix[i][k] = column[i];
            }
            matrix[k][k] = pivot;
        }
        Some(Self(matrix))
    }

    /// Solves `self * x = vector`.
    #[inline(always)]
    fn divide(&self, mut vector: [f32; N]) -> [f32; N] {
        for i in 0..N {
            let known: f32 = (0..i).map(|k| self.0[i][k] * vector[k]).sum();
            vector[i] = (vector[i] - known) / self.0[i][i];
        }
        vector
    }
}

/// Solves `matrix * x = vector`, if the matrix has a [`Root`].
#[inline(always)]
pub(super) fn solve<const N: usize>(matrix: [[f32; N]; N], vector: [f32; N]) -> Option<[f32; N]> {
    let root = Root::of(matrix)?;
    let mut vector = root.divide(vector);
    for i in (0..N).rev() {
        let known: f32 = (i + 1..N).map(|k| root.0[k][i] * vector[k]).sum();
        vector[i] = (vector[i] - known) / root.0[i][i];
    }
    vector.iter().all(|x| x.is_finite()).then_some(vector)
}

/// A weighted least-squares problem in `N` unknowns, built one observation at a time.
pub(crate) struct LeastSquares<const N: usize> {
    matrix: [[f32; N]; N],
    vector: [f32; N],
}

impl<const N: usize> LeastSquares<N> {
    /// `ridge` pulls each unknown towards zero.
    pub fn new(ridge: [f32; N]) -> Self {
        let diagonal = |i| std::array::from_fn(|j| if i == j { ridge[i] } else { 0.0 });
        Self { matrix: std::array::from_fn(diagonal), vector: [0.0; N] }
    }

    #[inline(always)]
    pub fn observe(&mut self, terms: [f32; N], value: f32, weight: f32) {
        for i in 0..N {
            self.vector[i] += weight * terms[i] * value;
            for j in 0..=i {
                self.matrix[i][j] += weight * terms[i] * terms[j];
            }
        }
    }

    pub fn solve(self) -> Option<[f32; N]> {
        solve(self.matrix, self.vector)
    }
}
