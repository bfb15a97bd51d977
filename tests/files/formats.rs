//! File formats, whole and broken.

use crate::made::*;
use ismn::{Document, FileErrorKind};
use std::fs;

#[test]
fn every_format_is_read() {
    for path in samples() {
        let findings = Document::open(&path).and_then(|document| document.scan(1));
        let ismns = findings.map(|findings| findings.ismns()).map_err(|error| error.to_string());
        assert_eq!(ismns, Ok(vec!["979-0-2600-0043-8".parse().unwrap()]), "{}", path.display());
    }
}

#[test]
fn subsampled_ycbcr_is_read() {
    let pbm = sample("formats/bits.pbm");
    let header: Vec<usize> =
        String::from_utf8_lossy(&pbm[3..10]).split(' ').map(|n| n.parse().unwrap()).collect();
    let (width, height) = (header[0], header[1]);
    let grey = |x: usize, y: usize| {
        if pbm[11 + y * width.div_ceil(8) + x / 8] << (x % 8) & 0x80 == 0 { 255 } else { 0 }
    };
    let block = |x, y| [grey(x, y), grey(x + 1, y), grey(x, y + 1), grey(x + 1, y + 1), 128, 128];
    let strip: Vec<u8> = (0..height)
        .step_by(2)
        .flat_map(|y| (0..width).step_by(2).flat_map(move |x| block(x, y)))
        .collect();
    let file =
        tiff(&[(256, width as u32), (257, height as u32), (258, 8), (262, 6), (277, 3)], &strip);
    assert_eq!(scan(&file).unwrap().barcodes[0].ean.as_str(), "9790260000438");
}

#[test]
fn every_page_is_read() {
    for name in ["covers/two-pages.pdf", "covers/two-pages.tif"] {
        let document = Document::from_bytes(sample(name)).unwrap();
        let ismns: Vec<String> = (1..=document.page_count())
            .map(|page| document.scan(page).unwrap().ismns()[0].to_string())
            .collect();
        assert_eq!(ismns, ["979-0-2600-0043-8", "979-0-3452-4680-5"], "{name}");
        assert_eq!(document.scan(3).unwrap_err().to_string(), "there is no page 3");
    }
}

#[test]
fn corners_follow_the_exif_orientation() {
    let [turned, upright] = ["exif-turned.jpg", "restarts-422.jpg"]
        .map(|name| scan(&sample(&format!("formats/{name}"))).unwrap().barcodes[0].corners);
    assert!(
        turned.as_flattened().iter().zip(upright.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 6),
        "{turned:?} {upright:?}"
    );
}

#[test]
fn a_truncated_file_is_an_error_unless_it_still_shows_its_barcode() {
    for path in samples() {
        let bytes = fs::read(&path).unwrap();
        for percent in [3, 10, 50, 80] {
            let (cut, name) = (
                &bytes[..bytes.len() * percent / 100],
                format!("{} at {percent}%", path.display()),
            );
            match scan(cut) {
                Err(error) => assert!(
                    cut.len() < 16 || error.to_string().contains("truncated"),
                    "{name}: {error}"
                ),
                Ok(_) => assert_read(cut, &name),
            }
        }
    }
}

#[test]
fn a_truncated_jpeg_is_an_error_even_if_something_closed_it() {
    for name in ["covers/back.jpg", "covers/music.jpg"] {
        let bytes = sample(name);
        assert!(
            refusal(&[&bytes[..bytes.len() / 3], b"\xFF\xD9"].concat()).contains("truncated"),
            "{name}"
        );
    }
}

#[test]
fn a_corrupt_file_never_gives_another_number() {
    let mut rng = fastrand::Rng::with_seed(5);
    for path in samples() {
        for _ in 0..6 {
            let mut bytes = fs::read(&path).unwrap();
            let at = rng.usize(..bytes.len());
            bytes[at] ^= 1 << rng.u8(..8);
            let barcodes = scan(&bytes).map(|findings| findings.barcodes).unwrap_or_else(|error| {
                assert_ne!(
                    error.kind(),
                    FileErrorKind::Internal,
                    "{} at {at}: {error}",
                    path.display()
                );
                Vec::new()
            });
            assert!(
                barcodes.iter().all(|barcode| barcode.ean.as_str() == "9790260000438"),
                "{} at {at}",
                path.display()
            );
        }
    }
}

#[test]
fn refusals_name_the_format_and_a_way_out() {
    for (bytes, start) in [
        (Vec::new(), "the file is empty"),
        (b"hello".to_vec(), "not an image or a PDF"),
        (b"AT&TFORM\0\0\0\0DJVU".to_vec(), "DjVu is not supported; convert it with `ddjvu"),
        (sample("refused/photo.avif"), "AVIF is not supported; save it as PNG"),
        (
            sample("refused/arithmetic.jpg"),
            "arithmetic-coded JPEG is not supported; save it as PNG",
        ),
        (
            sample("refused/lzma.tif"),
            "TIFF with LZMA compression is not supported; convert it with `tiffcp",
        ),
        (sample("refused/password.pdf"), "the PDF needs a password; unlock it with `qpdf"),
    ] {
        assert!(refusal(&bytes).starts_with(start), "{}", refusal(&bytes));
    }
}

#[test]
fn gigantic_pages_are_refused_from_their_headers() {
    let mut jpeg = sample("formats/restarts-422.jpg");
    let frame = jpeg.windows(2).position(|marker| marker == b"\xFF\xC0").unwrap();
    jpeg[frame + 5..frame + 9].fill(0xFF);
    let mut gif = sample("formats/interlaced.gif");
    gif[6..10].fill(0xFF);
    let mut bmp = sample("formats/bits.bmp");
    bmp[18..26].copy_from_slice(&100_000_u32.to_le_bytes().repeat(2));
    let huge_image = pdf(500, "BI /W 100000 /H 100000 /BPC 1 /CS /G ID 0000 EI");
    let tiff = tiff(&[(256, 100_000), (257, 100_000), (258, 8), (262, 1)], &[0; 8]);
    for bytes in [
        b"P5 100000 100000 255 ".to_vec(),
        jpeg,
        gif,
        bmp,
        tiff,
        pdf(14_400, "0 0 9 9 re f"),
        huge_image,
    ] {
        assert!(refusal(&bytes).starts_with("the page is too large"), "{}", refusal(&bytes));
    }
}

#[test]
fn neighbours_and_a_cool_shadow_are_no_damage() {
    for (name, count) in [("in-a-row.png", 4), ("cool-shadow.png", 1)] {
        let found = scan(&sample(&format!("covers/{name}"))).unwrap();
        assert_eq!((found.barcodes.len(), found.doubts), (count, Vec::new()), "{name}");
    }
}
