//! What nokhwa needs on Windows and macOS, apart from the calls so that it is tested everywhere.

use crate::camera::error::CameraError;
use crate::camera::mode::{Encoding, Mode};

/// nokhwa keeps only an error's text. Windows translates that, so its code is what counts.
pub(super) fn classify(text: String) -> CameraError {
    let small = text.to_lowercase();
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| small.contains(phrase));
    match () {
        () if says(&["0x80070005"]) => CameraError::Permission,
        () if says(&["0xc00d3704", "0xc00d3ea3", "0x80070020", "already in use"]) => {
            CameraError::Busy
        }
        () if says(&["0xc00d3ea2", "0x8007048f"]) => CameraError::Unplugged,
        () if says(&["0xc00dabe0", "no device"]) => CameraError::NoCamera,
        () if says(&["0xc00d36b4", "fulfill", "unsupported", "fourcharcode"]) => {
            CameraError::Format
        }
        () => CameraError::Other(text),
    }
}

/// The modes to try on Windows besides those listed. The list leaves out rates such as 29.97, but
/// asking for a rate of 0 matches any.
#[cfg(any(windows, test))]
pub(super) fn unlisted(listed: &[Mode]) -> Vec<Mode> {
    let sizes = [(1280, 720), (1280, 960), (1920, 1080), (640, 480)];
    let mut modes = Vec::new();
    for (width, height) in sizes {
        for encoding in [Encoding::Yuyv, Encoding::Nv12, Encoding::Mjpeg] {
            let mode = Mode { width, height, encoding, rate: (0, 1) };
            if !listed.iter().any(|known| Mode { rate: mode.rate, ..*known } == mode) {
                modes.push(mode);
            }
        }
    }
    modes
}

/// The modes that macOS can be asked for, of those listed in the camera's own order. nokhwa sets
/// the last format of a size, takes only a highest rate, and aborts the process if that rate is
/// another format's. It then asks for buffers in that format, whatever was requested, and only
/// those that it calls YUYV are sure to come so.
#[cfg(any(target_os = "macos", test))]
pub(super) fn safe_on_macos(listed: &[Mode]) -> Vec<Mode> {
    let mut modes: Vec<Mode> = Vec::new();
    for mode in listed.iter().rev() {
        if !modes.iter().any(|kept| (kept.width, kept.height) == (mode.width, mode.height)) {
            modes.push(*mode);
        }
    }
    modes.retain(|mode| mode.encoding == Encoding::Yuyv);
    modes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode(width: u32, encoding: Encoding, rate: u32) -> Mode {
        Mode { width, height: width * 9 / 16, encoding, rate: (rate, 1) }
    }

    #[test]
    fn windows_errors_are_told_by_their_codes() {
        let told = |text: &str| classify(text.into());
        assert_eq!(told("Zugriff verweigert (0x80070005)"), CameraError::Permission);
        assert_eq!(told("Ressources insuffisantes. (0xC00D3704)"), CameraError::Busy);
        assert_eq!(told("0xC00D3EA2"), CameraError::Unplugged);
        assert_eq!(told("0x8000FFFF"), CameraError::Other("0x8000FFFF".into()));
    }

    #[test]
    fn windows_is_asked_for_720p_that_it_does_not_list() {
        let guesses = unlisted(&[mode(1280, Encoding::Yuyv, 10)]);
        assert!(guesses.contains(&mode(1280, Encoding::Mjpeg, 0)));
        assert!(!guesses.contains(&mode(1280, Encoding::Yuyv, 0)));
    }

    #[test]
    fn macos_is_asked_only_for_the_highest_rate_of_sizes_whose_last_format_is_yuyv() {
        let listed = [
            mode(1280, Encoding::Mjpeg, 60),
            mode(1280, Encoding::Yuyv, 5),
            mode(1280, Encoding::Yuyv, 10),
            mode(1920, Encoding::Yuyv, 15),
            mode(1920, Encoding::Mjpeg, 30),
        ];
        let safe = [mode(1280, Encoding::Yuyv, 10)];
        assert_eq!(safe_on_macos(&listed), safe);
    }
}
