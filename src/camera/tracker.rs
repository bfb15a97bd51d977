//! Turns the findings of many frames into one report for each showing. It does no I/O.

use crate::{Barcode, Ean13, Findings, Ismn, Kind, Status};
use std::time::Duration;

/// One frame is not believed.
const CONFIRMING_FRAMES: u32 = 2;
/// A showing has ended once frames have shown no sign of it for this long.
const ABSENCE: Duration = Duration::from_millis(800);
/// An unreadable symbol is taken for the last one, out of focus, for at most this long.
const LONGEST_BLUR: Duration = Duration::from_secs(20);

struct Showing {
    ean: Ean13,
    frames: u32,
    last_read: Duration,
    /// The first of the latest frames that had no sign of it.
    absent_since: Option<Duration>,
}

#[derive(Default)]
pub(crate) struct Tracker {
    showings: Vec<Showing>,
}

impl Tracker {
    /// Takes the next frame's findings, and gives the barcodes whose showing they confirm.
    pub fn update(&mut self, time: Duration, findings: &Findings) -> Vec<Barcode> {
        self.showings.retain_mut(|showing| {
            let is_read = findings.barcodes.iter().any(|barcode| barcode.ean == showing.ean);
            let may_be_blurred = !findings.unreadable.is_empty()
                && showing.frames >= CONFIRMING_FRAMES
                && time.saturating_sub(showing.last_read) < LONGEST_BLUR;
            if is_read || may_be_blurred {
                showing.absent_since = None;
                return true;
            }
            time.saturating_sub(*showing.absent_since.get_or_insert(time)) < ABSENCE
        });
        let mut confirmed = Vec::new();
        for (index, barcode) in findings.barcodes.iter().enumerate() {
            if findings.barcodes[..index].iter().any(|twin| twin.ean == barcode.ean) {
                continue;
            }
            match self.showings.iter_mut().find(|showing| showing.ean == barcode.ean) {
                Some(showing) => {
                    (showing.frames, showing.last_read) = (showing.frames.saturating_add(1), time);
                    confirmed
                        .extend((showing.frames == CONFIRMING_FRAMES).then(|| barcode.clone()));
                }
                None => self.showings.push(Showing {
                    ean: barcode.ean,
                    frames: 1,
                    last_read: time,
                    absent_since: None,
                }),
            }
        }
        confirmed
    }

    /// Whether the latest frame has an ISMN, and each of its ISMNs has been confirmed.
    pub fn has_confirmed(&self, findings: &Findings) -> bool {
        let is_confirmed = |ismn: &Ismn| {
            self.showings
                .iter()
                .any(|showing| showing.ean == ismn.ean() && showing.frames >= CONFIRMING_FRAMES)
        };
        findings.status() == Status::Ismn && findings.ismns().iter().all(is_confirmed)
    }

    /// What to tell the person who is aiming, once the frame has been taken in and what it
    /// confirmed has been saved.
    pub fn hint(&self, findings: &Findings) -> &'static str {
        match (findings.status(), findings.barcodes.first().map(|barcode| barcode.ean.kind())) {
            _ if self.has_confirmed(findings) => "got it: show the next one",
            (Status::Ismn, _) => "hold it still",
            (Status::Unreadable, _) => {
                "unreadable: move it back; if it is torn or covered, type the number"
            }
            (_, Some(Kind::Isbn)) => "that is an ISBN; look for a second barcode",
            (_, Some(Kind::Issn)) => "that is an ISSN; look for a second barcode",
            (_, Some(_)) => "that is a product code; look for a second barcode",
            (_, None) => "hold a barcode up to the camera",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays frames a tenth of a second apart: `A` and `B` are ISMNs, `2` is both, `=` is A twice,
    /// `?` is unreadable and `.` is empty. Gives what was reported.
    fn play(frames: &str) -> String {
        let eans: [Ean13; 2] = ["9790260000438".parse().unwrap(), "9790345246805".parse().unwrap()];
        let mut tracker = Tracker::default();
        let mut reported = String::new();
        for (index, frame) in frames.chars().enumerate() {
            let shown: &[usize] = match frame {
                'A' => &[0],
                'B' => &[1],
                '2' => &[0, 1],
                '=' => &[0, 0],
                _ => &[],
            };
            let barcode = |&i: &usize| Barcode {
                ean: eans[i],
                addon: None,
                evidence: crate::Evidence::Bars,
                corners: [[0; 2]; 4],
            };
            let unreadable = vec![[[0; 2]; 4]; usize::from(frame == '?')];
            let findings = Findings { barcodes: shown.iter().map(barcode).collect(), unreadable };
            let confirmed = tracker.update(Duration::from_millis(100 * index as u64), &findings);
            reported.extend(
                confirmed.iter().map(|barcode| if barcode.ean == eans[0] { 'A' } else { 'B' }),
            );
        }
        reported
    }

    #[test]
    fn the_hint_claims_a_number_only_once_it_is_confirmed() {
        let barcode = Barcode {
            ean: "9790260000438".parse().unwrap(),
            addon: None,
            evidence: crate::Evidence::Bars,
            corners: [[0; 2]; 4],
        };
        let (mut tracker, findings) =
            (Tracker::default(), Findings { barcodes: vec![barcode], unreadable: Vec::new() });
        for expected in ["hold it still", "got it: show the next one"] {
            tracker.update(Duration::ZERO, &findings);
            assert_eq!(tracker.hint(&findings), expected);
        }
    }

    #[test]
    fn one_frame_is_not_believed() {
        assert_eq!(play("..A..........A.."), "");
        assert_eq!(play("..=.."), "");
        assert_eq!(play("..A.A.."), "A");
    }

    #[test]
    fn a_long_showing_with_failed_frames_is_one_report() {
        assert_eq!(play(&"AAA.....AA?A".repeat(50)), "A");
        assert_eq!(play(&format!("AA{}AA", "?".repeat(50))), "A");
    }

    #[test]
    fn a_second_showing_is_a_second_report() {
        assert_eq!(play("AAA..........AAA"), "AA");
        assert_eq!(play("AAABBBBBBBBBBAAA"), "ABA");
    }

    #[test]
    fn two_in_view_are_both_reported() {
        assert_eq!(play("2222A22"), "AB");
    }
}
