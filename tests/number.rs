//! Parsing, verifying and hyphenating.

use fastrand::Rng;
use ismn::{Ean13, ErrorKind, Ismn, Kind, Remark};

const SCORE: &str = "979-0-2600-0043-8";

fn random_ismns() -> impl Iterator<Item = Ismn> {
    let mut rng = Rng::with_seed(10957);
    let ranges = [
        (3, 0..100),
        (4, 1000..4000),
        (5, 40_000..70_000),
        (6, 700_000..900_000),
        (7, 9_000_000..10_000_000),
    ];
    (0..500).map(move |index| {
        let (width, codes) = ranges[index % 5].clone();
        Ismn::new(&format!("{:0width$}", rng.u32(codes)), rng.u32(..10_u32.pow(8 - width as u32)))
            .unwrap()
    })
}

#[test]
fn hyphenates_each_publisher_range() {
    for expected in [
        "979-0-060-11561-5",
        "979-0-3452-4680-5",
        "979-0-40000-000-7",
        "979-0-700000-00-4",
        "979-0-9016791-7-7",
    ] {
        assert_eq!(expected.replace('-', "").parse::<Ismn>().unwrap().to_string(), expected);
    }
}

#[test]
fn gives_its_parts_and_other_forms() {
    let ismn: Ismn = SCORE.parse().unwrap();
    assert_eq!((ismn.publisher(), ismn.item(), ismn.check_digit()), ("2600", "0043", 8));
    assert_eq!((ismn.legacy().as_str(), ismn.ean().as_str()), ("M-2600-0043-8", "9790260000438"));
}

#[test]
fn takes_numbers_as_they_are_typed() {
    for typed in [
        "  9790260000438\t",
        "9 790260 000438",
        "m 2600 0043 8",
        "ISMN-13: 979.0.2600.0043.8.",
        "URN:ISMN:979\u{2012}0\u{2012}2600\u{2012}0043\u{2012}8",
        "\u{202A}Ｍ２６００００４３８\u{202C}",
        "'9790260000438",
        "9790260000438.0",
        "9.790260000438E+12",
        "]E0979026000043805",
        "9790260000438 90000",
        "979-0-2600-0043-8 2 volumes",
        "M260000438 (parts) = ISMN 979-0-2600-0043-8",
        "íýíéěžééééčšá",
        "çèçàé§àààà'\"!",
    ] {
        assert_eq!(Ismn::parse_with_remark(typed), Ok((SCORE.parse().unwrap(), None)), "{typed}");
    }
}

#[test]
fn remarks_on_what_is_odd() {
    let remark = |text| Ismn::parse_with_remark(text).unwrap().1;
    assert_eq!(remark("979-0-26000-043-8"), Some(Remark::MisplacedHyphens));
    assert_eq!(remark("979-0260000438"), None);
    assert_eq!(remark("9790100000000"), Some(Remark::MaybeRounded));
}

#[test]
fn errors_name_their_cause() {
    let rounded =
        "a spreadsheet rounded the digits away; format the column as text and enter it again";
    for (typed, kind, message) in [
        ("M-2600-0043-1", ErrorKind::CheckDigit, "check digit is 1 but should be 8"),
        ("979026000043", ErrorKind::Length, "has 12 digits but should have 13"),
        ("979 0 26000 0043 8", ErrorKind::Length, "has 14 digits but should have 13"),
        ("9790260000438 5", ErrorKind::Length, "has 14 digits but should have 13"),
        ("M-2600-0043 (score)", ErrorKind::Length, "has 8 digits after the M but should have 9"),
        ("", ErrorKind::Length, "there is no number here"),
        (
            "9790260000438; M-3452-4680-5",
            ErrorKind::Length,
            "holds more than one ISMN; give each on its own",
        ),
        ("978-0-306-40615-7", ErrorKind::Isbn, "this is an ISBN, not an ISMN"),
        ("0-8044-2957-X", ErrorKind::Isbn, "this is an ISBN, not an ISMN"),
        ("9770317847001", ErrorKind::Prefix, "this is an ISSN, not an ISMN"),
        (
            "979-0-26O0-0043-8",
            ErrorKind::Character,
            "has the letter 'O' where a digit belongs; is it a zero?",
        ),
        ("Mozart", ErrorKind::Character, "has 'M' where a digit belongs"),
        ("9.7903E+12", ErrorKind::ScientificNotation, rounded),
        ("9790260000000", ErrorKind::ScientificNotation, rounded),
    ] {
        let error = typed.parse::<Ismn>().unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (kind, message), "{typed}");
    }
}

#[test]
fn refuses_codes_outside_the_ranges() {
    for (publisher, item) in [
        ("", 0),
        ("100", 0),
        ("4000", 0),
        ("90000000", 0),
        ("26o0", 0),
        ("2600", 10_000),
        ("9000000", 10),
    ] {
        assert_eq!(
            Ismn::new(publisher, item).unwrap_err().kind(),
            ErrorKind::Range,
            "{publisher} {item}"
        );
    }
}

#[test]
fn tells_kinds_by_prefix() {
    for (digits, kind) in [
        ("9790260000438", Kind::Ismn),
        ("9791090636071", Kind::Isbn),
        ("9770317847001", Kind::Issn),
        ("0036000291452", Kind::Other),
    ] {
        let ean: Ean13 = digits.parse().unwrap();
        assert_eq!((ean.kind(), Ismn::try_from(ean).is_ok()), (kind, kind == Kind::Ismn));
    }
}

#[test]
fn every_form_parses_back() {
    for ismn in random_ismns() {
        for form in [
            ismn.to_string(),
            ismn.legacy(),
            ismn.ean().to_string(),
            ismn.to_string().replace('-', " "),
        ] {
            assert_eq!(form.parse(), Ok(ismn), "{form}");
        }
        assert_eq!(Ismn::new(ismn.publisher(), ismn.item().parse().unwrap()), Ok(ismn));
    }
}

#[test]
fn no_single_digit_wrong_missing_or_added_passes() {
    for ismn in random_ismns().take(100) {
        for form in [
            ismn.to_string(),
            ismn.legacy(),
            ismn.ean().to_string(),
            ismn.to_string().replace('-', " "),
        ] {
            for (at, digit) in form.match_indices(char::is_numeric) {
                let (before, after) = (&form[..at], &form[at + 1..]);
                assert!(format!("{before}{after}").parse::<Ismn>().is_err(), "{form} without {at}");
                for other in '0'..='9' {
                    let changed = format!("{before}{other}{after}");
                    assert_eq!(changed.parse::<Ismn>().is_ok(), changed == form, "{changed}");
                    assert!(
                        format!("{before}{other}{digit}{after}").parse::<Ismn>().is_err(),
                        "{form} with {other} at {at}"
                    );
                }
            }
        }
    }
}
