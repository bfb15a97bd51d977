//! Stage 1, locate: an image in, the regions where a symbol may lie out.

mod flood;
#[cfg_attr(all(target_arch = "wasm32", target_feature = "simd128"), path = "gradients_wasm.rs")]
mod gradients;
mod patches;
pub(super) mod scanlines;
mod tensor;

#[cfg(feature = "files")]
pub(super) use patches::clear_and_faint;
pub(super) use patches::{Region, regions};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::pixels::Pyramid;
    use crate::decode::symbology::Pattern;
    use crate::decode::testing::{DIGITS, HEIGHT, profile, with_image};

    #[test]
    fn the_best_region_lies_on_the_bars_and_shows_their_edges() {
        with_image(&profile(Pattern::spell(DIGITS), 3.0), |image| {
            let pyramid = Pyramid::new(image);
            let best = regions(&pyramid)[0];
            // The bars run from 60 to 345. A wide one near an end may cost a region a few cells.
            let [left, right] =
                [-0.5, 0.5].map(|way| best.band.point(way * best.band.width, 0.0).x);
            assert!((52.0..92.0).contains(&left) && (313.0..353.0).contains(&right));
            assert!((best.band.centre.y - 0.5 * HEIGHT as f32).abs() < 12.0);
            assert!(best.band.across.x.abs() > 0.99 && best.score > 0.5);
            assert!(scanlines::count_edges(&pyramid, &best) > 50);
        });
    }

    #[test]
    fn blank_paper_has_no_region() {
        assert!(with_image(&[230.0; 400], |image| regions(&Pyramid::new(image))).is_empty());
    }
}
