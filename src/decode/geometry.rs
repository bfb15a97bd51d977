//! Points and shapes, in pixels of the full image.

use std::ops::{Add, Mul, Sub};

/// The corners of a symbol's bars as `[x, y]` pixels, clockwise from its own top left.
pub type Corners = [[i32; 2]; 4];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub x: f32,
    pub y: f32,
}

impl Point {
    pub fn dot(self, other: Self) -> f32 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f32 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(f32::MIN_POSITIVE))
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f32> for Point {
    type Output = Self;
    fn mul(self, factor: f32) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// A parallelogram laid over some bars.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub centre: Point,
    /// One pixel's step from bar to bar, following the symbol's top edge.
    pub across: Point,
    /// One pixel's step along a bar.
    pub along: Point,
    pub width: f32,
    pub height: f32,
}

impl Band {
    pub fn point(&self, across: f32, along: f32) -> Point {
        self.centre + self.across * across + self.along * along
    }

    pub fn quad(&self) -> Quad {
        let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
        Quad(corners.map(|(across, along)| self.point(across * self.width, along * self.height)))
    }

    /// Whether two bands lie in about the same place, with about the same size.
    pub fn is_like(&self, other: &Self) -> bool {
        let similar = |a: f32, b: f32| a.max(b) < 1.4 * a.min(b);
        (self.centre - other.centre).length() < 0.2 * self.width.min(self.height)
            && similar(self.width, other.width)
            && similar(self.height, other.height)
    }

    /// One band over both, if they lie side by side and together could be one symbol.
    pub fn joined(&self, other: &Self) -> Option<Self> {
        let apart = other.centre - self.centre;
        let (sideways, upwards) = (apart.cross(self.along), apart.dot(self.along));
        let (left, right) = (
            (sideways - 0.5 * other.width).min(-0.5 * self.width),
            (sideways + 0.5 * other.width).max(0.5 * self.width),
        );
        let (width, height) = (right - left, self.height.min(other.height));
        let fits = self.along.cross(other.along).abs() < 0.12
            && upwards.abs() < 0.3 * height
            && self.height.max(other.height) < 1.5 * height
            && width < 1.45 * (self.width + other.width)
            && width < 5.0 * height;
        let across = Point { x: self.along.y, y: -self.along.x };
        let centre = self.centre + across * (0.5 * (left + right)) + self.along * (0.5 * upwards);
        fits.then_some(Self { centre, across, along: self.along, width, height })
    }

    /// A slice of the band; `middle` and `height` are shares of its height.
    pub fn slice(&self, middle: f32, height: f32) -> Self {
        let centre = self.point(0.0, middle * self.height);
        Self { centre, height: self.height * height, ..*self }
    }
}

/// A symbol's outline, clockwise from its own top left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quad(pub [Point; 4]);

impl Quad {
    pub fn centre(&self) -> Point {
        self.0.iter().fold(Point::default(), |sum, &corner| sum + corner) * 0.25
    }

    pub fn top_edge(&self) -> Point {
        self.0[1] - self.0[0]
    }

    pub fn band(&self) -> Band {
        let [a, b, c, d] = self.0;
        let (across, along) = ((b - a + c - d) * 0.5, (d - a + c - b) * 0.5);
        Band {
            centre: self.centre(),
            across: across.unit(),
            along: along.unit(),
            width: across.length(),
            height: along.length(),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        (0..4).all(|i| (self.0[(i + 1) % 4] - self.0[i]).cross(point - self.0[i]) >= 0.0)
    }

    /// Whether a band lies over this and is not much larger.
    pub fn fills(&self, band: &Band) -> bool {
        let width = self.top_edge().length();
        let is_over = self.contains(band.centre) || band.quad().contains(self.centre());
        is_over && band.width < 1.6 * width && band.height < width
    }

    /// Whether two outlines lie over the same bars, as above and below a streak of glare.
    pub fn shares_bars_with(&self, other: &Self) -> bool {
        let (edge, apart) = (self.top_edge(), other.centre() - self.centre());
        let reach = 0.5 * edge.dot(edge);
        apart.dot(edge).abs() < reach && apart.cross(edge).abs() < reach
    }

    pub fn corners(&self) -> Corners {
        self.0.map(|corner| [corner.x.round() as i32, corner.y.round() as i32])
    }
}

impl From<Corners> for Quad {
    fn from(corners: Corners) -> Self {
        Self(corners.map(|[x, y]| Point { x: x as f32, y: y as f32 }))
    }
}
