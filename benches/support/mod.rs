//! A seeded simulator of printed symbols and cheap cameras, for benchmarks and tests.

// Each benchmark and test uses its own part of this.
#![allow(dead_code)]

pub mod film;
pub mod handling;
pub mod lens;
mod lettering;
pub mod print;
pub mod wear;

use fastrand::Rng;
use handling::Handling;
use lens::{Picture, Shot};
use wear::Wear;

/// The blurs that trials cycle through, as standard deviations in modules.
pub const BLURS: [f32; 7] = [0.2, 0.4, 0.55, 0.7, 0.85, 1.0, 1.25];

/// At most one in so many torn stickers may give a wrong number.
pub const TORN_FOR_EACH_WRONG: u32 = 400;

/// What a trial shows to the reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Whole,
    HiddenDigits,
    BadCheckDigit,
    OtherSymbology,
    Staves,
}

/// What makes it hard to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// An index into [`BLURS`].
    Blur(usize),
    Wear(Wear),
    Handling(Handling),
}

pub struct Trial {
    pub subject: Subject,
    pub fault: Fault,
    /// The only number that may be reported.
    pub truth: Option<String>,
    /// The digits that were drawn as an EAN-13, if any were.
    pub printed: Option<String>,
    pub picture: Picture,
}

impl Picture {
    /// As a PGM or a PPM file.
    pub fn file(&self) -> Vec<u8> {
        let kind = if self.colours.is_some() { "P6" } else { "P5" };
        let header = format!("{kind}\n{} {}\n255\n", self.width, self.height);
        [header.as_bytes(), self.colours.as_ref().unwrap_or(&self.pixels)].concat()
    }

    /// Colours reach the reader only through a file.
    pub fn scan(&self) -> ismn::Findings {
        #[cfg(feature = "files")]
        if self.colours.is_some() {
            return ismn::Document::from_bytes(self.file()).unwrap().scan(1).unwrap();
        }
        ismn::scan_image(ismn::Luma::new(&self.pixels, self.width, self.height).unwrap())
    }
}

/// What is wrong with the trial of this number.
pub fn fault(number: u64) -> Fault {
    let wear = Wear::ALL.map(Fault::Wear).into_iter().chain(Handling::ALL.map(Fault::Handling));
    let faults: Vec<Fault> = (0..BLURS.len()).map(Fault::Blur).chain(wear).collect();
    faults[number as usize / 10 % faults.len()]
}

/// The trial with this number, the same on every run.
pub fn trial(number: u64) -> Trial {
    let mut rng = Rng::with_seed(number.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let fault = fault(number);
    let (digits, mut cover) = (print::random_number(&mut rng), None);
    // A second fault that alters a digit can truly spell another number, which no reader could
    // know.
    let alters_bars = {
        use Handling::*;
        matches!(
            fault,
            Fault::Wear(Wear::Streak)
                | Fault::Handling(
                    Pen | DeadDots | TornSticker | TornFromColour | Fold | Pleat | Lines
                )
        )
    };
    let mut printed = Some(digits.clone());
    let (subject, stripes, truth) = match number % 10 {
        5 if !alters_bars && !matches!(fault, Fault::Handling(_)) => {
            let width = 2.0 + 16.0 * rng.f32();
            let start = 3.0 + (89.0 - width) * rng.f32();
            cover = Some(([start, start + width], [0.0, 0.5, 1.0][rng.usize(..3)]));
            (Subject::HiddenDigits, print::ean13(&digits), Some(digits))
        }
        6 | 7 if !alters_bars => {
            let wrong = (digits.as_bytes()[12] - b'0' + rng.u8(1..10)) % 10;
            let misprint = printed.insert(format!("{}{wrong}", &digits[..12]));
            (Subject::BadCheckDigit, print::ean13(misprint), None)
        }
        8 if rng.bool() => (Subject::OtherSymbology, print::other_symbology(&mut rng), None),
        8 => (Subject::Staves, print::staves(&mut rng), None),
        _ => (Subject::Whole, print::ean13(&digits), Some(digits)),
    };
    let printed = printed.filter(|_| subject <= Subject::BadCheckDigit);
    // A third of the symbols that are only blurred or worn have no digits, and half no caption.
    let has_digits = matches!(fault, Fault::Handling(_)) || rng.usize(..3) > 0;
    let digits = printed
        .as_ref()
        .and_then(|digits| digits.as_bytes().first_chunk().copied())
        .filter(|_| has_digits);
    let caption = digits.filter(|_| rng.bool());
    let label = Shot { cover, digits, caption, ..Shot::clean() };
    let picture = match fault {
        Fault::Blur(blur) => Shot { cover, digits, caption, ..Shot::random(&mut rng, BLURS[blur]) }
            .take(&stripes, &mut rng),
        Fault::Wear(wear) => wear.take(&stripes, &label, &mut rng),
        Fault::Handling(handling) => handling.take(&stripes, &label, &mut rng),
    };
    Trial { subject, fault, truth, printed, picture }
}

impl Trial {
    /// Whether the picture shows this number.
    pub fn shows(&self, ean: &str) -> bool {
        [&self.truth, &self.picture.under].iter().any(|number| number.as_deref() == Some(ean))
    }

    /// A splice can be a valid number in bars and digits alike, so those are counted apart.
    pub fn is_torn(&self) -> bool {
        matches!(self.fault, Fault::Handling(Handling::TornSticker | Handling::TornFromColour))
    }
}
