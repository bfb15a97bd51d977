//! Stage 2, sample: a region in, strips of aligned lines and the spans of their bars out.

pub(super) mod spans;
mod straighten;
mod strip;

pub(super) use spans::Span;
pub(super) use strip::{Strip, Texture};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::geometry::Quad;
    use crate::decode::pixels::Pyramid;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, profile, with_image};

    #[test]
    fn a_strip_s_best_span_runs_from_guard_to_guard() {
        let band = Quad::from([[50, 60], [350, 60], [350, 140], [50, 140]]).band();
        let strip = with_image(&profile(Pattern::spell(DIGITS), 3.0), |image| {
            Strip::cut(&Pyramid::new(image), band, 0.7, 12)
        });
        let span = spans::find(&strip.profile(), strip.core.clone(), strip.step)[0];
        let [start, end] = [span.start, span.end].map(|at| strip.point(at, 0.0).x);
        assert!((start - 60.0).abs() < 1.5 && (end - 345.0).abs() < 1.5, "{start} to {end}");
        assert_eq!((span.edges, span.inverted), (60, false));
    }
}
