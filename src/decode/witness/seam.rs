//! A half-peeled sticker splices two symbols, digits and all. Only the seam tells: a step in the
//! paper's hue, or in the bars' ends. A shadow moves no end, and only cools the hue a little.

use super::axes::Axes;
use super::step::Step;
use crate::decode::flaw::Flaw;
use crate::decode::math::{dot, quantile};
use crate::decode::pixels::{Chroma, Pyramid};
use crate::decode::symbology::digit_start;
use std::array::from_fn;
use std::ops::Range;

/// In modules: how far from the line of their ends a sticker's bars may end.
const REACH: usize = 9;

/// A step is plain if it is this many times the scatter around it. Beside another sign, half as
/// much will do.
const PLAIN: f32 = 6.0;
/// Steps in the paper's tone, as shares of its grey. A larger one in the tone alone is a shadow's.
const TONE: Range<f32> = 0.03..0.3;
/// A step in the hue, as a share of the same grey. Three times as much needs no other sign.
const MIN_HUE: f32 = 0.04;
/// Shade is lit by the sky, and so is bluer than direct light: by up to this share of the step in
/// the tone, and never by more than `MAX_SHADE_HUE`.
const SHADE_HUE: f32 = 0.35;
const MAX_SHADE_HUE: f32 = 0.06;
/// In modules: ends that scatter more have been scribbled on.
const EVEN_ENDS: f32 = 0.45;
/// Apart from a step, the paper's tone must stay within this share. Uneven light fakes steps.
const EVEN_TONE: f32 = 0.004;

/// Returns the signs that the symbol lies on two pieces of paper.
pub(in crate::decode) fn seam(pyramid: &Pyramid<'_>, chroma: &Chroma, axes: &Axes) -> Vec<Flaw> {
    let [upper, lower] = [0, 1].map(|side| end_step(bar_ends(pyramid, axes, side)));
    let tones = tones(pyramid, axes);
    let tone = tone_step(tones.map(f32::ln));
    // Each digit has its own share of ink, so its hue follows its brightness.
    let [light, blue, red] = colours(chroma, axes).map(|all| from_fn(|at| all[at] / tones[at]));
    let hues = [(blue, -1.0), (red, 1.0)].map(|(hue, warmth): ([f32; 12], f32)| {
        beyond_shade(Step::beside(hue, light), warmth * tone.size)
    });
    let pixel = 1.0 / (axes.point(0.0, 1.0) - axes.point(0.0, 0.0)).length();

    let is_shifted =
        |end: &Step, least: f32, times: f32| end.scatter < EVEN_ENDS && end.exceeds(least, times);
    let both_ends_step = |least: f32, unlike: f32| {
        [upper, lower].iter().all(|end| is_shifted(end, least * pixel.max(0.7), PLAIN))
            && upper.is_near(&lower)
            && (unlike.recip()..unlike).contains(&(upper.size / lower.size))
    };
    let is_tone_at_ends = tone.is_near(&upper) && tone.exceeds(TONE.start, PLAIN);
    let tone_steps = |least: f32| tone.scatter < EVEN_TONE && tone.exceeds(least, PLAIN);
    // Papers of different colours may be nearly equal in tone.
    let hue_steps = hues.iter().any(|hue| {
        hue.exceeds(3.0 * MIN_HUE, PLAIN) && tone.scatter < EVEN_TONE
            || hue.exceeds(MIN_HUE, 0.5 * PLAIN)
                && hue.is_near(&tone)
                && tone_steps(0.5 * TONE.start)
    });
    // A coloured ink can cancel its paper's hue among the bars, but not above and below them.
    // Pictures and reflections change the hue there too, but leave the tone uneven.
    let [above, below] = [0, 1].map(|side| paper_hues(chroma, axes, side, tone.size));
    let paper_steps = above.iter().zip(&below).any(|(above, below)| {
        [above, below].iter().all(|hue| hue.exceeds(3.0 * MIN_HUE, 0.5 * PLAIN))
            && [above, below].iter().all(|hue| hue.is_near(&tone))
            && tone_steps(0.5 * TONE.start)
            && (0.5..2.0).contains(&(above.size / below.size))
    });
    let has_two_tones = tone_steps(TONE.start);
    // Lenses and creases shift the ends by a pixel too, so beside that the tone must be very plain.
    let end_steps_too = tone.exceeds(TONE.start, 4.0 * PLAIN)
        && [upper, lower]
            .iter()
            .any(|end| end.is_near(&tone) && is_shifted(end, pixel, 0.5 * PLAIN));
    let has_close_tones = has_two_tones && tone.size.abs() < TONE.end;
    let tests = [
        (Flaw::UnevenPaper, has_two_tones || hues.iter().any(|hue| hue.exceeds(MIN_HUE, PLAIN))),
        (Flaw::TwoHues, hue_steps || paper_steps),
        (Flaw::TwoTones, has_close_tones && tone.exceeds(TONE.start, 2.0 * PLAIN)),
        (Flaw::SteppedEnds, both_ends_step(1.5, 1.67)),
        // A sticker's bars need not be as high as those under it.
        (Flaw::ShiftedEndsAtTone, is_tone_at_ends && both_ends_step(0.75, 2.5)),
        (Flaw::SteppedEndAtTone, has_close_tones && end_steps_too),
    ];
    tests.into_iter().filter_map(|(flaw, is_seen)| is_seen.then_some(flaw)).collect()
}

/// Returns the part of a step in hue that a shadow cannot explain, given the change in `warmth`.
fn beyond_shade(hue: Step, warmth: f32) -> Step {
    let most = (SHADE_HUE * warmth).clamp(-MAX_SHADE_HUE, MAX_SHADE_HUE);
    Step { size: hue.size - hue.size.clamp(most.min(0.0), most.max(0.0)), ..hue }
}

/// Finds the step in the bars' ends, leaving out the outermost digits. A UPC-A has longer bars
/// there, and the check digit catches a splice of only one digit.
fn end_step(ends: [f32; 12]) -> Step {
    let step = Step::in_curve::<10>(from_fn(|at| ends[at + 1]));
    Step { at: step.at + 1, scatter: step.scatter.max(Step::in_curve(ends).scatter), ..step }
}

/// The median of three keeps a step, and drops a value that a stroke has spoilt.
fn tone_step(values: [f32; 12]) -> Step {
    let median = |at: usize| [at.saturating_sub(1), at, (at + 1).min(11)].map(|at| values[at]);
    let smooth: [f32; 12] = from_fn(|at| quantile(median(at), 0.5));
    let step = Step::beside(smooth, [0.0; 12]);
    // The outermost values have no median, so the step must show without them too. A splice of only
    // one digit does no harm, since the check digit catches it.
    let inner = (smooth[10] - smooth[1]).abs();
    let is_outermost = [1, 10].contains(&step.at) && inner < 0.25 * step.size.abs();
    if is_outermost { Step { size: 0.0, ..step } } else { step }
}

/// The samples of a row over the whole symbol that lie on one digit's bars.
fn of_digit(row: &[f32], place: usize) -> &[f32] {
    &row[2 * digit_start(place)..][..14]
}

/// A row so many modules below the line of the bars' upper (0) or lower (1) ends.
fn row(pyramid: &Pyramid<'_>, axes: &Axes, side: usize, down: f32) -> Vec<f32> {
    axes.row(pyramid, &(0.0..95.0), [0.0, 95.0].map(|x| axes.end_at(side, x) + down))
}

/// The mean colour of each digit's bars and spaces, channel by channel.
fn colours(chroma: &Chroma, axes: &Axes) -> [[f32; 12]; 3] {
    let mut means = [[0.0; 12]; 3];
    for (place, spot) in (0..12).flat_map(|place| (0..6).map(move |spot| (place, spot))) {
        let x = (digit_start(place) + 1 + spot) as f32;
        let [top, bottom] = [0, 1].map(|side| axes.end_at(side, x));
        let share = [0.3, 0.5, 0.7][spot % 3];
        let colour = chroma.at(axes.point(x, top + (bottom - top) * share)).unwrap_or_default();
        means.iter_mut().zip(colour).for_each(|(means, value)| means[place] += value / 6.0);
    }
    means
}

/// The steps in blue and in red, above (0) or below (1) the bars.
fn paper_hues(chroma: &Chroma, axes: &Axes, side: usize, tone: f32) -> [Step; 2] {
    let colours: [[f32; 3]; 12] = from_fn(|place| {
        let x = digit_start(place) as f32 + 3.5;
        let rows = [[-3.0, -8.0, -13.0], [5.0, 9.0, 13.0]][side];
        let spots = rows.map(|down| chroma.at(axes.point(x, axes.end_at(side, x) + down)));
        // The brightest has the least print on it.
        spots.into_iter().flatten().max_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or_default()
    });
    [(1, -1.0), (2, 1.0)].map(|(hue, warmth)| {
        let shares = colours.map(|colour| colour[hue] / (colour[0] + 20.0));
        beyond_shade(Step::beside(shares, [0.0; 12]), warmth * tone)
    })
}

/// The paper's grey just above and below each digit's bars.
fn tones(pyramid: &Pyramid<'_>, axes: &Axes) -> [f32; 12] {
    // Beyond the picture's edge there is no paper to compare.
    let is_shown = |&(side, down): &(usize, f32)| {
        [0.0, 95.0].iter().all(|&x| pyramid.contains(axes.point(x, axes.end_at(side, x) + down)))
    };
    let places = [(0, -1.5), (0, -4.0), (0, -7.0), (1, 4.0), (1, 8.0), (1, 11.0)];
    let rows: Vec<_> = places
        .into_iter()
        .filter(is_shown)
        .map(|(side, down)| row(pyramid, axes, side, down))
        .collect();
    from_fn(|place| {
        let greys = rows.iter().flat_map(|row| of_digit(row, place)).copied();
        quantile(greys, if axes.is_light { 0.3 } else { 0.7 }) + 1.0
    })
}

/// How far below the line of their upper or lower ends each digit's bars end, in modules.
fn bar_ends(pyramid: &Pyramid<'_>, axes: &Axes, side: usize) -> [f32; 12] {
    let way = if side == 0 { -1.0 } else { 1.0 };
    let inset = (REACH as f32).min(0.5 * (axes.ends[0][1] - axes.ends[0][0]));
    let slopes = |index: usize| {
        let mut greys = row(pyramid, axes, side, way * (index as f32 - inset));
        // As ratios, the changes are the same in a shadow.
        (0..greys.len() - 2).for_each(|at| {
            greys[at] = (greys[at] - greys[at + 2]) / (greys[at] + greys[at + 2] + 20.0)
        });
        greys
    };
    let (first, mut ends, mut last) = (slopes(0), [0.0; 12], [1.0; 12]);
    for index in 1..=2 * REACH {
        let next = slopes(index);
        for place in (0..12).filter(|&place| last[place] > 0.5).collect::<Vec<_>>() {
            let own = of_digit(&first, place);
            let share = dot(of_digit(&next, place), own) / dot(own, own).max(1e-4);
            // The bars end where half of their pattern has gone.
            ends[place] +=
                if share > 0.5 { 1.0 } else { (last[place] - 0.5) / (last[place] - share) };
            last[place] = share;
        }
        if last.iter().all(|&share| share <= 0.5) {
            break;
        }
    }
    ends.map(|end| way * end)
}
