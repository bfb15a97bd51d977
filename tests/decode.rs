//! Pixels to barcodes, on simulated photos.

#[path = "../benches/support/mod.rs"]
mod support;

use fastrand::Rng;
use ismn::{Findings, Luma, Status};
use support::handling::Handling;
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
    for number in 0..1110 {
        let trial = support::trial(number);
        let found = numbers(&trial.picture.scan());
        assert!(found.iter().all(|ean| trial.shows(ean)), "trial {number} read {found:?}");
        if trial.subject == Subject::Whole
            && !matches!(
                trial.fault,
                Fault::Blur(5..) | Fault::Handling(_) | Fault::Wear(Wear::Streak | Wear::Ragged)
            )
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
            let findings = wear.take(&print::ean13(&digits), &Shot::clean(), &mut rng).scan();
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

/// Only a build with the line reader has the second witness.
#[cfg(feature = "printed")]
#[test]
fn digits_second_bars_that_have_been_handled() {
    use Handling::*;
    let (mut rng, mut seconded) = (Rng::with_seed(21), 0);
    for (handling, least) in [
        (Pen, 12),
        (Marker, 16),
        (DeadDots, 16),
        (Jitter, 16),
        (Judder, 16),
        (Interlaced, 16),
        (TightBox, 16),
        (Copied, 14),
    ] {
        let mut read = 0;
        for _ in 0..20 {
            let number = print::random_number(&mut rng);
            let findings =
                handling.take(&print::ean13(&number), &labelled(&number), &mut rng).scan();
            assert!(numbers(&findings).iter().all(|ean| *ean == number), "{handling:?}");
            read += findings.barcodes.len();
            seconded += findings
                .barcodes
                .iter()
                .filter(|one| one.evidence == ismn::Evidence::BarsAndDigits)
                .count();
        }
        assert!(read >= least, "{handling:?}: {read} of 20");
    }
    assert!(seconded > 20);
}

fn labelled(number: &str) -> Shot {
    let digits = number.as_bytes().first_chunk().copied();
    Shot { digits, caption: digits, ..Shot::clean() }
}

#[cfg(all(feature = "printed", feature = "files"))]
#[test]
fn a_seeded_run_of_seams_and_folds_stays_within_its_limits() {
    use Handling::*;
    let mut rng = Rng::with_seed(24);
    let mut wrong = |handling: Handling, count: u32| {
        let is_wrong = |_: &u32| {
            let number = print::with_check_digit(&format!("9790{:08}", rng.u32(..100_000_000)));
            let picture = handling.take(&print::ean13(&number), &labelled(&number), &mut rng);
            let is_shown = |ean: &String| *ean == number || picture.under.as_ref() == Some(ean);
            !numbers(&picture.scan()).iter().all(is_shown)
        };
        (0..count).filter(is_wrong).count()
    };
    let half = support::TORN_FOR_EACH_WRONG / 2;
    let spliced = wrong(TornSticker, half) + wrong(TornFromColour, half);
    assert!(spliced <= 1, "{spliced} wrong numbers");
    assert_eq!([wrong(Fold, 150), wrong(Pleat, 150)], [0, 0]);
}

#[test]
fn clean_bars_stand_against_other_digits() {
    let findings = take(&labelled("9790345246805"), &print::ean13(SCORE)).scan();
    assert_eq!(
        (numbers(&findings), findings.barcodes[0].evidence.as_str()),
        (vec![SCORE.into()], "bars")
    );
}

#[test]
fn digits_without_their_bars_are_no_barcode() {
    let shot = Shot { cover: Some(([20.0, 95.0], 0.0)), ..labelled(SCORE) };
    assert_eq!(take(&shot, &print::ean13(SCORE)).scan().barcodes, []);
}

#[test]
fn a_symbol_that_plainly_shows_is_never_nothing() {
    let mut rng = Rng::with_seed(22);
    for handling in [
        Handling::CutOff,
        Handling::PriceLabel,
        Handling::Scuffed,
        Handling::Ghosted,
        Handling::Marker,
        Handling::Judder,
    ] {
        let mut is_silent = |_: &u32| {
            let number = print::random_number(&mut rng);
            handling.take(&print::ean13(&number), &labelled(&number), &mut rng).scan().status()
                == Status::None
        };
        let silent = (0..20).filter(&mut is_silent).count();
        assert!(silent <= 1, "{handling:?}: {silent} of 20");
    }
}

#[test]
fn a_sticker_that_nearly_touches_the_old_symbol_is_read_too() {
    for blur in [0.2, 0.55] {
        let part = |number: &str, bar_height: f32| {
            take(&Shot { bar_height, blur, ..Shot::clean() }, &print::ean13(number))
        };
        let (old, new) = (part("9790345246805", 35.0), part(SCORE, 18.0));
        let pixels =
            [&old.pixels[..old.pixels.len() - 10 * old.width], &new.pixels[11 * old.width..]]
                .concat();
        let both = Picture { height: pixels.len() / old.width, pixels, ..old };
        assert_eq!(numbers(&both.scan()), ["9790345246805", SCORE], "{blur}");
    }
}

#[test]
fn a_half_covered_add_on_is_not_read_as_two_digits() {
    // The first two of these five pass for an add-on of their own.
    let shot = Shot { cover: Some(([124.2, 160.0], 0.15)), ..Shot::clean() };
    let findings = take(&shot, &print::with_addon(SCORE, "53995", "ABAAB")).scan();
    assert_eq!((numbers(&findings), &findings.barcodes[0].addon), (vec![SCORE.into()], &None));
}

#[test]
fn symbols_of_little_more_than_a_pixel_a_module_are_read() {
    let mut rng = Rng::with_seed(23);
    for _ in 0..40 {
        let (number, pixels_a_module) = (print::random_number(&mut rng), 1.1 + 0.1 * rng.f32());
        let shot = Shot { pixels_a_module, blur: 0.1, ..Shot::clean() };
        let picture = shot.take_sized(&print::ean13(&number), 400 + rng.usize(..9), 300, &mut rng);
        assert_eq!(numbers(&picture.scan()), [number], "{pixels_a_module}");
    }
}

#[test]
fn the_left_half_of_a_symbol_is_not_taken_for_a_upc_e() {
    let mut rng = Rng::with_seed(34);
    for _ in 0..30 {
        let number = print::with_check_digit(&format!("9790{:08}", rng.u32(..100_000_000)));
        let half = Shot { cover: Some(([51.0, 96.0], 0.0)), ..labelled(&number) };
        assert_eq!(
            take(&half, &print::ean13(&number)).scan().status(),
            Status::Unreadable,
            "{number}"
        );
    }
}

#[test]
fn an_unreadable_symbol_s_corners_start_at_its_top_left_too() {
    for mirrored in [false, true] {
        let covered = Shot { cover: Some(([58.0, 74.0], 0.5)), mirrored, ..Shot::clean() };
        let [left, right, ..] = take(&covered, &print::ean13(SCORE)).scan().unreadable[0];
        assert_eq!(right[0] < left[0], mirrored);
    }
}

/// Without its print, since that would make up for much of what the bars lack.
#[test]
fn most_photocopies_are_read_from_their_bars_alone() {
    let mut rng = Rng::with_seed(14);
    let is_read = |_: &u32| {
        let number = print::random_number(&mut rng);
        let copy = Handling::Copied.take(&print::ean13(&number), &Shot::clean(), &mut rng);
        numbers(&copy.scan()) == [number]
    };
    let read = (0..100).filter(is_read).count();
    assert!(read >= 68, "{read} of 100");
}

/// The step in the tone is as large as a shadow's, and the shift alone too slight to count.
#[cfg(feature = "printed")]
#[test]
fn damaged_bars_that_shift_where_the_paper_changes_are_unreadable() {
    let shot = Shot { cover: Some(([52.0, 56.0], 0.5)), pixels_a_module: 4.0, ..labelled(SCORE) };
    let whole = take(&shot, &print::ean13(SCORE));
    let (width, tear) = (whole.width, whole.width / 2 + 26);
    let with_shift = |rows: usize| {
        let pixel = |at: usize| match at % width < tear {
            true => (0.65 * f32::from(whole.pixels[at])) as u8,
            false => whole.pixels[at.saturating_sub(rows * width)],
        };
        Picture { pixels: (0..whole.pixels.len()).map(pixel).collect(), ..whole.clone() }
    };
    assert_eq!(numbers(&with_shift(0).scan()), [SCORE]);
    assert_eq!(with_shift(4).scan().status(), Status::Unreadable);
}
