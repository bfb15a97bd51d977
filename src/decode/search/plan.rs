//! Decides once how much effort a region deserves. The stages follow that plan.

use crate::decode::geometry::Band;
use crate::decode::locate::{Region, scanlines};
use crate::decode::pixels::Pyramid;

/// Regions with a lower score are passed over.
const MIN_SCORE: f32 = 0.25;
const FAIR_SCORE: f32 = 0.4;
const HIGH_SCORE: f32 = 0.55;
const TOP_SCORE: f32 = 0.8;
/// After one symbol has been read, the picture is known to be good, so other regions must score
/// this much higher.
const SCORE_STEP: f32 = 0.15;
/// Noise and short bars lower a symbol's score, so the best few regions get a bonus until a symbol
/// has been read.
const BEST_REGIONS: usize = 3;
const BEST_BONUS: f32 = 0.25;

/// A region needs this many edges. Half of a symbol shows as many through any blur.
const MIN_EDGES: usize = 14;
/// A whole symbol shows this many edges, and two staves show fewer.
pub(super) const MANY_EDGES: usize = 24;
/// Hardly anything but a barcode shows this many edges, so they raise a region's score by a step.
const ALL_EDGES: usize = 44;
/// More edges than this mean several symbols. One has 60, and a frame or a label adds a few.
const TOO_MANY_EDGES: usize = 68;
const MAX_SYMBOLS: f32 = 3.0;
/// A region lower than this, on the level that showed it, may be a line of text.
const MIN_TALL_PIXELS: f32 = 30.0;
/// A region this many times wider than tall may hold several symbols, each with too few samples.
const WIDE_REGION: f32 = 2.6;

/// How likely a region is to hold a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    Poor,
    Fair,
    High,
    Top,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub band: Band,
    /// The size of a pixel on the level that showed the region.
    pub scale: f32,
    /// Whether to sweep it with thin lines, and whether to restore its slices.
    pub sweep: bool,
    pub slices: bool,
    pub priority: Priority,
    /// How many symbols side by side its edges suggest.
    pub symbols: f32,
    /// Whether the region looks so much like a whole symbol that every slice is worth a try.
    pub is_likely: bool,
}

impl Plan {
    /// Returns `None` if the region is not worth reading. The best region has rank 0.
    pub fn new(
        pyramid: &Pyramid<'_>,
        region: &Region,
        rank: usize,
        has_read: bool,
    ) -> Option<Self> {
        let Region { band, scale, .. } = *region;
        let is_best = rank < BEST_REGIONS && !has_read;
        let score = region.score + if is_best { BEST_BONUS } else { 0.0 };
        if score < MIN_SCORE {
            return None;
        }
        let edges = scanlines::count_edges(pyramid, region);
        let needed = match score - if has_read { SCORE_STEP } else { 0.0 } {
            FAIR_SCORE.. => MIN_EDGES,
            MIN_SCORE.. => MANY_EDGES,
            _ => ALL_EDGES,
        };
        let slices = edges >= needed;

        // Creased and very short bars differ from line to line, so the scanlines count none of
        // their edges. The best regions may therefore be swept whatever that count.
        let sweep = if is_best {
            rank == 0 || edges >= MANY_EDGES || region.score > HIGH_SCORE
        } else {
            slices && edges >= ALL_EDGES && region.score > FAIR_SCORE
        };
        if !slices && !sweep {
            return None;
        }
        // A line of narrow capitals is striped too, but low.
        let is_tall = band.height > MIN_TALL_PIXELS * scale;
        let priority = match score + if edges >= ALL_EDGES && is_tall { SCORE_STEP } else { 0.0 } {
            TOP_SCORE.. => Priority::Top,
            HIGH_SCORE.. => Priority::High,
            FAIR_SCORE.. => Priority::Fair,
            _ => Priority::Poor,
        };
        let is_wide = band.width > WIDE_REGION * band.height;
        let symbols = match is_wide && edges > TOO_MANY_EDGES {
            true => (edges as f32 / ALL_EDGES as f32).min(MAX_SYMBOLS),
            false => 1.0,
        };
        let is_likely = priority >= Priority::High
            && edges >= MANY_EDGES
            && band.height > 0.2 * band.width
            && is_tall;
        Some(Self { band, scale, sweep, slices, priority, symbols, is_likely })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::geometry::Quad;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile, with_image};

    #[test]
    fn stripes_as_low_as_a_line_of_text_get_less_effort() {
        let priority = |bottom: i32| {
            let band = Quad::from([[60, 60], [345, 60], [345, bottom], [60, bottom]]).band();
            let region = Region { band, scale: 1.0, score: 0.45 };
            with_image(&profile(Pattern::spell(DIGITS), 3.0), |image| {
                Plan::new(&Pyramid::new(image), &region, BEST_REGIONS, false).unwrap().priority
            })
        };
        assert_eq!([priority(140), priority(80)], [Priority::High, Priority::Fair]);
    }
}
