//! The time that each stage takes on one core, and whether that keeps up with a camera.
//!
//! `cargo bench --features internals --bench stages -- [FOLDER]`

mod support;

use fastrand::Rng;
use ismn::{Document, Luma, internals};
use std::cell::RefCell;
use std::hint::black_box;
use std::io::Cursor;
use std::time::Instant;
use support::lens::{Picture, Shot};
use support::print;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

const FRAMES: usize = 60;
const FRAME_MILLISECONDS: f64 = 1000.0 / 30.0;

/// The mean milliseconds that `work` takes on each item.
fn time<T, R>(items: &[T], work: impl Fn(&T) -> R) -> f64 {
    let started = Instant::now();
    items.iter().for_each(|item| drop(black_box(work(item))));
    1000.0 * started.elapsed().as_secs_f64() / items.len() as f64
}

fn luma(picture: &Picture) -> Luma<'_> {
    Luma::new(&picture.pixels, picture.width, picture.height).unwrap()
}

fn frames(name: &str, blur: f32, subject: fn(&mut Rng) -> print::Stripes) {
    let mut rng = Rng::with_seed(720);
    let take = |_| {
        let shot =
            Shot { blur, angle: 6.3 * rng.f32(), noise: 4.0, bar_height: 60.0, ..Shot::clean() };
        shot.take_sized(&subject(&mut rng), 1280, 720, &mut rng)
    };
    let pictures: Vec<Picture> = (0..FRAMES).map(take).collect();
    let read = pictures.iter().filter(|picture| !picture.scan().barcodes.is_empty()).count();
    let (locate, all) = (
        time(&pictures, |picture| internals::locate(luma(picture))),
        time(&pictures, Picture::scan),
    );
    println!(
        "| {name} | {read} of {FRAMES} | {locate:.1} | {:.1} | {:.2} |",
        (all - locate).max(0.0),
        all / FRAME_MILLISECONDS
    );
}

fn files(folder: &str) {
    let paths =
        std::fs::read_dir(folder).expect("a folder of pictures").map(|entry| entry.unwrap().path());
    let documents: Vec<Document> = paths
        .filter_map(|path| Document::open(path).ok())
        .filter(|document| document.scan(1).is_ok())
        .collect();
    let decompress = time(&documents, |document| internals::with_pixels(document, |_| ()));
    let locate = time(&documents, |document| internals::with_pixels(document, internals::locate));
    let all = time(&documents, |document| document.scan(1));
    let [first, second, third] =
        [decompress, locate - decompress, all - locate].map(|part| 100.0 * part / all);
    println!(
        "\n{folder}: {all:.1} ms a file; {first:.0}% decompress, {second:.0}% locate, \
         {third:.0}% sample, read and restore"
    );
    let reads = documents.iter().map(|one| internals::with_pixels(one, internals::are_measured));
    let reads: Vec<bool> = reads.flatten().flatten().collect();
    let measured = reads.iter().filter(|&&is_measured| is_measured).count();
    println!("rxing read the measured edges of {measured} of the {} barcodes", reads.len());
}

/// Our decoder beside zune-jpeg, on the files that it takes, each to grey in a buffer that is
/// reused.
fn jpegs(folder: &str) {
    let pixels = RefCell::new(Vec::new());
    let ours = |bytes: &Vec<u8>| internals::jpeg_luma(bytes, &mut pixels.borrow_mut());
    let zune = |bytes: &Vec<u8>| {
        let options = DecoderOptions::new_fast().jpeg_set_out_colorspace(ColorSpace::Luma);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
        decoder.decode_headers().ok()?;
        let size = decoder.output_buffer_size()?;
        decoder.decode_into(pixels.borrow_mut().get_mut(..size)?).ok()
    };
    let mut files = contents(folder);
    files.retain(|bytes| ours(bytes) && zune(bytes).is_some());
    if files.is_empty() {
        return;
    }
    let [ours, zune] = least_times(&files, ours, zune);
    println!(
        "{} JPEGs: {ours:.2} ms a file, and {zune:.2} with zune-jpeg ({:.2} times)",
        files.len(),
        zune / ours
    );
}

/// Our reader beside the `tiff` crate, on each file's first page. The crate's time is only that
/// for the samples, and ours includes making them grey.
fn tiffs(folder: &str) {
    let ours = |bytes: &Vec<u8>| {
        internals::with_pixels(&Document::from_bytes(bytes.clone()).ok()?, |_| ()).ok()
    };
    let theirs = |bytes: &Vec<u8>| {
        let decode = || tiff::decoder::Decoder::new(Cursor::new(bytes))?.read_image();
        std::panic::catch_unwind(decode).ok()?.ok()
    };
    let mut files = contents(folder);
    files.retain(|bytes| bytes.starts_with(b"II") || bytes.starts_with(b"MM"));
    if files.is_empty() {
        return;
    }
    let counts = [
        files.len(),
        files.iter().filter_map(ours).count(),
        files.iter().filter_map(theirs).count(),
    ];
    files.retain(|bytes| ours(bytes).is_some() && theirs(bytes).is_some());
    let ([all, own, other], [ours, theirs]) = (counts, least_times(&files, ours, theirs));
    println!(
        "{all} TIFFs: we decode {own}, and the tiff crate {other}; \
         {ours:.2} ms a file, and {theirs:.2} ({:.2} times)",
        theirs / ours
    );
}

fn contents(folder: &str) -> Vec<Vec<u8>> {
    let entries = std::fs::read_dir(folder).expect("a folder of pictures");
    entries.filter_map(|entry| std::fs::read(entry.ok()?.path()).ok()).collect()
}

/// The best of five turns for each of two decoders.
fn least_times<A, B>(
    files: &[Vec<u8>],
    one: impl Fn(&Vec<u8>) -> A,
    other: impl Fn(&Vec<u8>) -> B,
) -> [f64; 2] {
    (0..5).fold([f64::MAX; 2], |[a, b], _| [a.min(time(files, &one)), b.min(time(files, &other))])
}

fn main() {
    let symbol = |rng: &mut Rng| print::ean13(&print::random_number(rng));
    println!(
        "| 720p frames | read | locate, ms | later stages, ms | share of a frame at 30 a second |"
    );
    frames("empty", 0.2, |_| Vec::new());
    frames("staves", 0.4, print::staves);
    frames("sharp symbol", 0.2, symbol);
    frames("blurred symbol (0.85)", 0.85, symbol);
    frames("very blurred symbol (1.5)", 1.5, symbol);
    frames("symbol past reading (2.5)", 2.5, symbol);
    frames("other symbology", 0.6, print::other_symbology);
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let folder = folder.as_deref().unwrap_or("testdata/covers");
    files(folder);
    jpegs(folder);
    tiffs(folder);
}
