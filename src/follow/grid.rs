//! Greys on and around a symbol, wherever it lies in the frame.

use crate::decode::{Band, Point, Pyramid, cut_line};

pub(super) const MODULES: f32 = 95.0;
/// A lighter grey is burnt out.
pub(super) const BURNT: f32 = 245.0;

/// Where a symbol lies in a frame: its middle, and a step of one module across and along its bars.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pose {
    pub centre: Point,
    pub across: Point,
    pub along: Point,
}

impl Pose {
    pub fn of(band: &Band) -> Self {
        let module = (band.width / MODULES).max(0.1);
        let along = band.along.unit() * module;
        Self { centre: band.centre, across: Point { x: along.y, y: -along.x }, along }
    }

    /// Pixels a module.
    pub fn size(&self) -> f32 {
        self.across.length()
    }

    pub fn point(&self, x: f32, y: f32) -> Point {
        self.centre + self.across * x + self.along * y
    }

    /// The reverse of [`Self::point`].
    pub fn place(&self, point: Point) -> [f32; 2] {
        let (apart, area) = (point - self.centre, self.across.cross(self.along));
        [apart.cross(self.along) / area, self.across.cross(apart) / area]
    }

    pub fn zoomed(&self, zoom: f32) -> Self {
        Self { centre: self.centre, across: self.across * zoom, along: self.along * zoom }
    }
}

/// Samples that are centred on a pose. Those outside the frame are NaN.
#[derive(Clone)]
pub(super) struct Grid {
    pub values: Vec<f32>,
    pub columns: usize,
    /// Modules from one to the next.
    pub step: f32,
}

impl Grid {
    /// They are smoothed, so that a shift by a part of a step changes them little.
    pub fn sample(pyramid: &Pyramid<'_>, pose: &Pose, step: f32, size: [usize; 2]) -> Self {
        let [columns, rows] = size;
        let mut values = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            let middle = pose.point(0.0, (row as f32 - 0.5 * (rows - 1) as f32) * step);
            let (mut greys, inside) = cut_line(pyramid, middle, pose.across * step, columns);
            greys[..inside.start].fill(f32::NAN);
            greys[inside.end..].fill(f32::NAN);
            values.extend(greys);
        }
        let kernel = [0.25, 0.5, 0.25];
        Self { values, columns, step }.filtered(&kernel, &kernel)
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub fn size(&self) -> [usize; 2] {
        [self.columns, self.rows()]
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.columns..][..self.columns]
    }

    /// The modules from the middle to a sample.
    pub fn place(&self, column: usize, row: usize) -> [f32; 2] {
        [(column, self.columns), (row, self.rows())]
            .map(|(at, count)| (at as f32 - 0.5 * (count - 1) as f32) * self.step)
    }

    /// The sample that is nearest to a place.
    pub fn at(&self, [x, y]: [f32; 2]) -> f32 {
        let [column, row] = [(x, self.columns), (y, self.rows())]
            .map(|(at, count)| ((at / self.step + 0.5 * count as f32) as usize).min(count - 1));
        self.values[row * self.columns + column]
    }

    pub fn with(&self, values: impl IntoIterator<Item = f32>) -> Self {
        Self { values: values.into_iter().collect(), columns: self.columns, step: self.step }
    }

    /// The mean of the samples within so many steps, across and along.
    pub fn blurred(&self, radii: [usize; 2]) -> Self {
        let [across, along] =
            radii.map(|radius| vec![1.0 / (2 * radius + 1) as f32; 2 * radius + 1]);
        self.filtered(&across, &along)
    }

    /// Convolves it with two kernels of odd length. The outer samples stand in for those beyond.
    fn filtered(&self, across: &[f32], along: &[f32]) -> Self {
        let (columns, rows, reach) = (self.columns, self.rows(), across.len() / 2);
        let (mut values, mut line) = (vec![0.0; self.values.len()], vec![0.0; columns + 2 * reach]);
        let add = |sums: &mut [f32], terms: &[f32], weight: f32| {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
        };
        for (row, out) in values.chunks_exact_mut(columns).enumerate() {
            line.fill(0.0);
            for (tap, &weight) in along.iter().enumerate() {
                let source = (row + tap).saturating_sub(along.len() / 2).min(rows - 1);
                add(&mut line[reach..], self.row(source), weight);
            }
            let (first, last) = (line[reach], line[reach + columns - 1]);
            line[..reach].fill(first);
            line[reach + columns..].fill(last);
            across.iter().enumerate().for_each(|(tap, &weight)| add(out, &line[tap..], weight));
        }
        Self { values, columns, step: self.step }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_the_reverse_of_a_point() {
        let [centre, across, along] =
            [(40.0, 9.0), (1.5, 0.4), (-0.2, 1.1)].map(|(x, y)| Point { x, y });
        let pose = Pose { centre, across, along };
        let [x, y] = pose.place(pose.point(-7.0, 3.0));
        assert!((x + 7.0).abs() < 1e-4 && (y - 3.0).abs() < 1e-4);
    }
}
