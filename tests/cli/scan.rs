use crate::support::{A, B, Folder, Run, cover};
use serde_json::{Value, json};
#[cfg(target_os = "linux")]
use std::process::Stdio;

fn with_covers(names: &[&str]) -> Folder {
    let folder = Folder::new();
    names.iter().for_each(|name| folder.add_cover(name, name));
    folder
}

#[test]
fn text_gives_the_ismns_or_the_reason_and_a_bad_file_stops_nothing() {
    let folder = with_covers(&["back.jpg", "book.jpg", "music.jpg", "torn.jpg", "two-pages.pdf"]);
    let run = folder.ismn("scan missing.jpg back.jpg book.jpg music.jpg torn.jpg two-pages.pdf");
    let expected = format!(
        "missing.jpg: error: no such file or folder\nback.jpg: {A}\n\
         book.jpg: ISBN 9780306406157, not an ISMN\n\
         music.jpg: no barcode\n\
         torn.jpg: unreadable barcode (blurred, covered or damaged); scan it again\n\
         two-pages.pdf, page 1: {A}\ntwo-pages.pdf, page 2: {B}\n"
    );
    assert_eq!((run.status, run.stdout), (2, expected));
    assert_eq!(folder.ismn("scan back.jpg music.jpg").status, 0);
    assert_eq!(folder.ismn("scan book.jpg music.jpg").status, 1);
}

#[test]
fn json_has_the_documented_fields() {
    let folder = with_covers(&["both.jpg"]);
    let mut page = folder.ismn("scan --format jsonl both.jpg").objects().remove(0);
    assert_eq!(
        serde_json::from_str::<Value>(&folder.ismn("scan --format json both.jpg").stdout).unwrap(),
        json!([page])
    );
    for barcode in page["barcodes"].as_array_mut().unwrap() {
        assert_eq!(
            barcode.as_object_mut().unwrap().remove("corners").unwrap().as_array().unwrap().len(),
            4
        );
    }
    let barcodes = json!([
        {"ean": "9780306406157", "kind": "isbn", "ismn": null, "addon": "51299",
         "evidence": "bars"},
        {"ean": "9790345246805", "kind": "ismn", "ismn": B, "addon": null, "evidence": "bars"},
    ]);
    assert_eq!(
        page,
        json!({
            "path": "both.jpg", "page": 1, "status": "ismn", "error": null, "barcodes": barcodes,
        })
    );
}

#[test]
fn csv_keeps_names_as_text() {
    let folder = Folder::new();
    folder.add_cover("=1+1.jpg", "back.jpg");
    let expected = format!(
        "path,page,status,barcode,kind,ismn,ean,addon,error\n\
         '=1+1.jpg,1,ismn,1,ismn,{A},9790260000438,,\n"
    );
    assert_eq!(folder.ismn("scan --format csv =1+1.jpg").stdout, expected);
}

#[test]
fn folders_come_in_natural_order_whatever_the_jobs() {
    let folder = Folder::new();
    let names =
        ["box/1.JPG", "box/2.jpg", "box/10/no-ending", "box/11.png", "box/a.jpg", "box/B.jpg"];
    names
        .iter()
        .zip(["torn.jpg", "music.jpg"].repeat(3))
        .for_each(|(name, from)| folder.add_cover(name, from));
    for litter in ["Thumbs.db", ".DS_Store", "._2.jpg", "2.jpg.xmp", "@eaDir/thumb.jpg"] {
        folder.write(format!("box/{litter}"), "x");
    }
    for jobs in [1, 8] {
        let run = folder.ismn(&format!("scan box --format jsonl --jobs {jobs}"));
        assert_eq!(
            run.column("path").iter().map(|path| path.replace('\\', "/")).collect::<Vec<_>>(),
            names
        );
        assert!(run.stderr.contains("5 other files passed over"), "{run:?}");
    }
    assert_eq!(
        folder.ismn("scan box/Thumbs.db").stdout,
        "box/Thumbs.db: error: not an image or a PDF\n"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn odd_names_and_links_are_survived() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink};
    let folder = Folder::new();
    folder.add_cover(std::ffi::OsStr::from_bytes(b"box/caf\xE9\x1B\n.jpg"), "back.jpg");
    symlink(".", folder.path("box/loop")).unwrap();
    symlink("nowhere", folder.path("box/gone.jpg")).unwrap();
    let expected = format!(
        "box/caf\u{FFFD}\\u{{1b}}\\n.jpg: {A}\nbox/gone.jpg: error: no such file or folder\n"
    );
    assert_eq!(folder.ismn("scan box").stdout, expected);
    assert_eq!(
        folder.ismn_with("scan --files-from -", b"box/caf\xE9\x1B\n.jpg\0box/gone.jpg\0").stdout,
        expected
    );
}

#[test]
fn reads_standard_input_and_lists_of_files() {
    let folder = with_covers(&["back.jpg", "blurred.jpg"]);
    assert_eq!(folder.ismn_with("scan -", &folder.read("back.jpg")).stdout, format!("-: {A}\n"));
    folder.write("list.txt", "\u{FEFF}blurred.jpg\r\n\r\n\"back.jpg\" \r\n");
    assert_eq!(
        folder.ismn("scan --files-from list.txt").stdout,
        format!("blurred.jpg: {B}\nback.jpg: {A}\n")
    );
}

#[test]
fn annotates_read_and_unreadable_symbols() {
    let folder = with_covers(&["back.jpg", "torn.jpg", "two-pages.pdf"]);
    folder.ismn("scan . --annotate marked");
    assert_eq!(folder.ismn("scan . --annotate marked").lines().len(), 4);
    let has_colour = |name: &str, colour: [u8; 3]| {
        image::open(folder.path("marked").join(name))
            .unwrap()
            .into_rgb8()
            .pixels()
            .any(|pixel| pixel.0 == colour)
    };
    let (green, red) = ([0, 130, 60], [210, 30, 30]);
    assert!(has_colour("back.jpg.png", green) && !has_colour("back.jpg.png", red));
    assert!(has_colour("torn.jpg.png", red) && has_colour("two-pages.pdf.page-2.png", green));
}

#[test]
fn a_run_that_cannot_start_leaves_the_output_alone() {
    let folder = with_covers(&["back.jpg", "music.jpg"]);
    folder.write("old.csv", "precious\n");
    for arguments in [
        "typo",
        "--files-from typo",
        "back.jpg --db music.jpg",
        "back.jpg --annotate back.jpg",
        "back.jpg --resume",
    ] {
        folder.ismn(&format!("scan {arguments} --output old.csv")).assert_fails_with("ismn: ");
        assert_eq!(folder.read("old.csv"), b"precious\n", "{arguments}");
    }
    folder.ismn("scan --output music.jpg back.jpg").assert_fails_with("choose another name");
    assert_eq!(folder.read("music.jpg"), std::fs::read(cover("music.jpg")).unwrap());
}

#[test]
fn an_output_is_not_named_for_a_format_that_it_lacks() {
    let folder = with_covers(&["back.jpg"]);
    folder.write("list.ODS", "precious");
    folder.ismn("scan back.jpg --output list.ODS").assert_fails_with("does not write .ods files");
    assert_eq!(folder.read("list.ODS"), b"precious");
    folder.ismn("scan back.jpg --output list.xls --format csv");
    assert!(folder.read("list.xls").starts_with(b"path,"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    let folder = with_covers(&["back.jpg"]);
    folder
        .ismn("scan back.jpg --output /dev/full")
        .assert_fails_with("cannot write to /dev/full: No space left");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = folder
        .ismn_command("scan back.jpg")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn scanning_again_does_not_double_the_log() {
    let folder = with_covers(&["blurred.jpg", "book.jpg", "two-pages.pdf"]);
    Run::of(&mut folder.ismn_command("scan . --db log.db --batch May"), b"");
    std::fs::rename(folder.path("blurred.jpg"), folder.path("moved.jpg")).unwrap();
    assert_eq!(folder.ismn("scan . --db log.db").status, 0);
    assert_eq!(
        (folder.logged("ismn"), folder.logged("batch")),
        (vec![B.into(), A.into(), B.into()], vec!["May".to_owned(); 3])
    );
}

#[test]
fn a_picture_that_cannot_be_written_does_not_end_the_run() {
    let folder = Folder::new();
    ["1.jpg", "2.jpg"].iter().for_each(|name| folder.add_cover(name, "back.jpg"));
    folder.write("seen/1.jpg.png/in the way", "");
    let run = folder.ismn("scan 1.jpg 2.jpg --annotate seen --format jsonl");
    run.assert_fails_with("cannot write seen");
    assert_eq!(run.column("status"), ["ismn", "ismn"]);
    assert!(folder.path("seen/2.jpg.png").is_file());
}

#[test]
fn archives_in_a_folder_and_pages_read_in_part_are_mentioned() {
    let folder = Folder::new();
    folder.write("box/score.cbz", b"PK\x03\x04");
    folder.add_cover("whole.jpg", "back.jpg");
    let whole = folder.read("whole.jpg");
    folder.write("box/torn.jpg", &whole[..whole.len() - 100]);
    let run = folder.ismn("scan box --format jsonl");
    run.assert_fails_with("score.cbz: error: a ZIP archive");
    assert_eq!(run.column("status"), ["error", "ismn"]);
    assert!(
        run.stderr.contains("torn.jpg: part of the page could not be read: the file is truncated")
    );
}

#[test]
fn an_error_has_a_kind_for_programs() {
    let folder = Folder::new();
    folder.add_cover("good.jpg", "back.jpg");
    folder.write("cut.jpg", &folder.read("good.jpg")[..2000]);
    folder.write("words.jpg", "no picture");
    folder.write("huge.pgm", "P5 100000 100000 255 ");
    folder.write("locked.pdf", std::fs::read("testdata/refused/password.pdf").unwrap());
    for layout in ["", "--per-file"] {
        let files = "good.jpg cut.jpg words.jpg huge.pgm locked.pdf gone.jpg";
        assert_eq!(
            folder.ismn(&format!("scan --format jsonl {layout} {files}")).column("error_kind"),
            ["null", "truncated", "unknown_format", "too_large", "password", "not_found"]
        );
    }
}

#[test]
fn a_refusal_says_why_and_advises_another_scan_only_where_that_could_help() {
    let folder = Folder::new();
    folder.add_cover("covered.jpg", "torn.jpg");
    folder.write(
        "spliced.png",
        include_bytes!("../../testdata/misread/9791584107100-torn-from-colour.png"),
    );
    let pages = folder.ismn("scan covered.jpg spliced.png --format jsonl").objects();
    assert_eq!(pages[0]["doubts"], serde_json::json!([{"reason": "unclear"}]));
    assert_eq!(pages[1]["doubts"][0]["reason"], "seam");
    assert_eq!(pages[1]["barcodes"], serde_json::json!([]));
    assert_eq!(
        folder.ismn("scan spliced.png").lines(),
        ["spliced.png: unreadable barcode (it lies on two pieces of paper); look at the score"]
    );

    let released = "covered.jpg: unreadable barcode; scan it again\n";
    folder.write("out.txt", released);
    for _ in 0..2 {
        assert_eq!(folder.ismn("scan covered.jpg spliced.png -o out.txt --resume").status, 1);
        let text = String::from_utf8(folder.read("out.txt")).unwrap();
        assert!(text.starts_with(released) && text.lines().count() == 2, "{text}");
    }
}
