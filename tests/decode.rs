//! Pixels to barcodes, on simulated photos.

#[path = "../benches/support/mod.rs"]
mod support;

use fastrand::Rng;
use ismn::{Findings, Luma, Status};
use support::lens::{Picture, Shot};
use support::wear::Wear;
use support::{Fault, Subject, print};

const SCORE: &str = "9790260000438";

fn take(shot: &Shot, stripes: &print::Stripes) -> Picture {
    shot.take(stripes, &mut Rng::with_seed(1))
}

fn numbers(findings: &Findings) -> Vec<String> {
    findings.barcodes.iter().map(|barcode| barcode.ean.to_string()).collect()
}

fn beside(left: print::Stripes, gap: f32, right: &print::Stripes) -> print::Stripes {
    let start = left.last().unwrap()[1] + gap;
    left.into_iter().chain(right.iter().map(|bar| bar.map(|edge| edge + start))).collect()
}

#[test]
fn a_seeded_run_reads_most_and_none_wrongly() {
    let (mut whole, mut read) = (0, 0);
    for number in 0..720 {
        let trial = support::trial(number);
        let found = numbers(&trial.picture.scan());
        assert!(
            found.iter().all(|ean| Some(ean) == trial.truth.as_ref()),
            "trial {number} read {found:?}"
        );
        if trial.subject == Subject::Whole
            && !matches!(trial.fault, Fault::Blur(5..) | Fault::Wear(Wear::Streak | Wear::Ragged))
        {
            (whole, read) = (whole + 1, read + usize::from(!found.is_empty()));
        }
    }
    assert!(read * 100 >= whole * 95, "read {read} of {whole}");
}

#[test]
fn every_clean_symbol_reads_at_any_size_and_angle() {
    let mut rng = Rng::with_seed(2);
    for index in 0..300 {
        let (digits, angle) =
            (print::random_number(&mut rng), if index % 3 == 0 { 0.0 } else { 6.3 * rng.f32() });
        let shot = Shot {
            angle,
            pixels_a_module: 1.2 + 5.0 * rng.f32().powi(2),
            blur: 0.1,
            ..Shot::clean()
        };
        assert_eq!(numbers(&take(&shot, &print::ean13(&digits)).scan()), [digits], "{shot:?}");
    }
}

#[test]
fn reads_through_each_fault() {
    let blurred = Shot { blur: 0.75, ..Shot::clean() };
    for shot in [
        Shot { blur: 1.0, ..Shot::clean() },
        Shot { kernel: 1, ..blurred },
        Shot { kernel: 2, ..blurred },
        Shot { perspective: 0.12, ..blurred },
        Shot { curve: 0.12, ..blurred },
        Shot { ink_spread: 0.25, ..blurred },
        Shot { ink_spread: -0.2, ..blurred },
        Shot { ink: 0.85, paper: 0.08, ..blurred },
        Shot { mirrored: true, ..blurred },
        Shot { bar_height: 12.0, angle: 0.5, ..blurred },
        Shot { ink: 0.5, paper: 0.62, ..blurred },
        Shot { pixels_a_module: 1.3, blur: 0.4, ..blurred },
    ] {
        assert_eq!(numbers(&take(&shot, &print::ean13(SCORE)).scan()), [SCORE], "{shot:?}");
    }
}

#[test]
fn reads_through_each_kind_of_wear_and_never_calls_it_nothing() {
    for wear in Wear::ALL {
        let (mut rng, mut read, mut silent) = (Rng::with_seed(6), 0, 0);
        for _ in 0..40 {
            let digits = print::random_number(&mut rng);
            let findings = wear.take(&print::ean13(&digits), None, &mut rng).scan();
            match findings.status() {
                Status::Unreadable => assert_eq!(findings.barcodes, [], "{wear:?}"),
                Status::None => silent += 1,
                _ => assert_eq!(numbers(&findings), [digits], "{wear:?}"),
            }
            read += findings.barcodes.len();
        }
        // The lowest bars are under two cells of the first stage high, and can slip between them.
        assert!(silent <= if wear == Wear::Short { 2 } else { 0 }, "{wear:?}: {silent} silent");
        // A streak can take a bar away, and ragged edges can leave a digit in true doubt.
        let least = if matches!(wear, Wear::Streak | Wear::Ragged) { 22 } else { 33 };
        assert!(read >= least, "{wear:?}: {read} of 40");
    }
}

#[test]
fn a_stretched_symbol_is_read_once() {
    let shot = Shot { bar_height: 600.0, pixels_a_module: 2.0, ..Shot::clean() };
    assert_eq!(numbers(&take(&shot, &print::ean13(SCORE)).scan()), [SCORE]);
}

#[test]
fn a_sharp_symbol_that_has_lost_a_bar_is_unreadable() {
    for lost in [3, 10, 18, 26] {
        let mut stripes = print::ean13(SCORE);
        stripes.remove(lost);
        let shot = Shot { perspective: 0.2, ..Shot::clean() };
        assert_eq!(take(&shot, &stripes).scan().status(), Status::Unreadable, "bar {lost}");
    }
}

#[test]
fn reads_round_a_sticker_over_part_of_the_height() {
    let mut picture =
        take(&Shot { blur: 0.7, bar_height: 60.0, ..Shot::clean() }, &print::ean13(SCORE));
    for row in picture.pixels.chunks_mut(picture.width).take(picture.height * 2 / 3) {
        row[120..220].fill(240);
    }
    let findings = picture.scan();
    assert_eq!((numbers(&findings), findings.unreadable.len()), (vec![SCORE.into()], 0));
}

#[test]
fn reads_inside_a_tight_frame() {
    for blur in [0.2, 0.6] {
        let framed =
            beside(beside(vec![[0.0, 1.5]], 4.0, &print::ean13(SCORE)), 3.0, &vec![[0.0, 1.5]]);
        assert_eq!(
            numbers(&take(&Shot { blur, ..Shot::clean() }, &framed).scan()),
            [SCORE],
            "{blur}"
        );
    }
}

#[test]
fn reads_neighbours_from_left_to_right() {
    let all = ["9780306406157", SCORE, "9790345246805"];
    for blur in [0.2, 0.7] {
        let row = beside(
            beside(print::ean13(all[0]), 14.0, &print::ean13(all[1])),
            14.0,
            &print::ean13(all[2]),
        );
        assert_eq!(numbers(&take(&Shot { blur, ..Shot::clean() }, &row).scan()), all, "{blur}");
    }
}

#[test]
fn reads_add_ons_either_way_up() {
    for (digits, sets, expected) in
        [("12", "AA", Some("12")), ("51299", "ABAAB", Some("51299")), ("12", "AB", None)]
    {
        for angle in [0.0, 3.0] {
            let findings =
                take(&Shot { angle, ..Shot::clean() }, &print::with_addon(SCORE, digits, sets))
                    .scan();
            assert_eq!(
                (numbers(&findings), findings.barcodes[0].addon.as_deref()),
                (vec![SCORE.into()], expected)
            );
        }
    }
}

#[test]
fn corners_start_at_the_symbols_own_top_left() {
    for (angle, expected) in [
        (0.0, [[48, 12], [333, 12], [333, 132], [48, 132]]),
        (std::f32::consts::PI, [[333, 132], [48, 132], [48, 12], [333, 12]]),
    ] {
        let corners =
            take(&Shot { angle, ..Shot::clean() }, &print::ean13(SCORE)).scan().barcodes[0].corners;
        assert!(
            corners
                .as_flattened()
                .iter()
                .zip(expected.as_flattened())
                .all(|(a, b)| a.abs_diff(*b) <= 5),
            "{corners:?}"
        );
    }
}

#[test]
fn damaged_symbols_are_unreadable_and_other_stripes_are_nothing() {
    let status = |shot: Shot, stripes: &print::Stripes| take(&shot, stripes).scan().status();
    assert_eq!(status(Shot::clean(), &print::ean13("9790260000431")), Status::Unreadable);
    for darkness in [0.0, 1.0] {
        let shot = Shot { cover: Some(([55.0, 70.0], darkness)), ..Shot::clean() };
        assert_eq!(status(shot, &print::ean13(SCORE)), Status::Unreadable);
    }
    let mut rng = Rng::with_seed(3);
    for _ in 0..20 {
        assert_eq!(status(Shot::clean(), &print::other_symbology(&mut rng)), Status::None);
        assert_eq!(status(Shot::clean(), &print::staves(&mut rng)), Status::None);
    }
}

#[test]
fn images_of_any_shape_are_safe() {
    let mut rng = Rng::with_seed(4);
    for width in [0, 1, 2, 9, 17, 49, 161, 700] {
        for height in [0, 1, 2, 9, 17, 161] {
            let stripes: Vec<u8> = (0..width).map(|_| rng.u8(..)).collect();
            let pixels = stripes.repeat(height);
            for image in [Luma::new(&pixels, width, height), Luma::new(&pixels, height, width)] {
                assert_eq!(ismn::scan_image(image.unwrap()).barcodes, []);
            }
        }
    }
    assert!(Luma::new(&[0; 5], 2, 2).is_none());
}

#[test]
fn the_pattern_of_a_dither_does_not_mend_a_misprint() {
    let trial = support::trial(4_226_186);
    assert_eq!((trial.subject, trial.fault), (Subject::BadCheckDigit, Fault::Wear(Wear::Dithered)));
    assert_eq!(trial.picture.scan().status(), Status::Unreadable);
}

#[test]
fn a_streak_that_splits_a_bar_does_not_shift_the_guard() {
    for number in [5_108_737, 10_042_357, 10_705_655, 11_078_437, 11_376_156] {
        let trial = support::trial(number);
        assert_eq!(trial.fault, Fault::Wear(Wear::Streak));
        let (findings, truth) = (trial.picture.scan(), trial.truth.unwrap());
        assert!(numbers(&findings).iter().all(|ean| *ean == truth), "trial {number}");
        assert_ne!(findings.status(), Status::None, "trial {number}");
    }
}

/// The check digit would hide these misreads, so the evidence itself is looked at.
#[cfg(feature = "internals")]
#[test]
fn shadows_dither_and_grain_give_no_sure_wrong_digit() {
    let rims = [20_002_954, 20_032_833, 20_103_936, 30_175_839];
    let dither = [5_105_849, 20_101_100];
    let grain_in_a_blot = [6_032_285, 6_040_755, 40_025_705, 50_072_945, 50_159_525];
    for number in [&rims[..], &dither, &grain_in_a_blot].concat() {
        let trial = support::trial(number);
        assert!(
            trial.subject == Subject::HiddenDigits
                || matches!(trial.fault, Fault::Wear(Wear::Shadow | Wear::Dithered))
        );
        assert_ne!(trial.picture.scan().status(), Status::None, "trial {number}");
        let printed = trial.printed.unwrap();
        for measure in ismn::internals::take_measures() {
            assert!(
                measure.spare_margin <= 0.0 || measure.digits == printed[1..],
                "{number}: {measure:?}"
            );
        }
    }
}
