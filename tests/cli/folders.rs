//! The review page, the workbook's aids, filing, exclusions, and the ways of losing a run.

use crate::support::{A, B, Folder, Running, eventually};
use calamine::{Reader, Xlsx};
use std::io::{Read, Write};
use std::process::Stdio;

fn sheets(folder: &Folder, name: &str) -> Vec<(String, Vec<Vec<String>>)> {
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.path(name)).unwrap();
    let text = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect();
    let sheets = workbook.worksheets().into_iter();
    sheets.map(|(name, cells)| (name, cells.rows().map(text).collect())).collect()
}

fn part(folder: &Folder, workbook: &str, name: &str) -> String {
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(folder.path(workbook)).unwrap()).unwrap();
    let mut text = String::new();
    archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

fn names(folder: &Folder, below: &str) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path(below)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_workbook_links_its_rows_and_says_which_need_a_look() {
    let folder = Folder::new();
    folder.add_cover("box/a b.jpg", "back.jpg");
    folder.add_cover("box/torn.jpg", "torn.jpg");
    folder.add_cover("box/verso #1.png", "../printed/verso.png");
    folder.ismn("scan box --per-file --printed --output out.xlsx");
    let [(_, scan), (_, printed)] = &sheets(&folder, "out.xlsx")[..] else { panic!("two sheets") };
    let looks: Vec<&str> = scan.iter().map(|row| &row.last().unwrap()[..]).collect();
    assert_eq!((looks[0], looks[1], looks[3]), ("needs_a_look", "no", "yes: printed number"));
    assert!(looks[2].starts_with("yes: unreadable barcode"));
    assert!(printed.iter().any(
        |row| row[0].ends_with("#1.png") && row[1..] == ["1", "ismn", A, &format!("ISMN {A}")]
    ));
    let links = part(&folder, "out.xlsx", "xl/worksheets/_rels/sheet1.xml.rels").replace('\\', "/");
    assert!(
        links.contains("\"box/a%20b.jpg\"") && links.contains("\"box/verso%20%231.png\""),
        "{links}"
    );
    assert!(part(&folder, "out.xlsx", "xl/worksheets/sheet1.xml").contains("numberStoredAsText"));
    assert_eq!(names(&folder, "."), ["box", "out.xlsx"]);
}

#[test]
fn the_workbook_of_an_earlier_release_resumes() {
    let folder = Folder::new();
    folder.add_cover("a.jpg", "back.jpg");
    folder.add_cover("b.png", "../printed/verso.png");
    let header =
        "path,pages,status,ismns,others,unreadable,failed,error,printed_ismns,printed_isbns";
    let mut old = rust_xlsxwriter::Workbook::new();
    let sheet = old.add_worksheet().set_name("Scan").unwrap();
    sheet
        .write_row(0, 0, header.split(','))
        .unwrap()
        .write_row(1, 0, ["a.jpg", "1", "none"])
        .unwrap();
    old.save(folder.path("old.xlsx")).unwrap();
    folder.ismn("scan a.jpg b.png --per-file --printed --output old.xlsx --resume");
    let rows = sheets(&folder, "old.xlsx").remove(0).1;
    let states: Vec<[&str; 2]> = rows[1..].iter().map(|row| [&row[2][..], &row[11]]).collect();
    assert_eq!(states, [["none", "not known"], ["printed", "yes: printed number"]]);
}

/// A run that has opened its output, and is waiting for its last file on standard input.
fn held_run(folder: &Folder, output: &str) -> Running {
    folder.add_cover("a.jpg", "back.jpg");
    let mut command = folder.ismn_command(&format!("scan a.jpg - --output {output}"));
    let run = Running(command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    eventually(|| folder.path(output).metadata().ok().filter(|file| file.len() > 0));
    run
}

#[test]
fn a_run_has_its_output_to_itself_and_a_killed_one_is_marked() {
    let folder = Folder::new();
    for output in ["out.xlsx", "out.html"] {
        let _run = held_run(&folder, output);
        folder
            .ismn(&format!("scan a.jpg --output {output}"))
            .assert_fails_with("another scan is writing");
    }
    assert!(String::from_utf8(folder.read("out.html")).unwrap().contains("Unfinished"));
    let titles =
        || sheets(&folder, "out.xlsx").into_iter().map(|sheet| sheet.0).collect::<Vec<_>>();
    assert_eq!(titles(), ["Scan", "Unfinished"]);
    assert_eq!(folder.ismn("scan a.jpg --output out.xlsx --resume").status, 0);
    assert_eq!(titles(), ["Scan"]);
    folder.ismn("scan a.jpg --output out.html --resume").assert_fails_with("cannot be resumed");
}

#[test]
fn a_blocked_last_saving_goes_under_another_name() {
    let folder = Folder::new();
    let mut run = held_run(&folder, "out.xlsx");
    // No file can take the place of a folder.
    eventually(|| {
        std::fs::remove_file(folder.path("out.xlsx")).ok();
        std::fs::create_dir(folder.path("out.xlsx")).ok()
    });
    run.0.stdin.take().unwrap().write_all(&folder.read("a.jpg")).unwrap();
    let mut message = String::new();
    run.0.stderr.take().unwrap().read_to_string(&mut message).unwrap();
    assert!(message.contains("out 2.xlsx instead"), "{message}");
    assert_eq!(run.0.wait().unwrap().code(), Some(2));
    assert_eq!(sheets(&folder, "out 2.xlsx")[0].1.len(), 3);
}

#[test]
fn scores_are_copied_under_their_numbers_once() {
    let folder = Folder::new();
    folder.add_cover("box/1/x.pdf", "two-pages.pdf");
    folder.add_cover("box/2/x.pdf", "two-pages.pdf");
    folder.add_cover("box/3/x.pdf", "back.jpg");
    folder.add_cover("box/book.jpg", "book.jpg");
    folder.add_cover("box/verso.png", "../printed/verso.png");
    let filed = [format!("{A} x (2).pdf"), format!("{A} x.pdf"), format!("{B} x.pdf")];
    for (scanned, made) in [("box", 3), ("box", 0), ("box/filed", 0)] {
        let run = folder.ismn(&format!("scan {scanned} --printed --copy-to box/filed"));
        assert!(run.status == 0 && run.stderr.contains(&format!("{made} files copied")), "{run:?}");
        assert_eq!(names(&folder, "box/filed"), filed);
    }
    assert_eq!(folder.read(&format!("box/filed/{}", filed[0])), folder.read("box/3/x.pdf"));
}

#[test]
fn bins_snapshots_and_excluded_names_are_passed_over_and_counted() {
    let folder = Folder::new();
    let bins = [
        "#recycle",
        "@Recycle",
        ".Trash-1000",
        ".snapshot",
        "#snapshot",
        "~snapshot",
        ".stversions",
    ];
    for below in bins.into_iter().chain(["Drafts", "old/scans", "new/scans"]) {
        folder.add_cover(format!("box/{below}/a.jpg"), "back.jpg");
    }
    folder.add_cover("box/a.tif", "back.jpg");
    let run = folder.ismn("scan box --exclude drafts/ --exclude *.TIF --exclude old/scans");
    assert_eq!(run.stdout.replace('\\', "/"), format!("box/new/scans/a.jpg: {A}\n"));
    assert!(run.stderr.contains("10 names passed over"), "{run:?}");
    assert_eq!(folder.ismn("scan box/#recycle").status, 0);
    assert_eq!(folder.ismn("scan box --exclude [").status, 2);
}

#[test]
fn printed_numbers_are_annotated() {
    let folder = Folder::new();
    folder.add_cover("verso.png", "../printed/verso.png");
    let has_colour = |options: &str| {
        folder.ismn(&format!("scan verso.png --annotate marked {options}"));
        let picture = image::open(folder.path("marked/verso.png.png")).unwrap().into_rgb8();
        picture.pixels().any(|pixel| pixel[0] != pixel[2])
    };
    assert_eq!([has_colour(""), has_colour("--printed")], [false, true]);
}
