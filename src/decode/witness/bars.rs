//! What damaged bars say of each digit. Every bar and space may stretch a little, and a place that
//! no digit fits says nothing.

use super::rule::{Bars, reversed};
use crate::decode::math::{interpolate, lesser, quantile};
use crate::decode::symbology::{SET_B, SET_C, WIDTHS};
use multiversion::multiversion;
use std::array::from_fn;

/// Samples a module.
const RATE: usize = 4;
/// The places that an edge may have, around its even one: eight modules each way.
const SHIFTS: usize = 64;
/// Modules of calm that are looked for at each end, and those that are sampled there.
const QUIET: usize = 2;
const BORDER: usize = QUIET + SHIFTS / 2 / RATE;
const SAMPLES: usize = (95 + 2 * BORDER) * RATE;
/// In modules: ink and paper are the darkest and the lightest so near. No run is half as long.
const NEAR: usize = 9;

/// Blur leaves a narrow space darker than the middle grey, but still lighter than its bars.
const SHARPENING: f32 = 1.0;

// Costs are in modules of the wrong colour.

/// For a run that is a module too long or too short. A sheet feeder's judder does that.
const STIFFNESS: f32 = 0.7;
/// In samples: the spreads of ink that are tried. A copy of a copy has half a module.
const SPREADS: [f32; 5] = [0.0, 1.4, -1.4, 2.8, -2.8];
/// Log odds for each module of cost, and the most for any digit: a dead nozzle can truly spell another.
const GAIN: f32 = 12.0;
const MAX_ODDS: f32 = 7.0;
/// A place whose best digit costs this much is believed by half.
const HALF_TRUSTED: f32 = 0.55;

type Costs = [f32; SHIFTS];

/// Running sums of what it costs to take each sample for a space, and for a bar.
struct Profile([[f32; SAMPLES + 1]; 2]);

/// A profile's best match with an EAN-13.
pub(in crate::decode) struct Alignment {
    pub cost: f32,
    /// The samples of the profile at the symbol's start, middle and end.
    pub anchors: [f32; 3],
    bars: Bars,
}

impl Alignment {
    /// What aligning the dark bars between about these samples would cost, or a little more.
    pub fn rough_cost(greys: &[f32], ends: [f32; 2]) -> f32 {
        least(&Profile::of(&darkness(greys, ends)).pass(0.0).0[14])
    }

    /// Aligns them.
    pub fn of(greys: &[f32], ends: [f32; 2]) -> Self {
        let (mut darkness, sample) = (darkness(greys, ends), |at: f32| sample(ends, at));
        let forwards = Profile::of(&darkness);
        darkness.reverse();
        let total = |spread: f32| (least(&forwards.pass(spread).0[14]), spread);
        let spread = SPREADS.map(total).into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let (cost, spread) = spread.unwrap_or_default();
        let ((before, glyphs), (after, _)) =
            (forwards.pass(spread), Profile::of(&darkness).pass(spread));
        let through = |costs: &Costs, border: usize| -> Costs {
            from_fn(|shift| {
                costs[shift] + after[13 - border].get(SHIFTS - shift).unwrap_or(&f32::MAX)
            })
        };
        let shifts: [usize; 14] = from_fn(|border| {
            let costs = through(&before[border], border);
            (0..SHIFTS).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0)
        });
        let border = |place: usize| place + usize::from(place >= 6);
        let trust: [f32; 12] = from_fn(|place| {
            let [from, to] = [border(place), border(place) + 1].map(|at| before[at][shifts[at]]);
            1.0 / (1.0 + ((to - from) / crate::decode::tune("HALF_TRUSTED", HALF_TRUSTED)).powi(4))
        });
        let odds = |place: usize, glyph: usize| {
            let more = least(&through(&glyphs[place][glyph], border(place) + 1)) - cost;
            -trust[place]
                * (crate::decode::tune("GAIN", GAIN) * more)
                    .clamp(0.0, crate::decode::tune("MAX_ODDS", MAX_ODDS))
        };
        let anchor = |module: f32, shift: usize| {
            sample((BORDER as f32 + module) * RATE as f32 + shift as f32 - (SHIFTS / 2) as f32)
        };
        let anchors = [
            anchor(0.0, shifts[0]),
            anchor(47.5, (shifts[6] + shifts[7]) / 2),
            anchor(95.0, shifts[13]),
        ];
        Self { cost, anchors, bars: Bars(from_fn(|place| from_fn(|glyph| odds(place, glyph)))) }
    }

    /// The bars in each direction that they could run in, the likelier first, with whether that is backwards.
    pub fn directions(&self) -> Vec<(Bars, bool)> {
        let mut both = vec![(self.bars, false), (reversed(&self.bars), true)];
        both.sort_by(|a, b| b.0.likelihood().total_cmp(&a.0.likelihood()));
        both.truncate(
            if both[0].0.likelihood() - both[1].0.likelihood()
                > 2.0 * crate::decode::tune("MAX_ODDS", MAX_ODDS)
            {
                1
            } else {
                2
            },
        );
        both
    }
}

fn least(costs: &Costs) -> f32 {
    costs.iter().copied().fold(f32::MAX, lesser)
}

/// Where one of our samples lies in a profile whose symbol has these ends.
fn sample([start, end]: [f32; 2], at: f32) -> f32 {
    start + (at - (BORDER * RATE) as f32) * (end - start) / (95 * RATE) as f32
}

/// From -1 for paper to 1 for ink. Where both are not near, as under a label, it tends to 0.
fn darkness(profile: &[f32], ends: [f32; 2]) -> [f32; SAMPLES] {
    let greys: [f32; SAMPLES] = from_fn(|at| interpolate(profile, sample(ends, at as f32 + 0.5)));
    let modules: Vec<[f32; 2]> = (greys.chunks(RATE))
        .map(|module| {
            module
                .iter()
                .fold([f32::MAX, f32::MIN], |[low, high], &grey| [low.min(grey), high.max(grey)])
        })
        .collect();
    let levels: Vec<[f32; 2]> = (0..modules.len())
        .map(|at| {
            let near = &modules[at.saturating_sub(NEAR)..modules.len().min(at + NEAR + 1)];
            near.iter().fold([f32::MAX, f32::MIN], |[low, high], other| {
                [low.min(other[0]), high.max(other[1])]
            })
        })
        .collect();
    let floor = 0.4 * quantile(levels.iter().map(|[low, high]| high - low), 0.7) + 1.0;
    from_fn(|at| {
        let [low, high] = levels[at / RATE];
        let beside = 0.5 * (greys[at.saturating_sub(RATE)] + greys[(at + RATE).min(SAMPLES - 1)]);
        let grey = greys[at] + crate::decode::tune("SHARPENING", SHARPENING) * (greys[at] - beside);
        (4.0 * (0.5 * (low + high) - grey) / (high - low).max(floor)).clamp(-1.0, 1.0)
    })
}

impl Profile {
    fn of(darkness: &[f32; SAMPLES]) -> Self {
        Self([1.0, -1.0].map(|sign: f32| {
            let mut sums = [0.0; SAMPLES + 1];
            (0..SAMPLES).for_each(|at| {
                sums[at + 1] = sums[at] + (sign * darkness[at]).max(0.0) / RATE as f32
            });
            sums
        }))
    }

    /// The least costs up to each digit's two borders, and to the end; and through each glyph.
    fn pass(&self, spread: f32) -> ([Costs; 15], Vec<[Costs; SET_C]>) {
        let runs = |mut costs: Costs, mut module: usize, is_bar: bool, widths: &[usize]| {
            for (index, &width) in widths.iter().enumerate() {
                costs = advance(self, &costs, module, width, is_bar == (index % 2 == 0), spread);
                module += width;
            }
            costs
        };
        let (mut borders, mut glyphs) = ([[0.0; SHIFTS]; 15], Vec::with_capacity(12));
        borders[0] = runs([0.0; SHIFTS], 0, false, &[QUIET, 1, 1, 1]);
        for (half, start) in [(0, QUIET + 3), (1, QUIET + 50)] {
            for digit in 0..6 {
                let through: [Costs; SET_C] = from_fn(|glyph| {
                    let mut widths = WIDTHS[glyph % 10];
                    if glyph >= SET_B {
                        widths.reverse();
                    }
                    runs(borders[7 * half + digit], start + 7 * digit, half == 1, &widths)
                });
                borders[7 * half + digit + 1] =
                    through.iter().fold([f32::MAX; SHIFTS], |best, costs| {
                        from_fn(|at| lesser(best[at], costs[at]))
                    });
                glyphs.push(through);
            }
            let guard: &[usize] = if half == 0 { &[1; 5] } else { &[1, 1, 1, QUIET] };
            borders[7 * half + 7] = runs(borders[7 * half + 6], start + 42, half == 1, guard);
        }
        (borders, glyphs)
    }
}

/// The costs after one more run, which starts at this module from the start of the calm.
#[multiversion(targets("x86_64+avx2"))]
fn advance(
    profile: &Profile,
    costs: &Costs,
    module: usize,
    width: usize,
    is_bar: bool,
    spread: f32,
) -> Costs {
    const MOST: usize = 6;
    let sums = &profile.0[usize::from(is_bar)];
    let (from, to) = (&sums[module * RATE..][..SHIFTS], &sums[(module + width) * RATE..][..SHIFTS]);
    let mut starts = [f32::MAX / 4.0; SHIFTS + 2 * MOST];
    (0..SHIFTS).for_each(|at| starts[MOST + at] = costs[at] - from[at]);
    let (mut best, reach) = ([f32::MAX; SHIFTS], (2 + width).min(MOST));
    for lead in MOST - reach..=MOST + reach {
        let excess =
            (MOST as f32 - lead as f32 - if is_bar { spread } else { -spread }) / RATE as f32;
        let penalty =
            crate::decode::tune("STIFFNESS", STIFFNESS) * excess * excess / (width as f32).sqrt();
        best.iter_mut()
            .zip(&starts[lead..])
            .for_each(|(best, start)| *best = lesser(*best, start + penalty));
    }
    from_fn(|at| best[at] + to[at])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile};

    #[test]
    fn a_covered_place_says_nothing_and_the_others_keep_their_digits() {
        let mut greys = profile(Pattern::spell(DIGITS), 3.0);
        greys[3 * 78..3 * 84].fill(230.0);
        // The ends are given two modules out.
        let alignment = Alignment::of(&greys, [54.0, 345.0]);
        let (bars, is_backwards) = alignment.directions()[0];
        assert!(
            !is_backwards && (alignment.anchors[0] - 60.0).abs() < 1.5,
            "{:?}",
            alignment.anchors
        );
        for (place, glyph) in Pattern::spell(DIGITS).0.into_iter().enumerate() {
            let rivals = bars.0[place].iter().filter(|&&odds| odds > -3.0).count();
            assert!(
                if place == 7 {
                    rivals == SET_C
                } else {
                    rivals == 1 && bars.0[place][glyph % SET_C] > -0.1
                },
                "{place}"
            );
        }
    }
}
