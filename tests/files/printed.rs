//! Numbers that are printed as text.

use crate::made::*;
use ismn::{Document, PrintedSource};

const ISMN: &str = "9790260000438";
const PAGE: &str = "/MediaBox[0 0 300 100]/Resources<</XObject<</A 5 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>";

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
        ("printed/misprint.png", &[]),
        ("covers/music.jpg", &[]),
    ] {
        let expected: Vec<_> = eans.iter().map(|&ean| (ean.into(), PrintedSource::Ocr)).collect();
        assert_eq!(numbers(sample(name)), expected, "{name}");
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
fn images_of_any_shape_are_no_trouble() {
    let mut random = fastrand::Rng::with_seed(5);
    for (width, height) in [(0, 0), (0, 9), (1, 1), (900, 1), (1, 900), (400, 9), (300, 300)] {
        let noise: Vec<u8> = (0..width * height).map(|_| random.u8(..)).collect();
        assert_eq!(ismn::read_printed(ismn::Luma::new(&noise, width, height).unwrap()), []);
    }
}
