use crate::support::{B, Folder, Run};
#[cfg(unix)]
use {
    crate::support::{Running, eventually},
    std::process::Stdio,
};

#[cfg(unix)]
fn archive(copies: usize) -> Folder {
    let folder = Folder::new();
    for copy in 0..copies {
        for name in ["both.jpg", "music.jpg", "two-pages.pdf"] {
            folder.add_cover(format!("box/{copy}: \"a\", b/{name}"), name);
        }
    }
    folder.write("box/empty.jpg", "");
    folder
}

#[cfg(unix)]
#[test]
fn resumes_from_any_tear_in_any_format() {
    let folder = archive(1);
    for format in ["text", "csv", "json", "jsonl"] {
        let command = format!("scan box/empty.jpg box --format {format} --output out --resume");
        folder.write("out", "");
        let (status, whole) = (folder.ismn(&command).status, folder.read("out"));
        let ends = (0..whole.len()).filter(|&at| whole[at] == b'\n');
        for length in ends.flat_map(|end| [end.saturating_sub(9), end, end + 1]) {
            folder.write("out", &whole[..length]);
            assert_eq!(folder.ismn(&command).status, status);
            assert_eq!(
                String::from_utf8(folder.read("out")),
                String::from_utf8(whole.clone()),
                "{format} cut at {length}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn a_killed_or_interrupted_run_resumes_to_the_same_output() {
    let folder = archive(40);
    assert_eq!(folder.ismn("scan box --output whole.jsonl").status, 2, "one file is empty");
    for (signal, status) in [("-KILL", None), ("-INT", Some(130))] {
        folder.write("out.jsonl", "");
        let mut run = Running(
            folder
                .ismn_command("scan box --jobs 1 --output out.jsonl")
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        eventually(|| (folder.read("out.jsonl").len() > 1000).then_some(()));
        assert!(
            folder
                .command("sh", "-c")
                .arg(format!("kill {signal} {}", run.0.id()))
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(run.0.wait().unwrap().code(), status);
        assert!(folder.read("out.jsonl").len() < folder.read("whole.jsonl").len());
        assert_eq!(folder.ismn("scan box --output out.jsonl --resume").status, 2);
        assert_eq!(folder.read("out.jsonl"), folder.read("whole.jsonl"));
    }
}

#[test]
fn finished_pages_are_not_scanned_again() {
    let folder = Folder::new();
    ["1.jpg", "2.jpg"].iter().for_each(|name| folder.add_cover(name, "back.jpg"));
    assert_eq!(folder.ismn("scan 1.jpg 2.jpg --output out.csv").status, 0);
    let whole = folder.read("out.csv");
    folder.add_cover("1.jpg", "music.jpg");
    assert_eq!(folder.ismn("scan 1.jpg 2.jpg --output out.csv --resume").status, 0);
    assert_eq!(folder.read("out.csv"), whole);
}

#[test]
fn a_folder_spelt_another_way_is_the_same_folder() {
    let folder = Folder::new();
    ["box/1.jpg", "box/=2.jpg", "box/3.jpg"]
        .iter()
        .for_each(|name| folder.add_cover(name, "back.jpg"));
    for format in ["text", "csv", "json", "jsonl"] {
        assert_eq!(folder.ismn(&format!("scan box --format {format} --output out")).status, 0);
        for spelling in ["./box".into(), "box/../box/".into(), folder.path("box")] {
            let mut command =
                folder.ismn_command(&format!("scan --format {format} --output out --resume"));
            assert_eq!(Run::of(command.arg(spelling), b"").status, 0, "{format}");
            assert_eq!(
                String::from_utf8(folder.read("out")).unwrap().matches(".jpg").count(),
                3,
                "{format}"
            );
        }
    }
}

#[test]
fn the_last_page_is_kept_when_other_files_are_added() {
    let folder = Folder::new();
    ["1.jpg", "2.jpg"].iter().for_each(|name| folder.add_cover(name, "both.jpg"));
    for format in ["text", "csv", "json", "jsonl"] {
        assert_eq!(
            folder.ismn(&format!("scan 1.jpg 2.jpg --format {format} --output whole")).status,
            0
        );
        assert_eq!(folder.ismn(&format!("scan 1.jpg --format {format} --output out")).status, 0);
        assert_eq!(
            folder.ismn(&format!("scan 2.jpg --format {format} --output out --resume")).status,
            0
        );
        assert_eq!(folder.read("out"), folder.read("whole"), "{format}");
    }
}

#[test]
fn the_copies_and_pictures_that_a_run_could_not_make_are_made() {
    for options in ["--format text", "--format csv", "--format jsonl", "--format csv --per-file"] {
        let folder = Folder::new();
        folder.add_cover("box/1.pdf", "two-pages.pdf");
        folder.add_cover("box/2.jpg", "music.jpg");
        let command = format!("scan box --output out --copy-to filed --annotate seen {options}");
        // A file where a folder belongs fails each picture, as a full disk does.
        folder.write("seen/box", "");
        folder.ismn(&command).assert_fails_with("cannot write seen");
        let (whole, copy) = (folder.read("out"), folder.path(format!("filed/{B} 1.pdf")));
        std::fs::remove_file(&copy).unwrap();
        folder.ismn(&format!("{command} --resume")).assert_fails_with("cannot write seen");
        std::fs::remove_file(folder.path("seen/box")).unwrap();
        assert_eq!(folder.ismn(&format!("{command} --resume")).status, 0);
        assert_eq!(std::fs::read_dir(folder.path("seen/box")).unwrap().count(), 3, "{options}");

        std::fs::remove_file(&copy).unwrap();
        folder.write("filed/.ismn-draft-killed", "half a copy");
        let running = std::fs::File::create(folder.path("filed/.ismn-draft-running")).unwrap();
        running.set_len(9).and_then(|()| running.lock()).unwrap();
        assert_eq!(folder.ismn(&format!("{command} --resume")).status, 0);
        let drafts =
            ["killed", "running"].map(|end| folder.path(format!("filed/.ismn-draft-{end}")));
        assert_eq!(drafts.map(|draft| draft.exists()), [false, true]);
        assert_eq!(std::fs::read(copy).unwrap(), folder.read("box/1.pdf"));
        assert_eq!(folder.read("out"), whole, "{options}");
    }
}

#[test]
fn a_workbook_that_a_person_has_worked_on_is_kept_and_resumed() {
    use calamine::Reader;
    let folder = Folder::new();
    ["1.jpg", "2.jpg", "3.jpg"].iter().for_each(|name| folder.add_cover(name, "music.jpg"));
    let made = rust_xlsxwriter::ExcelDateTime::from_ymd(2026, 3, 1).unwrap();
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.set_properties(&rust_xlsxwriter::DocProperties::new().set_creation_datetime(&made));
    let sheet = workbook.add_worksheet().set_name("Scan").unwrap();
    let header = "path,shelf,page,status,barcode,kind,ismn,ean,addon,error,needs_a_look";
    sheet.write_row(0, 0, header.split(',')).unwrap();
    sheet.write_row(1, 0, format!("1.jpg,top,1,ismn,1,ismn,{B},,,,no").split(',')).unwrap();
    sheet.write_row(2, 0, "2.jpg,,1,none,,,,,,,no".split(',')).unwrap();
    workbook.add_worksheet().write(0, 0, "my notes").unwrap();
    let edited = saved_again(&workbook.save_to_buffer().unwrap());
    folder.write("out.xlsx", &edited);

    let run = folder.ismn("scan 1.jpg 2.jpg 3.jpg --output out.xlsx --resume");
    let kept = run.stderr.lines().find_map(|line| line.split_once("is kept as ")).unwrap().1;
    assert_eq!((run.status, folder.read(kept.trim_end_matches('.'))), (0, edited));
    let mut resumed: calamine::Xlsx<_> = calamine::open_workbook(folder.path("out.xlsx")).unwrap();
    let sheet = resumed.worksheet_range("Scan").unwrap();
    let ismns: Vec<String> = sheet.rows().map(|row| row[5].to_string()).collect();
    assert_eq!(ismns, ["ismn", B, "", ""]);
    let again = folder.ismn("scan 1.jpg --output out.xlsx").with_status(1);
    assert!(!again.stderr.contains("is kept"));

    folder.write("out.csv", format!("{header}\n"));
    folder.ismn("scan 1.jpg --output out.csv --resume").assert_fails_with("that no scan writes");
}

/// A workbook that was made on 1 March 2026, as Excel 2007 would save it on the next day.
fn saved_again(workbook: &[u8]) -> Vec<u8> {
    use std::io::{Cursor, Write, read_to_string};
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let part = old.by_index(index).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        new.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        let xml = read_to_string(part).unwrap();
        let xml = xml.replace("01T00:00:00Z</dcterms:modified", "02T00:00:00Z</dcterms:modified");
        new.write_all(xml.as_bytes()).unwrap();
    }
    new.finish().unwrap().into_inner()
}
