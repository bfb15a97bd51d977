//! The one rule that settles `none` against `unreadable`, for bars that were not read.

/// Most of a damaged EAN-13 still fits this well. Other symbologies and staves do not.
const SYMBOL_RESIDUAL: f32 = 0.14;
/// Bars this soft, in modules, could be any symbology, so they are worth another scan.
const TOO_SOFT: f32 = 1.1;

/// What the stages saw of some bars.
#[derive(Clone, Copy, Debug)]
pub(super) enum Clue {
    /// The typical residual of the best fit of an EAN-13.
    Fit(f32),
    /// The blur of bars that have calm on both sides and fill their region.
    Softness(f32),
}

impl Clue {
    /// Whether the user must be told of an unreadable symbol.
    pub fn shows_symbol(self) -> bool {
        match self {
            Self::Fit(residual) => residual < SYMBOL_RESIDUAL,
            Self::Softness(softness) => softness > TOO_SOFT,
        }
    }
}
