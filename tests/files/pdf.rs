//! PDFs as copiers, presses and servers make them, and the limits on a page.

use crate::made::*;
use crate::quirks::odd_jpegs;
use ismn::Status;

pub const PAGE: &str = "/MediaBox[0 0 324 252]/Resources<</XObject<</A 5 0 R/B 6 0 R>>\
    /Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>";
const TEXT: &str = "BT /F 9 Tf 9 9 Td (Stamped) Tj ET";
pub const PLACE: &str = "q 324 0 0 252 0 0 cm /A Do Q ";

/// The symbol as rectangles, a point a module.
pub fn bars() -> String {
    MODULES.match_indices('1').map(|(x, _)| format!("{} 40 1 40 re ", x + 20)).collect::<String>()
        + "f "
}

pub fn image(width: u32, height: u32, more: &str) -> String {
    format!("/Subtype/Image/Width {width}/Height {height}/BitsPerComponent 8{more}")
}

fn with_jpeg(content: &str, size: [u32; 2], space: &str, jpeg: &[u8]) -> Vec<u8> {
    let keys = image(size[0], size[1], &format!("/ColorSpace/{space}/Filter/DCTDecode"));
    pdf_with(PAGE, &[("", content.as_bytes()), (&keys, jpeg)])
}

pub fn size_of(jpeg: &[u8]) -> [u32; 2] {
    let at = find(jpeg, b"\xFF\xC0");
    [7, 5].map(|field| u32::from(u16::from_be_bytes([jpeg[at + field], jpeg[at + field + 1]])))
}

#[test]
fn any_jpeg_that_reads_as_a_file_reads_on_a_page() {
    for content in [PLACE.to_owned(), format!("{PLACE}{TEXT}")] {
        for (what, jpeg) in odd_jpegs("covers/back.jpg") {
            assert_read(&with_jpeg(&content, [900, 700], "DeviceRGB", &jpeg), what);
        }
        for (name, space) in [("cmyk.jpg", "DeviceCMYK"), ("one-scan-a-channel.jpg", "DeviceRGB")] {
            let jpeg = sample(&format!("formats/{name}"));
            assert_read(&with_jpeg(&content, size_of(&jpeg), space, &jpeg), name);
        }
    }
}

#[test]
fn a_barcode_that_is_painted_over_stays_hidden() {
    let (_, jpeg) = odd_jpegs("covers/back.jpg").remove(0);
    let file =
        with_jpeg(&format!("{PLACE} 1 g 150 0 174 110 re f"), [900, 700], "DeviceRGB", &jpeg);
    assert_eq!(scan(&file).unwrap().status(), Status::None);
}

#[test]
fn a_fine_mask_over_a_coarse_layer_is_drawn_finely() {
    let layer = image(9, 2, "/ColorSpace/DeviceGray/SMask 6 0 R");
    let mask = image(WIDTH, HEIGHT, "/ColorSpace/DeviceGray");
    let content = b"q 65 0 0 15 9 9 cm /A Do Q";
    assert_read(
        &pdf_with(PAGE, &[("", content), (&layer, &[0; 18]), (&mask, &pixels(&[255], &[0]))]),
        "mask",
    );
}

#[test]
fn bars_of_a_pixel_each_are_not_smoothed() {
    let greys: Vec<u8> =
        MODULES.bytes().map(|module| if module == b'1' { 0 } else { 255 }).collect();
    let keys = image(95, 1, "/ColorSpace/DeviceGray");
    assert_read(
        &pdf_with(PAGE, &[("", b"q 90 0 0 50 40 40 cm /A Do Q"), (&keys, &greys)]),
        "95 x 1",
    );
}

#[test]
fn pages_of_odd_sizes_are_read() {
    let small = format!("0.1 0 0 0.1 0 0 cm {}", bars());
    assert_read(
        &pdf_with("/MediaBox[0 0 100 100]/UserUnit 10", &[("", small.as_bytes())]),
        "user unit",
    );
    let page = PAGE.replace("324 252", "4000 4000");
    let photo = [pixels(&[0], &[255]), vec![255; 1200 * 1200]].concat();
    let rows: Vec<u8> = photo
        .chunks(WIDTH as usize)
        .take(1200)
        .flat_map(|row| [row, &[255; 840]].concat())
        .collect();
    let content = format!("q 4000 0 0 4000 0 0 cm /A Do Q {TEXT}");
    assert_read(
        &pdf_with(
            &page,
            &[("", content.as_bytes()), (&image(1200, 1200, "/ColorSpace/DeviceGray"), &rows)],
        ),
        "a photo",
    );
}

#[test]
fn a_broken_logo_is_an_error_only_without_a_barcode() {
    let with = |content: String| {
        with_jpeg(&format!("q 9 0 0 9 0 0 cm /A Do Q {content}"), [9, 9], "DeviceRGB", b"broken")
    };
    assert_read(&with(bars()), "logo");
    assert!(refusal(&with(TEXT.into())).contains("an image on this page cannot be decoded"));
}

#[test]
fn what_follows_the_index_is_harmless() {
    let blank = pdf(100, "");
    for bytes in [
        blank[..blank.len() - 5].to_vec(),
        [&blank[..], b"\n<html>Error 1 object not found</html>"].concat(),
    ] {
        assert_eq!(scan(&bytes).unwrap().status(), Status::None);
    }
    assert!(refusal(&[&blank[..], b"\n9 0 obj <</Ty"].concat()).contains("truncated"));
}

#[test]
fn a_portfolio_says_that_its_files_were_not_read() {
    let mut bytes = pdf(100, "");
    let at = find(&bytes, b"/Pages 2");
    bytes.splice(at..at, *b"/Collection<<>>");
    assert!(refusal(&bytes).contains("pdfdetach"));
}

/// Forms that each draw the next so many times, and the last the symbol.
fn nested(depth: usize, times: usize) -> Vec<u8> {
    let keys: Vec<String> = (0..depth)
        .map(|level| {
            format!("/Subtype/Form/BBox[0 0 324 252]/Resources<</XObject<</A {} 0 R>>>>", level + 6)
        })
        .collect();
    let (call, last) = ("/A Do ".repeat(times), bars());
    let forms = keys
        .iter()
        .enumerate()
        .map(|(level, keys)| (&keys[..], if level + 1 < depth { &call } else { &last }.as_bytes()));
    pdf_with(PAGE, &[("", &b"/A Do"[..])].into_iter().chain(forms).collect::<Vec<_>>())
}

#[test]
fn nested_forms_are_read_or_refused() {
    assert_read(&nested(20, 1), "nested");
    assert!(refusal(&nested(60, 1)).contains("nested too deeply"));
    assert!(refusal(&nested(12, 9)).contains("too much work"));
}

#[test]
fn streams_that_unpack_past_their_limits_are_refused() {
    let packed = |mebibytes: usize| deflate(&deflate(&vec![b' '; mebibytes << 20]));
    let (filter, bomb) = ("/Filter[/FlateDecode/FlateDecode]", packed(257));
    assert!(scan(&pdf_with(PAGE, &[(filter, &packed(1))])).is_ok());
    assert_eq!(
        refusal(&pdf_with(PAGE, &[(filter, &packed(129))])),
        "the page is too large: the limit for its drawing commands is 128 MiB"
    );
    let font = "/MediaBox[0 0 9 9]/Resources<</Font<</F<</Subtype/TrueType\
        /FontDescriptor<</FontFile2 5 0 R>>>>>>>>";
    let picture = image(9, 9, &format!("/ColorSpace/DeviceGray{filter}"));
    for bytes in [
        pdf_with(font, &[("", TEXT.as_bytes()), (filter, &bomb)]),
        pdf_with(PAGE, &[("", PLACE.as_bytes()), (&picture, &bomb)]),
    ] {
        assert!(refusal(&bytes).contains("its unpacked fonts and images"));
    }
}

#[test]
fn a_page_that_is_sized_in_pixels_is_read_at_its_photo_s_resolution() {
    let (width, height) = (2400, 3200);
    let mut photo = vec![230; width * height];
    for row in photo.chunks_mut(width).skip(900).take(200) {
        MODULES.match_indices('1').for_each(|(x, _)| row[600 + 4 * x..][..4].fill(20));
    }
    let grey = |width, height| image(width, height, "/ColorSpace/DeviceGray/Filter/FlateDecode");
    let file = pdf_with(
        &PAGE.replace("324 252", "2400 3200"),
        &[
            ("", b"q 2400 0 0 3200 0 0 cm /A Do Q q 200 0 0 60 9 9 cm /B Do Q"),
            (&grey(2400, 3200), &deflate(&photo)),
            (&grey(200, 60), &deflate(&[90; 200 * 60])),
        ],
    );
    assert_read(&file, "a photo with an app's logo on it");
}
