use crate::number::shapes::Verdict;
use crate::{Corners, Ean13, Ismn};

/// An ISMN or a thirteen-digit ISBN that stands on a page as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Printed {
    /// Its digits.
    pub ean: Ean13,
    /// The line as it was read. From pixels, that is only the number and its label.
    pub text: String,
    /// How it was read.
    pub source: PrintedSource,
}

/// Where a printed number comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "results", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "results", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum PrintedSource {
    /// A PDF's own, visible text.
    Text,
    /// The pixels.
    Ocr,
}

impl Printed {
    /// The ISMN, if that is what the number is.
    pub fn ismn(&self) -> Option<Ismn> {
        self.ean.try_into().ok()
    }
}

impl PrintedSource {
    /// The name used in machine-readable output: `text` or `ocr`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Ocr => "ocr",
        }
    }
}

/// A number or a misprint, and where it stands.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "results", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Mention {
    /// None for a misprint.
    pub ean: Option<Ean13>,
    /// Its signs as they are printed.
    pub number: String,
    /// As [`Printed::text`].
    pub text: String,
    pub source: PrintedSource,
    /// Clockwise from the top left, as it reads.
    pub corners: Corners,
}

impl Mention {
    pub(super) fn judged(self, verdict: Verdict) -> Self {
        Self { ean: if let Verdict::Valid(ean) = verdict { Some(ean) } else { None }, ..self }
    }

    /// Adds its end in the next line, and widens its corners to hold both.
    pub(super) fn join(&mut self, end: &str, corners: Corners) {
        self.number.push_str(end);
        let frame = Frame::of(self.corners);
        let places = self.corners.into_iter().chain(corners).map(|corner| frame.place(corner));
        let (least, most) = places.fold(([f32::MAX; 2], [f32::MIN; 2]), |(least, most), [x, y]| {
            ([least[0].min(x), least[1].min(y)], [most[0].max(x), most[1].max(y)])
        });
        self.corners =
            [least, [most[0], least[1]], most, [least[0], most[1]]].map(|at| frame.point(at));
    }

    pub fn printed(&self) -> Option<Printed> {
        Some(Printed { ean: self.ean?, text: self.text.clone(), source: self.source })
    }

    /// What it has in common with the same number, or the same misprint, elsewhere.
    pub fn identity(&self) -> String {
        self.ean.map_or_else(|| self.number.replace(['-', '.', ' '], ""), |ean| ean.to_string())
    }
}

/// Places along and across a line of print, as shares of its length and its height.
pub(super) struct Frame {
    origin: [f32; 2],
    sides: [[f32; 2]; 2],
}

impl Frame {
    pub fn of([origin, right, _, below]: Corners) -> Self {
        let side = |to: [i32; 2]| [0, 1].map(|axis| (to[axis] - origin[axis]) as f32);
        Self { origin: origin.map(|value| value as f32), sides: [side(right), side(below)] }
    }

    fn place(&self, point: [i32; 2]) -> [f32; 2] {
        let [x, y] = [0, 1].map(|axis| point[axis] as f32 - self.origin[axis]);
        self.sides.map(|[a, b]| (a * x + b * y) / (a * a + b * b).max(1.0))
    }

    fn point(&self, [along, across]: [f32; 2]) -> [i32; 2] {
        let [length, height] = self.sides;
        [0, 1].map(|axis| {
            (self.origin[axis] + along * length[axis] + across * height[axis]).round() as i32
        })
    }

    #[cfg(feature = "files")]
    pub fn holds(&self, point: [i32; 2]) -> bool {
        self.place(point).iter().all(|share| (0.0..=1.0).contains(share))
    }
}

/// Keeps the first of each number and of each misprint.
pub(super) fn distinct(mut found: Vec<Mention>) -> Vec<Mention> {
    let mut seen = std::collections::HashSet::new();
    found.retain(|mention| seen.insert(mention.identity()));
    found
}
