//! Whether a stage that could not read some bars has seen an EAN-13 in them.

/// Most of a damaged EAN-13 still fits this well. Other symbologies and staves do not.
const SYMBOL_RESIDUAL: f32 = 0.14;
/// Bars this soft, in modules, could be any symbology, so they are worth another scan.
const TOO_SOFT: f32 = 1.1;
const SOFT_EDGES: usize = 28;
const SOFT_MISFIT: f32 = 0.4;
/// Sharper ones must have more edges than the short symbologies, and suit an EAN-13's digits.
const SYMBOL_EDGES: usize = 38;
const SYMBOL_MISFIT: f32 = 0.24;
/// The edges of a symbol lie within this many modules of some pattern's, even in coarse dots.
const SYMBOL_SCATTER: f32 = 0.36;
/// Print can happen to resemble half a symbol on a line or two.
const MIN_HALVES: usize = 4;

/// What the stages saw of some bars.
#[derive(Clone, Copy, Debug)]
pub(super) enum Clue {
    /// The typical residual of the best fit of an EAN-13.
    Fit(f32),
    /// Bars that have calm on both sides and fill their region: their edges, their blur, and what
    /// the best guess at their digits leaves unexplained.
    Whole { edges: usize, softness: f32, misfit: f32 },
    /// The scatter of sixty edges that have all three guards.
    Edges(f32),
    /// The lines that show a quiet zone, a guard, six digits, the centre guard and more bars.
    Halves(usize),
}

impl Clue {
    /// Whether the user must be told of an unreadable symbol.
    pub fn shows_symbol(self) -> bool {
        match self {
            Self::Fit(residual) => residual < SYMBOL_RESIDUAL,
            Self::Whole { edges, softness, misfit } => {
                (edges >= SOFT_EDGES && softness > TOO_SOFT && misfit < SOFT_MISFIT)
                    || (edges >= SYMBOL_EDGES && misfit < SYMBOL_MISFIT)
            }
            Self::Edges(scatter) => scatter < SYMBOL_SCATTER,
            Self::Halves(lines) => lines >= MIN_HALVES,
        }
    }
}
