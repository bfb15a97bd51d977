//! File formats, whole and broken.

use ismn::{Document, FileError, Findings};
use std::fs;
use std::io::Write;
use std::path::PathBuf;

fn samples() -> Vec<PathBuf> {
    let paths: Vec<PathBuf> =
        fs::read_dir("testdata/formats").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 40);
    paths
}

fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("testdata/{name}")).unwrap()
}

fn scan(bytes: &[u8]) -> Result<Findings, FileError> {
    Document::from_bytes(bytes.to_vec())?.scan(1)
}

fn refusal(bytes: &[u8]) -> String {
    scan(bytes).unwrap_err().to_string()
}

/// A little-endian TIFF of one strip, from tags that each have one value.
fn tiff(tags: &[(u16, u32)], strip: &[u8]) -> Vec<u8> {
    let mut tags = [tags, &[(273, 8), (279, strip.len() as u32)]].concat();
    tags.sort_unstable();
    let mut bytes = [
        b"II*\0",
        &(8 + strip.len() as u32).to_le_bytes(),
        strip,
        &(tags.len() as u16).to_le_bytes(),
    ]
    .concat();
    for (tag, value) in tags {
        let kind = if value > 0xFFFF { 4 } else { 3 };
        bytes.extend(
            [&tag.to_le_bytes()[..], &[kind, 0, 1, 0, 0, 0], &value.to_le_bytes()].concat(),
        );
    }
    [bytes, vec![0; 4]].concat()
}

fn pdf(size: u32, content: &str) -> Vec<u8> {
    packed_pdf(size, "", content.as_bytes())
}

fn packed_pdf(size: u32, filter: &str, content: &[u8]) -> Vec<u8> {
    let pages = "1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj";
    let page = format!(
        "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 {size} {size}]/Contents 4 0 R>>endobj"
    );
    let stream = format!("4 0 obj<<{filter}/Length {}>>stream\n", content.len());
    let start = format!("%PDF-1.4\n{pages}\n{page}\n{stream}").replace("obj<<", "obj <<");
    [start.as_bytes(), content, b"\nendstream endobj\ntrailer<</Root 1 0 R>>\n%%EOF"].concat()
}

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
fn a_truncated_file_is_always_an_error() {
    for path in samples() {
        let bytes = fs::read(&path).unwrap();
        for percent in [10, 50, 80] {
            let message =
                scan(&bytes[..bytes.len() * percent / 100]).map_err(|error| error.to_string());
            assert!(
                message.as_ref().is_err_and(|text| text.contains("truncated")),
                "{} at {percent}%: {message:?}",
                path.display()
            );
        }
    }
}

#[test]
fn a_truncated_jpeg_is_an_error_even_if_something_closed_it() {
    for name in ["covers/back.jpg", "formats/restarts-422.jpg"] {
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
            let barcodes = scan(&bytes).map(|findings| findings.barcodes).unwrap_or_default();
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
fn drawing_commands_that_unpack_past_the_limit_are_refused() {
    let pack = |bytes: &[u8]| {
        let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(bytes).unwrap();
        packer.finish().unwrap()
    };
    let twice_packed = |length| {
        packed_pdf(100, "/Filter[/FlateDecode/FlateDecode]", &pack(&pack(&vec![b' '; length])))
    };
    assert!(scan(&twice_packed(1 << 20)).is_ok());
    assert_eq!(
        refusal(&twice_packed(129 << 20)),
        "the page is too large: the limit for its drawing commands is 128 MiB"
    );
}
