//! What damaged bars say of each digit. Every bar and space may stretch a little, and a place that
//! no digit fits says nothing.

use crate::decode::math::{greater, interpolate, lesser, quantile};
use crate::decode::observations::Bars;
use crate::decode::symbology::{SET_B, SET_C, WIDTHS, digit_start};
use multiversion::multiversion;
use std::array::from_fn;

/// Each module is sampled this many times.
const RATE: usize = 4;
/// The places that an edge may have, around its even one: eight modules each way.
const SHIFTS: usize = 64;
/// Modules of calm that are looked for at each end, and those that are sampled there.
const QUIET: usize = 2;
const BORDER: usize = QUIET + SHIFTS / 2 / RATE;
const SAMPLES: usize = (95 + 2 * BORDER) * RATE;
/// The greys of ink and paper are the darkest and lightest within this many modules. No bar or
/// space is half as wide.
const NEAR: usize = 9;

/// Blur leaves a narrow space darker than the middle grey, but still lighter than its bars.
const SHARPENING: f32 = 1.0;

// Costs are in modules of the wrong colour.

/// This is the cost of a run that is a module too long or too short, as under a sheet feeder's
/// judder.
const STIFFNESS: f32 = 0.7;
/// In samples: ink spreads of this size and of twice this size are tried, for photocopies.
const SPREAD: f32 = 1.4;
/// Each module of cost is worth this much in log odds.
const GAIN: f32 = 12.0;
/// No digit's odds count for more, since a printer's dead nozzle can truly spell another digit.
const MAX_ODDS: f32 = 7.0;
/// The odds are halved in a place whose best digit costs this much.
const HALF_TRUSTED: f32 = 0.55;

/// Costs are integers, this many to a module, since a SIMD vector holds twice as many of them as
/// floats.
const PARTS: f32 = 200.0;
type Costs = [i16; SHIFTS];
/// In samples: the most that a run may stretch.
const MOST: usize = 6;
/// For spaces and bars of each width, the cost of each stretch from the most down.
type Penalties = [[[i16; 2 * MOST + 1]; 4]; 2];

/// Running sums of what it costs to take each sample for a space, and for a bar.
struct Profile([[i16; SAMPLES + 1]; 2]);

/// A profile's best match with an EAN-13.
pub(in crate::decode) struct Alignment {
    pub cost: f32,
    /// The samples of the profile at the symbol's start, middle and end.
    pub anchors: [f32; 3],
    bars: Bars,
}

impl Alignment {
    /// Estimates, from above, the cost of aligning the dark bars that lie roughly between these
    /// samples.
    pub fn rough_cost(greys: &[f32], ends: [f32; 2]) -> f32 {
        least(&pass(&Profile::of(&darkness(greys, ends)), 0.0).0[14])
    }

    /// Aligns the dark bars that lie roughly between these samples with an EAN-13.
    pub fn of(greys: &[f32], ends: [f32; 2]) -> Self {
        let (darkness, sample) = (darkness(greys, ends), |at: f32| sample(ends, at));
        let (forwards, backwards) =
            (Profile::of(&darkness), Profile::of(&from_fn(|at| darkness[SAMPLES - 1 - at])));
        let total = |spread: f32| (least(&pass(&forwards, spread).0[14]), spread);
        let cheaper = |a: (f32, f32), b: (f32, f32)| if b.0 < a.0 { b } else { a };
        let mut best =
            [0.0, SPREAD, -SPREAD].map(total).into_iter().reduce(cheaper).unwrap_or_default();
        if best.1 != 0.0 {
            best = cheaper(best, total(2.0 * best.1));
        }
        let (cost, spread) = best;
        let ((before, glyphs), (after, _)) = (pass(&forwards, spread), pass(&backwards, spread));
        let through = |costs: &Costs, border: usize| -> Costs {
            from_fn(|shift| {
                costs[shift]
                    .saturating_add(*after[13 - border].get(SHIFTS - shift).unwrap_or(&i16::MAX))
            })
        };
        let shifts: [usize; 14] = from_fn(|border| {
            let costs = through(&before[border], border);
            (0..SHIFTS).min_by_key(|&shift| costs[shift]).unwrap_or(0)
        });
        let border = |place: usize| place + usize::from(place >= 6);
        let trust: [f32; 12] = from_fn(|place| {
            let [from, to] = [border(place), border(place) + 1]
                .map(|at| f32::from(before[at][shifts[at]]) / PARTS);
            // What has cut off a guard may have taken part of the next digit, and left another.
            let (from, to) =
                (if place == 0 { 0.0 } else { from }, if place == 11 { cost } else { to });
            // A label's flat grey costs nothing, so a place counts in full only if it has both ink
            // and paper. Narrow bars under blur reach half of each.
            let start = (BORDER + digit_start(place)) * RATE + shifts[border(place)] - SHIFTS / 2;
            let own = || darkness[start..][..7 * RATE].iter();
            let most = |sign: f32| own().fold(0.0_f32, |most, dark| most.max(sign * dark));
            let seen = (2.0 * most(1.0).min(most(-1.0))).min(1.0);
            seen / (1.0 + ((to - from) / HALF_TRUSTED).powi(4))
        });
        let odds = |place: usize, glyph: usize| {
            let more = least(&through(&glyphs[place][glyph], border(place) + 1)) - cost;
            -trust[place] * (GAIN * more).clamp(0.0, MAX_ODDS)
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

    /// Whether the bars run backwards, if that is clear.
    pub fn is_backwards(&self) -> Option<bool> {
        let lead = self.bars.reversed().likelihood() - self.bars.likelihood();
        (lead.abs() > MAX_ODDS).then_some(lead > 0.0)
    }

    /// Returns the bars' odds for each plausible direction, the likelier first, each with whether
    /// it is backwards.
    pub fn directions(&self) -> Vec<(Bars, bool)> {
        let mut both = vec![(self.bars, false), (self.bars.reversed(), true)];
        both.sort_by(|a, b| b.0.likelihood().total_cmp(&a.0.likelihood()));
        both.truncate(if both[0].0.likelihood() - both[1].0.likelihood() > 2.0 * MAX_ODDS {
            1
        } else {
            2
        });
        both
    }
}

fn least(costs: &Costs) -> f32 {
    f32::from(costs.iter().copied().min().unwrap_or(0)) / PARTS
}

/// Where one of our samples lies in a profile whose symbol has these ends.
fn sample([start, end]: [f32; 2], at: f32) -> f32 {
    start + (at - (BORDER * RATE) as f32) * (end - start) / (95 * RATE) as f32
}

/// Resamples a profile as darkness, from -1 for paper to 1 for ink. Where there is little contrast
/// nearby, as under a label, it tends to 0.
fn darkness(profile: &[f32], ends: [f32; 2]) -> [f32; SAMPLES] {
    let greys: [f32; SAMPLES] = from_fn(|at| interpolate(profile, sample(ends, at as f32 + 0.5)));
    let modules: Vec<[f32; 2]> = (greys.chunks(RATE))
        .map(|module| {
            module.iter().fold([f32::MAX, f32::MIN], |[low, high], &grey| {
                [lesser(low, grey), greater(high, grey)]
            })
        })
        .collect();
    let levels: Vec<[f32; 2]> = (0..modules.len())
        .map(|at| {
            let near = &modules[at.saturating_sub(NEAR)..modules.len().min(at + NEAR + 1)];
            near.iter().fold([f32::MAX, f32::MIN], |[low, high], other| {
                [lesser(low, other[0]), greater(high, other[1])]
            })
        })
        .collect();
    let floor = 0.4 * quantile(levels.iter().map(|[low, high]| high - low), 0.7) + 1.0;
    from_fn(|at| {
        let [low, high] = levels[at / RATE];
        let beside = 0.5 * (greys[at.saturating_sub(RATE)] + greys[(at + RATE).min(SAMPLES - 1)]);
        let grey = greys[at] + SHARPENING * (greys[at] - beside);
        (4.0 * (0.5 * (low + high) - grey) / greater(high - low, floor)).clamp(-1.0, 1.0)
    })
}

impl Profile {
    fn of(darkness: &[f32; SAMPLES]) -> Self {
        Self([1.0, -1.0].map(|sign: f32| {
            let mut sums = [0; SAMPLES + 1];
            for at in 0..SAMPLES {
                sums[at + 1] =
                    sums[at] + (greater(sign * darkness[at], 0.0) * PARTS / RATE as f32) as i16;
            }
            sums
        }))
    }
}

fn penalties(spread: f32) -> Penalties {
    [-spread, spread].map(|spread| {
        from_fn(|index| {
            from_fn(|offset| {
                let (stretch, width) = (MOST as f32 - offset as f32, (index + 1) as f32);
                let cost = STIFFNESS * ((stretch - spread) / RATE as f32).powi(2) / width.sqrt();
                if stretch.abs() > 2.0 + width { i16::MAX } else { (PARTS * cost) as i16 }
            })
        })
    })
}

/// Runs the dynamic programme along a profile. Returns the least costs up to each digit's borders
/// and to the end, and those through each glyph.
#[multiversion(targets("x86_64+avx2"))]
fn pass(profile: &Profile, spread: f32) -> ([Costs; 15], Vec<[Costs; SET_C]>) {
    let penalties = penalties(spread);
    let (mut borders, mut glyphs) = ([[i16::MAX; SHIFTS]; 15], vec![[[0; SHIFTS]; SET_C]; 12]);
    borders[0] = advance(profile, &penalties, [0; SHIFTS], 0, 0, &[QUIET, 1, 1, 1]);
    for (half, start) in [(0, QUIET + 3), (1, QUIET + 50)] {
        for digit in 0..6 {
            let border = 7 * half + digit;
            for (glyph, through) in glyphs[6 * half + digit].iter_mut().enumerate() {
                let mut widths = WIDTHS[glyph % 10];
                if glyph >= SET_B {
                    widths.reverse();
                }
                *through =
                    advance(profile, &penalties, borders[border], start + 7 * digit, half, &widths);
                borders[border + 1]
                    .iter_mut()
                    .zip(*through)
                    .for_each(|(best, cost)| *best = cost.min(*best));
            }
        }
        let guard: &[usize] = if half == 0 { &[1; 5] } else { &[1, 1, 1, QUIET] };
        borders[7 * half + 7] =
            advance(profile, &penalties, borders[7 * half + 6], start + 42, half, guard);
    }
    (borders, glyphs)
}

/// The costs after runs of these widths, from this module of the profile on. `first` is 1 if they
/// start with a bar.
#[inline(always)]
fn advance(
    profile: &Profile,
    penalties: &Penalties,
    mut costs: Costs,
    mut module: usize,
    first: usize,
    widths: &[usize],
) -> Costs {
    let mut starts = [i16::MAX; SHIFTS + 2 * MOST];
    for (index, &width) in widths.iter().enumerate() {
        let colour = (first + index) % 2;
        let sums = &profile.0[colour];
        let (from, to) =
            (&sums[module * RATE..][..SHIFTS], &sums[(module + width) * RATE..][..SHIFTS]);
        for at in 0..SHIFTS {
            starts[MOST + at] = costs[at].saturating_sub(from[at]);
        }
        costs = [i16::MAX; SHIFTS];
        for (offset, &penalty) in penalties[colour][width - 1]
            .iter()
            .enumerate()
            .filter(|(_, penalty)| **penalty < i16::MAX)
        {
            let starts = &starts[offset..][..SHIFTS];
            for at in 0..SHIFTS {
                costs[at] = costs[at].min(starts[at].saturating_add(penalty));
            }
        }
        for at in 0..SHIFTS {
            costs[at] = costs[at].saturating_add(to[at]);
        }
        module += width;
    }
    costs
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
