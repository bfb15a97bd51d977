//! Other programs read what we write.

use crate::support::{A, B, Desk, Folder, Run};
use serde_json::json;

fn tool(folder: &Folder, program: &str, arguments: &str) -> String {
    let run = Run::of(&mut folder.command(program, arguments), b"");
    assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{program}");
    run.stdout
}

#[track_caller]
pub fn assert_no_lint(folder: &Folder, file: &str) {
    let report = Run::of(&mut folder.command("marclint", &format!("--quiet {file}")), b"").stdout;
    let counts: Vec<&str> =
        report.trim_end().lines().last().unwrap_or_default().split_whitespace().collect();
    assert!(matches!(counts[..], [records, "0", _] if records != "0"), "{report}");
}

#[test]
fn zbar_reads_our_barcodes() {
    let folder = Folder::new();
    for ismn in [A, B, "979-0-060-11561-5", "979-0-9016791-7-7"] {
        folder.ismn(&format!("barcode {ismn} --output direct.png"));
        folder.ismn(&format!("barcode {ismn} --output code.svg --size 80"));
        tool(&folder, "rsvg-convert", "--dpi-x 300 --dpi-y 300 -o drawn.png code.svg");
        let expected = format!("EAN-13:{}\n", ismn.replace('-', "")).repeat(2);
        assert_eq!(tool(&folder, "zbarimg", "--nodbus --quiet direct.png drawn.png"), expected);
    }
}

fn awkward_log() -> Folder {
    let folder = Folder::new();
    let desk = Desk::start(&folder, "");
    desk.add(json!({
        "number": A, "batch": "Dvořák & <Fauré>", "note": "private",
        "qualifier": "=1+1 \u{1E}\u{1F}z\u{1D}\u{FFFF} 楽譜",
    }));
    for copy in 10..50 {
        desk.add(json!({
            "number": B, "batch": "𝄞".repeat(500), "note": format!("{copy}{}", "𝄢".repeat(498)),
        }));
    }
    folder
}

#[test]
fn yaz_reads_both_marc_exports_alike() {
    let folder = awkward_log();
    folder.ismn("export --db log.db --format marc --output out.mrc");
    folder.ismn("export --db log.db --format marcxml --output out.xml");
    let dump = tool(&folder, "yaz-marcdump", "out.mrc");
    assert_eq!(dump, tool(&folder, "yaz-marcdump", "-i marcxml out.xml"));
    // YAZ's complaints come as lines in brackets, and are all that -n prints.
    assert!(!dump.lines().any(|line| line.starts_with(['(', '<'])), "{dump}");
    assert_eq!(tool(&folder, "yaz-marcdump", "-n out.mrc"), "");
    assert!(dump.contains("024 2  $a M260000438 $q =1+1 z 楽譜\n"), "{dump}");
    assert!(dump.contains("001 9790345246805\n") && !dump.contains("private"));
    assert_no_lint(&folder, "out.mrc");
    // With a long note in each, these items do not fit into one record.
    for format in ["marc", "unimarc"] {
        folder.ismn(&format!(
            "export --db log.db --format {format} --library MUS --item-type SCORE --output out.mrc"
        ));
        let dump = tool(&folder, "yaz-marcdump", "out.mrc");
        assert_eq!(
            dump.lines().filter(|line| line.starts_with("952") || line.starts_with("995")).count(),
            41
        );
    }
}

#[test]
fn a_private_note_stays_out_of_unimarc() {
    let folder = awkward_log();
    let run = folder
        .ismn("export --db log.db --format unimarc --library MUS --item-type SCORE -o out.mrc");
    let dump = tool(&folder, "yaz-marcdump", "out.mrc");
    assert!(!dump.contains("private") && run.stderr.contains("Private notes are left out"));
    assert!(dump.contains("\n801 ") && dump.contains("$l =1+1 z 楽譜"), "{dump}");
}

#[test]
fn the_workbook_holds_numbers_and_formulas_as_text() {
    let folder = awkward_log();
    folder.ismn("export --db log.db --output out.xlsx");
    let strings = tool(&folder, "unzip", "-p out.xlsx xl/sharedStrings.xml");
    assert!(strings.contains("<t>9790260000438</t>") && strings.contains("<t>=1+1 z 楽譜</t>"));
    assert!(!tool(&folder, "unzip", "-p out.xlsx xl/worksheets/sheet1.xml").contains("<f>"));
}

#[test]
fn the_manual_s_python_example_runs() {
    let (folder, manual) = (Folder::new(), std::fs::read_to_string("docs/python.md").unwrap());
    folder.write("list.py", manual.split("```").nth(1).unwrap().trim_start_matches("python"));
    folder.add_cover("box/1.jpg", "back.jpg");
    folder.add_cover("box/2.jpg", "torn.jpg");
    folder.write("box/3.pdf", std::fs::read("testdata/refused/password.pdf").unwrap());
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_ismn")).parent().unwrap();
    let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
    let run = Run::of(folder.command("python3", "list.py box").env("PATH", path), b"");
    let advice = ["979-0-2600-0043-8", "scan it again", "ask for the password"];
    assert_eq!(
        Vec::from_iter(run.lines().iter().filter_map(|line| line.rsplit(": ").next())),
        advice
    );
}
