//! `scan --printed`, `--per-file` and workbooks.

use crate::support::{A, B, Folder};
use serde_json::json;

fn shelf() -> Folder {
    let folder = Folder::new();
    for name in ["book.jpg", "music.jpg", "torn.jpg", "two-pages.pdf"] {
        folder.add_cover(format!("box/{name}"), name);
    }
    folder.add_cover("box/verso.png", "../printed/verso.png");
    folder.write("box/wrecked.png", "no picture");
    folder
}

#[test]
fn a_printed_number_is_marked_and_never_entered() {
    let folder = shelf();
    let run = folder.ismn("scan box/verso.png --printed --format jsonl --db log.db");
    let page = &run.objects()[0];
    assert_eq!(
        (run.status, &page["status"], &page["barcodes"]),
        (0, &json!("printed"), &json!([]))
    );
    let number = json!({
        "ean": "9790260000438", "kind": "ismn", "ismn": A, "text": format!("ISMN {A}"),
        "source": "ocr",
    });
    assert!(page["printed"].as_array().unwrap().contains(&number), "{page}");
    assert_eq!(folder.logged("ismn"), [""; 0]);
    let text = folder.ismn("scan box/verso.png --printed").stdout;
    assert!(text.contains(A) && text.ends_with(" (printed)\n"), "{text}");
    assert_eq!(
        folder.ismn("scan box/verso.png --printed --format csv").lines()[1],
        format!("box/verso.png,1,printed,,,,,,,{A},9780306406157,")
    );
    folder.write("box/notes.txt", "");
    assert!(folder.ismn("scan box").stderr.contains("4 files gave no ISMN. Add --printed"));
}

#[test]
fn each_file_gets_one_record() {
    let run = shelf().ismn("scan box --per-file");
    let lines = run.lines();
    assert_eq!((run.status, lines.len()), (2, 6));
    assert_eq!(lines[0], "box/book.jpg: ISBN 9780306406157, not an ISMN");
    let refusal = "unreadable barcode on page 1 (blurred, covered or damaged); scan it again";
    assert_eq!(lines[2], format!("box/torn.jpg: {refusal}"));
    assert_eq!(lines[3], format!("box/two-pages.pdf: {A}, {B}"));
    let files = shelf().ismn("scan box --per-file --format jsonl").objects();
    assert_eq!((&files[3]["pages"], &files[3]["ismns"]), (&json!(2), &json!([A, B])));
    assert_eq!((&files[2]["unreadable"], &files[5]["failed"]), (&json!([1]), &json!([1])));
}

#[test]
fn every_layout_resumes() {
    let folder = shelf();
    for options in ["--printed", "--per-file", "--per-file --printed"] {
        for name in ["out.txt", "out.csv", "out.json"] {
            let command = format!("scan box {options} --output {name}");
            folder.ismn(&command);
            let whole = folder.read(name);
            for kept in [whole.len() / 2, whole.len() - 5] {
                folder.write(name, &whole[..kept]);
                assert_eq!(folder.ismn(&format!("{command} --resume")).status, 2);
                assert_eq!(folder.read(name), whole, "{command}");
            }
        }
    }
    folder.ismn("scan box --output out.json --resume").assert_fails_with("cannot be resumed");
}

#[test]
fn a_workbook_has_the_numbers_as_text_and_resumes() {
    use calamine::{Data, Reader, Xlsx};
    let folder = shelf();
    let cells = |name: &str| {
        let mut workbook: Xlsx<_> = calamine::open_workbook(folder.path(name)).unwrap();
        workbook.worksheet_range("Scan").unwrap()
    };
    folder.ismn("scan box --output whole.xlsx");
    assert_eq!(cells("whole.xlsx")[(4, 6)], Data::String("9790260000438".into()));
    folder.ismn("scan box/book.jpg box/music.jpg --output parts.xlsx");
    folder.ismn("scan box --output parts.xlsx --resume");
    assert!(cells("parts.xlsx").rows().eq(cells("whole.xlsx").rows()));
    folder.write("other.xlsx", "precious");
    folder.ismn("scan box --output other.xlsx --resume").assert_fails_with("cannot be resumed");
    assert_eq!(folder.read("other.xlsx"), b"precious");
}

#[test]
fn a_misprint_is_reported_in_every_format_and_never_mended() {
    let (folder, wrong) = (Folder::new(), "979-0-2600-0048-8");
    folder.add_cover("slip.png", "../printed/misprint.png");
    for layout in ["", "--per-file"] {
        let run = |format: &str| {
            folder.ismn(&format!("scan slip.png --printed {layout} --format {format}"))
        };
        let record = &run("jsonl").objects()[0];
        assert_eq!((&record["misprints"], &record["printed"]), (&json!([wrong]), &json!([])));
        assert!(run("csv").stdout.ends_with(&format!(",,{wrong}\n")));
        assert_eq!(run("text").stdout, format!("slip.png: no barcode; {wrong} (misprint)\n"));
    }
}

#[test]
fn the_csv_of_an_earlier_release_resumes_and_gains_its_new_column() {
    let folder = shelf();
    let header =
        "path,pages,status,ismns,others,unreadable,failed,error,printed_ismns,printed_isbns";
    folder.write("old.csv", format!("{header}\nbox/music.jpg,1,none,,,,,,,\nbox/ver"));
    folder.ismn("scan box/music.jpg box/verso.png --per-file --printed --output old.csv --resume");
    let expected = format!(
        "{header},misprints\nbox/music.jpg,1,none,,,,,,,,\n\
         box/verso.png,1,printed,,,,,,{A},9780306406157,\n"
    );
    assert_eq!(String::from_utf8(folder.read("old.csv")).unwrap(), expected);
}
