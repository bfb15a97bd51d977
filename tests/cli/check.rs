use crate::support::{A, B, Folder};
use serde_json::json;

/// Each number's line and result.
fn checked(list: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    let run = Folder::new().ismn_with(&format!("check --format jsonl {options}"), list.as_ref());
    assert!(run.status < 2, "{run:?}");
    run.column("line")
        .iter()
        .zip(run.column("ismn"))
        .map(|(line, ismn)| format!("{line} {ismn}"))
        .collect()
}

#[test]
fn arguments_give_the_documented_objects_and_status() {
    let run = Folder::new().ismn("check --format jsonl M-2600-0043-8 979-0-2600-0043-7");
    let valid = json!({
        "input": "M-2600-0043-8", "valid": true, "ismn": A, "ean": "9790260000438",
        "legacy": "M-2600-0043-8", "publisher": "2600", "item": "0043", "error": null,
    });
    let invalid = json!({
        "input": "979-0-2600-0043-7", "valid": false, "ismn": null,
        "error": {"kind": "check_digit", "message": "check digit is 7 but should be 8"},
    });
    assert_eq!((run.status, run.objects()), (1, vec![valid, invalid]));
    let run = Folder::new().ismn("check ISMN 979-0-260-00043-8");
    assert_eq!((run.status, run.stdout), (0, format!("{A} (hyphens corrected)\n")));
}

#[test]
fn reads_any_encoding_and_line_end() {
    let text = |end: &str| {
        ["Titre;ISMN", &format!("Fauré;{A}"), "", "Noël;979–0–3452–4680–5", ""].join(end)
    };
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        text("\n").into_bytes(),
        text("\r").into_bytes(),
        format!("\u{FEFF}{}", text("\r\n")).into_bytes(),
        utf16(format!("\u{FEFF}{}", text("\r\n")), u16::to_le_bytes),
        utf16(format!("\u{FEFF}{}", text("\n")), u16::to_be_bytes),
        utf16(text("\n"), u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&text("\r\n")).0.into(),
    ] {
        assert_eq!(checked(&bytes, ""), [format!("2 {A}"), format!("4 {B}")], "{bytes:?}");
    }
}

#[test]
fn finds_the_column_and_counts_lines_rightly() {
    for (list, lines) in [
        (
            format!(
                "ISMN list, 2026\n\nTitle,ISMN,Price\n\"Air,\non G\",{A},4\n,,\nNo number,,5\n\
                 Duo,{B},6"
            ),
            [4, 8],
        ),
        (format!("sep=;\nPrice;Number\n4,50;{A}\n5,50;{B}\n"), [3, 4]),
        (format!("Air\t{A}\nDuo\t{B}\n"), [1, 2]),
        (format!("Title,ISMN\n\"Unclosed,{A}\nDuo,{B}\n"), [2, 3]),
        (format!("Title,ISMN\nAir,{A}\nTitle,ISMN\nDuo,{B}\n"), [2, 4]),
        (format!("My scores\n{A} (score, bound)\n{B}\n"), [2, 3]),
        (format!("ISBN,ISMN\n9780306406157,{A}\n9791090636071,{B}\n"), [2, 3]),
    ] {
        assert_eq!(
            checked(&list, ""),
            [format!("{} {A}", lines[0]), format!("{} {B}", lines[1])],
            "{list}"
        );
    }
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_heading() {
    for first in ["12345", "9,79026E+12", "ISMN 979-0-26"] {
        assert_eq!(
            checked(format!("{first}\n{A}\n"), ""),
            ["1 null".to_owned(), format!("2 {A}")],
            "{first}"
        );
    }
}

#[test]
fn asks_for_a_column_when_it_cannot_tell() {
    let list = format!("Score,Parts\n{A},{B}\n");
    let run = Folder::new().ismn_with("check", list.as_bytes());
    run.assert_fails_with(
        "several columns hold ISMNs; choose one with --column NAME or --column NUMBER \
         (the columns are 1 \"Score\", 2 \"Parts\")",
    );
    assert_eq!(checked(&list, "--column parts"), [format!("2 {B}")]);
    assert_eq!(checked(&list, "--column 1"), [format!("2 {A}")]);
    Folder::new()
        .ismn_with("check --column voice", list.as_bytes())
        .assert_fails_with("no column is called \"voice\"");
}

#[test]
fn refuses_what_is_no_list() {
    let folder = Folder::new();
    folder.write("book.xlsx", b"PK\x03\x04");
    folder.write("long.txt", vec![b'9'; 2 << 20]);
    folder.write("empty.txt", "");
    folder.ismn("check --file book.xlsx").assert_fails_with("book.xlsx: this is a spreadsheet");
    folder.ismn("check --file long.txt").assert_fails_with("long.txt: line 1 is longer");
    folder.ismn("check --file empty.txt").assert_fails_with("empty.txt: there are no numbers");
    folder.ismn("check --file missing.txt").assert_fails_with("missing.txt");
}

#[test]
fn typed_text_stays_text() {
    assert_eq!(
        Folder::new().ismn_with("check", b"\x1b[2J").stdout,
        "line 1: \\u{1b}[2J is invalid: has '\\u{1b}' where a digit belongs\n"
    );
    assert!(Folder::new().ismn("check --format csv =1+1").lines()[1].starts_with(",'=1+1,false,"));
}

#[test]
fn finds_numbers_in_running_text_and_passes_over_none() {
    let both = [format!("1 {A}"), format!("2 {B}")];
    for list in [
        format!("Air, for flute, ISMN {A}\nDuo. Praha, 1999. ISMN {B}.\n"),
        format!("1. {A}\n2) {B}\n"),
        "024 2_$aM-2600-0043-8$qscore\nismn = {979-0-3452-4680-5},\n".into(),
        format!("ISBN 978-979-061-123-4, I.S.M.N.: {A}\n09790345246805\n"),
    ] {
        assert_eq!(checked(&list, ""), both, "{list}");
    }
    assert_eq!(checked(format!("{A}, {B}\n"), ""), [format!("1 {A}"), format!("1 {B}")]);
    assert_eq!(
        checked(format!("Edition 12 / ISMN 9790260000437\n{B}\n"), ""),
        ["1 null", &both[1]]
    );
    assert_eq!(
        checked(format!("Title,ISMN,Price\nAir,{A},4\nDuo, second,{B},5\n"), ""),
        [format!("2 {A}"), format!("3 {B}")]
    );
}

#[test]
fn running_text_with_commas_is_no_table() {
    let text = "Suite, ISMN 979-0-2600-0043-7, for piano\nAir, ISMN 979-0-2600-0043-8, for flute\n";
    let run = Folder::new().ismn_with("check --format jsonl", text.as_bytes());
    assert_eq!((run.status, run.column("valid")), (1, vec!["false".into(), "true".into()]));
}
