//! A page is read as it shows: what lies on top counts, and what is hidden does not.

use crate::made::*;
use crate::pdf::{PAGE, PLACE, bars, image, size_of};
use crate::quirks::odd_jpegs;
use ismn::{Document, Status};

#[test]
fn what_is_drawn_over_an_odd_jpeg_stays() {
    let cmyk = sample("formats/cmyk.jpg");
    let untidy = odd_jpegs("covers/music.jpg").remove(4).1;
    let label = "1 g 5 30 125 60 re f 0 g ";
    let strokes: String = MODULES
        .match_indices('1')
        .map(|(x, _)| format!("{0}.5 40 m {0}.5 80 l ", x + 20))
        .collect();
    let bits = |chunk: &[u8]| chunk.iter().fold(0, |byte, grey| byte << 1 | grey & 1);
    let stencil: Vec<u8> = pixels(&[0], &[1]).chunks(8).map(bits).collect();
    let stencil_keys = format!("/Subtype/Image/Width {WIDTH}/Height {HEIGHT}/ImageMask true");
    // Only a blank corner of the first is on the page.
    for (jpeg, space, place) in
        [(cmyk, "CMYK", "q 9000 0 0 9000 0 0 cm /A Do Q "), (untidy, "RGB", PLACE)]
    {
        let [width, height] = size_of(&jpeg);
        let keys = image(width, height, &format!("/ColorSpace/Device{space}/Filter/DCTDecode"));
        for (what, over) in [
            ("strokes", format!("{strokes} S")),
            ("a stencil", "120 0 0 40 8 40 cm /B Do".into()),
            ("many more images", bars() + &"q 5 0 0 5 300 240 cm /A Do Q ".repeat(9)),
        ] {
            let content = format!("{place}{label}{over}");
            let streams = [("", content.as_bytes()), (&keys, &jpeg), (&stencil_keys, &stencil)];
            assert_read(&pdf_with(PAGE, &streams), &format!("{what} over {space}"));
        }
    }
}

#[test]
fn a_highlight_in_a_group_does_not_hide_the_bars() {
    let group = "/Subtype/Form/BBox[0 0 324 252]/Group<</S/Transparency>>\
        /Resources<</ExtGState<</M<</BM/Multiply>>>>>>";
    let content = bars() + "/A Do";
    assert_read(
        &pdf_with(PAGE, &[("", content.as_bytes()), (group, b"/M gs 1 1 .4 rg 9 30 120 60 re f")]),
        "highlight",
    );
}

#[test]
fn a_barcode_that_is_clipped_away_is_not_there() {
    let keys = image(900, 700, "/ColorSpace/DeviceRGB/Filter/DCTDecode");
    let jpeg = sample("covers/back.jpg");
    for clip in ["0 0 140 252 re", "0 0 m 0 252 l 324 252 l 324 140 l 140 140 l 140 0 l h"] {
        let content = format!("{clip} W n {PLACE}");
        let file = pdf_with(PAGE, &[("", content.as_bytes()), (&keys, &jpeg)]);
        assert_eq!(scan(&file).unwrap().status(), Status::None, "{clip}");
    }
}

#[test]
fn many_small_soft_masks_are_no_reason_to_refuse_a_page() {
    let states: String =
        (0..210).map(|at| format!("/M{at}<</SMask<</S/Luminosity/G {} 0 R>>>>", at + 5)).collect();
    let shadows: String = (0..210).map(|at| format!("q /M{at} gs {at} 200 4 4 re f Q ")).collect();
    let content = shadows + &bars();
    let mask = (
        "/Subtype/Form/BBox[0 200 220 204]/Group<</S/Transparency/CS/DeviceGray>>",
        &b".5 g 0 200 220 4 re f"[..],
    );
    let streams = [vec![("", content.as_bytes())], vec![mask; 210]].concat();
    assert_read(
        &pdf_with(&format!("/MediaBox[0 0 324 252]/Resources<</ExtGState<<{states}>>>>"), &streams),
        "masks",
    );
}

#[test]
fn pages_that_share_one_list_of_resources_each_get_their_own() {
    const PAGES: usize = 600;
    let kids: String = (0..PAGES).map(|page| format!("{} 0 R ", 4 + 3 * page)).collect();
    let forms: String = (0..PAGES).map(|page| format!("/X{page} {} 0 R", 6 + 3 * page)).collect();
    let stream = |keys: &str, text: &str| {
        format!("<<{keys}/Length {}>>stream\n{text}\nendstream", text.len())
    };
    let mut objects = vec![
        "<</Type/Catalog/Pages 2 0 R>>".into(),
        format!("<</Type/Pages/Count {PAGES}/Kids[{kids}]>>"),
        format!("<</XObject<<{forms}>>>>"),
    ];
    for page in 0..PAGES {
        objects.push(format!(
            "<</Type/Page/Parent 2 0 R/MediaBox[0 0 140 100]/Contents {} 0 R/Resources 3 0 R>>",
            5 + 3 * page
        ));
        objects.push(stream("", &format!("/X{page} Do")));
        objects.push(stream(
            "/Subtype/Form/BBox[0 0 140 100]",
            &if page == 499 { bars() } else { String::new() },
        ));
    }
    let (mut file, mut index) =
        (String::from("%PDF-1.4\n"), format!("xref\n1 {}\n", objects.len()));
    for (number, object) in (1..).zip(&objects) {
        index += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let trailer = format!(
        "trailer<</Size {}/Root 1 0 R>>\nstartxref\n{}\n%%EOF",
        objects.len() + 1,
        file.len()
    );
    let document = Document::from_bytes([file, index, trailer].concat().into()).unwrap();
    let statuses = [499, 500, 501].map(|page| document.scan(page).unwrap().status());
    assert_eq!(
        (document.page_count(), statuses),
        (PAGES, [Status::None, Status::Ismn, Status::None])
    );
}

#[test]
fn a_label_that_lies_sideways_on_staves_is_found() {
    let staves: String =
        (0..70).map(|line| format!("40 {} 340 .5 re ", 40 + 5 * line + line / 5 * 12)).collect();
    let content = format!("{staves} f 0 .8 -.8 0 220 200 cm 1 g 8 40 119 40 re f 0 g {}", bars());
    assert_read(&pdf_with("/MediaBox[0 0 420 595]", &[("", content.as_bytes())]), "sideways");
}

#[test]
fn a_layer_is_shown_as_its_expression_says() {
    // The layer 7 is on, 8 is off, and 9 is for print only.
    let layers = "/OCProperties<</OCGs[7 0 R 8 0 R 9 0 R]/D<</OFF[8 0 R]\
        /AS[<</Event/View/OCGs[9 0 R]>>]>>>>>>endobj
        7 0 obj <</Type/OCG>>endobj 8 0 obj <</Type/OCG>>endobj
        9 0 obj <</Type/OCG/Usage<</View<</ViewState/OFF>>>>>>endobj 11 0 obj [/Not 11 0 R]endobj";
    let status = |page: &str, content: &str, rule: &str| {
        let file = pdf_with(&format!("/MediaBox[0 0 324 252]{page}"), &[("", content.as_bytes())]);
        let more = format!("{layers} 10 0 obj <</Type/OCMD{rule}>>endobj");
        let file = String::from_utf8(file).unwrap().replacen(">>endobj", &more, 1);
        scan(file.as_bytes()).unwrap().status()
    };
    let on_layer = format!("/OC /L BDC {} EMC", bars());
    let cover = "/Annots[<</Subtype/Square/Rect[5 30 130 90]/IC[1]/OC 10 0 R>>]";
    for (rule, is_shown) in [
        ("/VE[/And 7 0 R 8 0 R]", false),
        ("/VE[/Or 7 0 R 8 0 R]", true),
        ("/VE[/And 7 0 R [/Not 8 0 R]]", true),
        ("/VE[/Not 7 0 R]/OCGs[7 0 R]", false),
        ("/VE[/And 8 0 R 11 0 R]", false),
        ("/OCGs[7 0 R 8 0 R]/P/AllOn", false),
        ("/OCGs 7 0 R", true),
        ("/OCGs 9 0 R", false),
    ] {
        let of_bars = status("/Resources<</Properties<</L 10 0 R>>>>", &on_layer, rule);
        let of_cover = status(cover, &bars(), rule);
        let expected = [is_shown, !is_shown].map(|is| if is { Status::Ismn } else { Status::None });
        assert_eq!([of_bars, of_cover], expected, "{rule}");
    }
}

#[test]
fn an_annotation_without_an_appearance_hides_what_it_covers() {
    for (annotation, status) in [
        ("/Square/IC[1 1 1]", Status::None),
        ("/Circle/IC[0]", Status::None),
        ("/Polygon/IC[0 0 0 0]/Vertices[0 0 200 0 200 120 0 120]", Status::None),
        ("/FreeText/C[1 1 .8]", Status::None),
        ("/Widget/MK<</BG[1]>>", Status::None),
        ("/Ink/C[0]/BS<</W 70>>/InkList[[0 60 140 60]]", Status::None),
        ("/Square/C[1 0 0]", Status::Ismn),
        ("/Square/IC[]", Status::Ismn),
        ("/Square/IC[1 1 0]/CA .3", Status::Ismn),
        ("/Square/IC[1]/F 2", Status::Ismn),
    ] {
        let page =
            format!("/MediaBox[0 0 324 252]/Annots[<</Rect[-20 0 160 120]/Subtype{annotation}>>]");
        let findings = scan(&pdf_with(&page, &[("", bars().as_bytes())])).unwrap();
        assert_eq!(findings.status(), status, "{annotation}");
    }
}
