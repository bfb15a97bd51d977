//! Numbers that are printed as text.

use crate::made::*;
use ismn::{Document, PrintedSource};

const ISMN: &str = "9790260000438";
const PAGE: &str = "/MediaBox[0 0 300 100]/Resources<</XObject<</A 5 0 R>>\
    /Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>";

fn numbers(bytes: Vec<u8>) -> Vec<(String, PrintedSource)> {
    let printed = Document::from_bytes(bytes).unwrap().printed(1).unwrap();
    let mut found: Vec<_> = printed.iter().map(|one| (one.ean.to_string(), one.source)).collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

fn on_page(content: &str) -> Vec<(String, PrintedSource)> {
    let paper = "/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace/DeviceGray";
    numbers(pdf_with(PAGE, &[("", content.as_bytes()), (paper, b"\xFF")]))
}

#[test]
fn pixels_are_read_in_both_forms_and_a_misprint_is_not_mended() {
    for (name, eans) in [
        ("printed/verso.png", &["9780306406157", ISMN][..]),
        ("printed/old-form-turned.png", &["9790345246805"]),
        ("printed/covered.png", &[ISMN]),
        ("printed/covered-apart.png", &[ISMN]),
        ("printed/misprint.png", &[]),
        ("covers/music.jpg", &[]),
    ] {
        let expected: Vec<_> = eans.iter().map(|&ean| (ean.into(), PrintedSource::Ocr)).collect();
        assert_eq!(numbers(sample(name)), expected, "{name}");
    }
}

/// Lines from `tools/training/benchmark.py`. Each has more digits than its name, which is valid.
#[test]
fn part_of_a_longer_number_is_no_number() {
    for ean in ["9790333650461", "9790443393104", "9790637442526", "9790907850235", "9790988523356"]
    {
        let found = numbers(sample(&format!("run-on/{ean}.png")));
        assert!(found.iter().all(|(other, _)| other != ean), "{ean}");
    }
}

#[test]
fn a_pdf_s_own_text_counts_only_where_it_shows() {
    let text = "BT /F 9 Tf 20 50 Td [(Sonata, ISMN 979-0-26) -20 (00-0043-8)] TJ ET";
    assert_eq!(on_page(text), [(ISMN.into(), PrintedSource::Text)]);
    assert_eq!(on_page(&format!("3 Tr {text}")), []);
    assert_eq!(on_page(&format!("{text} 300 0 0 100 0 0 cm /A Do")), []);
    assert_eq!(on_page(&text.replace("20 50", "20 500")), []);
}

#[test]
fn tightly_kerned_text_is_still_the_pdf_s_own() {
    for shift in 0..6 {
        let kerned =
            |(at, sign): (usize, char)| format!("({sign}){}", [-60, 80, 20][(at + shift) % 3]);
        let signs: String = "ISMN 979-0-2600-0043-8".chars().enumerate().map(kerned).collect();
        let text = format!("BT /F 9 Tf 20.{shift} 50.{shift} Td [{signs}] TJ ET");
        assert_eq!(on_page(&text), [(ISMN.into(), PrintedSource::Text)], "{shift}");
    }
}

#[test]
fn images_of_any_shape_are_no_trouble() {
    let mut random = fastrand::Rng::with_seed(5);
    for (width, height) in [(0, 0), (0, 9), (1, 1), (900, 1), (1, 900), (400, 9), (300, 300)] {
        let noise: Vec<u8> = (0..width * height).map(|_| random.u8(..)).collect();
        assert_eq!(ismn::read_printed(ismn::Luma::new(&noise, width, height).unwrap()), []);
    }
}

fn text(x: u32, y: u32, words: &str) -> String {
    format!("BT /F 9 Tf {x} {y} Td ({words}) Tj ET ")
}

/// The numbers of a page as its text gives them, and as only its pixels do.
fn both_ways(content: &str) -> [Vec<String>; 2] {
    // With this font the file gives every glyph a private meaning.
    let map = b"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfrange <00> <FF> \
        <E000> endbfrange";
    let unknown = pdf_with(
        &PAGE.replace("/Helvetica", "/Helvetica/ToUnicode 5 0 R"),
        &[("", content.as_bytes()), ("", map)],
    );
    let seen = numbers(unknown);
    assert!(seen.iter().all(|(_, source)| *source == PrintedSource::Ocr));
    [on_page(content), seen].map(|found| found.into_iter().map(|(ean, _)| ean).collect())
}

#[test]
fn what_is_hidden_or_only_looks_like_a_number_is_none() {
    let number = text(20, 50, "ISMN 979-0-2600-0043-8");
    for content in [
        format!("{number} 1 g 10 40 200 30 re f"),
        format!("1 g {number}"),
        text(20, 50, "DM 1359") + &text(75, 50, "2014") + &text(115, 50, "4"),
        text(20, 50, "M 1359") + &text(75, 50, "2014") + &text(115, 50, "4"),
        text(20, 50, "979-0-2600-")
            + &text(90, 50, "0043")
            + &text(130, 50, "8")
            + &text(20, 39, "Sonata"),
    ] {
        assert_eq!(both_ways(&content), [[""; 0]; 2], "{content}");
    }
}

#[test]
fn a_price_may_follow_after_one_space() {
    for (number, price) in
        [("M-2600-0043-8", "44,-"), (ISMN, "58.50"), ("979-0-2600-0043-8", "41.90")]
    {
        assert_eq!(both_ways(&text(20, 50, &format!("{number} {price}"))), [[ISMN]; 2], "{number}");
    }
}

#[test]
fn numbers_are_read_however_they_are_set() {
    let number = text(20, 50, "ISMN 979-0-2600-0043-8");
    let rules = "0.4 w 17 20 m 17 80 l 104 20 m 104 80 l 0 46 m 200 46 l 0 59 m 200 59 l S ";
    let bars = "q 1 0 0 1 0 -32 cm ".to_owned() + &crate::pdf::bars() + "Q ";
    for (what, content) in [
        ("beside a price", text(20, 50, "9790260000438 24,50")),
        ("beside a year", text(20, 50, "2019 9790260000438")),
        (
            "broken",
            text(20, 50, "All rights reserved. ISMN 979-0-2600-")
                + &text(20, 39, "0043-8 Printed in Europe"),
        ),
        (
            "wrapped in a cell",
            text(20, 50, "979-0-2600-") + &text(100, 50, "2014") + &text(20, 39, "0043-8"),
        ),
        (
            "in a ruled table",
            rules.to_owned() + &text(20, 50, "979-0-2600-0043-8") + &text(107, 50, "13,50"),
        ),
        ("light on dark", format!("0.15 g 0 0 300 100 re f 1 g {number}")),
        ("condensed", format!("0.65 0 0 1 0 0 cm {number}")),
        ("a tilted caption", format!("0.9986 0.0523 -0.0523 0.9986 0 0 cm {bars}{number}")),
    ] {
        assert_eq!(both_ways(&content), [[ISMN]; 2], "{what}");
    }
}

#[test]
fn a_plate_number_s_m_begins_no_number_in_the_next_line() {
    let content = text(20, 50, "M- 105714") + &text(20, 39, "2600-0043-8");
    assert!(both_ways(&content).iter().all(Vec::is_empty));
}

#[test]
fn a_number_in_the_text_does_not_hide_one_in_a_picture() {
    let jpeg = sample("covers/back.jpg");
    let keys = crate::pdf::image(900, 700, "/ColorSpace/DeviceRGB/Filter/DCTDecode");
    let content =
        "q 216 0 0 168 80 0 cm /A Do Q ".to_owned() + &text(4, 80, "ISMN 979-0-3452-4680-5");
    let found = numbers(pdf_with(PAGE, &[("", content.as_bytes()), (&keys, &jpeg)]));
    assert_eq!(
        found,
        [(ISMN.into(), PrintedSource::Ocr), ("9790345246805".into(), PrintedSource::Text)]
    );
}
