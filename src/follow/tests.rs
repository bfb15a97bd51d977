use super::*;
use crate::decode::symbology::Pattern;

const ISMN: &str = "9790260000438";
const ISBN: &str = "9780306406157";
const SIZE: [usize; 2] = [640, 240];

/// A symbol's digits, where it starts, and how far its right half lies lower.
type Label = (&'static str, usize, usize);

/// Plays frames of sharp symbols that move a little. Gives the reports and the last hint.
fn play(tracker: &mut Tracker, labels: &[Label], frames: usize) -> (Vec<Report>, Hint) {
    play_before(tracker, &[], labels, frames)
}

/// The same, with other symbols `standing` in the room.
fn play_before(
    tracker: &mut Tracker,
    standing: &[Label],
    labels: &[Label],
    frames: usize,
) -> (Vec<Report>, Hint) {
    let (mut reports, mut hint) = (Vec::new(), Hint::Invitation);
    for frame in 0..frames {
        let mut pixels = vec![220; SIZE[0] * SIZE[1]];
        let held = labels.iter().map(|&(digits, left, slip)| (digits, left + frame % 4, slip));
        for (digits, left, slip) in held.chain(standing.iter().copied()) {
            let pattern =
                Pattern::spell(std::array::from_fn(|at| usize::from(digits.as_bytes()[at] - b'0')));
            for [start, end] in pattern.bars() {
                let top = 70 + if start > 47 { slip } else { 0 };
                let rows = pixels.chunks_mut(SIZE[0]).skip(top).take(90);
                rows.for_each(|row| row[left..][2 * start..2 * end].fill(30));
            }
        }
        let image = Luma::new(&pixels, SIZE[0], SIZE[1]).unwrap();
        let view = tracker.update(
            tracker.last_frame + Duration::from_millis(66),
            image,
            &Chroma::default(),
        );
        reports.extend(view.reports);
        hint = view.hint;
    }
    (reports, hint)
}

#[test]
fn a_clean_score_is_counted_at_its_second_frame_and_only_then_is_that_said() {
    let mut tracker = Tracker::default();
    for expected in [(0, Hint::HoldStill), (1, Hint::Counted), (0, Hint::Counted)] {
        let (reports, hint) = play(&mut tracker, &[(ISMN, 100, 0)], 1);
        assert_eq!((reports.len(), hint), expected);
    }
    assert_eq!(play(&mut tracker, &[], 1).1, Hint::Invitation);
}

#[test]
fn a_pause_of_the_camera_ends_no_showing() {
    let mut tracker = Tracker::default();
    assert_eq!(play(&mut tracker, &[(ISMN, 100, 0)], 3).0.len(), 1);
    play(&mut tracker, &[], 1);
    tracker.last_frame = Duration::ZERO;
    let blank = vec![0; SIZE[0] * SIZE[1]];
    tracker.update(
        Duration::from_secs(60),
        Luma::new(&blank, SIZE[0], SIZE[1]).unwrap(),
        &Chroma::default(),
    );
    assert_eq!(play(&mut tracker, &[(ISMN, 100, 0)], 3).0.len(), 0);
}

#[test]
fn an_ismn_takes_the_place_of_the_isbn_beside_it() {
    let (mut tracker, both) = (Tracker::default(), [(ISBN, 60, 0), (ISMN, 380, 0)]);
    assert_eq!(play(&mut tracker, &both[..1], 3).1, Hint::Isbn);
    let (reports, _) = play(&mut tracker, &both, 3);
    let reported: Vec<_> = reports.iter().map(|one| (one.barcode.ean, one.instead_of)).collect();
    assert_eq!(reported, [(ISMN.parse().unwrap(), ISBN.parse().ok())]);
    assert_eq!(play(&mut Tracker::default(), &both, 3).0.len(), 1);
}

#[test]
fn a_seam_is_not_outvoted_by_frames_that_do_not_show_it() {
    let mut tracker = Tracker::default();
    play(&mut tracker, &[(ISMN, 100, 8)], 2);
    let (reports, hint) = play(&mut tracker, &[(ISMN, 100, 0)], 20);
    assert_eq!((reports.len(), hint), (0, Hint::Torn));
}

#[test]
fn a_misprint_is_called_one() {
    let (reports, hint) = play(&mut Tracker::default(), &[("9790260000431", 100, 0)], 4);
    assert_eq!((reports.len(), hint), (0, Hint::Misprinted));
}

#[test]
fn what_stands_behind_is_reported_once_however_often_it_is_uncovered() {
    let (mut tracker, shelf) = (Tracker::default(), [(ISBN, 60, 0)]);
    let mut reports = play_before(&mut tracker, &shelf, &[], 5).0;
    for _ in 0..3 {
        reports.extend(play(&mut tracker, &[(ISMN, 100, 0)], 20).0);
        let (more, hint) = play_before(&mut tracker, &shelf, &[], 20);
        assert_eq!((more.len(), hint), (0, Hint::Invitation));
    }
    let reported: Vec<_> = reports.iter().map(|one| one.barcode.ean.as_str()).collect();
    assert_eq!(reported, [ISBN, ISMN, ISMN, ISMN]);
}

#[test]
fn what_stands_beside_has_no_say_in_what_is_held() {
    let (mut tracker, shelf) = (Tracker::default(), [(ISMN, 60, 0)]);
    assert_eq!(play_before(&mut tracker, &shelf, &[], 50).0.len(), 1);
    let (reports, hint) = play_before(&mut tracker, &shelf, &[(ISBN, 380, 0)], 4);
    assert_eq!((reports.len(), hint), (1, Hint::Isbn));
    play_before(&mut tracker, &shelf, &[], 15);
    assert_eq!(play_before(&mut tracker, &shelf, &[(ISMN, 380, 0)], 4).0.len(), 1);

    let (mut tracker, shelf) = (Tracker::default(), [(ISBN, 60, 0)]);
    play_before(&mut tracker, &shelf, &[], 50);
    assert_eq!(play_before(&mut tracker, &shelf, &[(ISMN, 380, 0)], 4).0[0].instead_of, None);
}

#[test]
fn copies_that_are_laid_in_the_very_same_place_each_count() {
    let mut tracker = Tracker::default();
    for _ in 0..3 {
        assert_eq!(play_before(&mut tracker, &[(ISMN, 100, 0)], &[], 8).0.len(), 1);
        play(&mut tracker, &[], 15);
    }
}
