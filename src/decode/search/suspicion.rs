//! The one rule that settles `none` against `unreadable`, for bars that were not read.

use crate::decode::locate::Region;
use crate::decode::math::{mean, quantile, similarity};
use crate::decode::pixels::{Pyramid, edges, line};
use crate::decode::sample::Strip;
use crate::decode::sharp::read;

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

/// The bars in the middle of a strip, whatever they spell.
pub(super) struct Block {
    /// In samples.
    pub ends: [f32; 2],
    /// From its first bar on, in what would be an EAN-13's modules.
    edges: Vec<f32>,
    /// In the same.
    height: f32,
    /// The share of it that is dark, and that is neither dark nor light.
    ink: f32,
    grey: f32,
    /// Between its darkest and its lightest, as a share of the latter.
    contrast: f32,
    /// How alike its upper and lower lines are.
    likeness: f32,
    /// How much the distances from bar to bar vary, as a share. Staves and hatching are even.
    variety: f32,
}

impl Block {
    /// Staves and words have far less ink than bars.
    pub fn is_worth_cutting(pyramid: &Pyramid<'_>, Region { band, scale, .. }: &Region) -> bool {
        let step = 1.5 * line::step_for(band.width, *scale);
        let has_bars = |share: f32| {
            let (greys, _) = line::cut(
                pyramid,
                band.point(0.0, share * band.height),
                band.across * step,
                (band.width / step) as usize,
            );
            let [low, high] = [0.05, 0.95].map(|share| quantile(greys.iter().copied(), share));
            let ink = (high - mean(&greys)) / (high - low).max(1.0);
            (0.22..0.85).contains(&ink)
                && edges::alternating(&greys, 0.2 * (high - low)).len() >= 10
        };
        band.height > 0.1 * band.width
            && [-0.3, 0.0, 0.3].into_iter().filter(|&share| has_bars(share)).count() >= 2
    }

    pub fn of(strip: &Strip) -> Option<Self> {
        let profile = &strip.profile()[..];
        let middle = profile.len() / 2;
        let core = middle - strip.core.len() / 4..middle + strip.core.len() / 4;
        let all = edges::alternating(profile, 0.18 * edges::contrast(profile, core.clone()));
        let falling: Vec<f32> =
            all.iter().filter(|edge| edge.rise < 0.0).map(|edge| edge.position).collect();
        let all: Vec<f32> = all.iter().map(|edge| edge.position).collect();
        let pairs = all
            .windows(3)
            .filter(|near| core.contains(&(near[1] as usize)))
            .map(|near| near[2] - near[0]);
        let module = quantile(pairs, 0.5) / 3.0;
        let near_middle =
            |run: &&[f32]| run.iter().filter(|&&at| core.contains(&(at as usize))).count();
        let run = all
            .chunk_by(|a, b| b - a < 8.0 * module)
            .max_by_key(near_middle)
            .filter(|run| run.len() >= 8)?;
        let ends = [run[0], run[run.len() - 1]];
        let span = ends[0] as usize..ends[1] as usize;
        let [low, high] =
            [0.05, 0.95].map(|share| quantile(profile[span.clone()].iter().copied(), share));
        let darkness: Vec<f32> = profile[span.clone()]
            .iter()
            .map(|grey| (high - grey) / (high - low).max(1.0))
            .collect();
        let halves: Vec<Vec<f32>> =
            strip.rows(2).map(|row| line::detail(&row[span.clone()])).collect();
        let pitches: Vec<f32> = run.windows(3).map(|near| near[2] - near[0]).collect();
        let [least, most] = [0.2, 0.8].map(|share| quantile(pitches.iter().copied(), share));
        Some(Self {
            ends,
            edges: run
                .iter()
                .skip(usize::from(!falling.contains(&run[0])))
                .map(|at| (at - run[0]) / module)
                .collect(),
            height: strip.band.height / (module * strip.step),
            ink: mean(&darkness),
            contrast: (high - low) / high.max(1.0),
            grey: darkness.iter().filter(|dark| (0.3..0.7).contains(*dark)).count() as f32
                / darkness.len() as f32,
            likeness: similarity(&halves[0], &halves[1]),
            variety: (most - least) / (most + least),
        })
    }

    pub fn is_like_symbol(&self) -> bool {
        let is_solid = self.likeness > 0.85
            || (self.likeness > 0.55 && self.contrast > crate::decode::tune("CONTRAST", 0.5));
        self.edges.len() >= 13
            && self.height >= 10.0
            && (0.22..0.85).contains(&self.ink)
            && is_solid
            && self.variety > 0.1
    }

    /// `cost` is that of its best alignment with an EAN-13.
    pub fn is_other_symbology(&self, _cost: f32) -> bool {
        read::is_other_symbology(&self.edges)
    }
}

impl std::fmt::Debug for Block {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "BLOCK {} edges {} wide {:.0} high {:.0} ink {:.2} grey {:.2} like {:.3} var {:.2} con {:.2}",
            self.is_like_symbol(),
            self.edges.len(),
            self.edges.last().unwrap_or(&0.0),
            self.height,
            self.ink,
            self.grey,
            self.likeness,
            self.variety,
            self.contrast
        )
    }
}
