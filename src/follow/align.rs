//! Lays one frame's symbol over another's, to a small part of a pixel (Lucas and Kanade's method).

use super::grid::{Grid, Pose};
use crate::decode::{LeastSquares, Pyramid, quantile};

const STEPS: usize = 4;
/// In greys: where the light differs by this much, as under a lamp's reflection, samples count half.
const LIGHT_CHANGE: f32 = 10.0;
/// A reference that leaves more of its detail unexplained shows something else.
const MAX_MISFIT: f32 = 0.5;

/// The symbol in one frame, coarse and fine.
pub(super) struct Reference([Grid; 2]);

impl Reference {
    /// It reaches so many modules across and along from the symbol's middle.
    pub fn new(pyramid: &Pyramid<'_>, pose: &Pose, reach: [f32; 2]) -> Self {
        let fine = (0.9 / pose.size()).max(1.0);
        Self([2.5 * fine, fine].map(|step| {
            Grid::sample(pyramid, pose, step, reach.map(|reach| (2.0 * reach / step) as usize + 3))
        }))
    }

    /// Improves a rough pose in another frame.
    pub fn align(&self, pyramid: &Pyramid<'_>, rough: Pose) -> Option<Pose> {
        let (mut pose, mut misfit) = (rough, 0.0);
        for grid in &self.0 {
            for _ in 0..STEPS {
                let before = pose.centre;
                (pose, misfit) = improve(grid, pyramid, &pose)?;
                if (pose.centre - before).length() < 0.02 * grid.step * pose.size() {
                    break;
                }
            }
        }
        let is_sound = (0.7..1.4).contains(&(pose.size() / rough.size()))
            && pose.across.unit().cross(pose.along.unit()) > 0.7;
        (misfit < MAX_MISFIT && is_sound).then_some(pose)
    }
}

/// One step of Gauss and Newton's method. Also gives the share of the detail that differed.
fn improve(reference: &Grid, pyramid: &Pyramid<'_>, pose: &Pose) -> Option<(Pose, f32)> {
    let now = Grid::sample(pyramid, pose, reference.step, reference.size());
    let errors = now.with(now.values.iter().zip(&reference.values).map(|(now, old)| now - old));
    let light = errors.blurred([3, 3]);
    let usual = quantile(light.values.iter().step_by(11).copied().filter(|one| !one.is_nan()), 0.5);
    let (columns, mut problem) = (now.columns, LeastSquares::new([1.0, 1.0, 1e4, 1e4, 1e4, 1e4]));
    let (mut unexplained, mut detail) = (0.0, 0.0);
    // Bars are alike along their length, so every other row will do.
    for row in (1..now.rows() - 1).step_by(2) {
        for column in 1..columns - 1 {
            let at = row * columns + column;
            let slopes = |grid: &Grid| {
                [1, columns].map(|apart| 0.5 * (grid.values[at + apart] - grid.values[at - apart]))
            };
            let ([x1, y1], [x2, y2]) = (slopes(&now), slopes(reference));
            let (error, change) = (errors.values[at] - light.values[at], light.values[at] - usual);
            if error.is_nan() {
                continue;
            }
            let weight = (1.0 + (change / LIGHT_CHANGE).powi(2)).powi(-2);
            let ([x, y], scale) = (now.place(column, row), 0.5 / now.step);
            let (across, along) = ((x1 + x2) * scale, (y1 + y2) * scale);
            let terms = [across, along, across * x, across * y, along * x, along * y];
            problem.observe(terms, -error, weight);
            unexplained += weight * ((x1 - x2).powi(2) + (y1 - y2).powi(2));
            detail += weight * (x1 * x1 + x2 * x2 + y1 * y1 + y2 * y2);
        }
    }
    let [x, y, xx, xy, yx, yy] = problem.solve()?;
    let across = pose.across * (1.0 + xx) + pose.along * yx;
    let along = pose.across * xy + pose.along * (1.0 + yy);
    Some((Pose { centre: pose.point(x, y), across, along }, (unexplained + 1.0) / (detail + 1.0)))
}
