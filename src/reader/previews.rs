//! Tests the skipping of typeset pages against drawing them whole.

use super::Document;
use crate::decode::may_hold_symbol;
use crate::decode::symbology::Pattern;
use crate::input::{Channel, Wanted};
use crate::{Ean13, Status, scan_image};

/// An A5 page with staves at its foot. `drawing` is its form `/X`, and its font `/T`'s glyph `a`.
fn page(content: &str, drawing: &str) -> Document {
    let staves: String =
        (0..20).map(|line| format!("30 {} 360 .4 re ", 30 + 5 * line + line / 5 * 20)).collect();
    let stream = |keys: &str, text: &str| {
        format!("<<{keys}/Length {}>>stream\n{text}\nendstream", text.len())
    };
    let objects = [
        "<</Type/Catalog/Pages 2 0 R>>".into(),
        "<</Type/Pages/Kids[3 0 R]/Count 1>>".into(),
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 420 595]/Contents 4 0 R/Resources<</XObject<</X 5 0 R>>\
         /Font<</T<</Type/Font/Subtype/Type3/FontBBox[0 0 99 99]/FontMatrix[1 0 0 1 0 0]/FirstChar 97\
         /LastChar 97/Widths[99]/Encoding<</Differences[97/a]>>/CharProcs<</a 6 0 R>>>>>>>>>>".into(),
        stream("", &format!("{staves} f {content}")),
        stream("/Subtype/Form/BBox[0 0 99 99]", drawing),
        stream("", &format!("99 0 d0 {drawing}")),
    ];
    let body: String = (1..)
        .zip(objects)
        .map(|(number, object)| format!("{number} 0 obj {object} endobj\n"))
        .collect();
    Document::from_bytes(
        format!("%PDF-1.4\n{body}trailer<</Root 1 0 R>>\nstartxref\n0\n%%EOF").into(),
    )
    .unwrap()
}

#[test]
fn music_is_left_as_a_preview() {
    let stems: String = (0..30).map(|stem| format!("{} 40 .2 14 re S ", 40 + 11 * stem)).collect();
    let sifted = page(&format!(".3 w {stems}"), "").file.decode_for(
        1,
        Channel::Luma,
        Wanted::Symbols(may_hold_symbol),
    );
    assert!(sifted.unwrap().is_preview);
}

#[test]
fn a_symbol_that_the_whole_page_shows_is_never_skipped() {
    let (mut random, mut shown, mut skipped) = (fastrand::Rng::with_seed(18), 0, Vec::new());
    let trials = std::env::var("PREVIEWS").map_or(54, |count| count.parse().unwrap());
    for trial in 0..trials {
        let ean: Ean13 = crate::Ismn::new("2600", random.u32(..10_000)).unwrap().ean();
        // Every other symbol is both small and low, where a preview shows least.
        let (tallest, largest) = if random.bool() { (20, 2.0_f32) } else { (70, 4.5) };
        let (height, pattern) = (random.u32(8..tallest), Pattern::of(ean));
        let bars = |draw: &dyn Fn(usize) -> String| -> String {
            pattern.bars().into_iter().flat_map(|[start, end]| start..end).map(draw).collect()
        };
        let paths = bars(&|x| format!("{x} 0 1 {height} re ")) + "f";
        let hairlines = bars(&|x| {
            (1..4).map(|part| format!("{x}.{0} 0 m {x}.{0} {height} l ", 25 * part)).collect()
        });
        let content = match trial % 9 {
            0 => paths.clone(),
            1 => format!("0.3 w {hairlines} S"),
            2 => "/X Do".into(),
            3 => "BT /T 1 Tf (a) Tj ET".into(),
            4 => format!("-12 -5 119 80 re f 1 g {paths}"),
            5 => {
                pattern
                    .bars()
                    .map(|[start, end]| format!("{start}.3 0 {}.4 {height} re ", end - start - 1))
                    .concat()
                    + "f"
            }
            6 => format!(".7 g {paths}"),
            7 => format!("{paths} 1 g 50 0 30 99 re f"),
            _ => format!("1 .3 .3 rg -12 -5 119 80 re f 0 .55 .9 rg {paths}"),
        };
        // From half the usual size to more than twice it.
        let module = 0.47 * largest.powf(random.f32());
        let turn = if random.bool() { 90 * random.u32(..4) } else { random.u32(..360) };
        let (sin, cos) = (turn as f32).to_radians().sin_cos();
        let (a, b, x) = (module * cos, module * sin, 210.0 + random.f32());
        let document = page(
            &format!("{a:.4} {b:.4} {:.4} {a:.4} {x} 400 cm 1 0 0 1 -47 -30 cm {content}", -b),
            &paths,
        );
        let whole = scan_image(document.file.decode(1, Channel::Luma).unwrap().luma());
        if whole.status() != Status::None {
            if document
                .file
                .decode_for(1, Channel::Luma, Wanted::Symbols(may_hold_symbol))
                .unwrap()
                .is_preview
            {
                skipped.push(format!("{trial}: {module} points, {height} high, at {turn}"));
            }
            shown += 1;
        }
    }
    assert_eq!(skipped, [""; 0]);
    assert!(3 * shown > 2 * trials);
}
