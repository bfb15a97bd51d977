//! Reads the witnesses of one symbol, as far as the rule needs them.

use super::axes::Axes;
use super::bars::Alignment;
use super::print::{LineReader, Odds, Print, VIEWS};
use super::rule::{self, Bars};
use crate::decode::pixels::Pyramid;
use crate::decode::symbology::Pattern;

/// Reads the print around doubtful bars. Gives it, and the pattern if that is then certain.
pub(in crate::decode) fn weigh(
    pyramid: &Pyramid<'_>,
    axes: &Axes,
    bars: &Bars,
    reader: LineReader,
) -> (Print, Option<Pattern>) {
    let mut print = Print::default();
    print.read_digits(pyramid, axes, reader, &bars.with(&Odds::default()), &VIEWS);
    print.read_caption(pyramid, axes, reader, &bars.with(&print.digits), &VIEWS);
    let pattern = rule::decide(bars, &print).map(Pattern::spell);
    (print, pattern)
}

/// Whether the print vetoes a pattern that the bars alone would pass. Across a seam only the
/// caption can, since the digits under the bars are spliced with them.
pub(in crate::decode) fn contradicts(
    pyramid: &Pyramid<'_>,
    axes: &Axes,
    pattern: Pattern,
    by_digits: bool,
    reader: LineReader,
) -> bool {
    let (digits, mut print) = (pattern.digits(), Print::default());
    let known = rule::taken_as_read(&digits);
    for views in [&VIEWS[..1], &VIEWS[1..]] {
        match by_digits {
            true => print.read_digits(pyramid, axes, reader, &known, views),
            false => print.read_caption(pyramid, axes, reader, &known, views),
        }
        // As a rule the first view agrees, and the others are spared.
        if print.agrees_with(&digits) {
            return false;
        }
    }
    rule::is_vetoed(&digits, &Alignment::along(pyramid, axes), &print)
}
