//! What to tell the person who is aiming.

use super::grid::{BURNT, Grid, MODULES, Pose};
use crate::Kind;
use crate::decode::{Pyramid, quantile};

/// Pixels a module. With fewer than the first, nearer is better. With more than the second, a
/// blur is the lens's, and further is better.
const SMALL: f32 = 1.1;
const LARGE: f32 = 1.8;
/// Sharp bars change by more than this share of their contrast within one module.
const SHARP: f32 = 0.3;

/// Of several, the last in this order is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hint {
    Invitation,
    ProductCode,
    Issn,
    Isbn,
    Damaged,
    Closer,
    Further,
    Glare,
    Counted,
    Misprinted,
    Torn,
    HoldStill,
}

impl Hint {
    /// The name by which pages and programs know it.
    pub fn code(self) -> &'static str {
        match self {
            Self::Invitation => "invitation",
            Self::ProductCode => "product_code",
            Self::Issn => "issn",
            Self::Isbn => "isbn",
            Self::Damaged => "damaged",
            Self::Closer => "closer",
            Self::Further => "further",
            Self::Glare => "glare",
            Self::Counted => "counted",
            Self::Misprinted => "misprinted",
            Self::Torn => "torn",
            Self::HoldStill => "hold_still",
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Invitation => "hold a barcode up to the camera",
            Self::ProductCode => "that is a product code; look for a second barcode",
            Self::Issn => "that is an ISSN; look for a second barcode",
            Self::Isbn => "that is an ISBN; look for a second barcode",
            Self::Damaged => "some bars are covered or damaged: uncover them, or type the number",
            Self::Closer => "bring it closer",
            Self::Further => "move it further away",
            Self::Glare => "tilt it away from the light",
            Self::Counted => "got it: show the next one",
            Self::Misprinted => "this barcode is misprinted or damaged: type the number",
            Self::Torn => "this barcode is torn or folded: type the number",
            Self::HoldStill => "hold it still",
        }
    }

    pub(super) fn counted(kind: Kind) -> Self {
        match kind {
            Kind::Ismn => Self::Counted,
            Kind::Isbn => Self::Isbn,
            Kind::Issn => Self::Issn,
            _ => Self::ProductCode,
        }
    }

    /// Why the symbol at a pose may not read.
    pub(super) fn aiming(pyramid: &Pyramid<'_>, pose: &Pose) -> Self {
        let grid = Grid::sample(pyramid, pose, 0.5, [2 * MODULES as usize, 3]);
        let greys: Vec<f32> = grid.row(1).iter().copied().filter(|grey| !grey.is_nan()).collect();
        let [dark, light] = [0.02, 0.98].map(|share| quantile(greys.iter().copied(), share));
        let steepest = quantile(greys.windows(3).map(|near| (near[2] - near[0]).abs()), 0.98);
        let is_burnt = |stretch: &[f32]| stretch.iter().all(|&grey| grey > BURNT);
        let is_cut_off = greys.len() < grid.columns;
        if greys.windows(12).any(is_burnt) {
            Self::Glare
        } else if pose.size() < SMALL {
            Self::Closer
        } else if is_cut_off || pose.size() > LARGE && steepest < SHARP * (light - dark) {
            Self::Further
        } else {
            Self::Damaged
        }
    }
}
