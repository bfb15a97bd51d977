//! The slips of real scanners, phones and programs.

use crate::made::*;
use ismn::{Document, Status};

fn with_height(jpeg: &[u8], height: u16) -> Vec<u8> {
    let mut bytes = jpeg.to_vec();
    bytes[find(jpeg, b"\xFF\xC0") + 5..][..2].copy_from_slice(&height.to_be_bytes());
    bytes
}

/// A JPEG of 700 rows, as several kinds of device would have written it.
pub fn odd_jpegs(name: &str) -> Vec<(&'static str, Vec<u8>)> {
    let jpeg = sample(name);
    let open = &jpeg[..jpeg.len() - 2];
    let lines = b"\xFF\xDC\0\x04\x02\xBC\xFF\xD9";
    vec![
        ("height 0 and DNL", [&with_height(open, 0)[..], lines].concat()),
        ("height 65535 and DNL", [&with_height(open, 65535)[..], lines].concat()),
        ("height 0 alone", with_height(&jpeg, 0)),
        ("too large a height", with_height(&jpeg, 3000)),
        ("no end marker", open.to_vec()),
        ("a trailer", [&jpeg[..], b"\xFF\xC0SEFH\xFF\xD9 video"].concat()),
        ("stray bytes", [b"\xFF\xD8\0\0", &jpeg[2..]].concat()),
    ]
}

#[test]
fn whole_jpegs_are_read_and_never_called_damaged() {
    for (what, bytes) in odd_jpegs("covers/back.jpg") {
        assert_read(&bytes, what);
        assert_read(
            &tiff(
                &[(256, 900), (257, 700), (258, 8), (259, 7), (262, 6), (277, 3), (317, 2)],
                &bytes,
            ),
            what,
        );
    }
    for (what, bytes) in odd_jpegs("covers/music.jpg") {
        assert_eq!(scan(&bytes).map(|found| found.status()).ok(), Some(Status::None), "{what}");
    }
}

#[test]
fn damage_elsewhere_does_not_cost_the_barcode() {
    let mut jpeg = sample("formats/restarts-422.jpg");
    let last = jpeg.len() - 40;
    jpeg[last..][..2].copy_from_slice(b"\xFF\x7F");
    assert_read(&jpeg, "a stray marker");
    let mut progressive = sample("formats/progressive.jpg");
    let last_scan = progressive.windows(2).rposition(|marker| marker == b"\xFF\xDA").unwrap();
    progressive.splice(last_scan..last_scan, *b"\xFF\xFE\0\x04\xFF\xD9");
    assert_read(&progressive, "an end marker inside a comment");
    let cover = sample("covers/back.jpg");
    assert_read(&cover[..cover.len() - 100], "the foot cut off");
}

#[test]
fn tiffs_with_slips_in_their_tags_are_read() {
    let grey = pixels(&[0], &[255]);
    let made = |tags: &[(u16, u32)], strip: &[u8]| {
        tiff(&[tags, &[(256, WIDTH), (257, HEIGHT), (258, 8)]].concat(), strip)
    };
    let no_link = made(&[], &grey);
    let old_lzw = weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8).encode(&grey).unwrap();
    for (what, bytes) in [
        ("a predictor without compression", made(&[(317, 2)], &grey)),
        ("a length of zero", made(&[(259, 8), (279, 0)], &deflate(&grey))),
        ("too few rows a strip", made(&[(278, 8)], &grey)),
        ("no link to a next page", no_link[..no_link.len() - 4].to_vec()),
        ("a tile in the strips' tags", made(&[(322, WIDTH), (323, HEIGHT)], &grey)),
        ("old LZW", made(&[(259, 5)], &old_lzw)),
        ("10 bits in 16", made(&[(258, 16)], &pixels(&[0, 0], &[200, 0]))),
        ("unexplained alpha", made(&[(262, 2), (277, 4)], &pixels(&[0, 0, 0, 255], &[0; 4]))),
        ("padding for alpha", made(&[(262, 2), (277, 4)], &pixels(&[0; 4], &[255, 255, 255, 0]))),
        (
            "Lab with alpha",
            made(&[(262, 8), (277, 4), (338, 2)], &pixels(&[0, 0, 0, 255], &[255, 0, 0, 255])),
        ),
        ("white on transparency", made(&[(277, 2), (338, 2)], &pixels(&[255, 255], &[255, 0]))),
    ] {
        assert_read(&bytes, what);
    }
    let blank = |rows: usize| scan(&made(&[], &vec![255; rows * WIDTH as usize]));
    assert!(blank(HEIGHT as usize - 1).is_ok());
    assert!(blank(HEIGHT as usize / 2).is_err());
}

#[test]
fn old_style_jpeg_is_read_from_its_strips() {
    let jpeg = sample("covers/back.jpg");
    let tags = [(256, 900), (257, 700), (258, 8), (259, 6), (262, 6), (277, 3)];
    assert_read(&tiff(&tags, &jpeg), "a whole stream");
    let scan_header = find(&jpeg, b"\xFF\xDA") as u32;
    let data = [(273, 8 + scan_header + 14), (279, jpeg.len() as u32 - scan_header - 16), (513, 8)];
    assert_read(&tiff(&[&tags[..], &data].concat(), &jpeg), "a header and a bare strip");
    let tile = [(256, 890), (257, 690), (322, 900), (323, 700)];
    assert_read(&tiff(&[&tile[..], &tags, &data].concat(), &jpeg), "a padded tile");
}

#[test]
fn components_that_share_a_number_are_told_apart_by_their_order() {
    let mut jpeg = sample("formats/cmyk.jpg");
    let (frame, scan) = (find(&jpeg, b"\xFF\xC0"), find(&jpeg, b"\xFF\xDA"));
    (jpeg[frame + 19], jpeg[scan + 11]) = (jpeg[frame + 10], jpeg[scan + 5]);
    assert_read(&jpeg, "the first number twice");
}

#[test]
fn every_picture_of_a_pnm_is_a_page() {
    let blank = b"P5\n# scanned\n2 2\n255\nabcd\nP7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 255\n\
        TUPLTYPE GRAYSCALE\nENDHDR\na";
    let document = Document::from_bytes([blank, &sample("formats/bits.pbm")[..]].concat()).unwrap();
    assert_eq!(document.page_count(), 3);
    assert_eq!(document.scan(3).unwrap().status(), Status::Ismn);
}

#[test]
fn a_phones_trailer_after_a_heic_is_harmless() {
    assert_read(
        &[&sample("formats/photo.heic")[..], b"\x7F\0\x01\x0A\x0E\0\0\0Image_UTC_Data SEFT"]
            .concat(),
        "trailer",
    );
}

#[test]
fn high_throughput_jpeg_2000_is_refused_by_name() {
    let mut bytes = sample("formats/codestream.j2k");
    bytes[6] |= 0x40;
    assert!(refusal(&bytes).starts_with("high-throughput JPEG 2000 is not supported; convert it"));
}

/// Each name starts with the digits that were printed, whether or not they are valid.
#[test]
fn engraved_pages_hold_nothing_to_scan_again() {
    for name in ["heavy.tif", "sideways.tif", "soft.jpg"] {
        let findings = Document::open(format!("testdata/music/{name}")).unwrap().scan(1).unwrap();
        assert_eq!(findings.status(), Status::None, "{name}");
    }
}

#[test]
fn pictures_that_were_once_misread_never_are_again() {
    let paths: Vec<_> =
        std::fs::read_dir("testdata/misread").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 15);
    for path in paths {
        let (findings, name) = (
            Document::open(&path).unwrap().scan(1).unwrap(),
            path.file_name().unwrap().to_string_lossy(),
        );
        assert!(
            findings.barcodes.iter().all(|barcode| name.starts_with(barcode.ean.as_str())),
            "{name}"
        );
        assert_ne!(findings.status(), Status::None, "{name}");
    }
}
