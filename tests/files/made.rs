//! Samples, and small files made on the spot.

use ismn::{Document, FileError, Findings};
use std::fs;
use std::io::Write;
use std::path::PathBuf;

pub fn samples() -> Vec<PathBuf> {
    let paths: Vec<PathBuf> =
        fs::read_dir("testdata/formats").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 40);
    paths
}

pub fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("testdata/{name}")).unwrap()
}

pub fn scan(bytes: &[u8]) -> Result<Findings, FileError> {
    Document::from_bytes(bytes.to_vec())?.scan(1)
}

pub fn refusal(bytes: &[u8]) -> String {
    scan(bytes).unwrap_err().to_string()
}

/// A little-endian TIFF of one strip, from tags that each have one value.
pub fn tiff(tags: &[(u16, u32)], strip: &[u8]) -> Vec<u8> {
    let mut tags = [tags, &[(273, 8), (279, strip.len() as u32)]].concat();
    tags.sort_by_key(|(tag, _)| *tag);
    tags.dedup_by_key(|(tag, _)| *tag);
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

pub fn pdf(size: u32, content: &str) -> Vec<u8> {
    pdf_with(&format!("/MediaBox[0 0 {size} {size}]"), &[("", content.as_bytes())])
}

/// A PDF of one page. The streams are its objects from 4 on, and the first is its content.
pub fn pdf_with(page: &str, streams: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = format!(
        "%PDF-1.4\n1 0 obj <</Type/Catalog/Pages 2 0 R>>endobj\n\
         2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
         3 0 obj <</Type/Page/Parent 2 0 R{page}/Contents 4 0 R>>endobj\n"
    )
    .into_bytes();
    for (number, (keys, data)) in (4..).zip(streams) {
        bytes.extend(format!("{number} 0 obj <<{keys}/Length {}>>stream\n", data.len()).bytes());
        bytes.extend([data, &b"\nendstream endobj\n"[..]].concat());
    }
    [bytes, b"trailer<</Root 1 0 R>>\nstartxref\n0\n%%EOF".to_vec()].concat()
}

pub const SCORE: &str = "9790260000438";
/// Its bars, a character a module.
pub const MODULES: &str = "101011101100101110100111001001100001010001101010101\
    11001011100101110010101110010000101001000101";

#[track_caller]
pub fn assert_read(bytes: &[u8], what: &str) {
    let numbers = scan(bytes)
        .map(|found| found.barcodes.iter().map(|barcode| barcode.ean.to_string()).collect());
    assert_eq!(numbers.map_err(|error| error.to_string()), Ok(vec![SCORE.to_owned()]), "{what}");
}

pub const WIDTH: u32 = 360;
pub const HEIGHT: u32 = 80;

/// The symbol as an image of that size, with these bytes for each pixel of a bar and of paper.
pub fn pixels(bar: &[u8], paper: &[u8]) -> Vec<u8> {
    let is_bar =
        |x: usize| x.checked_sub(36).and_then(|x| MODULES.as_bytes().get(x / 3)) == Some(&b'1');
    (0..WIDTH as usize)
        .flat_map(|x| if is_bar(x) { bar } else { paper })
        .copied()
        .collect::<Vec<_>>()
        .repeat(HEIGHT as usize)
}

pub fn find(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).position(|window| window == part).unwrap()
}

pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}
